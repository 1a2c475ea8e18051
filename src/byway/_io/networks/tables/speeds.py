"""Times, from the links' lengths and a column of speeds."""

import re
from collections.abc import Collection

import numpy as np

from byway._core.arrays import Floats
from byway._core.errors import InputError, notify, show, show_all
from byway._core.options import Option
from byway._io.files.tables.headers import key, split_unit, words
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE, is_number
from byway._io.networks.osm.profiles import speed_limit

METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "ft": 0.3048}
_KMH = {"km/h": 1.0, "mph": 1.609344, "m/s": 3.6, "knots": 1.852}
# Searched for in a name's words, with blanks between them.
_SPELLINGS = {
    "km/h": r"kmh|kph|kmph|\bkm (?:per )?h",
    "mph": r"mph\b|\bmi(?:les)? (?:per )?h",
    "m/s": r"\b(?:ms|mps|(?:m|meters|metres) (?:per )?s(?:ec|econd)?)\b",
    "knots": r"\b(?:knots?|kn|kts?)\b",
}
_SPEED = re.compile(r"speed|velocity|geschwindigkeit|vitesse|velocidad|kmh|kph|mph$|^vmax")
_LENGTHS = set("length len distance dist leng km miles meters metres".split())


def speed_unit(name: str) -> str:
    """Empty if the name gives none."""
    spaced = " ".join(words(name))
    return next((unit for unit, pattern in _SPELLINGS.items() if re.search(pattern, spaced)), "")


def read_speeds(sheet: Sheet, index: int, unit: str) -> Floats:
    """In km/h, and NaN for a gap or a 0. A cell such as "30 mph" has its own unit."""
    column = sheet.column(index)
    texts, rows = column.coded()
    limits = np.array([0 if is_number(text) or text.lower() in NO_VALUE else _limit(text) for text in texts], float)
    plain = np.flatnonzero(limits[rows] == 0)
    speeds: Floats = limits[rows]
    numbers = column.take(plain).numbers(lambda row: sheet.place(int(plain[row])), "speed")
    if numbers.dtype.kind not in "iuf" or numbers.ndim != 1:
        raise InputError(
            f"{sheet.title}: column {show(sheet.names[index])} holds no speeds; correct {Option.speed_column}."
        )
    speeds[plain] = numbers * _KMH[unit]
    return np.where((speeds > 0) & (speeds < np.inf), speeds, np.nan)


def _limit(text: str) -> float:
    """OSMnx lists the values of the ways that it has merged."""
    return speed_limit(";".join(re.findall(r"'([^']*)'", text)) or text)


def find_length(sheet: Sheet, taken: Collection[int]) -> int:
    found = [
        index
        for index in sheet.others(taken)
        if _LENGTHS.intersection(words(sheet.names[index])) and not speed_unit(sheet.names[index])
    ]
    if len(found) != 1:
        there = f"there are several: {show_all(sheet.names[index] for index in found)}" if found else "found none"
        raise InputError(
            f"{sheet.title}: {Option.speed_column} needs a column of lengths, and {there}. Name it by {Option.weight}."
        )
    return found[0]


def length_unit(title: str, name: str, unit: str) -> str:
    """Of the column that is divided by the speeds. `unit` is what the format says."""
    unit = unit or split_unit(name)[1] or ("ft" if words(name)[-1:] == ["ft"] else "")
    if unit and unit not in METRES:
        raise InputError(
            f"{title}: {show(name)} is in {unit}, but {Option.speed_column} needs a length; correct {Option.weight}."
        )
    if not unit:
        notify(f'{title}: took {show(name)} to be in metres. If not, end its name with "_km", "_mi" or "_ft".')
    return unit or "m"


def seconds(metres: Floats, speeds: Floats) -> Floats:
    """To the millisecond, though nothing becomes free."""
    exact = 3.6 * metres / speeds
    return np.where(exact > 0, np.maximum(exact.round(3), 0.001), exact)


def note_speed_as_weight(title: str, name: str) -> None:
    """A line's rate in bit/s is no speed of travel, but is as wrong a weight."""
    if _SPEED.search(key(name)) and not {"time", "cost", "minutes", "seconds"}.intersection(words(name)):
        notify(
            f"{title}: the weight {show(name)} looks like a speed, so routes will prefer the slowest links. "
            f"To weigh by time, give {Option.speed_column:{show(name)}} in place of {Option.weight}."
        )
