"""Times, from the links' lengths and a column of speeds."""

import re
from collections.abc import Collection

import numpy as np

from byway._core.arrays import Floats
from byway._core.errors import InputError, remark, show, show_all
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._graph.geo.geography import on_sphere
from byway._io.files.tables.headers import key, words
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE, is_number
from byway._io.files.text.measures import METRES
from byway._io.networks.osm.profiles import speed_limit

_KMH = {"km/h": 1.0, "mph": 1.609344, "m/s": 3.6, "knots": 1.852}
# Searched for in a name's words, with blanks between them.
_SPELLINGS = {
    "km/h": r"kmh|kph|kmph|\bkm (?:per )?h",
    "mph": r"mph\b|\bmi(?:les)? (?:per )?h",
    "m/s": r"\b(?:ms|mps|(?:m|meters|metres) (?:per )?s(?:ec|econd)?)\b",
    "knots": r"\b(?:knots?|kn|kts?)\b",
}
_SPEED = re.compile(r"speed|velocity|geschwindigkeit|vitesse|velocidad|kmh|kph|mph$|^vmax")
_NO_SPEEDS = set("time cost minutes seconds weight penalty delay metric".split())
_MEASURED_LINKS = 10_000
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


def _stretch(builder: GraphBuilder) -> float | None:
    """The median of a link's weight over the distance between its ends, which is in metres if they are on Earth."""
    if builder.coordinates is None or builder.geographic is None or builder.weights is None:
        return None
    rows = slice(None, None, len(builder.tail) // _MEASURED_LINKS + 1)
    ends = builder.coordinates[np.column_stack([builder.tail[rows], builder.head[rows]]).ravel()]
    apart = (on_sphere(ends) if builder.geographic else np.hypot(*np.diff(ends, axis=0).T))[::2]
    lengths = np.asarray(builder.weights[rows], np.float64)
    usable = (apart > 0) & (lengths > 0) & (lengths < np.inf)
    return float(np.median(lengths[usable] / apart[usable])) if usable.any() else None


def misfit(builder: GraphBuilder, unit: str) -> float | None:
    """How many times the distance between the nodes the weights are, if that is too far from 1 for lengths in `unit`.

    Coordinates on a plane are taken for a map's, in metres or in feet.
    """
    stretch, (least, most) = _stretch(builder), (0.8, 3) if builder.geographic else (0.1, 10)
    return None if stretch is None or least < stretch * METRES[unit] < most else stretch * METRES[unit]


def length_unit(builder: GraphBuilder, is_declared: bool) -> str:
    """Of the weights that are divided by the speeds. `is_declared` says that the format gave it, and not the name."""
    title, name = builder.name, builder.weight_name
    unit = builder.weight_unit or ("ft" if words(name)[-1:] == ["ft"] else "")
    if unit and unit not in METRES:
        raise InputError(
            f"{title}: {show(name)} is in {unit}, but {Option.speed_column} needs a length; correct {Option.weight}."
        )
    rename = 'end the column\'s name with its unit: "_m", "_km", "_mi" or "_ft"'
    if not unit:
        stretch = (builder.geographic and _stretch(builder)) or 0
        unit = next((own for own, metres in METRES.items() if 0.95 < stretch * metres < 1.5), "")
        if not unit:
            raise InputError(f"{title}: {Option.speed_column} needs the unit of {show(name)}; {rename}.")
        remark("lengths", f"in {unit}, as the coordinates show")
    elif (builder.geographic or is_declared) and (times := misfit(builder, unit)):
        raise InputError(
            f"{title}: {show(name)} is said to be in {unit}, but that makes the links about "
            f"{float(f'{times:.3g}'):,g} times as long as the distances between their nodes"
            f"{'' if builder.geographic else ', taken in metres'}; "
            f"{'correct the declared unit, or ' * is_declared}{rename}."
        )
    return unit


def seconds(metres: Floats, speeds: Floats) -> Floats:
    """To the millisecond, though nothing becomes free."""
    exact = 3.6 * metres / speeds
    return np.where(exact > 0, np.maximum(exact.round(3), 0.001), exact)


def refuse_speed_as_weight(title: str, name: str) -> None:
    """A line's rate in bit/s is no speed of travel, but is as wrong a weight."""
    if _SPEED.search(key(name)) and _NO_SPEEDS.isdisjoint(words(name)):
        raise InputError(
            f"{title}: {show(name)} is a speed, so routes would prefer the slowest links. To weigh by time, give "
            f"{Option.speed_column:{show(name)}} in place of {Option.weight}. If it is no speed, rename it."
        )
