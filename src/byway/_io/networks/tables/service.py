"""Columns that say whether a link is in service."""

from collections.abc import Collection

import numpy as np

from byway._core.arrays import Flags
from byway._core.errors import InputError, counted, notify, remark, show, show_all
from byway._core.options import Option
from byway._io.files.tables.headers import key, words
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE

_MEAN_OPEN = "inservice active enabled open available operational inuse inoperation passable"
_MEAN_CLOSED = "outofservice inactive disabled closed blocked failed impassable"
_STATUSES = "status state linkstatus linkstate operstatus adminstatus brstatus initstatus linestatus servicestatus"
_SYSTEMS = "tsysset vsysset"  # Visum's: who may use a direction, so that a blank closes it
_MODES = "access modes"
_KINDS = {name: names for names in (_MEAN_OPEN, _MEAN_CLOSED, _STATUSES, _SYSTEMS, _MODES) for name in names.split()}
_CLOSURES = {"closed", "closure", "blocked", "shutdown", "outage"}
_HINTS = {*_CLOSURES, "status", "restrict", "restricted", "restriction"}
"""Words of a name whose column may close links, though its meaning is not certain."""
_TRUE, _FALSE = {"1", "true", "yes", "y", "t"}, {"0", "false", "no", "n", "f"}
_WORKING = {*_MEAN_OPEN.split(), *"up ok on online live connected existing operating current".split()}
_STOPPED = {
    *_MEAN_CLOSED.split(),
    *"""down off offline disconnected admindown shutdown notinservice planned proposed underconstruction construction
    decommissioned retired abandoned removed""".split(),
}


def service_columns(sheet: Sheet) -> list[int]:
    return [index for index, name in enumerate(sheet.names) if _kind(name) or _HINTS.intersection(words(name))]


def _kind(name: str) -> str | None:
    return _KINDS.get(key(name).removeprefix("is"))


def out_of_service(sheet: Sheet, used: Collection[int], takes_where: bool, is_for_all: bool) -> Flags | bool:
    """The links that a column closes. One that says the same of every link tells none from another."""
    closed: Flags | bool = False
    for index in (index for index in service_columns(sheet) if index not in used):
        name = sheet.names[index]
        texts, rows = sheet.column(index).coded()
        codes = [_code(text) for text in texts]
        if _kind(name) in (_MODES, _SYSTEMS) and not is_for_all and _bars_some(name, set(codes) - {""}):
            notify(
                f"{sheet.title}: links are routed whoever may use them by column {show(name)} "
                f"({show_all(filter(None, texts), 4)})." + f" To choose among them, give {Option.where}." * takes_where
            )
        stops = _stops(name, codes, sheet)
        if None in stops and len(set(codes)) > 1:
            row = int(np.array([stop is None for stop in stops])[rows].argmax())
            raise InputError(
                f"{sheet.place(row)}: cannot tell whether {show(texts[rows[row]])} in column {show(name)} closes the "
                f'link. Write "up" or "down" in a column "status", or give {Option.ignore_columns:{show(name)}} to use '
                "every link" + f", and {Option.where} to leave some out" * takes_where + "."
            )
        if all(stops) and stops:
            remark("out of service", f"none, as column {show(name)} would close every link")
        elif any(stops):
            out = np.array(stops, np.bool_)[rows]
            said = show_all((text for text, stop in zip(texts, stops, strict=True) if stop), 4)
            remark("out of service", f"{counted(int(out.sum()), 'link')} where {show(name)} is {said}")
            closed = closed | out
    return closed


def _code(text: str) -> str:
    text = text.lower().removesuffix(".0")
    return "" if text in NO_VALUE else "".join(text.replace("_", " ").split()).replace("-", "", 3 * text[0].isalpha())


def _stops(name: str, codes: list[str], sheet: Sheet) -> list[bool | None]:
    """For each code, whether it closes the link; None if that is not certain."""
    kind, filled = _kind(name), set(codes) - {""}
    is_region = key(name) == "state" and not filled <= _TRUE | _FALSE and not filled & _STOPPED
    if kind in (_MODES, _SYSTEMS) or is_region:
        return [kind == _SYSTEMS and not code for code in codes]
    if kind is None:
        doubtful = _STOPPED | (_TRUE if _CLOSURES.intersection(words(name)) else set())
        return [None if code in doubtful else False for code in codes]
    # A closed switch conducts, where a closed road does not.
    if {"open", "closed"} & {*filled, *words(name)} and any({"bus", "switch"} & {*words(own)} for own in sheet.names):
        return [None] * len(codes)
    if filled <= _TRUE | _FALSE:
        return [code in (_TRUE if kind == _MEAN_CLOSED else _FALSE) for code in codes]
    return [code in _STOPPED if not code or code in _WORKING | _STOPPED else None for code in codes]


def _bars_some(name: str, filled: set[str]) -> bool:
    return bool(filled & {"no", "private"}) if key(name) == "access" else len(filled) > 1
