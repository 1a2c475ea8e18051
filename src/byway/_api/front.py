"""The compiled base of `Oracle`: one query from Python with no Python code on the way."""

from collections.abc import Hashable
from typing import Any

import cython
import numpy as np
from cython.cimports.byway._graph.lookup import Lookup
from cython.cimports.byway._native.core import INF, i64, longs
from cython.cimports.byway._native.memory import address_of
from cython.cimports.byway._methods.tree_engine import LINKS, NODES, NOTHING, Engine, Failing, block_number
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy

from byway._arrays import Floats, Longs
from byway._errors import InputError
from byway._graph.data import GraphData


@cython.cclass
class Front:
    _engine = cython.declare(Engine, visibility="readonly")
    _data = cython.declare(object, visibility="readonly")
    _lookup: Lookup
    _divisor: cython.double
    _factor: cython.double

    def __init__(self, data: GraphData, engine: Engine) -> None:
        self._data, self._engine, self._lookup = data, engine, data.labels.lookup
        self._divisor, self._factor = data.scale.divisor, data.scale.factor

    def distance(
        self,
        source: Hashable,
        target: Hashable,
        *,
        without_node: Hashable | None = None,
        without_link: int | tuple[Hashable, Hashable] | None = None,
    ) -> float:
        """The length of the shortest route, intact or after one failure. `inf` when cut off.

        A failed source or target counts as cut off. A link is given by its id or by its two ends.

        >>> import byway
        >>> oracle = byway.build(byway.Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [1, 2, 5]))
        >>> oracle.distance("a", "c"), oracle.distance("a", "c", without_node="b")
        (3.0, 5.0)
        >>> oracle.distance("a", "b", without_link=("a", "b"))
        inf
        """
        start, stop = self._node(source), self._node(target)
        if block_number(self._engine, start) < 0:
            self._refuse_source(start)
        kind: Failing = NODES
        failure: i64 = NOTHING
        if without_link is not None:
            if without_node is not None:
                raise both_failures()
            kind, failure = LINKS, self._link(without_link)
        elif without_node is not None:
            failure = self._node(without_node)
        length: float = self._to_float(self._engine.distance(start, stop, kind, failure))
        return length

    def _batch(self, sources: Longs, targets: Longs, failures: Longs, of_links: bool) -> Floats:
        """Takes contiguous arrays of node and link numbers that are in range, or -1 for no failure."""
        answers = np.empty(len(sources))
        starts, stops = cython.cast(longs, address_of(sources)), cython.cast(longs, address_of(targets))
        failed, exact = cython.cast(longs, address_of(failures)), cython.cast(longs, address_of(answers))
        kind: Failing = LINKS if of_links else NODES
        count: i64 = len(sources)
        index: i64 = 0
        with cython.nogil:
            while index < count and block_number(self._engine, starts[index]) >= 0:
                index += 1
            if index == count:
                self._engine.distances(starts, stops, kind, failed, exact, count)
                for index in range(count):
                    length = self._to_float(exact[index])
                    memcpy(exact + index, cython.address(length), 8)
                index = count
        if index < count:
            self._refuse_source(starts[index])
        return answers

    def _refuse_source(self, source: int) -> Any:
        raise NotImplementedError

    @cython.final
    @cython.cfunc
    def _node(self, label: object) -> i64:
        number = self._lookup.number(label)
        if number < 0:
            self._data.labels.refuse(label)
        return number

    @cython.final
    @cython.cfunc
    def _link(self, link: object) -> i64:
        if type(link) is int and 0 <= link < self._engine.network.link_count:
            return link
        return self._data.link_number(link)

    @cython.final
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _to_float(self, exact: i64) -> cython.double:
        return exact / self._divisor * self._factor if exact < INF else INFINITY


def both_failures() -> InputError:
    return InputError(
        "give without_node or without_link, not both; for several failures at once, "
        "use oracle.without(nodes=[...], links=[...])."
    )
