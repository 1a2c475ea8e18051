"""Facts about a graph or an index, for `byway info` and for notebooks."""

from collections.abc import Sequence

import numpy as np

from byway._api.table import Table
from byway._core.arrays import Ints
from byway._core.errors import counted, printable, show, show_bytes
from byway._core.work import resources
from byway._graph.data import GraphData
from byway._graph.weights import CLOSED
from byway._io.writing.fitting import show_cell
from byway._oracle.index.estimate import Estimator
from byway._oracle.index.index import Index
from byway._oracle.index.plan import Budget, choose_builder
from byway._oracle.methods.catalogue import METHODS
from byway._oracle.methods.recipe import Recipe
from byway._oracle.trees.sizes import PartSizes

_PARTS_SHOWN, _REMARKS_SHOWN = 4, 100


def graph_facts(data: GraphData) -> dict[str, str]:
    two_way = int(data.two_way.sum())
    kind = "directed" if not two_way else "undirected" if data.two_way.all() else f"{two_way:,} of them two-way"
    sides = np.stack([data.weight, data.reverse_weight])
    weights = data.scale.to_floats(sides[sides != CLOSED])
    span = f", from {show_cell(weights.min())} to {show_cell(weights.max())}" if len(weights) else ""
    tail = np.where(data.two_way, np.minimum(data.tail, data.head), np.where(data.backward, data.head, data.tail))
    tail = tail.astype(np.int64)
    pairs = tail * data.node_count + (data.tail + data.head - tail)
    linked = np.zeros(data.node_count, np.bool_)
    linked[data.tail] = linked[data.head] = True
    oddities = {
        "zero weights": (sides == 0).any(axis=0).sum(),
        "differ by way": (data.two_way & (data.weight != data.reverse_weight)).sum(),
        "closed links": (sides == CLOSED).all(axis=0).sum(),
        "self-loops": (data.tail == data.head).sum(),
        "parallel extras": (np.diff(np.sort(pairs)) == 0).sum(),
        "nodes with no link": (~linked).sum(),
        "no-transit nodes": (~data.transit).sum(),
        "zones": len(data.zones),
        "with coordinates": 0 if data.coordinates is None else (~np.isnan(data.coordinates[:, 0])).sum(),
    }
    return {
        **({"network": printable(data.name)} if data.name else {}),
        "nodes": str(data.node_count),
        **({"routers": str(data.is_end.sum()), "LANs": str(len(data.lans))} if data.lans else {}),
        "links": f"{data.link_count} ({kind})",
        "weight": f"{printable(data.weight_name)}{span}, in exact steps of {data.scale.to_float(1):g}",
        **{name: str(count) for name, count in oddities.items() if count},
        **{printable(title): _show_remarks(texts) for title, texts in sorted(data.remarks.items())},
        **_component_facts(data),
        **_column_facts(data),
        **({} if data.geography is None else data.geography.facts),
        **({"credit": data.geography.credit} if data.geography and data.geography.credit else {}),
    }


def _show_remarks(texts: Sequence[str]) -> str:
    rest = len(texts) - _REMARKS_SHOWN
    return printable(", ".join(texts[:_REMARKS_SHOWN])) + f" and {rest:,} more" * (rest > 0)


def _component_facts(data: GraphData) -> dict[str, str]:
    """Why some pairs have no route: they lie on different islands, or one-way links or zones part them."""
    if not data.node_count:
        return {}
    facts = {"components": _show_parts(data, data.islands, "all nodes are connected")}
    if data.components.max() > data.islands.max():
        cause = "one-way links" if data.transit.all() else "one-way links and no-transit nodes"
        cause += ", or turn restrictions," * bool(data.turns)
        facts["strong components"] = f"{_show_parts(data, data.components, '')}; {cause} part them"
    return facts


def _show_parts(data: GraphData, parts: Ints, if_whole: str) -> str:
    sizes = np.bincount(parts).tolist()
    if len(sizes) == 1:
        return f"1 ({if_whole})"
    shown = [
        f"{counted(size, 'node')} with {show(data.labels.values[int(np.argmax(parts == part))])}"
        for part, size in enumerate(sizes[:_PARTS_SHOWN])
    ]
    rest = sizes[_PARTS_SHOWN:]
    shown += [f"{len(rest):,} more of at most {counted(rest[0], 'node')}"] if rest else []
    return f"{len(sizes)} ({', '.join(shown)})"


def _column_facts(data: GraphData) -> dict[str, str]:
    roles = {name: role for role, name in reversed(data.columns.roles.items()) if role in ("id", "name", "capacity")}
    names = [f"{name} ({roles[name]})" if roles.get(name, name) != name else name for name in data.columns]
    return {"link columns": printable(", ".join(names[:20])) + ", ..." * (len(names) > 20)} if names else {}


def index_facts(index: Index) -> dict[str, str]:
    recipe, (unit, count) = index.recipe, _grows_with(index)
    return {
        "method": recipe.method,
        "builder": recipe.builder,
        "sources": "all nodes" if recipe.sources is None else str(len(recipe.sources)),
        "size": f"{show_bytes(index.nbytes)}, {index.nbytes / count:,.1f} bytes per {unit}",
    }


def table_sizes(index: Index) -> Table:
    sizes, (unit, count) = index.table_sizes(), _grows_with(index)
    rest = index.nbytes - sum(size.bytes for size in sizes.values())
    values, counts = np.array([*sizes.values(), (0, rest)], np.float64).T
    return Table(
        {
            "table": [*sizes, "directories"],
            "bytes": counts,
            f"bytes per {unit}": np.round(counts / count, 2),
            f"values per {unit}": np.round(values / count, 2),
        }
    )


def estimates(data: GraphData, threads: int) -> Table:
    estimator = Estimator(data.routed, Recipe("", "", PartSizes.for_graph(data.routed.node_count)))
    free = Budget(resources.free_memory(), None)
    rows = []
    for method in METHODS:
        builder, cost = choose_builder(estimator, method, "auto", threads, free)
        size, seconds = show_bytes(cost.size), _show_seconds(estimator.seconds(method, cost, threads))
        fits = "no" if free.shortage(cost) else "yes"
        per_source = "" if METHODS[method].survey else show_bytes(cost.size / max(data.node_count, 1))
        rows.append((method, size, seconds, builder, fits, per_source))
    names = ("method", "size", "build time", "builder", "fits in memory", "per source")
    return Table(dict(zip(names, zip(*rows, strict=True), strict=True)))


def _show_seconds(seconds: float) -> str:
    unit, length = next(
        (item for item in (("days", 86400), ("h", 3600), ("min", 60)) if seconds >= 2 * item[1]), ("s", 1)
    )
    return f"{seconds / length:.2g} {unit}" if seconds < 10 * length else f"{seconds / length:,.0f} {unit}"


def _grows_with(index: Index) -> tuple[str, int]:
    if METHODS[index.recipe.method].survey is not None:
        return "node", max(index.data.node_count, 1)
    return "pair", max(len(index.roots) * index.data.node_count, 1)
