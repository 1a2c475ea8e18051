"""Facts about a graph or an index, for `byway info` and for notebooks."""

import numpy as np

from byway._api.table import Table, show_cell
from byway._errors import printable, show_bytes
from byway._graph.data import GraphData
from byway._graph.weights import CLOSED
from byway._index.estimate import Estimator
from byway._index.index import Index
from byway._index.plan import Room, choose_builder
from byway._methods.catalogue import METHODS
from byway._methods.recipe import Recipe
from byway._trees.sizes import PartSizes
from byway._work import room


def graph_facts(data: GraphData) -> dict[str, str]:
    two_way = int(data.two_way.sum())
    kind = "directed" if not two_way else "undirected" if data.two_way.all() else f"{two_way:,} of them two-way"
    weights = data.scale.to_floats(data.weight[data.weight != CLOSED])
    span = f", from {show_cell(weights.min())} to {show_cell(weights.max())}" if len(weights) else ""
    tail = np.where(data.two_way, np.minimum(data.tail, data.head), data.tail).astype(np.int64)
    pairs = tail * data.node_count + (data.tail + data.head - tail)
    linked = np.zeros(data.node_count, np.bool_)
    linked[data.tail] = linked[data.head] = True
    oddities = {
        "zero weights": (data.weight == 0).sum(),
        "closed links": (data.weight == CLOSED).sum(),
        "self-loops": (data.tail == data.head).sum(),
        "parallel extras": (np.diff(np.sort(pairs)) == 0).sum(),
        "nodes with no link": (~linked).sum(),
        "no-transit nodes": (~data.transit).sum(),
        "with coordinates": 0 if data.coordinates is None else (~np.isnan(data.coordinates[:, 0])).sum(),
    }
    return {
        **({"network": printable(data.name)} if data.name else {}),
        "nodes": str(data.node_count),
        "links": f"{data.link_count} ({kind})",
        "weight": f"{printable(data.weight_name)}{span}, in exact steps of {data.scale.to_float(1):g}",
        **{name: str(count) for name, count in oddities.items() if count},
    }


def index_facts(index: Index) -> dict[str, str]:
    recipe = index.recipe
    return {
        "method": recipe.method,
        "builder": recipe.builder,
        "sources": "all nodes" if recipe.sources is None else str(len(recipe.sources)),
        "size": f"{show_bytes(index.nbytes)}, {index.nbytes / _pairs(index):,.1f} bytes per pair",
    }


def table_sizes(index: Index) -> Table:
    sizes = index.table_sizes()
    rest = index.nbytes - sum(size.bytes for size in sizes.values())
    values, counts = np.array([*sizes.values(), (0, rest)], np.float64).T
    return Table(
        {
            "table": [*sizes, "directories"],
            "bytes": counts,
            "bytes per pair": np.round(counts / _pairs(index), 2),
            "values per pair": np.round(values / _pairs(index), 2),
        }
    )


def estimates(data: GraphData, threads: int) -> Table:
    estimator = Estimator(data, Recipe("", "", PartSizes.for_graph(data.node_count)))
    free = Room(room.free_memory(), None)
    rows = []
    for method in METHODS:
        builder, cost = choose_builder(estimator, method, "auto", threads, free)
        size, seconds = show_bytes(cost.size), _show_seconds(estimator.seconds(method, cost, threads))
        fits = "no" if free.shortage(cost) else "yes"
        rows.append((method, size, seconds, builder, fits, show_bytes(cost.size / max(data.node_count, 1))))
    names = ("method", "size", "build time", "builder", "fits in memory", "per source")
    return Table(dict(zip(names, zip(*rows, strict=True), strict=True)))


def _show_seconds(seconds: float) -> str:
    unit, length = next(
        (item for item in (("days", 86400), ("h", 3600), ("min", 60)) if seconds >= 2 * item[1]), ("s", 1)
    )
    return f"{seconds / length:.2g} {unit}" if seconds < 10 * length else f"{seconds / length:,.0f} {unit}"


def _pairs(index: Index) -> int:
    return max(len(index.roots) * index.data.node_count, 1)
