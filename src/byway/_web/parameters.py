"""From a request's parameters, in its address or in its JSON, to options as Python has them."""

import json
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import Any

from byway._core.errors import BywayError, InputError, placed, show, show_all
from byway._core.options import CHANGES, FAILURES, PER_AREA, Option, Typed
from byway._graph.data import GraphData
from byway._scenario.areas import read_areas
from byway._scenario.references import NONE, node_number, typed_links
from byway._scenario.scenario import Asked, Scenario, read_scenario
from byway._web.study import Study

MAX_FAILURES = 200
ENDS = ("source", "target")
CLOSING = tuple(option.name for option in (*CHANGES, *FAILURES, Option.reopen))
_NAMES = {option.keyword: option.name for option in FAILURES}
_BATCH_FIELDS = (*ENDS, "without_node", "without_link")
_SWITCHES = {"true": True, "1": True, "false": False, "0": False}
_PER_AREA = tuple(option.name for option in PER_AREA)


def of_address(given: Collection[tuple[str, str]], known: Collection[str]) -> Asked:
    if sum(name.startswith("without_") for name, _ in given) > MAX_FAILURES:
        raise InputError(f"give at most {MAX_FAILURES} failures in an address; for more, POST them as JSON.")
    return _options(given, known)


def of_json(given: Any, known: Collection[str]) -> Asked:
    """A list stands for a name that repeats. An area is one value, even if it is a list of rings."""
    if not isinstance(given, dict):
        raise InputError(f"send a JSON object with some of {show_all(known)}.")
    pairs: list[tuple[str, Any]] = []
    for key, value in given.items():
        check_fields([name := _NAMES.get(str(key), str(key))], known)
        if name in _PER_AREA and isinstance(value, list):  # a null keeps the place of its area
            pairs += [(name, each) for each in value]
            continue
        repeats = isinstance(value, list) and name.startswith("without_") and (name != "without_area" or not value)
        pairs += [(name, each) for each in (value if repeats else [value]) if each is not None]
    return _options(pairs, known)


def _options(given: Iterable[tuple[str, Any]], known: Collection[str]) -> Asked:
    asked: dict[str, Any] = {}
    for name, value in given:
        check_fields([name], known)
        if name in ENDS:
            asked.setdefault(name, []).append(Typed(value))
        elif (option := Option[name]).repeats:
            asked.setdefault(option.keyword, []).append(_value(option, value))
        else:
            asked[name] = _value(option, value)
    return asked


def _value(option: Option, value: Any) -> Any:
    if option in (Option.changes, Option.without_area):
        value = parse_json(value) if isinstance(value, str) else value
        if not isinstance(value, list | dict):  # text would be taken for a file's name
            forms = (
                "a list of rows" if option is Option.changes else "GeoJSON, or a ring of three or more [x, y] corners"
            )
            raise InputError(f"{option} is no {'table' if option is Option.changes else 'area'}; give {forms}.")
        return value
    if value is None or (option is Option.without_link and not isinstance(value, str)):
        return value
    try:
        return option.kind(str(value)) if option.metavar else _SWITCHES[str(value).lower()]
    except (KeyError, ValueError):
        kind = (
            "a whole number" if option.kind is int else "a number, such as 0.3" if option.metavar else "true or false"
        )
        raise InputError(f"{option} is {show(value)}; give {kind}.") from None


def ends_of(data: GraphData, asked: Asked) -> tuple[int, int]:
    if any(len(asked.get(end, ())) != 1 for end in ENDS):
        raise InputError("give exactly one source and one target.")
    return node_number(data, asked["source"][0]), node_number(data, asked["target"][0])


class Scenarios:
    """Adds what a request asks to the failures that the server was started with."""

    def __init__(self, study: Study) -> None:
        self._study, self._defaults = study, {"two_way": study.two_way}
        self._own_with = lru_cache(4)(self._read_own)

    def __call__(self, asked: Asked) -> Scenario:
        """`spare_bridges` holds for every area. The other options of areas are for the request's, if it has any."""
        study, spare = self._study, asked.get("spare_bridges", self._study.asked.get("spare_bridges"))
        own, asked, for_own = study.scenario, {**self._defaults, **asked, "spare_bridges": None}, {}
        keeps_areas = bool(own.covers) and not asked.get("reopen")
        if drawn := asked.get("without_area"):
            areas = read_areas(study.data, [each for area in drawn for each in _separate(area)], asked)
            asked |= {"without_area": areas, "spare_bridges": spare} | dict.fromkeys(_PER_AREA)
        elif keeps_areas:
            for_own = {name: tuple(asked.pop(name)) for name in _PER_AREA if name in asked}
        if keeps_areas and (for_own or spare != study.asked.get("spare_bridges")):
            own = self._own_with(spare_bridges=spare, **for_own)
        scenario = read_scenario(own.before, asked)
        return scenario.also_down(own) if own.has_failures and not asked.get("reopen") else scenario

    def _read_own(self, **given: Any) -> Scenario:
        return read_scenario(self._study.scenario.before, {**self._study.asked, **given})


def _separate(area: Any) -> list[Any]:
    """A list of GeoJSON objects is several areas."""
    return area if isinstance(area, list) and area and all(isinstance(each, dict) for each in area) else [area]


def batch_row(data: GraphData, number: int, query: Any) -> tuple[int, int, int, list[int]]:
    try:
        if not isinstance(query, dict):
            raise InputError("give an object with a source and a target.")
        check_fields(query, _BATCH_FIELDS)
        *nodes, link = map(query.get, _BATCH_FIELDS)
        if None in nodes[:2]:
            raise InputError("give a source and a target.")
        links = (
            [NONE] if link is None else typed_links(data, link) if isinstance(link, str) else [data.link_number(link)]
        )
        source, target, failed = (NONE if node is None else node_number(data, Typed(node)) for node in nodes)
        return source, target, failed, links
    except BywayError as error:
        raise placed(error, f"query {number}") from None


def parse_json(text: bytes | str) -> Any:
    """None if it is not JSON."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def check_fields(given: Iterable[str], known: Collection[str]) -> None:
    """A misspelt failure must not be answered as if nothing had failed."""
    for name in given:
        if name not in known:
            raise InputError(f"{show(name)} is not a parameter here; use {show_all(known, 20)}.")
