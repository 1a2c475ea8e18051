"""What OpenStreetMap's tags mean for a car, a bike and a walker. The speeds are those of OSRM's profiles."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from byway._files.osm.objects import Tags


@dataclass(frozen=True)
class Mode:
    speeds: Mapping[str, float]
    """In km/h, for each class of highway that is open unless its tags close it."""
    by_leave: Mapping[str, float]
    """The same for those that are closed, unless a key other than "access" opens them."""
    access: tuple[str, ...]
    """The most specific key first, here and in `oneway`."""
    oneway: tuple[str, ...]
    barriers: frozenset[str]
    """Those that stop it, unless the node's own access tags say otherwise."""
    is_motor: bool = False


def _table(text: str) -> dict[str, float]:
    return {name: float(speed) for name, speed in map(str.split, text.split(","))}


_STREETS = """trunk trunk_link primary primary_link secondary secondary_link tertiary tertiary_link unclassified
    residential living_street service road track path""".split()
_STOP_ALL = frozenset("fence wall hedge retaining_wall city_wall".split())
_STOP_BIKES = _STOP_ALL | set("stile turnstile full-height_turnstile kissing_gate".split())
_STOP_CARS = _STOP_BIKES | set(
    """bollard block cycle_barrier motorcycle_barrier jersey_barrier chain bus_trap sump_buster log debris
    planter guard_rail""".split()
)

MODES = {
    "car": Mode(
        _table(
            """motorway 90, motorway_link 45, trunk 85, trunk_link 40, primary 65, primary_link 30, secondary 55,
            secondary_link 25, tertiary 40, tertiary_link 20, unclassified 25, residential 25, road 25, service 15,
            living_street 10"""
        ),
        _table("track 10, pedestrian 10"),
        ("motorcar", "motor_vehicle", "vehicle", "access"),
        ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"),
        _STOP_CARS,
        is_motor=True,
    ),
    "bike": Mode(
        dict.fromkeys([*_STREETS, "cycleway"], 15),
        dict.fromkeys("footway pedestrian bridleway busway motorway motorway_link".split(), 15),
        ("bicycle", "vehicle", "access"),
        ("oneway:bicycle", "oneway:vehicle", "oneway"),
        _STOP_BIKES,
    ),
    "foot": Mode(
        dict.fromkeys([*_STREETS, "footway", "pedestrian", "steps", "corridor", "platform", "elevator"], 5),
        dict.fromkeys("cycleway bridleway busway motorway motorway_link".split(), 5),
        ("foot", "access"),
        ("oneway:foot",),
        _STOP_ALL,
    ),
}

FERRY_SPEED = 5
WALKING_SPEED = 5
SHARE_OF_LIMIT = 0.8

_OPEN = set("yes permissive designated official public destination customers discouraged dismount".split())
_CLOSED = set("no private agricultural forestry delivery permit emergency military psv bus taxi use_sidepath".split())
_FORWARD, _BACKWARD, _BOTH, _NEITHER = (True, False), (False, True), (True, True), (False, False)
_ONEWAY = {
    **dict.fromkeys(["yes", "true", "1"], _FORWARD),
    **dict.fromkeys(["-1", "reverse"], _BACKWARD),
    **dict.fromkeys(["no", "false", "0", "alternating"], _BOTH),
    "reversible": _NEITHER,
}
_SIDES = ("forward", "backward")
_CYCLEWAYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")
_UNITS = {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": 1.609344, "knots": 1.852}
# Limits by name, in km/h. A country's own goes before the usual one.
_LIMITS = _table(
    """none 140, walk 6, living_street 10, bicycle_road 30, urban 50, rural 90, trunk 110, motorway 130,
    nsl_restricted 48, nsl_single 96, nsl_dual 112, at:rural 100, ch:rural 80, ch:motorway 120, de:rural 100,
    de:motorway 140, dk:rural 80, fr:rural 80, gb:urban 48, gb:motorway 112, nl:rural 80, no:rural 80, ru:urban 60,
    ru:motorway 110"""
)
_ISO_DURATION = re.compile(r"P(?:([0-9]+)D)?(?:T(?:([0-9.]+)H)?(?:([0-9.]+)M)?(?:([0-9.]+)S)?)?")


class Passage(NamedTuple):
    """How a way can be travelled."""

    forward: float = 0
    """In km/h, or 0 if closed."""
    backward: float = 0
    seconds: float = 0
    """For the whole of a ferry route, if it says."""
    is_guess: bool = False
    """Whether the speed comes from the class alone."""


def keys_of(mode: Mode) -> list[str]:
    """All that `passage` reads."""
    sided = [f"{key}:{side}" for key in (*mode.access, "maxspeed") for side in _SIDES]
    plain = "highway route area junction motorroad maxspeed duration".split()
    return [*plain, *mode.access, *mode.oneway, *sided, *(_CYCLEWAYS if "bicycle" in mode.access else ())]


def passage(mode: Mode, tags: Tags) -> Passage:
    highway, is_ferry = tags.get("highway", ""), tags.get("route") == "ferry"
    usual = FERRY_SPEED if is_ferry else mode.speeds.get(highway) or mode.by_leave.get(highway)
    if not usual or highway in ("construction", "proposed") or (mode.is_motor and tags.get("area") == "yes"):
        return Passage()
    is_usual = is_ferry or (highway in mode.speeds and (mode.is_motor or tags.get("motorroad") != "yes"))
    speeds, is_guess = [], False
    for side, allowed in zip(_SIDES, _directions(mode, tags), strict=True):
        key, permitted = _access(tags, _sided(mode.access, side))
        if not allowed or permitted is False or not (is_usual or (permitted and not key.startswith("access"))):
            speeds.append(0.0)
        elif mode.is_motor and not is_ferry:
            limit = speed_limit(tags.get(f"maxspeed:{side}", "")) or speed_limit(tags.get("maxspeed", ""))
            speeds.append(SHARE_OF_LIMIT * limit if limit else usual)
            is_guess |= not limit
        else:
            speeds.append(min(usual, WALKING_SPEED) if tags.get(key) == "dismount" else usual)
    seconds = duration(tags.get("duration", "")) if is_ferry else 0
    return Passage(speeds[0], speeds[1], seconds, is_guess or (is_ferry and not seconds))


def stops(mode: Mode, tags: Tags) -> bool:
    """Whether a barrier cannot be passed."""
    permitted = _access(tags, mode.access)[1]
    return tags.get("barrier") in mode.barriers if permitted is None else not permitted


@cache
def _sided(keys: tuple[str, ...], side: str) -> tuple[str, ...]:
    return tuple(own for key in keys for own in (f"{key}:{side}", key))


def _access(tags: Tags, keys: tuple[str, ...]) -> tuple[str, bool | None]:
    """The first key that gives a known answer, and that answer. In a list, any permission wins."""
    for key in (key for key in keys if key in tags):
        values = {value.strip() for value in tags[key].split(";")}
        if values & (_OPEN | _CLOSED):
            return key, bool(values & _OPEN)
    return "", None


def _directions(mode: Mode, tags: Tags) -> tuple[bool, bool]:
    key = next((key for key in mode.oneway if tags.get(key) in _ONEWAY), None)
    has_contraflow = "bicycle" in mode.access and any(tags.get(own, "").startswith("opposite") for own in _CYCLEWAYS)
    if has_contraflow and key != "oneway:bicycle":
        return _BOTH
    if key is not None:
        return _ONEWAY[tags[key]]
    implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    return _FORWARD if implied and "oneway" in mode.oneway else _BOTH


@lru_cache(1024)
def speed_limit(text: str) -> float:
    """In km/h, or 0 if it gives none. Of several, for lanes or for times of day, the lowest."""
    limits = []
    for part in map(str.strip, re.split("[;|]", text.lower())):
        if number := re.fullmatch(
            r"(?:[a-z-]+:(?:zone:?)?)?([0-9]{1,3}(?:\.[0-9]+)?) ?(km/h|kmh|kph|mph|knots|)", part
        ):
            limits.append(float(number[1]) * _UNITS[number[2] or ("mph" if part.startswith("gb:") else "")])
        else:
            limits.append(_LIMITS.get(part) or _LIMITS.get(part.rpartition(":")[2], 0))
    return min((limit for limit in limits if limit >= 1), default=0)


def duration(text: str) -> float:
    """In seconds, or 0 if it gives none: from mm, hh:mm, hh:mm:ss or ISO 8601."""
    text = text.strip()
    if iso := _ISO_DURATION.fullmatch(text):
        parts, units = [part or "0" for part in iso.groups()], [86400, 3600, 60, 1]
    else:
        parts = text.split(":")
        units = [60] if len(parts) == 1 else [3600, 60, 1]
    if len(parts) > len(units) or not all(re.fullmatch(r"[0-9]{1,6}(?:\.[0-9]+)?", part) for part in parts):
        return 0
    return sum(float(part) * unit for part, unit in zip(parts, units, strict=False))
