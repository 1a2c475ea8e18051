"""Coordinate systems, through pyproj. Points are always (x, y): longitude first, whatever a system's own order."""

import functools
import json
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any

import numpy as np

from byway._core.arrays import Floats
from byway._core.errors import InputError, require, show
from byway._core.options import Option

LON_LAT = "EPSG:4326"

_LONGEST = 100_000
_FILE_PARAMETER = re.compile(r"""(?:init|grids|file|model)=(.*?)(?=\s|$|["”]\s*[\]),])""", re.IGNORECASE)
_OWN_DATA = re.compile(r"(?:@?\w[\w.+-]*+(?::[\w.-]++)?,?)*+")
"""Bare names, which PROJ looks up only among its own data."""


def _pyproj() -> Any:
    return require("pyproj", "gis", "a coordinate system")


def _spelled(given: Any) -> Iterator[str]:
    """The texts in a definition, with JSON's escapes undone and a dict's items as PROJ's parameters."""
    if isinstance(given, Mapping):
        for name, value in given.items():
            yield f"{name}={','.join(_spelled(value))}"
    elif isinstance(given, list | tuple):
        yield ",".join(text for item in given for text in _spelled(item))
    else:
        yield str(given.to_wkt() if hasattr(given, "to_wkt") else given)


def _parameter_files(description: Any) -> Iterator[str]:
    """In PROJJSON, a parameter whose value is text names a file."""
    if isinstance(description, dict):
        if isinstance(description.get("value"), str):
            yield description["value"]
        description = list(description.values())
    if isinstance(description, list):
        for item in description:
            yield from _parameter_files(item)


def _refuse_files(names: Iterable[str], place: str) -> None:
    for name in names:
        if not _OWN_DATA.fullmatch(name):
            raise InputError(
                f"{place}: the coordinate system refers to {show(name)}, and byway opens no such file or address; "
                f"set one by its code, such as {LON_LAT}, in a GIS or with {Option.crs}."
            )


def check_definition(given: Any, place: str) -> None:
    """PROJ opens some files while it parses, and has no switch against that. So this comes before it."""
    if isinstance(given, str) and "{" in given:
        with suppress(ValueError):
            given = json.loads(given, strict=False)
    text = " ".join(" ".join(_spelled(given)).replace(";", " ").split())
    if len(text) > _LONGEST:
        raise InputError(f"{place}: the coordinate system is too long to be one; set one such as {LON_LAT}.")
    _refuse_files(_FILE_PARAMETER.findall(re.sub(r" ?([=,]) ?", r"\1", text)), place)


@contextmanager
def _offline() -> Iterator[Any]:
    """pyproj, which fetches no grid whatever PROJ_NETWORK says. The caller's own setting comes back afterwards."""
    pyproj = _pyproj()
    was_online = pyproj.network.is_network_enabled()
    if was_online:
        pyproj.network.set_network_enabled(False)
    try:
        yield pyproj
    finally:
        if was_online:
            pyproj.network.set_network_enabled(True)


def _parsed(given: Any, place: str) -> Any:
    """None for what is no coordinate system."""
    with _offline() as pyproj, warnings.catch_warnings(action="ignore"):
        try:
            check_definition(given, place)
            system = pyproj.CRS.from_user_input(given).to_2d()
            _refuse_files(_parameter_files(system.to_json_dict()), place)
        except InputError:
            raise
        except (pyproj.exceptions.CRSError, TypeError, ValueError, KeyError, AttributeError, RecursionError):
            return None
    return system


def crs_text(given: Any, place: str) -> str:
    """The code, or else the WKT, of whatever pyproj takes for a coordinate system."""
    system = _parsed(given, place)
    if system is None:
        raise InputError(f"{place}: {show(given)} is no coordinate system; give {Option.crs} one such as {LON_LAT}.")
    with _offline():
        code = system.to_authority(min_confidence=100)
    return LON_LAT if code == ("OGC", "CRS84") else ":".join(code) if code else str(system.to_wkt())


@functools.lru_cache(16)
def system_of(crs: str) -> Any:
    system = _parsed(crs, "the network")
    if system is None:
        raise InputError(f"{show(crs)} is no coordinate system that pyproj knows; correct it in the file.")
    return system


def crs_name(crs: str) -> str:
    return show(system_of(crs).name) if len(crs) > 20 else crs


def transform(points: Floats, source: str, target: str) -> Floats:
    """Infinite where a point has no place in the target."""
    if source == target or not len(points):
        return points
    x, y = points.T if len(points) > 1 else points.T.tolist()  # NumPy warns if an array of one is taken for a number
    with _offline():
        return np.column_stack(_transformer(source, target).transform(x, y))


@lru_cache(16)
def _transformer(source: str, target: str) -> Any:
    pyproj = _pyproj()
    try:
        return pyproj.Transformer.from_crs(system_of(source), system_of(target), always_xy=True)
    except pyproj.exceptions.ProjError:
        problem = f"nothing leads from the coordinate system {crs_name(source)} to {crs_name(target)}"
        raise InputError(f"{problem}; give the right {Option.crs}.") from None


def on_ellipsoid(starts: Floats, stops: Floats) -> Floats:
    """Metres between longitudes and latitudes, on WGS 84."""
    ends = np.hstack([starts, stops]).T
    return np.array(_pyproj().Geod(ellps="WGS84").inv(*(ends if len(starts) > 1 else ends.tolist()))[2], np.float64)
