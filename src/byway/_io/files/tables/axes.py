"""Columns of coordinates."""

import re
from collections.abc import Sequence

import numpy as np

from byway._core.arrays import Floats
from byway._core.errors import InputError
from byway._graph.weights import Place
from byway._io.files.tables.headers import find_ends, words
from byway._io.files.text.columns import Column

# The names of the two axes, the surest first.
_AXES = [
    ("lon long lng longitude longitud longitudine", "lat latitude latitud latitudine"),
    ("x easting xcoord rechtswert", "y northing ycoord hochwert"),
]
_FILLERS = {"coord", "coordinate", "point", "deg", "dd", "wgs", "84", "node"}
_SOURCES = "source src from origin orig start o s 1 a pickup home u".split()
_TARGETS = "target tgt dst dest destination to end d t 2 b dropoff work v".split()
_GLUED = re.compile(r"(.+?)(lon|lng|long|lat|x|y)")
Axes = tuple[int, int]
"""The columns of x and y."""


def axes_by_stem(names: Sequence[str]) -> dict[tuple[str, ...], Axes]:
    """Each pair of coordinate columns, by what their names say besides."""
    columns = []
    for name in names:
        parts = [word for word in words(name) if word not in _FILLERS]
        glued = _GLUED.fullmatch(parts[0]) if len(parts) == 1 else None
        columns.append(list(glued.groups()) if glued and glued[1] in _SOURCES + _TARGETS else parts)
    found: dict[tuple[str, ...], Axes] = {}
    for axes in _AXES:
        xs, ys = (
            {
                tuple(word for word in parts if word not in axis): index
                for index, parts in enumerate(columns)
                if not set(axis).isdisjoint(parts)
            }
            for axis in map(str.split, axes)
        )
        found = {stem: (xs[stem], ys[stem]) for stem in xs if stem in ys} | found
    return found


def end_columns(names: Sequence[str]) -> tuple[Axes, Axes] | None:
    """Such as source_lon, source_lat, target_lon and target_lat, or x1, y1, x2 and y2."""
    found = axes_by_stem(names)
    sources, targets = (
        [axes for stem, axes in found.items() if len(stem) == 1 and stem[0] in side] for side in (_SOURCES, _TARGETS)
    )
    return (sources[0], targets[0]) if len(sources) == len(targets) == 1 else None


def read_coordinates(column: Column, place: Place) -> Floats:
    numbers = column.numbers(place, "coordinate")
    if numbers.dtype.kind not in "iuf" or numbers.ndim != 1:
        raise InputError(f"{place(0)}: the coordinates are not numbers; give plain ones, such as 14.509.")
    return numbers.astype(np.float64)


def ends_beside(names: Sequence[str], axes: tuple[Axes, Axes] | None) -> tuple[int, int] | None:
    """The columns of the ends' ids, for which from_lng and to_lng must not pass."""
    placing = [index for pair in axes or () for index in pair]
    return find_ends(["" if index in placing else name for index, name in enumerate(names)], loosely=True)


def is_longitude(name: str) -> bool:
    return re.search("lon|lng", name.lower()) is not None
