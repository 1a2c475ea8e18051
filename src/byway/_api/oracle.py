"""The oracle that users hold."""

import math
import os
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

from byway._api.batch import answer_batch
from byway._api.graph import Graph, LinkKey
from byway._api.oracle_base import OracleBase, both_failures
from byway._api.results import Bottleneck, Profile
from byway._api.route import Route, drawable
from byway._core.arrays import Floats
from byway._core.errors import ArgumentTypeError, InputError, check_path, counted, show, show_all, show_bytes
from byway._core.storage.container import check_index_name
from byway._core.work.threads import thread_count
from byway._oracle.index.index import Index
from byway._scenario.scenario import read_scenario


class Oracle(OracleBase):
    """Answers "how far from s to t without this node or link?" from tables. Get one from `build` or `load`.

    It never changes, so any number of threads may share it.
    """

    def __init__(self, _index: Index, /) -> None:
        if not isinstance(_index, Index):
            raise ArgumentTypeError("make an Oracle with byway.build(graph) or byway.load(path).")
        super().__init__(_index.data, _index.engine)
        self._index = _index

    @property
    def graph(self) -> Graph:
        """The `Graph` that it was built from."""
        return Graph(self._index.data)

    @property
    def method(self) -> str:
        """Such as "duan-zhang" or "hubs"."""
        return self._index.recipe.method

    @property
    def sources(self) -> tuple[Any, ...]:
        """The nodes that queries may start from."""
        return tuple(self._data.labels.pick(self._index.roots))

    @property
    def nbytes(self) -> int:
        """The size of the tables, which is all but a sliver of the saved file."""
        return self._index.nbytes

    def distances(
        self,
        sources: Any,
        targets: Any,
        *,
        without_node: Any = None,
        without_link: Any = None,
        threads: int | None = 1,
    ) -> Floats:
        """Many `distance` queries at once, without the GIL. The arguments broadcast as in NumPy.

        Args:
            sources, targets: Nodes, or lists or arrays of them.
            without_node, without_link: One for each query, where None is no failure. A tuple of two is one link's ends,
                so give two positions as a list.
            threads: How many to use; None is all cores.

        >>> import byway
        >>> oracle = byway.build(byway.Graph.from_edges([1, 2, 1], [2, 3, 3], [1, 2, 5]))
        >>> oracle.distances(1, 3, without_node=[None, 2, 3]).tolist()
        [3.0, 5.0, inf]
        """
        of_links = without_link is not None
        if of_links and without_node is not None:
            raise both_failures()
        failures = without_link if of_links else without_node
        return answer_batch(
            self._data, self._paths.look_up, (sources, targets), failures, of_links, thread_count(threads)
        )

    def route(
        self,
        source: Hashable,
        target: Hashable,
        *,
        without_node: Hashable | None = None,
        without_link: LinkKey | None = None,
    ) -> Route | None:
        """A shortest `Route`, intact or after one failure. None when cut off.

        Args:
            without_node, without_link: As for `Oracle.distance`.

        >>> import byway
        >>> oracle = byway.build(byway.Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [1, 2, 5]))
        >>> oracle.route("a", "c", without_link=1)
        Route(nodes=['a', 'c'], links=[2], length=5.0)
        """
        if without_node is not None and without_link is not None:
            raise both_failures()
        nodes = [] if without_node is None else [self._data.labels.number(without_node)]
        links = [] if without_link is None else [self._data.link_number(without_link)]
        ends = self._data.labels.number(source), self._data.labels.number(target)
        return drawable(self._paths.changes, self._paths.route_without(*ends, nodes, links))

    def profile(self, source: Hashable, target: Hashable) -> Profile:
        """The distance without each inner node and each link of the intact route: one query for each.

        >>> import byway
        >>> oracle = byway.build(byway.Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [1, 2, 5]))
        >>> oracle.profile("a", "c")
        Profile(intact=3.0, nodes={'b': 5.0}, links={0: 5.0, 1: 5.0})
        """
        route = self.route(source, target)
        if route is None:
            return Profile(math.inf, {}, {})
        inner = route.nodes[1:-1]
        return Profile(
            route.length,
            dict(zip(inner, self.distances([source], [target], without_node=inner).tolist(), strict=True)),
            dict(zip(route.links, self.distances([source], [target], without_link=route.links).tolist(), strict=True)),
        )

    def bottleneck(
        self, source: Hashable, target: Hashable, *, first: Hashable | None = None, last: Hashable | None = None
    ) -> Bottleneck:
        """The inner node of the intact route whose failure costs most; the earliest, if several tie.

        `first` and `last` are nodes of the route, and narrow the search to the stretch between them,
        both included. With no inner node to fail, `node` is None and `distance` is the intact one.
        This reads along the route, with one query for each node.

        >>> import byway
        >>> byway.build(byway.Graph.from_edges([1, 2, 3, 1], [2, 3, 4, 3], [1, 1, 1, 5])).bottleneck(1, 4)
        Bottleneck(node=3, distance=inf)
        """
        route = self.route(source, target)
        if route is None:
            return Bottleneck(None, math.inf)
        start = 0 if first is None else self._place_on(route, first)
        stop = len(route.links) if last is None else self._place_on(route, last)
        if start > stop:
            raise InputError(f"node {show(first)} comes after node {show(last)} on the route; swap first and last.")
        inner = route.nodes[max(start, 1) : min(stop + 1, len(route.links))]
        if not inner:
            return Bottleneck(None, route.length)
        distances = self.distances([source], [target], without_node=inner)
        return Bottleneck(inner[distances.argmax()], float(distances.max()))

    def _place_on(self, route: Route, node: Hashable) -> int:
        label = self._data.labels.values[self._data.labels.number(node)]
        if label not in route.nodes:
            raise InputError(f"node {show(node)} is not on the route; choose among {show_all(route.nodes, 30)}.")
        return route.nodes.index(label)

    def without(
        self,
        nodes: Iterable[Hashable] | None = None,
        links: Iterable[LinkKey] | None = None,
        *,
        area: Any = None,
        spare_bridges: bool | None = None,
        threshold: float | Sequence[float | None] | None = None,
        threshold_column: str | int | Sequence[str | int | None] | None = None,
        buffer: float | Sequence[float | None] | None = None,
        two_way: bool | None = None,
    ) -> Graph:
        """The `Graph` with several failures at once, as `Graph.changed` gives it. It keeps the use of the tables.

        Its answers are exact. With two failures or more they come from a search that the oracle guides, or as those
        of any graph do, and not in O(1).

        Args:
            nodes, links: Lists of those that fail.
            area: As `without_area` for `Graph.changed`.
            spare_bridges, threshold, threshold_column, buffer, two_way: As for `Graph.changed`.

        >>> import byway
        >>> oracle = byway.build(byway.Graph.from_edges([1, 2, 1, 1], [2, 3, 3, 3], [1, 2, 5, 7]))
        >>> oracle.without(nodes=[2], links=[2]).distance(1, 3)
        7.0
        """
        asked = {"without_nodes": nodes, "without_links": links, "without_area": area, "two_way": two_way}
        if not spare_bridges is threshold is threshold_column is buffer is None:
            asked |= {"spare_bridges": spare_bridges, "buffer": buffer}
            asked |= {"threshold": threshold, "threshold_column": threshold_column}
        return Graph(self._paths.under(read_scenario(self._paths.changes, asked)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes one file with the graph and the tables. An older file stays whole until the new one is.

        No file that the graph was read from is replaced. The one that this index was loaded from is left as it is.
        """
        name, container = check_path(path), self._index.container
        if container is None or not container.is_at(name):
            self._index.save(check_index_name(name, self._data.files))

    def __reduce__(self) -> NoReturn:
        raise ArgumentTypeError("an Oracle cannot be pickled; save it, and call byway.load in the other process.")

    def _repr_html_(self) -> str:
        import html

        from byway._api.describe import graph_facts, index_facts

        facts = graph_facts(self._data) | index_facts(self._index)
        rows = "".join(f"<tr><th>{name}</th><td>{html.escape(value)}</td></tr>" for name, value in facts.items())
        return f"<table><caption>byway.Oracle</caption>{rows}</table>"

    def __repr__(self) -> str:
        size = f"{counted(self._data.node_count, 'node')}, {counted(self._data.link_count, 'link')}"
        return f"<byway.Oracle: {self.method}, {size}, {show_bytes(self.nbytes)}>"


def index_of(oracle: Oracle) -> Index:
    return oracle._index


def indexed_graph(oracle: Oracle) -> Graph:
    """Unlike `Oracle.graph`, it holds on to the tables and answers from them."""
    return Graph(oracle._paths)


def load(path: str | os.PathLike[str], *, verify: bool = True) -> Oracle:
    """Opens a saved index. The file is memory-mapped, so processes that open it share its memory.

    Args:
        path: A file from `Oracle.save`, `build` or `byway build`.
        verify: False skips the tables' checksums, and so does not read the whole file.
    """
    return Oracle(Index.load(check_path(path), bool(verify)))


@contextmanager
def loaded_briefly(path: str) -> Iterator[Oracle]:
    """For a few questions. It checks only the blocks that they read, on leaving, so use no answer before that."""
    index = Index.load(check_path(path), "as read")
    try:
        yield Oracle(index)
    finally:
        index.check_reads()
