"""Networks and queries."""

import os
from pathlib import Path

import numpy as np

import byway
from byway._core.arrays import Longs

DATA = Path(os.environ.get("BYWAY_DATA", Path(__file__).parents[2] / "shared" / "data"))
FILES = {
    "Rocketfuel 1239": "rocketfuel/rocketfuel-1239.weights.intra",
    "Anaheim": "tntp/Anaheim_net.tntp",
    "Chicago sketch": "tntp/ChicagoSketch_net.tntp",
    "Lima": "gmns/Lima",
    "Antakya": "osmnx/antakya.graphml.gz",
    "rome99": "dimacs/rome99.gr",
    "Ballard": "dimacs/graph_ballard.gr",
    "Chicago regional": "tntp/ChicagoRegional_net.tntp.gz",
    "Malta": "osm/malta.osm.pbf",
    "Bremen": "dimacs/bremen_time.gr.gz",
    "Moscow": "dimacs/moscow.gr.gz",
    "Florida": "pace/FLA.gr.xz",
    "New York": "dimacs/USA-road-d.NY.gr.gz",
}


def is_there(name: str) -> bool:
    return name not in FILES or (DATA / FILES[name]).exists()


def network(name: str) -> byway.Graph:
    """A real network by name, "ring N" or "grid N", where N counts nodes. Those have weights from 1 to 100."""
    if name == "Florida":  # its file has no weights
        data = byway.read(DATA / FILES[name], turns=False)._data
        return byway.Graph.from_edges(
            data.tail, data.head, _weights(data.link_count), directed=False, nodes=range(data.node_count)
        )
    if name in FILES:
        return byway.read(DATA / FILES[name], turns=False)
    kind, count = name.split()
    nodes = np.arange(int(count))
    tails, heads = nodes, np.roll(nodes, -1)
    if kind == "grid":
        grid = nodes.reshape(round(len(nodes) ** 0.5), -1)
        tails, heads = np.append(grid[:, :-1], grid[:-1]), np.append(grid[:, 1:], grid[1:])
    return byway.Graph.from_edges(tails, heads, _weights(len(tails)), directed=False)


def _weights(count: int) -> Longs:
    return np.random.default_rng(0).integers(1, 101, count)


def on_route(oracle: byway.Oracle, count: int, failures: int = 1) -> Longs:
    """Rows of s, t and failed nodes, by number: s and t uniform, the failures uniform among the route's inner nodes."""
    rng, data = np.random.default_rng(1), oracle._data
    sources, rows = np.array(oracle._index.roots), []
    while len(rows) < count:
        for source, target, *draws in zip(
            rng.choice(sources, count).tolist(),
            rng.integers(data.node_count, size=count).tolist(),
            *rng.random((failures, count)).tolist(),
            strict=True,
        ):
            route = oracle._paths.route(source, target)
            inner = route[1][1:-1] if route else []
            if len(inner) >= failures:
                rows.append([source, target, *(inner.pop(int(draw * len(inner))) for draw in draws)])
            if len(rows) == count:
                break
    return np.array(rows)


def as_labels(graph: byway.Graph, queries: Longs) -> list[Longs]:
    """The queries' columns, as a user would pass them."""
    labels = np.array(graph.nodes, object if isinstance(graph.nodes[0], str) else np.int64)
    return [labels[column] for column in queries.T]
