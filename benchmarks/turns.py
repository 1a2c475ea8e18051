"""What turn restrictions cost on Malta, beside the same map with none."""

import statistics
from functools import partial

import numpy as np

import byway
from benchmarks.measure import duration, show_table, timed
from benchmarks.workloads import DATA

_ROUTES, _REPEATS = 5000, 10


def run() -> None:
    graphs = [byway.read(DATA / "osm" / "malta.osm.pbf", turns=turns) for turns in (True, False)]
    oracles, rng = [byway.build(graph) for graph in graphs], np.random.default_rng(0)
    routes = filter(None, (oracles[0].route(*ends) for ends in rng.choice(graphs[0].nodes, (_ROUTES, 2)).tolist()))
    questions = [
        (route.nodes[0], route.nodes[-1], rng.choice(route.nodes[1:-1]), rng.choice(route.links))
        for route in routes
        if len(route.links) > 1
        for _ in range(_REPEATS)
    ]
    sources, targets, nodes, links = rng.permutation(questions).T.copy()
    batches = {"nodes": {"without_node": nodes}, "links": {"without_link": links}}
    works = {
        f"{len(sources):,} failures of {kind} on the route": (
            9,
            [partial(own.distances, sources, targets, **down) for own in oracles],
        )
        for kind, down in batches.items()
    }
    works["build hubs"] = 3, [partial(byway.build, graph) for graph in graphs]
    works["a sample of 1,000 sweeps"] = 3, [partial(byway.rank, graph, "links", sample=1000) for graph in graphs]
    works["rank links, exactly"] = 3, [partial(byway.rank, graph, "links") for graph in graphs]
    rows = []
    for name, (rounds, both) in works.items():
        times = [[timed(work)[1] for work in both] for _ in range(rounds)]
        own, free = map(statistics.median, zip(*times, strict=True))
        rows.append((name, duration(own), duration(free), statistics.median(one / other for one, other in times)))
    show_table(["Malta", "with restrictions", "with turns=False", "ratio"], rows)
