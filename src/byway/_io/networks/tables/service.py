"""Columns that say whether a link is in service, and for whom."""

from collections.abc import Collection

import numpy as np

from byway._core.arrays import Flags
from byway._core.errors import notify, show, show_all
from byway._io.files.tables.headers import key, words
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE

_MEAN_OPEN = "inservice active enabled open available operational inuse inoperation passable"
_MEAN_CLOSED = "outofservice inactive disabled closed blocked failed impassable"
_STATUSES = "status state linkstatus linkstate operstatus adminstatus brstatus initstatus linestatus servicestatus"
_MODES = "access modes alloweduses"
_KINDS = {name: names for names in (_MEAN_OPEN, _MEAN_CLOSED, _STATUSES, _MODES) for name in names.split()}
_HINTS = {"status", "closed", "closure", "blocked", "shutdown", "outage", "restrict", "restricted", "restriction"}
"""Words of a name that make its column worth a notice, though its meaning is not certain."""
_TRUE, _FALSE = {"1", "true", "yes", "y", "t"}, {"0", "false", "no", "n", "f"}
_WORKING = {*_MEAN_OPEN.split(), *"up ok on online live connected existing operating current".split()}
_STOPPED = {
    *_MEAN_CLOSED.split(),
    *"""down off offline disconnected admindown shutdown notinservice planned proposed underconstruction construction
    decommissioned retired abandoned removed""".split(),
}


def service_columns(sheet: Sheet) -> list[int]:
    return [index for index, name in enumerate(sheet.names) if _kind(name)]


def _kind(name: str) -> str | None:
    return _KINDS.get(key(name).removeprefix("is"), _STATUSES if _HINTS.intersection(words(name)) else None)


def out_of_service(sheet: Sheet, used: Collection[int]) -> Flags | bool:
    """The links that a column closes. One that might, but whose meaning is in doubt, is named instead."""
    closed: Flags | bool = False
    for index in (index for index in service_columns(sheet) if index not in used):
        name = sheet.names[index]
        texts, rows = sheet.column(index).coded()
        codes = [_code(text) for text in texts]
        stops = _stops(name, codes, sheet)
        if stops is not None and (out := np.array(stops, np.bool_)[rows]).any() and not out.all():
            said = show_all(dict.fromkeys(text for text, stop in zip(texts, stops, strict=True) if stop), 4)
            notify(
                f"{sheet.title}: {out.sum():,} of {len(out):,} links are closed, as column {show(name)} says {said}. "
                "To use them, rename or remove that column."
            )
            closed = closed | out
        elif any(stops) if stops is not None else _may_close(name, codes):
            notify(
                f"{sheet.title}: column {show(name)} ({show_all(dict.fromkeys(texts), 4)}) was not used, so no link is "
                'closed by it. To close some, add a column "in_service" of true and false.'
            )
    return closed


def _code(text: str) -> str:
    text = text.lower().removesuffix(".0")
    return "" if text in NO_VALUE else "".join(text.replace("_", " ").split()).replace("-", "", 3 * text[0].isalpha())


def _stops(name: str, codes: list[str], sheet: Sheet) -> list[bool] | None:
    """For each code, whether it closes the link; None if that is not certain."""
    kind, filled = _KINDS.get(key(name).removeprefix("is")), set(codes) - {""}
    if kind in (None, _MODES):
        return None
    # A closed switch conducts, where a closed road does not.
    if {"open", "closed"} & {*filled, *words(name)} and any({"bus", "switch"} & {*words(own)} for own in sheet.names):
        return None
    if filled <= _TRUE | _FALSE:
        return [code in (_TRUE if kind == _MEAN_CLOSED else _FALSE) for code in codes]
    return [code in _STOPPED for code in codes] if filled <= _WORKING | _STOPPED else None


def _may_close(name: str, codes: list[str]) -> bool:
    filled = set(codes) - {""}
    if key(name) == "access":
        return bool(filled & {"no", "private"})
    return bool(filled & _STOPPED) or (len(filled) > 1 and key(name) != "state" and not filled <= _WORKING)
