"""A column of capacities or demands, whose cells may be bit rates, as numbers in one unit, which is "" if unknown."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.errors import InputError, show
from byway._graph.weights import Place
from byway._io.files.tables.headers import key, split_unit
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE, Column, is_number, rounded
from byway._io.files.text.rates import BITS, UNITS, Rate, rate_unit, split_rate, split_rate_unit

_AS_IF_BYTES = re.compile(r"[KMGTk]B$")


def read_amounts(
    column: Column, place: Place, noun: str, unit: str = "", units: Sequence[str] | None = None
) -> tuple[NDArray[Any], str]:
    """In the header's `unit`, or else, if cells have units, in bit/s. `units` gives each row's plain number its own."""
    if units is None and not any(map(split_rate, column.written(slice(1)))):
        try:
            return column.numbers(place, noun), unit
        except InputError:
            if not any(map(split_sum, column.coded()[0])):
                raise
    return read_rates(column, place, noun, unit, units)


def read_rates(
    column: Column, place: Place, noun: str, unit: str, units: Sequence[str] | None, within: str = ""
) -> tuple[NDArray[Any], str]:
    """The same for a column that is known to hold more than plain numbers. `within` names it in an error."""
    texts = column.texts()
    parsed = {text: split_sum(text) for text in dict.fromkeys(texts)}
    rows, rates = [], []
    for row, text in enumerate(texts):
        own = parsed[text] or _as_plain(text, rate_unit(units[row]) or unit if units else unit)
        if own is None:
            odd = next((at for at, cell in enumerate(texts) if not (parsed[cell] or _is_plain(cell))), row)
            raise InputError(
                f"{place(odd)}: {show(texts[odd])}{within} is not a {noun} like the others; give plain numbers "
                f'throughout, or rates such as "10 Gbps", or a unit in the header, as in "{noun}_mbps".'
            )
        rows += [row] * len(own)
        rates += own
    target, numbers = unit if unit in UNITS else BITS, _numbers(column, rows, rates, place, noun)
    amounts = np.full(len(texts), np.nan)
    amounts[rows] = 0
    with np.errstate(over="ignore", invalid="ignore"):
        np.add.at(amounts, np.array(rows, np.int64), numbers * [rate.times * UNITS.get(rate.unit, 1) for rate in rates])
    if doubtful := next((text for text, own in parsed.items() if own and _AS_IF_BYTES.search(text)), None):
        raise InputError(
            f"{place(texts.index(doubtful))}: {show(doubtful)} could be bits or bytes; "
            f"write {show(doubtful[:-1] + 'bps')} for bits a second, or {show(doubtful + '/s')} for bytes."
        )
    if not any(rate.unit for rate in rates):
        return amounts, unit
    return converted(amounts, BITS, target), target


def converted(amounts: NDArray[Any], unit: str, target: str) -> NDArray[Any]:
    with np.errstate(over="ignore"):
        return rounded(amounts * UNITS[unit] / UNITS[target])


def find_by_stem(sheet: Sheet, *wanted: str) -> int | None:
    """The column with the first of these names that there is, with or without a unit of bit rate."""
    stems = [key(stem) if unit else None for stem, unit in map(split_rate_unit, sheet.names)]
    for name in wanted:
        if (found := sheet.find(name)) is not None:
            return found
        if key(name) in stems:
            return stems.index(key(name))
    return None


def unit_column(names: Sequence[str], name: str) -> str | None:
    """The column that may give each row of column `name` its unit."""
    stem, own = key(split_unit(name)[0]), {key(other): other for other in names}
    return next((own[wanted] for wanted in (f"{stem}unit", f"{stem}units", "unit", "units") if wanted in own), None)


def as_units(texts: list[str]) -> list[str] | None:
    """None unless some are units of bit rate."""
    return texts if any(map(rate_unit, set(texts))) else None


def split_sum(text: str) -> list[Rate]:
    """A bundle may be written "2x100G + 10G"."""
    rates = [rate] if (rate := split_rate(text)) else list(map(split_rate, text.split("+", 20)))
    return [rate for rate in rates if rate] if all(rates) else []


def _is_plain(text: str) -> bool:
    return is_number(text) or text.lower() in NO_VALUE


def _as_plain(text: str, unit: str) -> list[Rate] | None:
    """None if it cannot be read among rates. Zero, infinity and negative numbers mean the same in any unit."""
    if text.lower() in NO_VALUE:
        return []
    if is_number(text) and (unit in UNITS or not text.strip("0.,") or text.lower().startswith(("-", "inf"))):
        return [Rate(text, 1, unit if unit in UNITS else "")]
    return None


def _numbers(column: Column, rows: list[int], rates: list[Rate], place: Place, noun: str) -> NDArray[Any]:
    """Cells that were numbers already have no say in the decimal mark."""
    written = column.written()
    cells = [rate.number if written[row] else float(rate.number) for row, rate in zip(rows, rates, strict=True)]
    return column.holding(cells).numbers(lambda at: place(rows[at]), noun)
