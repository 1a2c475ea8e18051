"""Every answer obeys turn restrictions, as a search over arcs does."""

import json
import math
import random
from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest

import byway

from support.real import ROOT
from support.turning import Town

pytest.importorskip("osmium")
pytestmark = pytest.mark.filterwarnings("ignore::byway.BywayWarning")
near = pytest.approx
WORST = "worst_added", "worst_source", "worst_target"


class Case:
    def __init__(self, seed, write, weight="length"):
        self.town, self.path = Town(seed), write(Town(seed).xml(), "town.osm")
        self.use(byway.read(self.path, weight=weight))

    def use(self, graph):
        self.graph, self.nodes, self.weights = graph, graph.nodes, {}
        self.links = [graph.link(link) for link in range(graph.link_count)]
        self.ways = [int(link.file_id or 999) for link in self.links]
        for way, link in zip(self.ways, self.links, strict=True):
            both = {(way, link.tail, link.head): link.weight, (way, link.head, link.tail): link.reverse_weight}
            self.weights |= {arc: weight for arc, weight in both.items() if weight < math.inf}
        self.matrix = cache(self._matrix)

    def _matrix(self, nodes=(), links=()):
        ways = [self.ways[link] for link in links]
        rows = (self.town.distances(self.weights, source, nodes, ways) for source in self.nodes)
        return np.array([[row[target] for target in self.nodes] for row in rows])

    def harm(self, nodes=(), links=(), weights=1):
        before, after = self.matrix(), self.matrix(tuple(nodes), tuple(links))
        counts = np.isfinite(before) * np.outer(*[~np.isin(self.nodes, nodes)] * 2) * weights
        added = np.subtract(after, before, out=np.zeros_like(after), where=np.isfinite(after))
        return near(
            ((counts * np.isinf(after)).sum(), (counts * (added > 1e-6)).sum(), (counts * added).sum()), abs=1e-5
        )


def harm_of(row):
    return row["cut_off"], row["lengthened"], row["added_distance"]


@pytest.fixture(params=range(6))
def case(request, write):
    return Case(request.param, write, "hops" if request.param % 3 == 2 else "length")


def test_most_of_the_towns_have_longer_ways(write):
    cases = (Case(seed, write) for seed in range(6))
    free = (
        byway.read(own.path, weight="length", turns=False).distances(np.c_[own.nodes,], own.nodes) < own.matrix() - 1
        for own in cases
    )
    assert sum(map(np.any, free)) >= 5


@pytest.mark.parametrize("method", ["duan-zhang", "hubs", "runs"])
def test_an_index_under_every_failure(case, method, tmp_path):
    byway.build(case.graph, method=method).save(tmp_path / "x.byway")
    oracle, rng = byway.load(tmp_path / "x.byway"), random.Random(1)
    assert oracle.sources == oracle.graph.nodes == case.nodes
    failures = [({"without_node": node}, ((node,), ())) for node in case.nodes]
    for asked, down in [
        ({}, ()),
        *failures,
        *(({"without_link": link}, ((), (link,))) for link in range(len(case.ways))),
    ]:
        expected = case.matrix(*down)
        assert oracle.distances(np.c_[case.nodes,], case.nodes, **asked) == near(expected)
        for row, column in (rng.choices(range(len(case.nodes)), k=2) for _ in range(12)):
            ends = case.nodes[row], case.nodes[column]
            assert oracle.distance(*ends, **asked) == near(expected[row, column])
            assert oracle.without(*down).distance(*ends) == near(expected[row, column])
            if route := oracle.route(*ends, **asked):
                ways = [case.ways[link] for link in route.links]
                assert case.town.obeys(ways, route.nodes)
                arcs = ((way, *pair) for way, pair in zip(ways, pairwise(route.nodes), strict=True))
                assert sum(map(case.weights.get, arcs)) == near(expected[row, column]) == route.length


def test_changed_graphs_and_their_impact(case):
    rng, graph, before = random.Random(2), case.graph, case.matrix()
    one_way = [link.id for link in case.links if link.directed][:1]
    weights = {link: rng.choice((1, 333.5)) for link in rng.sample(range(graph.link_count), 3)}
    weights |= dict.fromkeys(one_way, (20, 30))
    for extra in ({}, {"new_links": [(case.nodes[0], case.nodes[-1], 5)]}):
        down = {"without_nodes": rng.sample(case.nodes[1:-1], 1), "without_links": [rng.randrange(graph.link_count)]}
        changed = graph.changed(weights=weights, **extra, **down)
        case.use(changed)
        after = case.matrix(tuple(down["without_nodes"]))
        assert np.array([[changed.distance(s, t) for t in case.nodes] for s in case.nodes]) == near(after)
        for asker in (changed, changed, byway.build(changed)):
            assert asker.distances(np.c_[case.nodes,], case.nodes) == near(after)
        counts = np.outer(*[~np.isin(case.nodes, down["without_nodes"])] * 2)
        differ = {(case.nodes[s], case.nodes[t]) for s, t in np.argwhere(~np.isclose(before, after) & counts)}
        for demand in (None, dict.fromkeys(product(case.nodes, repeat=2), 1)):
            table = byway.impact(graph, changes=changed, demand=demand)
            assert set(zip(table["source"], table["target"], strict=True)) == differ


@pytest.mark.parametrize("weighted", [False, True])
def test_rankings(case, weighted):
    amounts = np.random.default_rng(3).integers(0, 3, (len(case.nodes),) * 2) if weighted else 1
    demand = (
        {(s, t): amounts[i, j] for (i, s), (j, t) in product(enumerate(case.nodes), repeat=2)} if weighted else None
    )
    for row in byway.rank(case.graph, "nodes", demand):
        assert harm_of(row) == case.harm([row["node"]], (), amounts)
    for row in byway.rank(case.graph, "links", demand):
        assert harm_of(row) == case.harm((), [row["link"]], amounts)
    for kind, name, members in (("nodes", "node", case.nodes), ("links", "link", range(len(case.ways)))):
        alone = byway.rank(case.graph, "groups", demand, groups={own: {kind: [own]} for own in members})
        singles = byway.rank(case.graph, kind, demand)
        assert [[row[column] for column in ("group", *WORST)] for row in alone] == [
            [row[column] for column in (name, *WORST)] for row in singles
        ]
    groups = {"a": {"nodes": case.nodes[5:6], "links": [0, 7]}, "b": {"nodes": [], "links": [3, 4, 9]}}
    for row in byway.rank(case.graph, "groups", demand, groups=groups):
        assert harm_of(row) == case.harm(**groups[row["group"]], weights=amounts)
    for row in list(byway.rank(case.graph, "pairs", demand))[::15]:
        assert harm_of(row) == case.harm((), [row["link"], row["other_link"]], amounts)


def test_samples_average_to_the_exact_ranking(write):
    graph = Case(0, write).graph
    for kind, key in (("nodes", "node"), ("links", "link")):
        exact = {row[key]: row["added_distance"] for row in byway.rank(graph, kind)}
        samples = [
            {row[key]: row["added_distance"] for row in byway.rank(graph, kind, sample=10, seed=seed)}
            for seed in range(40)
        ]
        for own, value in exact.items():
            values = [sample[own] for sample in samples]
            assert np.mean(values) == near(value, abs=4 * np.std(values) / math.sqrt(len(values)) + 1e-6)


def test_detours_prices_and_profiles(case, cli):
    at = {node: number for number, node in enumerate(case.nodes)}
    for row in byway.detours(case.graph):
        after, ends = case.matrix((), (row["link"],)), (at[row["tail"]], at[row["head"]])
        assert (row["detour"], row["reverse_detour"]) == near((after[ends], after[ends[::-1]]))
    oracle = byway.build(case.graph)
    for source, target in product(case.nodes[::2], case.nodes):
        ends = at[source], at[target]
        prices = byway.vickrey(case.graph, source, target)
        for link in prices["link"]:
            rise = sum(row["payment"] - row["weight"] for row in prices if row["link"] == link)
            assert rise == near(case.matrix((), (link,))[ends] - case.matrix()[ends])
        for node, distance in oracle.profile(source, target).nodes.items():
            assert distance == near(case.matrix((node,))[ends])
    for target in case.nodes[::3]:
        weight, ends = case.graph._data.weight_name, (0, at[target])
        for step in json.loads(
            cli("query", case.path, case.nodes[0], target, "--weight", weight, "--profile", "--json")
        )["profile"]:
            down = ((step["node"],), ()) if "node" in step else ((), (step["link"],))
            assert (step["distance"] or math.inf) == near(case.matrix(*down)[ends])


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 6, 7])
def test_traffic_takes_the_routes(seed, write):
    case = Case(seed, write)
    oracle, pairs = byway.build(case.graph), list(product(case.nodes, repeat=2))

    def loads(nodes=(), links=()):
        found, routes = (
            dict.fromkeys(case.weights, 0),
            (oracle.without(nodes, list(links)).route(*pair) for pair in pairs),
        )
        for route in filter(None, routes):
            for link, pair in zip(route.links, pairwise(route.nodes), strict=True):
                found[case.ways[link], *pair] += 1
        return found

    def by_arc(table, column):
        return {(case.ways[row["link"]], row["tail"], row["head"]): row[column] for row in table}

    each = [loads(), *(loads([node]) for node in case.nodes), *(loads((), [link]) for link in range(len(case.ways)))]
    table = byway.traffic(case.graph, "uniform", 10)
    assert by_arc(table, "load") == each[0]
    assert by_arc(table, "worst_load") == {arc: max(own[arc] for own in each) for arc in case.weights}
    for row in list(byway.traffic(case.graph, "uniform", 10, of="pairs"))[::60]:
        assert row["max_utilisation"] == near(max(loads((), [row["link"], row["other_link"]]).values()) / 10)


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 6, 7])
def test_points_on_roads_cannot_turn_round_there(seed, write):
    case, rng = Case(seed, write), random.Random(seed)
    town, sites = case.town, rng.sample(case.nodes, 2)

    def distance(way, share, node=None):
        arcs = [arc for arc in case.weights if arc[0] == way and arc[2] != node]
        first = [(case.weights[arc] * (1 - share if arc[1] == town.ways[way][0] else share), (arc,)) for arc in arcs]
        trails = town.trails(case.weights, None, [node], first)
        return min((length for trail, length in trails.items() if trail[-1][2] in sites), default=math.inf)

    spots = [(way, share) for way in case.ways for share in (0.2, 0.7) if distance(way, share) < math.inf]
    homes = {"name": list(range(len(spots))), "lon": [], "lat": []}
    for way, share in spots:
        for name, one, other in zip(("lon", "lat"), *map(town.places.get, town.ways[way][:2]), strict=True):
            homes[name].append(one + share * (other - one))
    before, ranking = (
        np.array([distance(*spot) for spot in spots]),
        byway.rank(case.graph, facilities=sites, origins=homes),
    )
    for row in ranking:
        after = np.array([distance(*spot, row["node"]) for spot in spots])
        table = byway.impact(case.graph, without_node=row["node"], facilities=sites, origins=homes)
        assert sorted(table["origin"]) == np.flatnonzero(after > before + 1e-6).tolist()
        assert table["distance"] == near(after[table["origin"]], abs=0.05)
        assert harm_of(row) == near((table.cut_off, table.lengthened, table.added_distance))


def test_a_saved_index_keeps_the_order_of_its_ports(write):
    case, oracle = Case(1, write), byway.load(ROOT / "tests" / "data" / "turns-format-4.byway")
    for node in case.nodes:
        assert oracle.distances(np.c_[case.nodes,], case.nodes, without_node=node) == near(case.matrix((node,)))
