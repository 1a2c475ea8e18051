"""Which polygons of a layer count, by their value in one column."""

import math
import numbers
import re
from contextlib import suppress

import numpy as np

from byway._core.arrays import Flags
from byway._core.errors import InputError, counted, notify, show, show_all
from byway._core.options import Option
from byway._io.files.tables.headers import key
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE
from byway._scenario.amounts import may_be_amount

_DEPTH = re.compile(r"depth|diepte|tiefe|profond|profund|^(?:max|min)?(?:wd|dep)(?:max|min)?(?:c?m|ft)?$")


def check_threshold(threshold: object) -> float | None:
    if threshold is None:
        return None
    with suppress(ValueError):
        if isinstance(threshold, numbers.Number) and math.isfinite(value := float(str(threshold))):
            return value
    raise InputError(f"{Option.threshold} is {show(threshold)}; give a number, such as 0.3.")


def rows_above(sheet: Sheet, threshold: float, choice: str | int | None) -> Flags:
    """A row with no value is not above, like a cell with no data."""
    index = _only_depth(sheet) if choice is None else sheet.choose(choice, f"{Option.threshold_column}")
    column, name = sheet.column(index), show(sheet.names[index])
    rows = np.flatnonzero([text.lower() not in NO_VALUE for text in column.texts()])
    values = column.take(rows).numbers(lambda row: f"{sheet.place(int(rows[row]))}, column {name}", "value")
    above = np.zeros(len(column), np.bool_)
    above[rows] = values.astype(str).astype(np.float64) > threshold  # by its digits, 0.3 in 32 bits is not above 0.3
    if gaps := len(column) - len(rows):
        notify(f"{sheet.title}: left out {counted(gaps, 'feature')} with no value in {name}.")
    return above


def _depths(sheet: Sheet) -> list[int]:
    return [index for index, name in enumerate(sheet.names) if _DEPTH.search(key(name))]


def _only_depth(sheet: Sheet) -> int:
    if not sheet.names:
        raise InputError(
            f"{sheet.title} has no values for {Option.threshold}; give a GeoTIFF, or polygons with a column."
        )
    found = _depths(sheet) or [index for index in range(len(sheet.names)) if may_be_amount(sheet, index)]
    if len(found) != 1:
        raise InputError(
            f"{sheet.title}: cannot tell which column the threshold is for, among {show_all(sheet.names, 40)}; "
            f"name it with {Option.threshold_column}."
        )
    return found[0]


def report_depths(sheet: Sheet) -> None:
    """For a layer that is used whole."""
    if found := _depths(sheet):
        notify(
            f"{sheet.title}: every polygon counts, whatever its {show_all(sheet.names[index] for index in found)}; "
            f"give {Option.threshold} to count only those above a value."
        )
