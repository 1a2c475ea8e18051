"""The graph that users hold, with its constructors from other libraries."""

import math
from collections.abc import Hashable, Iterable, Sequence, Sized
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from byway._api.distances import pair_numbers
from byway._api.route import Route, drawable
from byway._core.arrays import Floats
from byway._core.errors import ArgumentTypeError, InputError, counted, gathering_remarks, show, show_type
from byway._core.storage.inputs import note_input, noting_inputs
from byway._core.work.threads import thread_count
from byway._core.work.workers import Workers
from byway._graph.data import GraphData
from byway._graph.geo.places import placing_within
from byway._oracle.search.paths import Paths
from byway._scenario.changes.changes import Changes
from byway._scenario.references import node_number
from byway._scenario.scenario import Asked, Scenario, read_scenario

if TYPE_CHECKING:
    from byway._graph.builder import GraphBuilder

LinkKey = int | str | tuple[Hashable, Hashable] | tuple[Hashable, Hashable, Hashable]
"""A link's position; the file's own id for it, as text; its two ends; or its ends and its key."""


@dataclass(frozen=True)
class Link:
    """One link. `id` is its position in the input; `file_id` is the file's own id for it, if it has one.

    `weight` holds from tail to head, and `reverse_weight` from head to tail. A closed direction has `inf`.
    """

    id: int
    tail: Any
    head: Any
    weight: float
    directed: bool
    file_id: str | None
    reverse_weight: float = field(default=math.nan, repr=False, compare=False)


class Graph:
    """A network that never changes. Make one with `byway.read` or a `from_` method."""

    def __init__(self, _data: GraphData | Paths, /) -> None:
        if isinstance(_data, GraphData):
            self._data, _data = _data, Paths(Changes.of(_data))
        elif not isinstance(_data, Paths):
            raise ArgumentTypeError("make a Graph with byway.read, Graph.from_edges or another from_ method.")
        self._paths = _data

    @cached_property
    def _data(self) -> GraphData:
        """A changed graph gets arrays of its own only when something needs them."""
        return self._paths.changes.apply()

    def __reduce__(self) -> tuple[Any, ...]:
        return Graph, (self._paths,)

    @classmethod
    @gathering_remarks()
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
        reverse_weights: Iterable[Any] | None = None,
    ) -> "Graph":
        """From lists or arrays, with an entry for each link.

        Args:
            tails, heads: The labels of the links' ends.
            weights: Left out, every link counts 1. An infinite weight is a closed link.
            directed: One flag, or one per link.
            no_transit: Nodes that may start or end a route, but are never passed through.
            nodes: All nodes, for graphs in which some have no link.
            decimals: Rounds the weights to so many.
            reverse_weights: Each link also leads back from its head to its tail at this weight, whatever `directed`
                says.

        >>> graph = Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [0.1, 0.2, 0.5])
        >>> graph.nodes, graph.link_count
        (('a', 'b', 'c'), 3)
        """
        from byway._graph.builder import GraphBuilder

        columns = {"tails": tails, "heads": heads, "weights": weights, "reverse_weights": reverse_weights}
        for name, column in columns.items():
            if isinstance(column, dict | set | frozenset):
                raise ArgumentTypeError(f"{name} is {show_type(column)}; give a list, in the order of the links.")
        builder = GraphBuilder.of_ends(tails, heads, nodes)
        builder.weights = _one_per_link("weights", weights)
        builder.reverse_weights = _one_per_link("reverse_weights", reverse_weights)
        if weights is None and reverse_weights is not None:
            raise InputError("reverse_weights needs weights beside it; give both.")
        one_way = np.array(directed if isinstance(directed, Sized | bool | int | np.bool_) else None)
        if one_way.dtype.kind not in "biu" or one_way.shape not in ((), builder.tail.shape):
            raise InputError(f"directed is {show(directed)}; give True, False, or one of them per link.")
        builder.two_way = one_way == 0 if reverse_weights is None else True
        return cls._finish(builder, no_transit, decimals)

    @classmethod
    @gathering_remarks()
    def from_networkx(
        cls,
        graph: Any,
        weight: str | None = "auto",
        *,
        no_transit: Iterable[Hashable] = (),
        decimals: int | None = None,
        reverse_weight: str | None = None,
        ignore_columns: str | Sequence[str] | None = None,
    ) -> "Graph":
        """From any of the four graph classes. Links are numbered in the order of `graph.edges`.

        Args:
            weight: An edge attribute. "auto" finds one as `read` does, and None counts hops.
            reverse_weight: The attribute that holds an edge's weight from its head to its tail.
            ignore_columns: Edge attributes to pass over.
            no_transit, decimals: As for `Graph.from_edges`.
        """
        from byway._io.networks import adapters

        return cls._finish(adapters.from_networkx(graph, weight, reverse_weight, ignore_columns), no_transit, decimals)

    @classmethod
    @gathering_remarks()
    def from_igraph(
        cls,
        graph: Any,
        weight: str | None = "auto",
        *,
        no_transit: Iterable[Hashable] = (),
        decimals: int | None = None,
        reverse_weight: str | None = None,
        ignore_columns: str | Sequence[str] | None = None,
    ) -> "Graph":
        """Nodes go by their "name" attribute if all have their own, else by index.

        Ids in "_nx_name" or "id" are used in place of the indices if one could be mistaken for the other.

        Args:
            weight, reverse_weight, ignore_columns, no_transit, decimals: As for `Graph.from_networkx`.
        """
        from byway._io.networks import adapters

        return cls._finish(adapters.from_igraph(graph, weight, reverse_weight, ignore_columns), no_transit, decimals)

    @classmethod
    @gathering_remarks()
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

        Args:
            matrix: Links are numbered in the order of `matrix.tocoo()`.
            directed: If not, an entry below the diagonal that mirrors one above it is the same link.
            nodes: The rows' labels.
            no_transit, decimals: As for `Graph.from_edges`.
        """
        from byway._io.networks import adapters

        return cls._finish(adapters.from_scipy(matrix, directed, nodes), no_transit, decimals)

    @classmethod
    @gathering_remarks()
    def from_matrix(
        cls,
        matrix: Any,
        directed: bool | None = None,
        *,
        nodes: Iterable[Hashable] | None = None,
        no_transit: Iterable[Hashable] = (),
        decimals: int | None = None,
    ) -> "Graph":
        """From a dense square array, whose entry (i, j) is the weight from node i to node j.

        Args:
            matrix: 0, NaN and masked entries are no link; but if inf or -1 marks the missing links, a 0 is one.
            directed: Left out, a symmetric or triangular matrix has two-way links.
            nodes: The rows' labels.
            no_transit, decimals: As for `Graph.from_edges`.

        >>> Graph.from_matrix([[0, 4, 0], [4, 0, 2], [0, 2, 0]], nodes=["a", "b", "c"])
        <byway.Graph: 3 nodes, 2 links, undirected>
        """
        from byway._io.networks import adapters

        return cls._finish(adapters.from_matrix(matrix, directed, nodes), no_transit, decimals)

    @classmethod
    @gathering_remarks()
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
        reverse_weight: str | None = None,
        decimal_mark: str | None = None,
        crs: Any = None,
        snap: float | None = None,
        mode: str | None = None,
        direction_column: str | int | None = None,
        direction_codes: str | Sequence[object] | None = None,
        speed_column: str | int | None = None,
        where: str | None = None,
        ignore_columns: str | Sequence[str] | None = None,
        keep_twins: bool = False,
    ) -> "Graph":
        """From a table with one link per row, or a matrix. What is not given is found as `read` finds it.

        Args:
            table: A pandas, GeoPandas or Polars data frame, an Arrow table, or a dict of columns.
            source, target: The columns of the links' ends.
            weight, directed, no_transit, decimals, reverse_weight, decimal_mark: As for `read`.
            direction_column, direction_codes, speed_column, ignore_columns: As for `read`.
            crs, snap, mode, where, keep_twins: As for `read`, for lines.
        """
        from byway._io.files.options import Options
        from byway._io.networks import adapters

        given = Options(weight, directed, source, target, decimal_mark=decimal_mark, reverse_weight=reverse_weight)
        options = replace(given, crs=crs, snap=snap, ignore_columns=ignore_columns, end_flags=("source=", "target="))
        options = replace(options, mode=mode, speed_column=speed_column, where=where, keep_twins=keep_twins or None)
        options = replace(options, direction_column=direction_column, direction_codes=direction_codes)
        builder = adapters.from_table(table, options)
        return cls._finish(replace(builder, is_bare=True) if directed else builder, no_transit, decimals)

    @classmethod
    def _finish(cls, builder: "GraphBuilder", no_transit: Iterable[Hashable], decimals: int | None) -> "Graph":
        from byway._io.files.options import Options
        from byway._scenario.points.node_lists import add_no_transit

        with noting_inputs():
            add_no_transit(builder, no_transit, Options())
            return cls(builder.finish(decimals))

    @property
    def node_count(self) -> int:
        """Counts nodes that have no link too."""
        return self._paths.base.node_count

    @property
    def link_count(self) -> int:
        """Counts an undirected link once, and counts loops and closed links too."""
        return self._paths.base.link_count

    @property
    def nodes(self) -> tuple[Any, ...]:
        """The nodes' labels."""
        return self._paths.base.labels.values

    @property
    def directed(self) -> bool:
        """Whether any link is one-way, or weighs more one way than the other."""
        data = self._paths.changes.without_closures
        return not (data.two_way.all() and np.array_equal(data.weight, data.reverse_weight))

    @property
    def decimals(self) -> int:
        """All weights, and so all distances, are exact multiples of 10^-decimals, or of a step they share."""
        return self._paths.base.scale.decimals

    def changed(
        self,
        changes: Any = None,
        *,
        weights: Any = None,
        factors: Any = None,
        capacities: Any = None,
        new_links: Iterable[Sequence[Any]] | None = None,
        without_node: Hashable | None = None,
        without_link: LinkKey | None = None,
        without_link_id: Any = None,
        without_nodes: Iterable[Hashable] | None = None,
        without_links: Iterable[LinkKey] | None = None,
        without_area: Any = None,
        threshold: float | Sequence[float | None] | None = None,
        threshold_column: str | int | Sequence[str | int | None] | None = None,
        buffer: float | Sequence[float | None] | None = None,
        spare_bridges: bool | None = None,
        two_way: bool | None = None,
        encoding: str | None = None,
        decimal_mark: str | None = None,
    ) -> "Graph":
        """Another graph, in which nodes and links keep their numbers and ids, and new links follow the last.

        Args:
            changes: A file, a table or a list of dicts, with a row for each change; or a graph that was made from this
                one. The other arguments apply after it.
            weights: A dict by link, or an array with one for each. One number serves each open direction. A pair is
                there and back: `inf` closes a direction, a number opens it, and None leaves it.
            factors: Likewise. They multiply the weights.
            capacities: Likewise, for `traffic`. They hold over any column or `capacity`.
            new_links: A list of (source, target, weight). Such a link is two-way, except in a bare directed graph; a
                pair of weights gives both directions.
            without_node, without_nodes: One, or a list. Each stays, cut off even from itself, with every link at it
                closed, also one that is added later.
            without_link, without_links: One, or a list, named as for `Graph.link`.
            without_link_id: The file's own id of some links, or a list of ids.
            without_area: Closes the links that `Graph.links_in` finds, but for those that a row of changes opens. It
                may be a list of files.
            threshold, threshold_column, buffer, spare_bridges: As for `Graph.links_in`. The first three may be lists,
                with a value for each area.
            two_way: Whether a link that is listed once for each direction fails both ways. Left out, it does, except
                in a bare directed graph.
            encoding, decimal_mark: Of the files, as for `read`.

        >>> graph = Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [1, 2, 5], directed=False)
        >>> after = graph.changed(without_links=[("a", "b")], weights={2: 4.5})
        >>> after.distances("a", ["b", "c"]).tolist()
        [6.5, 4.5]
        """
        return Graph(self._paths.under(scenario_of(self, locals())))

    def distance(self, source: Hashable, target: Hashable) -> float:
        """The length of the shortest route; `inf` when cut off. It needs no index.

        >>> Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [1, 2, 5]).changed(without_node="b").distance("a", "c")
        5.0
        """
        paths = self._paths
        return paths.distance(node_number(paths.base, source), node_number(paths.base, target))

    def route(self, source: Hashable, target: Hashable) -> Route | None:
        """A shortest `Route`; None when cut off."""
        paths = self._paths
        return drawable(paths.changes, paths.route(node_number(paths.base, source), node_number(paths.base, target)))

    def distances(self, sources: Any, targets: Any, *, threads: int | None = 1) -> Floats:
        """Exact distances, with `inf` for "cut off". It needs no index.

        Args:
            sources, targets: Nodes, or lists or arrays of them, which broadcast as in NumPy.
            threads: How many to use; None is all cores.

        >>> graph = Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [1, 2, 5])
        >>> graph.distances([["a"], ["b"]], ["a", "b", "c"]).tolist()
        [[0.0, 1.0, 3.0], [inf, 0.0, 2.0]]
        """
        starts, stops = pair_numbers(self._paths.base.labels, sources, targets)
        return self._paths.distances(starts.ravel(), stops.ravel(), Workers(thread_count(threads))).reshape(
            starts.shape
        )

    def link(self, link: LinkKey) -> Link:
        """The `Link` that `link` names: by its position, by its two ends, or, as text, by its id in the file.

        >>> Graph.from_edges(["a", "b"], ["b", "c"], [4, 5]).link(("b", "c"))
        Link(id=1, tail='b', head='c', weight=5.0, directed=True, file_id=None)
        """
        data = self._data
        number = data.link_number(link)
        tail, head = data.labels.pick([data.tail[number], data.head[number]])
        weight, back = data.scale.to_floats(np.array([data.weight[number], data.reverse_weight[number]])).tolist()
        file_id = data.link_names[number] if data.link_names else None
        return Link(number, tail, head, weight, not data.two_way[number], file_id or None, back)

    def links_with_id(self, own: object) -> list[int]:
        """The positions of the links whose id in the file is `own`. A row that was cut into pieces has several.

        >>> Graph.from_table({"gid": [7, 8], "source": [1, 2], "target": [2, 3]}).links_with_id(8)
        [1]
        """
        return self._data.links_with_id(own)

    def link_column(self, name: str) -> NDArray[Any]:
        """The input's own column of this `name`, with a value for each link."""
        return self._data.column(name).copy()

    def nearest(self, lon: Any, lat: Any, *, main: bool = False, max_distance: float | None = None) -> Any:
        """The node nearest to `lon` and `lat`, or a list of nodes for arrays. With `main`, of the main component.

        A place that is over `max_distance` metres from any link is refused. On a map of roads the default is 5,000.
        """
        from byway._scenario.points import coordinates

        with placing_within(max_distance):
            return coordinates.nearest(self._data, lon, lat, main)

    def links_in(
        self,
        area: Any,
        *,
        spare_bridges: bool | None = None,
        threshold: float | None = None,
        threshold_column: str | int | None = None,
        buffer: float | None = None,
    ) -> list[int]:
        """The positions of the links that an area closes.

        Args:
            area: A GeoTIFF or a file of shapes, a shapely geometry, a GeoDataFrame, GeoJSON as a dict, or a list of
                corners.
            spare_bridges: Whether bridges stay open. Left out, they do in an area of depths, and not in a plain one.
            threshold: Only cells or shapes whose value is above it count. For depths it is 0 unless given.
            threshold_column: The band or the column of those values.
            buffer: The metres within which the area's lines and points close links.
        """
        from byway._scenario import areas

        asked = {"threshold": threshold, "threshold_column": threshold_column, "buffer": buffer}
        (read,) = areas.read_areas(self._data, [area], asked)
        links: list[int] = areas.links_in(self._data, read, spare_bridges).tolist()
        return links

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<byway.Graph: {counted(self.node_count, 'node')}, {counted(self.link_count, 'link')}, {kind}>"


def _one_per_link(name: str, weights: Any) -> Any:
    if weights is not None and (isinstance(weights, str) or not isinstance(weights, Iterable)):
        raise ArgumentTypeError(f"{name} is {show(weights)}; give a list with one number per link.")
    return weights if weights is None or hasattr(weights, "__array__") else list(weights)


def data_of(graph: Graph) -> GraphData:
    return _checked(graph)._data


def paths_of(graph: Graph) -> Paths:
    return _checked(graph)._paths


def scenario_of(graph: Graph, asked: Asked) -> Scenario:
    """What the options for changes and failures, among those `asked`, do to the graph."""
    if isinstance(changed := asked.get("changes"), Graph):
        asked = {**asked, "changes": changed._paths.changes}
        for path in changed._paths.changes.files:
            note_input(path)
    if (limit := asked.get("max_distance")) is not None:
        with placing_within(limit):
            return read_scenario(_checked(graph)._paths.changes, asked)
    return read_scenario(_checked(graph)._paths.changes, asked)


def _checked(graph: Graph) -> Graph:
    if not isinstance(graph, Graph):
        raise ArgumentTypeError(
            f"the graph is {show_type(graph)}, not byway.Graph; get one from byway.read, a Graph.from_ method "
            "or an oracle's .graph."
        )
    return graph
