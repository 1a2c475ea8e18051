"""From a request's parameters, in its address or in its JSON, to nodes and closures."""

import json
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache, reduce
from operator import or_
from typing import Any

from byway._core.errors import BywayError, InputError, UnknownError, check_whole, show, show_all
from byway._graph.data import GraphData
from byway._scenario.areas import read_area, refuse_threshold
from byway._scenario.closures import Closures
from byway._scenario.points.coordinates import typed_node
from byway._scenario.references import NONE, typed_link
from byway._web.study import Study

MAX_FAILURES = 200
ENDS = ("source", "target")
_FAILURES = ("without_node", "without_link", "without_link_id", "without_area")
CLOSING = (*_FAILURES, "threshold", "threshold_column", "spare_bridges", "two_way", "reopen")
_PLURALS = {"without_nodes": "without_node", "without_links": "without_link"}
_BATCH_FIELDS = (*ENDS, "without_node", "without_link")
_SWITCHES = {"true": True, "1": True, "false": False, "0": False}
_AREA_FORMS = "give GeoJSON, or a ring of three or more [x, y] corners"


class Parameters:
    """Each name has a list of values."""

    def __init__(self, given: Iterable[tuple[str, Any]], known: Collection[str]) -> None:
        self._values: dict[str, list[Any]] = {}
        for name, value in given:
            self._values.setdefault(name, []).append(value)
        check_fields(self._values, known)

    @classmethod
    def of_address(cls, given: Iterable[tuple[str, str]], known: Collection[str]) -> "Parameters":
        parameters = cls(given, known)
        if sum(len(parameters.all(name)) for name in _FAILURES) > MAX_FAILURES:
            raise InputError(f"give at most {MAX_FAILURES} failures in an address; for more, POST them as JSON.")
        return parameters

    @classmethod
    def of_json(cls, given: Any, known: Collection[str]) -> "Parameters":
        """A list stands for a name that repeats. An area is one value, even if it is a list of rings."""
        if not isinstance(given, dict):
            raise InputError(f"send a JSON object with some of {show_all(known)}.")
        pairs: list[tuple[str, Any]] = []
        for key, value in given.items():
            name = _PLURALS.get(str(key), str(key))
            check_fields([name], known)
            repeats = isinstance(value, list) and name in _FAILURES and (name != "without_area" or not value)
            pairs += [(name, each) for each in (value if repeats else [value]) if each is not None]
        return cls(pairs, known)

    def all(self, name: str) -> list[Any]:
        return self._values.get(name, [])

    def switch(self, name: str, default: bool = False) -> bool:
        text = str([default, *self.all(name)][-1]).lower()
        if text not in _SWITCHES:
            raise InputError(f"{name} is {show(text)}; give true or false.")
        return _SWITCHES[text]

    def top(self, default: int) -> int:
        value = [default, *self.all("top")][-1]
        is_digits = isinstance(value, str) and value.isdecimal() and len(value) < 19
        return check_whole("top", int(value) if is_digits else value, 0)

    def threshold(self) -> tuple[float | None, str | None]:
        """With its column."""
        value, column = ([None, *self.all(name)][-1] for name in ("threshold", "threshold_column"))
        try:
            return None if value is None else float(str(value)), None if column is None else str(column)
        except ValueError:
            raise InputError(f"threshold is {show(value)}; give a number, such as 0.3.") from None

    def ends(self, data: GraphData) -> tuple[int, int]:
        if any(len(self.all(end)) != 1 for end in ENDS):
            raise InputError("give exactly one source and one target.")
        return _node(data, self.all("source")[0]), _node(data, self.all("target")[0])

    @property
    def is_light(self) -> bool:
        """Whether it names at most one failure, and that by its label."""
        named = len(self.all("without_node")) + len(self.all("without_link"))
        return named <= 1 and not any(map(self.all, CLOSING[2:]))


class Closer:
    """Adds a request's closures to those that the server was started with."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._close_areas = lru_cache(4)(self._find_areas)
        self._close_own = lru_cache(4)(self._find_own)

    def __call__(self, given: Parameters) -> Closures:
        study, data = self._study, self._study.data
        nodes = [_node(data, node) for node in given.all("without_node")]
        links = [_link(data, link) for link in given.all("without_link")]
        links += [link for own in given.all("without_link_id") for link in data.links_with_id(own)]
        drawn = tuple(area if isinstance(area, str) else json.dumps(area) for area in given.all("without_area"))
        spare, two_way = given.switch("spare_bridges", study.spare_bridges), given.switch("two_way", study.two_way)
        above, reopen = given.threshold(), given.switch("reopen")
        if reopen and not drawn:
            refuse_threshold(*above)
        parts = [] if reopen else [study.closures if drawn else self._close_own(*above)]
        parts += [self._close_areas(drawn, spare, *above)] if drawn else []
        closures = reduce(or_, parts, Closures.of(data, nodes, links))
        return closures.both_ways() if two_way else closures

    def _find_own(self, threshold: float | None, column: str | None) -> Closures:
        """A threshold that comes with no area is for the server's."""
        study = self._study
        if study.closures_above is None or not study.closures.areas or (threshold is None and column is None):
            refuse_threshold(threshold, column)
            return study.closures
        return study.closures_above(threshold, column)

    def _find_areas(
        self, texts: tuple[str, ...], spare_bridges: bool, threshold: float | None, column: str | None
    ) -> Closures:
        areas = [parse_json(text) for text in texts]
        if not all(isinstance(area, list | dict) for area in areas):  # text would be taken for a file's name
            raise InputError(f"without_area is no area; {_AREA_FORMS}.")
        areas = [read_area(self._study.data, area, threshold=threshold, threshold_column=column) for area in areas]
        return Closures.of(self._study.data, areas=areas, spare_bridges=spare_bridges)


def batch_row(data: GraphData, number: int, query: Any) -> tuple[int, int, int, int]:
    try:
        if not isinstance(query, dict):
            raise InputError("give an object with a source and a target.")
        check_fields(query, _BATCH_FIELDS)
        source, target, node, link = map(query.get, _BATCH_FIELDS)
        if source is None or target is None:
            raise InputError("give a source and a target.")
        failed_link = NONE if link is None else _link(data, link)
        return _node(data, source), _node(data, target), NONE if node is None else _node(data, node), failed_link
    except BywayError as error:
        raise (UnknownError if isinstance(error, KeyError) else InputError)(f"query {number}: {error}") from None


def parse_json(text: bytes | str) -> Any:
    """None if it is not JSON."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def check_fields(given: Collection[str] | Mapping[str, Any], known: Collection[str]) -> None:
    """A misspelt failure must not be answered as if nothing had failed."""
    for name in given:
        if name not in known:
            raise InputError(f"{show(name)} is not a parameter here; use {show_all(known)}.")


def _node(data: GraphData, label: object) -> int:
    return typed_node(data, str(label))


def _link(data: GraphData, link: object) -> int:
    return typed_link(data, link) if isinstance(link, str) else data.link_number(link)
