import math
import random

import numpy as np
import pytest

import byway

from support import real, shapes
from support.reference import Net


@pytest.mark.parametrize("net", [*(shapes.make(*description) for description in shapes.ALL), *shapes.TINY])
def test_detours_match_the_brute_force(net):
    expected = [
        (link, tail, head, weight, net.distances(tail, links=[link])[head])
        for link, (tail, head, weight, _) in enumerate(net.links)
    ]
    table = byway.detours(net.graph())
    assert [tuple(row.values())[:5] for row in table] == expected
    kinds = [(directed, tail == head) for tail, head, weight, directed in net.links if weight < math.inf]
    is_mixed = (True, False) in kinds and not all(directed for directed, _ in kinds)
    assert ("reverse_detour" in table.columns) == is_mixed
    if is_mixed:
        back = [net.distances(head, links=[link])[tail] for link, (tail, head, _, _) in enumerate(net.links)]
        assert table["reverse_detour"] == back


def test_chains_with_two_weights_closed_directions_and_barriers():
    rng = random.Random(3)
    for _ in range(300):
        n = rng.randint(3, 12)
        ends = [(v, (v + 1) % n)[:: rng.choice([1, -1])] for v in range(n)]
        ends += [(rng.randrange(n), rng.randrange(n + 3)) for _ in range(rng.randrange(6))]
        weights = [[rng.randint(0, 9) if rng.random() < 0.9 else math.inf for _ in range(2)] for _ in ends]
        weights[0] = [1, 2]
        arcs = [
            (*pair[::step], own[step < 0], True) for pair, own in zip(ends, weights, strict=True) for step in (1, -1)
        ]
        net = Net(n + 3, arcs, frozenset(rng.sample(range(n), rng.choice([0, 0, 1, 2]))))
        onward, back = zip(*weights, strict=True)
        graph = byway.Graph.from_edges(
            *zip(*ends, strict=True), onward, False, net.no_transit, nodes=range(net.n), reverse_weights=back
        )
        table = byway.detours(graph, threads=1)
        expected = [net.distances(tail, links=[arc, arc ^ 1])[head] for arc, (tail, head, _, _) in enumerate(arcs)]
        assert (table["detour"], table["reverse_detour"]) == (expected[::2], expected[1::2])


@pytest.mark.parametrize("as_arcs", [False, True])
def test_a_long_ring_with_dead_ends(as_arcs):
    """A search for each link would take many minutes."""
    n = 100_000
    ring = np.arange(n)
    tails, heads = np.tile(ring, 2), np.append((ring + 1) % n, ring + n)
    ends = (np.append(tails, heads), np.append(heads, tails)) if as_arcs else (tails, heads)
    table = byway.detours(byway.Graph.from_edges(*ends, directed=as_arcs))
    assert table["detour"] == ([n - 1] * n + [math.inf] * n) * (1 + as_arcs)


@pytest.mark.parametrize("in_line", [False, True])
def test_a_long_ring_with_a_small_cycle_at_every_node(in_line):
    """Each triangle hangs from the ring, or the ring runs through it."""
    n = 60_000
    a, b, c = np.arange(3 * n).reshape(3, n)
    tails, heads = np.concatenate([a, b, c, b if in_line else a]), np.concatenate([b, c, a, np.roll(a, -1)])
    table = byway.detours(byway.Graph.from_edges(tails, heads, directed=False))
    assert table["detour"] == [2] * (3 * n) + [n * (1 + in_line) - 1] * n


def test_one_way_streets_make_the_directions_differ(cli, write):
    graph = write("source,target,weight,oneway\na,b,1,no\na,c,2,yes\nc,b,3,yes\n")
    table = byway.detours(byway.read(graph))
    assert (table["detour"][0], table["reverse_detour"][0]) == (5, math.inf)
    assert "2 with no way round, and 1 more with none from head to tail." in cli("detours", graph)


def test_many_links_on_many_threads():
    n = 3000
    graph = byway.Graph.from_edges([*range(n), *range(n - 1)], [*range(1, n + 1), *range(2, n + 1)], directed=False)
    assert byway.detours(graph, threads=3)["detour"] == [2] * (2 * n - 1)


@pytest.mark.unchecked
def test_the_values_of_ra2ce_for_beira():
    pytest.importorskip("pyogrio")
    graph = real.read("lines/beira-ra2ce-redundancy.gpkg", weight="length", directed=False)
    published = np.nan_to_num(graph._data.column("alt_length").astype(float), nan=np.inf)
    assert len(published) == 2109
    np.testing.assert_allclose(byway.detours(graph)["detour"], published, atol=1e-6)


def test_the_command(cli, write):
    graph = write("link_id,source,target,cost,reverse_cost\nx,a,b,1,4\ny,b,c,2,8\nz,a,c,5,16\nw,c,d,1,1\n")
    assert byway.detours(byway.read(graph))["detour"] == [13, 9, 3, math.inf]
    lines = cli("detours", graph).splitlines()
    assert lines[0] == "4 links, of which 1 with no way round. The longest detour is 18, round link 0 [x] (a - b)."
    assert lines[3].split() == ["0", "a", "b", "1", "13", "4", "18", "x"]
