"""Which shapes of a layer count: by their depth or another value, and by a mark of wet or dry."""

import math
import numbers
import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Flags, Floats
from byway._core.errors import InputError, counted, notify, show, show_all
from byway._core.options import Option
from byway._io.files.raster.windows import is_fill
from byway._io.files.tables.headers import key
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE, is_number
from byway._io.files.text.marks import NO, YES
from byway._scenario.amounts import may_be_amount

_DEPTH = re.compile(r"depth|diepte|tiefe|profond|profund|^(?:max|min)?(?:wd|dep)(?:max|min)?(?:c?m|ft)?(?<!^dep)$")
_WATER = re.compile(r"flood|inund|inond|overstro|berflut|berschwemm|hochwasser")
_MARK = re.compile(r"(?:is)?(?:flood(?:ed|ing|prone|plain|zone)?|inundated|inundation|wet|dry|water|sfhatf|closed)")
"""The names under which "no" is certain to mean that the shape does not count, or for "dry" that it does."""
_STATE = re.compile(r"status|state|class|condition|category|type|zone")
_DRY = frozenset({"dry", "notflooded", "noflood", "noflooding", "nonflooded", "unflooded"})


class Counted(NamedTuple):
    rows: Flags
    threshold: float | None = None
    """None if no values were compared with one."""
    has_depths: bool = False


def check_number(option: Option, given: object) -> float | None:
    if given is None:
        return None
    with suppress(ValueError):
        if isinstance(given, numbers.Number) and math.isfinite(value := float(str(given))):
            return value
    raise InputError(f"{option} is {show(given)}; give a number, such as 0.3.")


def counted_rows(
    sheet: Sheet, count: int, threshold: float | None, choice: str | int | None, are_zones: bool
) -> Counted:
    """The numbers of lines and points, which `are_zones`, are depths only by name or by choice."""
    if choice is not None:
        index = sheet.choose(choice, f"{Option.threshold_column}")
        if (marks := _marks(sheet, index)) is not None and not sheet.column(index).is_numeric():
            return Counted(marks > (threshold or 0), threshold or 0)
        return _above(sheet, [index], threshold, np.full(count, np.nan))
    named = [index for index, name in enumerate(sheet.names) if _DEPTH.search(key(name))]
    found = [index for index in named if re.search("[0-9]", "".join(sheet.column(index).coded()[0]))]
    if not named and threshold is not None and not are_zones:
        found = [index for index in range(len(sheet.names)) if may_be_amount(sheet, index)]
    marks = _wet_or_dry(sheet, count, may_ask=not found)
    if found:
        return _above(sheet, found, threshold, marks)
    return Counted(marks != 0)


def _marks(sheet: Sheet, index: int) -> Floats | None:
    """1 for yes, 0 for no and NaN for a gap; None if the column holds anything else."""
    texts, rows = sheet.column(index).coded()
    words = [text.lower() for text in texts]
    if not set(words) <= YES | NO | NO_VALUE:
        return None
    marks: Floats = np.array([np.nan if word in NO_VALUE else word in YES for word in words], np.float64)[rows]
    return marks


def _wet_or_dry(sheet: Sheet, count: int, may_ask: bool) -> Floats:
    """1 where a shape is marked wet, 0 where it is marked dry, and else NaN."""
    found, unclear = [], []
    for index, name in enumerate(map(key, sheet.names)):
        if not any(pattern.search(name) for pattern in (_MARK, _WATER, _STATE, _DEPTH)):
            continue
        if (marks := _marks(sheet, index)) is None:
            texts, rows = sheet.column(index).coded()
            if any(is_dry := [key(text) in _DRY for text in texts]):
                found.append(np.where(is_dry, 0, np.nan)[rows])
        elif _MARK.fullmatch(name):
            found.append(1 - marks if name.endswith("dry") else marks)
        elif _WATER.search(name) and 0 in marks and 1 in marks:
            unclear.append(sheet.names[index])
    if unclear and may_ask and not found:
        raise InputError(
            f"{sheet.title}: {show_all(unclear)} may mark some shapes as dry. To count only those with yes, give "
            f"{Option.threshold_column:{unclear[0]}}; to count all, also give {Option.threshold:-1}."
        )
    least: Floats = np.fmin.reduce([np.full(count, np.nan), *found])
    return least


def _above(sheet: Sheet, indices: list[int], threshold: float | None, marks: Floats) -> Counted:
    """A row with no value is like a cell with no data, unless it is marked wet and any water counts."""
    values = np.array([_values(sheet, index, threshold is None) for index in indices])
    above = ((values > (threshold or 0)) | (np.isnan(values) & (marks == 1) & (not threshold))) & (marks != 0)
    if (above != above[0]).any():
        raise InputError(
            f"{sheet.title}: cannot tell which column says how deep it is, among "
            f"{show_all((sheet.names[index] for index in indices), 40)}; name it with {Option.threshold_column}."
        )
    name = show(sheet.names[indices[0]])
    is_least = all(re.search("^min|min(?:imum|c?m|ft)?$", key(sheet.names[index])) for index in indices)
    if threshold is None and is_least and 0 in values[0, marks != 0]:
        raise InputError(
            f"{sheet.title}: a shape whose {name} is 0 may be wet or dry; give {Option.threshold:0} to leave those "
            f"out, or {Option.threshold:-1} to count them."
        )
    if gaps := np.count_nonzero(np.isnan(values[0]) & ~above[0] & (marks != 0)):
        notify(f"{sheet.title}: left out {counted(int(gaps), 'feature')} with no value in {name}.")
    return Counted(above[0], threshold or 0, not _MARK.fullmatch(key(sheet.names[indices[0]])))


def _values(sheet: Sheet, index: int, is_any_depth: bool) -> Floats:
    """NaN for a gap or a fill value. Where any depth counts, a class such as "0.5-1 m" needs no exact value."""
    column, name = sheet.column(index), show(sheet.names[index])
    texts, codes = column.coded()

    def in_words(text: str) -> float:
        if key(text) in _DRY:
            return 0
        is_class = is_any_depth and re.search("[0-9]", text) and not is_number(text)
        return float(bool(re.match(">|[^-].*[1-9]|[1-9]", text))) if is_class else math.nan

    values: Floats = np.array(list(map(in_words, texts)), np.float64)[codes]
    rows = np.flatnonzero(np.isnan(values) & np.array([text.lower() not in NO_VALUE for text in texts], bool)[codes])
    plain = column.take(rows).numbers(lambda row: f"{sheet.place(int(rows[row]))}, column {name}", "value")
    values[rows] = plain.astype(str).astype(np.float64)  # by its digits, 0.3 in 32 bits is not above 0.3
    return np.where(is_fill(values), np.nan, values)
