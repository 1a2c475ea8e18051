"""Whether a layer's coordinates can be in the system that it declares."""

from typing import Any

import numpy as np

from byway._core.arrays import Floats
from byway._core.errors import InputError
from byway._core.options import Option
from byway._graph.data import GraphData
from byway._graph.geo.crs import LON_LAT, crs_name, crs_text, on_ellipsoid, system_of, transform
from byway._graph.geo.geography import in_degrees
from byway._graph.geo.places import file_crs, lies_near, node_crs, show_point

LOCAL = "local"
"""What --crs takes for metres on a plane that is nowhere in particular."""

_FAR_DEGREES = 10


class Frame:
    """A checked coordinate system, which measures in metres. One that is not `on_earth` is a plane."""

    def __init__(self, crs: str) -> None:
        self.crs = crs
        self.on_earth = bool(crs) and not system_of(crs).is_engineering
        self._unit = 1.0 if self.on_earth or not crs else float(system_of(crs).axis_info[0].unit_conversion_factor)

    def placed(self, points: Floats) -> Floats:
        """As a graph keeps them: in degrees, where they are on Earth."""
        return transform(points, self.crs, LON_LAT) if self.on_earth else points

    def metres(self, starts: Floats, stops: Floats) -> Floats:
        """Between `placed` points."""
        return on_ellipsoid(starts, stops) if self.on_earth else self._unit * np.hypot(*(stops - starts).T)

    def scales(self, points: Floats) -> Floats:
        """The metres in a unit of x and in a unit of y, at each of some points that are not yet placed."""
        step = 1e-5 if self.on_earth and system_of(self.crs).is_geographic else 1.0
        steps = np.where(points > 0, -step, step)  # away from the poles
        here = self.placed(points)
        scales = [self.metres(here, self.placed(points + steps * axis)) for axis in np.eye(2)]
        return np.maximum(np.column_stack(scales) / step, 1e-6)


def declared_crs(declared: Any, title: str) -> str:
    """Empty if there is none. A GeoPackage must name one, and so has names for none."""
    crs = "" if declared is None else crs_text(declared, title)
    return "" if crs and system_of(crs).name.lower().startswith(("undefined", "unknown engineering")) else crs


def network_frame(title: str, declared: Any, given: Any, points: Floats) -> Frame:
    if isinstance(given, str) and given.lower() == LOCAL:
        return Frame("")
    crs = declared_crs(declared if given is None else given, title)
    if not crs:
        guess = (
            f"{Option.crs:{LON_LAT}} if they are degrees"
            if in_degrees(points).all()
            else f"{Option.crs}, such as EPSG:32633"
        )
        raise InputError(
            f"{title} does not say which coordinate system it is in, so its lines cannot be measured. They begin at "
            f"{show_point(points[0])}; give {guess}, or {Option.crs:{LOCAL}} for metres on a plane."
        )
    frame = Frame(crs)
    if frame.on_earth:
        _check_fit(title, crs, points, f"give the right one with {Option.crs}")
        if given is None and (doubt := _doubt(title, crs, points)):
            raise InputError(f"{doubt}; give {Option.crs} with the right system, or with its own to confirm that.")
    return frame


def _check_fit(title: str, crs: str, points: Floats, remedy: str) -> None:
    system, claim = system_of(crs), f"{title} is said to be in {crs_name(crs)}"
    if not system.is_geographic and not system.is_projected:
        raise InputError(f"{claim}, which is no system for maps; {remedy}.")
    if not (possible := in_degrees(transform(points, crs, LON_LAT))).all():
        point = points[possible.argmin()]
        swapped = system.is_geographic and in_degrees(points[:, ::-1]).all()
        hint = ", or swap x and y, which must be longitude and latitude" if swapped else ""
        raise InputError(f"{claim}, but {show_point(point)} is no place on Earth there; {remedy}{hint}.")


def _doubt(title: str, crs: str, points: Floats) -> str:
    """Why coordinates that are possible in this system may be in another."""
    system, claim = system_of(crs), f"{title} is said to be in {crs_name(crs)}"
    if system.is_projected and in_degrees(points).all():
        # A drawing near a projection's origin is wider than a street, and has round numbers.
        if np.ptp(points, axis=0).max() < 3 or np.mean(np.round(points, 1) != points) > 0.5:
            return f"{claim}, but coordinates such as {show_point(points[0])} look like degrees, as in {LON_LAT}"
    elif system.is_projected and (area := system.area_of_use) and area.west < area.east:
        centre = transform(np.median(points, axis=0, keepdims=True), crs, LON_LAT)[0]
        beyond = np.abs(centre - np.clip(centre, area.bounds[:2], area.bounds[2:]))
        if (beyond[0] if system.utm_zone else beyond.max()) > _FAR_DEGREES:  # a zone holds across the equator
            return f"{claim}, which puts it at {show_point(centre.round(1))}, far from where that system is used"
    return ""


def side_crs(data: GraphData, title: str, declared: Any, points: Floats) -> str:
    """The system of an area or of points that go with a network. Empty if the nodes' own is unknown."""
    own = node_crs(data)
    if not own or not len(points) or (not data.geographic and not Frame(own).on_earth):
        return own
    if crs := declared_crs(declared, title):
        _check_fit(title, crs, points, "set the right one in a GIS")
        if (doubt := _doubt(title, crs, points)) and not lies_near(data, transform(points, crs, own)):
            raise InputError(f"{doubt}; set the right one in a GIS.")
        return crs
    if file_crs(data) == LON_LAT:
        return LON_LAT
    return file_crs(data) if lies_near(data, transform(points, file_crs(data), own)) else LON_LAT
