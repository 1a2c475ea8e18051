"""The compiled base of `Oracle`: one query from Python with no Python code on the way."""

import math
from collections.abc import Hashable

import cython
from cython.cimports.byway._core.native.core import i64
from cython.cimports.byway._graph.lookup import Lookup
from cython.cimports.byway._oracle.methods.engine import LINKS, NODES, NOTHING, Engine, Failing, serves, to_float

from byway._core.errors import InputError
from byway._graph.data import GraphData
from byway._oracle.search.paths import IndexedPaths


@cython.cclass
class OracleBase:
    _engine = cython.declare(Engine, visibility="readonly")
    _data = cython.declare(object, visibility="readonly")
    _paths = cython.declare(object, visibility="readonly")
    _lookup: Lookup
    _failed = cython.declare(object)
    _at_junctions = cython.declare(object)
    _link_count: i64
    _divisor: cython.double
    _factor: cython.double

    def __init__(self, data: GraphData, engine: Engine) -> None:
        self._data, self._engine, self._paths = data, engine, IndexedPaths(data, engine)
        self._link_count, self._failed = data.link_count, frozenset(self._paths.failed.tolist())
        self._at_junctions = (
            (data.junctions.is_split.tobytes(), data.junctions.touches.tobytes()) if data.turns else None
        )
        self._lookup, self._divisor, self._factor = data.labels.lookup, data.scale.divisor, data.scale.factor

    def distance(
        self,
        source: Hashable,
        target: Hashable,
        *,
        without_node: Hashable | None = None,
        without_link: int | tuple[Hashable, Hashable] | None = None,
    ) -> float:
        """The length of the shortest route, intact or after one failure. `inf` when cut off.

        Give `without_node`, or `without_link` as `Graph.link` takes it. A failed source or target is cut off.
        As in the paper, a one-way link fails alone here; `Oracle.without` takes its reverse with it.

        >>> import byway
        >>> oracle = byway.build(byway.Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [1, 2, 5]))
        >>> oracle.distance("a", "c"), oracle.distance("a", "c", without_node="b")
        (3.0, 5.0)
        >>> oracle.distance("a", "b", without_link=("a", "b"))
        inf
        """
        start, stop = self._node(source), self._node(target)
        if not serves(self._engine, start):
            self._paths.refuse_source(start)
        kind: Failing = NODES
        failure: i64 = NOTHING
        if without_link is not None:
            if without_node is not None:
                raise both_failures()
            kind, failure = LINKS, self._link(without_link)
        elif without_node is not None:
            failure = self._node(without_node)
        if start == stop and start in self._failed:
            return math.inf
        if self._at_junctions is not None and failure != NOTHING and self._at_junctions[kind == LINKS][failure]:
            return float(self._paths.at_junction(start, stop, failure, kind == LINKS))
        length: float = to_float(self._engine.distance(start, stop, kind, failure), self._divisor, self._factor)
        return length

    @cython.final
    @cython.cfunc
    @cython.inline
    def _node(self, label: object) -> i64:
        number = self._lookup.number(label)
        if number < 0:
            self._data.labels.refuse(label)
        return number

    @cython.final
    @cython.cfunc
    def _link(self, link: object) -> i64:
        if type(link) is int and 0 <= link < self._link_count:
            return link
        return self._data.link_number(link)


def both_failures() -> InputError:
    return InputError(
        "give without_node or without_link, not both; for several failures at once, "
        "use oracle.without(nodes=[...], links=[...])."
    )
