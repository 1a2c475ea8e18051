"""The graph that users hold, with its constructors from other libraries."""

from collections.abc import Hashable, Iterable, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np

from byway._errors import ArgumentTypeError, InputError, counted, show, show_type
from byway._graph.data import GraphData
from byway._graph.draft import Draft
from byway._graph.numbering import flat_labels
from byway._graph.weights import CLOSED
from byway._reading import adapters
from byway._reading.options import Options

LinkKey = int | tuple[Hashable, Hashable]
"""A link's id, or its two ends."""


@dataclass(frozen=True)
class Link:
    """One link. `id` is its position in the input; `file_id` is the file's own id for it, if it has one."""

    id: int
    tail: Any
    head: Any
    weight: float
    directed: bool
    file_id: str | None


class Graph:
    """A network that never changes. Make one with `byway.read` or a `from_` method."""

    def __init__(self, _data: GraphData, /) -> None:
        if not isinstance(_data, GraphData):
            raise ArgumentTypeError("make a Graph with byway.read, Graph.from_edges or another from_ method.")
        self._data = _data

    @classmethod
    def from_edges(
        cls,
        tails: Iterable[Hashable],
        heads: Iterable[Hashable],
        weights: Iterable[Any] | None = None,
        directed: bool | Iterable[bool] = True,
        no_transit: Iterable[Hashable] = (),
        *,
        nodes: Iterable[Hashable] | None = None,
        decimals: int | None = None,
    ) -> "Graph":
        """Link k leads from `tails[k]` to `heads[k]`. Without `weights`, every link counts 1.

        An infinite weight is a closed link. `directed` is one flag, or one per link. A node in
        `no_transit` may start or end a route but is never passed through. `nodes` lists all nodes,
        for graphs in which some have no link. `decimals` rounds the weights.

        >>> graph = Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [0.1, 0.2, 0.5])
        >>> graph.nodes, graph.link_count
        (('a', 'b', 'c'), 3)
        """
        for name, column in (("tails", tails), ("heads", heads), ("weights", weights)):
            if isinstance(column, dict | set | frozenset):
                raise ArgumentTypeError(f"{name} is {show_type(column)}; give a list, in the order of the links.")
        draft = Draft.of_ends(tails, heads, nodes)
        if weights is not None and (isinstance(weights, str) or not isinstance(weights, Iterable)):
            raise ArgumentTypeError(f"weights is {show(weights)}; give a list with one number per link.")
        draft.weights = weights if weights is None or hasattr(weights, "__array__") else list(weights)
        one_way = np.array(directed if isinstance(directed, Sized | bool | int | np.bool_) else None)
        if one_way.dtype.kind not in "biu" or one_way.shape not in ((), draft.tail.shape):
            raise InputError(f"directed is {show(directed)}; give True, False, or one of them per link.")
        draft.two_way = one_way == 0
        return cls._finish(draft, no_transit, decimals)

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        weight: str | None = "auto",
        *,
        no_transit: Iterable[Hashable] = (),
        decimals: int | None = None,
    ) -> "Graph":
        """From any of the four graph classes. Links are numbered in the order of `graph.edges`.

        `weight` names an edge attribute. "auto" finds one as `read` does, and None counts hops.
        """
        return cls._finish(adapters.from_networkx(graph, weight), no_transit, decimals)

    @classmethod
    def from_igraph(
        cls,
        graph: Any,
        weight: str | None = "auto",
        *,
        no_transit: Iterable[Hashable] = (),
        decimals: int | None = None,
    ) -> "Graph":
        """Nodes go by their "name" attribute if all have their own, else by index. `weight` is as for NetworkX."""
        return cls._finish(adapters.from_igraph(graph, weight), no_transit, decimals)

    @classmethod
    def from_scipy(
        cls,
        matrix: Any,
        directed: bool = True,
        *,
        nodes: Iterable[Hashable] | None = None,
        no_transit: Iterable[Hashable] = (),
        decimals: int | None = None,
    ) -> "Graph":
        """Every stored entry of a sparse matrix is a link: explicit zeros too, and duplicates as parallel links.

        Links are numbered in the order of `matrix.tocoo()`. If not `directed`, an entry below the
        diagonal that mirrors one above it is the same link. `nodes` labels the rows.
        """
        return cls._finish(adapters.from_scipy(matrix, directed, nodes), no_transit, decimals)

    @classmethod
    def from_table(
        cls,
        table: Any,
        source: str | None = None,
        target: str | None = None,
        weight: str | None = None,
        *,
        directed: bool | None = None,
        no_transit: Iterable[Hashable] = (),
        decimals: int | None = None,
    ) -> "Graph":
        """From a pandas or Polars DataFrame, an Arrow table or a dict of columns, with one link per row.

        Columns and the direction that are not given are found as `read` finds them.
        """
        return cls._finish(adapters.from_table(table, Options(weight, directed, source, target)), no_transit, decimals)

    @classmethod
    def _finish(cls, draft: Draft, no_transit: Iterable[Hashable], decimals: int | None) -> "Graph":
        draft.no_transit = [draft.labels.number(node) for node in flat_labels(no_transit, "no_transit")]
        return cls(draft.finish(decimals))

    @property
    def node_count(self) -> int:
        return self._data.node_count

    @property
    def link_count(self) -> int:
        """Counts an undirected link once, and counts loops and closed links too."""
        return self._data.link_count

    @property
    def nodes(self) -> tuple[Any, ...]:
        """The nodes' labels."""
        return self._data.labels.values

    @property
    def directed(self) -> bool:
        """Whether any link is one-way."""
        return not self._data.two_way.all()

    @property
    def decimals(self) -> int:
        """All weights, and so all distances, are exact multiples of 10^-decimals."""
        return self._data.scale.decimals

    def link(self, link: LinkKey) -> Link:
        """The link with this id, or between these two ends.

        >>> Graph.from_edges(["a", "b"], ["b", "c"], [4, 5]).link(("b", "c"))
        Link(id=1, tail='b', head='c', weight=5.0, directed=True, file_id=None)
        """
        data = self._data
        number = data.link_number(link)
        tail, head = data.labels.pick([data.tail[number], data.head[number]])
        weight = data.scale.to_float(None if data.weight[number] == CLOSED else int(data.weight[number]))
        file_id = data.link_names[number] if data.link_names else None
        return Link(number, tail, head, weight, not data.two_way[number], file_id or None)

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<byway.Graph: {counted(self.node_count, 'node')}, {counted(self.link_count, 'link')}, {kind}>"


def data_of(graph: Graph) -> GraphData:
    if not isinstance(graph, Graph):
        raise ArgumentTypeError(
            f"the graph is {show_type(graph)}, not byway.Graph; get one from byway.read, a Graph.from_ method "
            "or an oracle's .graph."
        )
    return graph._data
