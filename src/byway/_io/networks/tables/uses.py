"""Who travels: the choice of a mode, and GMNS's column of those who may use each link."""

import re
from collections.abc import Mapping

import numpy as np

from byway._core.arrays import Flags
from byway._core.errors import InputError, check_choice, remark, show
from byway._core.options import Option
from byway._io.files.options import EVERY_MODE, Options
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE

USES = "allowed_uses"
_NAMES = {
    "car": {"all", "auto", "car", "sov", "drive"},
    "bike": {"all", "bike", "bicycle"},
    "foot": {"all", "walk", "foot", "ped", "pedestrian"},
}
_KNOWN = set("hov hov2 hov3 hov3+ truck bus transit rail railway aeroway taxi parking shoulder none".split()).union(
    *_NAMES.values()
)
_FEW = 0.2


def mode_of(title: str, options: Options) -> str:
    mode = "car" if options.mode is None else options.mode
    check_choice(f"{title}: the mode", mode, [*_NAMES, EVERY_MODE])
    return mode


def check_usable(title: str, options: Options, usable: int, count: int, noun: str) -> None:
    """Where cars may use little, the network is hardly meant for them."""
    mode, share = mode_of(title, options), f"{usable:,} of the {count:,} {noun}"
    if options.mode is None and usable < _FEW * count:
        raise InputError(
            f"{title}: a car may use {share}. Say who travels, with {Option.mode:foot}, {Option.mode:bike} or "
            f"{Option.mode:car}; or use them all, with {Option.mode:{EVERY_MODE}}."
        )
    if not usable:
        raise InputError(f"{title}, read for the mode {mode}, has no road; check {Option.mode}.")
    remark("mode", f"{mode}, which may use {share}")


def barred(sheet: Sheet, options: Options, groups: Mapping[str, str]) -> Flags | bool:
    """The links that the mode may not use. A blank bars nobody. `groups` has the members of each group of uses."""
    column = sheet.named(USES)
    if column is None or (mode := mode_of(sheet.title, options)) == EVERY_MODE:
        return False
    texts, rows = column.coded()
    members = {name.lower(): _listed(text) for name, text in groups.items()}
    uses = [_with_members(_listed(text), members) for text in texts]
    is_open = np.array([not own or bool(own & _NAMES[mode]) for own in uses], np.bool_)
    for code in np.flatnonzero(~is_open):
        if unknown := uses[code] - _KNOWN - members.keys():
            if len(texts) == 1:  # it tells no link from another
                return False
            raise InputError(
                f"{sheet.place(int(np.argmax(rows == code)))}: cannot tell whether the use {show(min(unknown))} in "
                f'{show(USES)} includes the mode {mode}. Write "auto", "bike", "walk" or "all"; or give '
                f"{Option.mode:{EVERY_MODE}} to use every link, and {Option.where} to leave some out."
            )
    if any(uses):
        check_usable(sheet.title, options, int(is_open[rows].sum()), len(rows), "links")
    return np.asarray(~is_open[rows])


def _listed(text: str) -> set[str]:
    return set() if text.lower() in NO_VALUE else set(re.findall(r"[\w+]+", text.lower()))


def _with_members(uses: set[str], members: Mapping[str, set[str]]) -> set[str]:
    """A group may hold groups."""
    waiting = list(uses)
    while waiting:
        new = members.get(waiting.pop(), set()) - uses
        uses |= new
        waiting += new
    return uses
