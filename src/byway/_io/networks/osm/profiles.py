"""What OpenStreetMap's tags mean for a car, a bike and a walker. The speeds are those of OSRM's profiles."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from byway._io.files.osm.objects import Tags
from byway._io.files.text.marks import BRIDGES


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
_STOP_BIKES = _STOP_ALL | set("stile turnstile full-height_turnstile kissing_gate ditch".split())
_STOP_CARS = _STOP_BIKES | set(
    """bollard block cycle_barrier motorcycle_barrier jersey_barrier chain bus_trap sump_buster log debris
    planter guard_rail cable_barrier handrail rope barrier_board tank_trap tyres horse_stile wicket_gate""".split()
)

MODES = {
    "car": Mode(
        _table(
            """motorway 90, motorway_link 45, trunk 85, trunk_link 40, primary 65, primary_link 30, secondary 55,
            secondary_link 25, tertiary 40, tertiary_link 20, unclassified 25, residential 25, road 25, service 15,
            living_street 10"""
        ),
        _table("track 10, pedestrian 10, pier 10"),
        ("motorcar", "motor_vehicle", "vehicle", "access"),
        ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"),
        _STOP_CARS,
        is_motor=True,
    ),
    "bike": Mode(
        {**dict.fromkeys([*_STREETS, "cycleway"], 15), "pier": 5},
        dict.fromkeys("footway pedestrian bridleway busway motorway motorway_link".split(), 15),
        ("bicycle", "vehicle", "access"),
        ("oneway:bicycle", "oneway:vehicle", "oneway"),
        _STOP_BIKES,
    ),
    "foot": Mode(
        dict.fromkeys([*_STREETS, "footway", "pedestrian", "steps", "corridor", "platform", "elevator", "pier"], 5),
        dict.fromkeys("cycleway bridleway busway motorway motorway_link".split(), 5),
        ("foot", "access"),
        ("oneway:foot",),
        _STOP_ALL,
    ),
}

CARRIERS = {"ferry": 20, "shuttle_train": 60}
"""The routes that carry the traveller, with their km/h where the map gives no duration and no speed."""
WALKING_SPEED = 5
SHARE_OF_LIMIT = 0.8

_OPEN = set("yes permissive designated official public destination customers discouraged dismount".split())
_CLOSED = set(
    """no private restricted agricultural forestry delivery permit emergency military psv bus minibus taxi share_taxi
    use_sidepath""".split()
)
_PATHS = frozenset("footway pedestrian path steps cycleway bridleway".split())
_UNLIMITED = frozenset("motorway motorway_link trunk trunk_link primary".split())
"""On other roads, maxspeed=none means that there is no sign."""
_BESIDE = frozenset("crossing level_crossing tram_crossing traffic_signals bus_stop".split())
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
    """For the whole of a ferry or a car train, if it says."""
    is_guess: bool = False
    """Whether the speed comes from the class alone."""


def keys_of(mode: Mode) -> list[str]:
    """All that `passage` reads."""
    sided = [f"{key}:{side}" for key in (*mode.access, "maxspeed") for side in _SIDES]
    plain = "highway route man_made ferry area junction motorroad maxspeed duration impassable status".split()
    own = ("service", "foot", "bicycle", "hgv") if mode.is_motor else _CYCLEWAYS if "bicycle" in mode.access else ()
    return [*plain, *mode.access, *mode.oneway, *sided, *own, *["smoothness"] * ("vehicle" in mode.access)]


def key_groups(mode: Mode) -> tuple[list[str], list[str]]:
    """The same, so that few ways differ: the tags that count on any way, and the keys that count only on a carrier."""
    aboard = ["foot", "bicycle", "hgv"] if mode.is_motor else []
    narrowed = {"smoothness": "smoothness=impassable", "service": "service=emergency_access"}
    return [narrowed.get(key, key) for key in keys_of(mode) if key not in aboard], aboard


def node_keys(mode: Mode) -> list[str]:
    """All that `stops` reads."""
    return ["barrier", "locked", "highway", "railway", "crossing", "amenity", *mode.access]


def class_of(tags: Tags) -> str:
    """A way's highway, or else "pier" or one of the carriers. Empty for any other."""
    if tags.get("route") == "ferry":
        return "ferry"
    other = "shuttle_train" if tags.get("route") == "shuttle_train" else "pier" * (tags.get("man_made") == "pier")
    return tags.get("highway") or other


def is_structure(tags: Tags, key: str) -> bool:
    """Whether a way is a "bridge" or a "tunnel". Only some kinds of bridge stay above water."""
    return tags.get(key, "").lower() in BRIDGES if key == "bridge" else tags.get(key, "no") != "no"


def is_conditional(tags: Tags, is_open: bool) -> bool:
    """Whether these conditional access tags would at times close an open way, or open a closed one."""
    return any(_permits(rule.partition("@")[0]) is (not is_open) for text in tags.values() for rule in text.split(";"))


def passage(mode: Mode, tags: Tags) -> Passage:
    kind = class_of(tags)
    is_carried = kind in CARRIERS
    usual = CARRIERS.get(kind) or mode.speeds.get(kind) or mode.by_leave.get(kind)
    if not usual or _is_impassable(mode, tags):
        return Passage()
    is_usual = _takes_aboard(mode, kind, tags) if is_carried else _is_meant_for(mode, kind, tags)
    speeds, is_guess = [], False
    for side, allowed in zip(_SIDES, _directions(mode, tags), strict=True):
        key, permitted = _access(tags, _sided(mode.access, side))
        allowed |= key == f"bicycle:{side}"  # which tells of a contraflow
        if not allowed or permitted is False or not (is_usual or (permitted and not key.startswith("access"))):
            speeds.append(0.0)
        elif mode.is_motor or is_carried:
            limit = _limit(kind, tags.get(f"maxspeed:{side}", "")) or _limit(kind, tags.get("maxspeed", ""))
            speeds.append((1 if is_carried else SHARE_OF_LIMIT) * limit or usual)
            is_guess |= not limit
        else:
            speeds.append(min(usual, WALKING_SPEED) if tags.get(key) == "dismount" else usual)
    return Passage(speeds[0], speeds[1], duration(tags.get("duration", "")) if is_carried else 0, is_guess)


def stops(mode: Mode, tags: Tags) -> bool:
    """Whether a node cannot be passed."""
    key, permitted = _access(tags, mode.access)
    if "barrier" not in tags:
        return permitted is False and not _is_beside_the_way(tags)
    if tags.get("locked") == "yes":
        return not permitted or key == "access"
    return tags["barrier"] in mode.barriers if permitted is None else not permitted


def _is_beside_the_way(tags: Tags) -> bool:
    """The access tags of a crossing, a stop or a car park are about its own users, not about those who go by."""
    is_amenity = tags.get("amenity", "parking_entrance") != "parking_entrance"
    return is_amenity or "crossing" in tags or tags.get("highway") in _BESIDE or tags.get("railway") in _BESIDE


def _is_impassable(mode: Mode, tags: Tags) -> bool:
    return (
        tags.get("highway") in ("construction", "proposed")
        or tags.get("impassable") == "yes"
        or tags.get("status") == "impassable"
        or ("vehicle" in mode.access and tags.get("smoothness") == "impassable")
        or (mode.is_motor and tags.get("area") == "yes")
    )


def _is_meant_for(mode: Mode, kind: str, tags: Tags) -> bool:
    is_reserved = tags.get("service") == "emergency_access" if mode.is_motor else tags.get("motorroad") == "yes"
    return kind in mode.speeds and not is_reserved


def _takes_aboard(mode: Mode, kind: str, tags: Tags) -> bool:
    """Where none of the mode's own keys says. A ferry that lists only walkers or bikes takes no cars."""
    if kind == "shuttle_train" or not mode.is_motor:
        return mode.is_motor or kind == "ferry"
    if tags.get("ferry") in _PATHS:
        return False
    takes_vehicles = tags.get("ferry") in mode.speeds or tags.get("access") == "yes" or tags.get("hgv") in _OPEN
    return takes_vehicles or not (tags.get("foot") in _OPEN or tags.get("bicycle") in _OPEN)


@lru_cache(1024)
def _limit(kind: str, text: str) -> float:
    return speed_limit(text if kind in _UNLIMITED else text.lower().replace("none", ""))


@cache
def _sided(keys: tuple[str, ...], side: str) -> tuple[str, ...]:
    return tuple(own for key in keys for own in (f"{key}:{side}", key))


def _access(tags: Tags, keys: tuple[str, ...]) -> tuple[str, bool | None]:
    """The first key that gives a known answer, and that answer."""
    for key in keys:
        if key in tags and (permitted := _permits(tags[key])) is not None:
            return key, permitted
    return "", None


@lru_cache(1024)
def _permits(text: str) -> bool | None:
    """In a list, any permission wins."""
    values = {value.strip() for value in text.split(";")}
    return True if values & _OPEN else False if values & _CLOSED else None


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
