import math

import numpy as np
import pytest

import byway

from support import real, shapes


@pytest.mark.parametrize("net", [*(shapes.make(*description) for description in shapes.ALL), *shapes.TINY])
def test_detours_match_the_brute_force(net):
    expected = [
        (link, tail, head, weight, net.distances(tail, links=[link])[head])
        for link, (tail, head, weight, _) in enumerate(net.links)
    ]
    assert [tuple(row.values()) for row in byway.detours(net.graph())] == expected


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
    assert lines[0] == "4 links, of which 1 with no way round. The longest detour is 13, round link 0 [x] (a - b)."
    assert lines[3].split() == ["0", "a", "b", "1", "13", "4", "18", "x"]
