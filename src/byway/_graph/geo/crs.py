"""Coordinate systems, through pyproj. Points are always (x, y): longitude first, whatever a system's own order."""

import functools
import warnings
from typing import Any

import numpy as np

from byway._arrays import Floats
from byway._errors import InputError, require, show

LON_LAT = "EPSG:4326"


def _pyproj() -> Any:
    return require("pyproj", "gis", "a coordinate system")


def crs_text(given: Any, place: str) -> str:
    """The code, or else the WKT, of whatever pyproj takes for a coordinate system."""
    pyproj = _pyproj()
    try:
        with warnings.catch_warnings(action="ignore"):
            system = pyproj.CRS.from_user_input(given).to_2d()
    except (pyproj.exceptions.CRSError, TypeError, ValueError, KeyError):
        raise InputError(f"{place}: {show(given)} is no coordinate system; give --crs one such as {LON_LAT}.") from None
    code = system.to_authority(min_confidence=100)
    return LON_LAT if code == ("OGC", "CRS84") else ":".join(code) if code else str(system.to_wkt())


@functools.lru_cache(16)
def system_of(crs: str) -> Any:
    pyproj = _pyproj()
    try:
        return pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        raise InputError(f"{show(crs)} is no coordinate system that pyproj knows; correct it in the file.") from None


def crs_name(crs: str) -> str:
    return show(system_of(crs).name) if len(crs) > 20 else crs


def transform(points: Floats, source: str, target: str) -> Floats:
    """Infinite where a point has no place in the target."""
    if source == target or not len(points):
        return points
    pyproj = _pyproj()
    try:
        transformer = pyproj.Transformer.from_crs(system_of(source), system_of(target), always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"nothing leads from the coordinate system {crs_name(source)} to {crs_name(target)}; give the right --crs."
        ) from None
    x, y = points.T if len(points) > 1 else points.T.tolist()  # NumPy warns if an array of one is taken for a number
    return np.column_stack(transformer.transform(x, y))


def on_ellipsoid(starts: Floats, stops: Floats) -> Floats:
    """Metres between longitudes and latitudes, on WGS 84."""
    ends = np.hstack([starts, stops]).T
    return np.array(_pyproj().Geod(ellps="WGS84").inv(*(ends if len(starts) > 1 else ends.tolist()))[2], np.float64)
