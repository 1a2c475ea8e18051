"""Which column says how much a row stands for: the people of an origin, say."""

from collections.abc import Collection

import numpy as np

from byway._core.arrays import Floats
from byway._core.errors import InputError, notify, show_all
from byway._core.options import Option
from byway._graph.weights import to_numbers
from byway._io.files.tables.headers import words
from byway._io.files.tables.sheet import Sheet

WEIGHTS = "weight population pop people persons residents inhabitants households demand".split()
_EQUAL = "none"
_NO_AMOUNTS = set(
    "id fid gid osmid objectid geoid uid index ref no nr code zip postcode housenumber phone class type name "
    "rank year pct percent share density dens area length leng z elevation height level levels".split()
)


def may_be_amount(sheet: Sheet, index: int) -> bool:
    """Whether a column holds numbers, and is not named as one that labels or describes its rows."""
    return _NO_AMOUNTS.isdisjoint(words(sheet.names[index])) and sheet.column(index).is_numeric()


def names_weight(name: str) -> bool:
    return not set(WEIGHTS).isdisjoint(words(name))


def weight_column(sheet: Sheet, chosen: str | None) -> int | None:
    """The one that was chosen, or that has a known name."""
    if chosen is None:
        return sheet.find(*WEIGHTS) if sheet.has_header else 1 if len(sheet.names) == 2 else None
    if str(chosen).lower() == _EQUAL and sheet.find(_EQUAL) is None:
        return None
    return sheet.choose(chosen, f"{Option.origin_weight}")


def likely_weight(sheet: Sheet, taken: Collection[int | None]) -> int | None:
    """Such as "pop_2020". Whole numbers under any other name may be people too; fractions are measurements."""
    numeric = [index for index in sheet.others(taken) if sheet.has_header and may_be_amount(sheet, index)]
    likely = [index for index in numeric if names_weight(sheet.names[index])]
    if len(likely) == 1:
        return likely[0]
    if counts := likely or [index for index in numeric if not np.any(sheet.column(index).loose_numbers() % 1 > 0)]:
        raise InputError(
            f"{sheet.title}: {show_all(sheet.names[index] for index in counts)} could say how many each row stands "
            f"for; choose a column with {Option.origin_weight}, or give {Option.origin_weight:{_EQUAL}} to count each "
            "as 1."
        )
    if numeric:
        names = show_all(sheet.names[index] for index in numeric)
        notify(f"{sheet.title}: each row counts as 1. To weigh by a column, of {names}, give {Option.origin_weight}.")
    return None


def read_weights(sheet: Sheet, index: int) -> Floats:
    weights: Floats = to_numbers(sheet.column(index).numbers(sheet.place), sheet.place).astype(np.float64)
    if np.isinf(weights).any():
        raise InputError(f"{sheet.place(int(np.isinf(weights).argmax()))}: the weight is infinite; give a finite one.")
    return weights
