"""What a changed graph keeps, in memory and in an index, and what it lets go."""

import gc
import math
import weakref

import numpy as np
import pytest

import byway

from support import real
from support.samples import arcs_of, heard

INF = math.inf


def square():
    return byway.Graph.from_edges([0, 1, 2, 0], [1, 2, 3, 3], [1, 2, 3, 9], directed=False)


@pytest.mark.parametrize(
    "change",
    [{"new_links": [(0, 2, 1)]}, {"capacities": {0: 5}}, {"weights": {0: 0.25}}, {"without_links": [1]}],
    ids=lambda change: next(iter(change)),
)
def test_a_chain_holds_no_ancestors(change):
    graph = byway.Graph.from_table({"source": [0, 1, 2], "target": [1, 2, 3], "cost": [1, 1, 1], "name": list("abc")})
    gc.disable()
    try:
        earlier = []
        for _ in range(20):
            graph = graph.changed(**change)
            graph.distances(0, 2), graph.link_column("name")
            earlier += [(weakref.ref(graph._data), weakref.ref(graph._data.columns), weakref.ref(graph._paths.base))]
        assert all(len({id(own()) for own in kind if own() is not None}) == 1 for kind in zip(*earlier, strict=True))
        assert len(graph._paths.changes.effective.links) <= 1
    finally:
        gc.enable()


@pytest.mark.parametrize("later", [{"weights": {3: 1e6}}, {"factors": {3: 1e6}}, {"new_links": [(0, 3, 1e9)]}])
def test_a_chain_is_refused_only_if_the_same_changes_together_are(later):
    graph = square()
    first = graph.changed(weights={0: 1 / 3})
    after, said = heard(first.changed, **later)
    assert (after.distance(0, 3), said) == (pytest.approx(5 + 1 / 3), "")
    assert byway.impact(first, changes=after).harmed == 0
    with pytest.raises(ValueError, match="sums overflow"):
        first.changed(weights={3: 1e18})
    assert "earlier changes are rounded" in heard(first.changed, weights={3: 1e16})[1]


def test_one_for_each_link():
    graph = square()
    assert arcs_of(graph.changed(weights=np.array([4, 0.5, INF, 1]))) == [(4, 4), (0.5, 0.5), (INF, INF), (1, 1)]
    assert arcs_of(graph.changed(factors=[2, 1, 1, 0.5])) == [(2, 2), (2, 2), (3, 3), (4.5, 4.5)]
    assert graph.changed(capacities=np.arange(1, 5)).link_column("capacity").tolist() == [1, 2, 3, 4]
    with pytest.raises(ValueError, match=r"weights\[2\].*negative"):
        graph.changed(weights=np.array([1, 1, -1, 1]))


@pytest.mark.parametrize("form", [np.array, list])
def test_a_mask_is_never_read_as_labels(form):
    graph, mask = square(), form([False, False, False, True])
    oracle = byway.build(graph)
    for call in (
        lambda: graph.changed(without_nodes=mask),
        lambda: byway.impact(graph, without_nodes=mask),
        lambda: oracle.without(nodes=mask),
        lambda: graph.distances(2, mask),
        lambda: oracle.distances(0, 2, without_node=mask),
        lambda: oracle.distance(0, mask[3]),
        lambda: byway.rank(graph, facilities=mask),
        lambda: byway.rank(graph, groups={"site": {"nodes": mask}}),
        lambda: byway.build(graph, sources=mask),
        lambda: byway.Graph.from_edges([0], [1], no_transit=mask),
    ):
        with pytest.raises(KeyError, match="A mask"):
            call()
    assert byway.Graph.from_edges([False], [True]).distances(False, form([True, False])).tolist() == [1, 0]


def test_an_answer_that_cannot_fit_is_refused():
    ends = np.zeros(10**6, np.int64)
    for network in (square(), byway.build(square())):
        with pytest.raises(byway.BywayError, match="1,000,000,000,000 distances would take"):
            network.distances(ends[:, None], ends)


def test_the_peak_is_of_the_network_as_read(write, tmp_path):
    graph = byway.read(write("source,target,metric,capacity\na,b,10,400\na,c,10,400\nc,b,10,400\n"))
    changed = graph.changed(capacities={0: 800}, new_links=[("c", "b", 99)])
    byway.build(changed).save(tmp_path / "x.byway")
    for after in (changed, byway.load(tmp_path / "x.byway").graph):
        rows = {(row["link"], row["tail"]): row for row in byway.traffic(after, {("a", "b"): 350}, peak=0.9)}
        assert (rows[0, "a"]["utilisation"], rows[1, "a"]["worst_utilisation"]) == pytest.approx((0.45, 0.9))
        assert max(byway.traffic(after, {("a", "b"): 1}, [10, 20, 20, 5], peak=0.5)["load"]) == 5


def test_an_index_of_format_4_keeps_its_changes():
    """Never write this file again. Its square has a failed corner, a slow side with a puddle, and a new diagonal."""
    oracle = byway.load(real.ROOT / "tests" / "data" / "changed-format-4.byway")
    graph = oracle.graph
    assert arcs_of(graph) == [(INF, INF), (INF, INF), (INF, INF), (1000, 1000), (2500.5, 2500.5)]
    assert oracle.distances([0, 1, 2], [2, 3, 2]).tolist() == [INF, 2500.5, INF]
    assert graph.changed(new_links=[(0, 2, 1), (2, 3, 1)]).distance(0, 3) == 1000
    assert graph.changed({"link_id": [10], "closed": [False]}).distance(0, 1) == 3000
    assert graph.link_column("capacity").tolist()[:4] == [5, 5, 5, 8]
    pytest.importorskip("shapely")
    assert byway.impact(graph, without_link=3, facilities=[3], origins=[(400.0, 0.0)])["intact"] == [2200]


def test_an_index_keeps_where_a_raster_covers_the_roads(tmp_path):
    pytest.importorskip("rasterio")
    graph = real.read("flood/quelimane-roads.gpkg")
    flooded = graph.changed(without_area=real.path("flood/quelimane-depth.tif"), threshold=0.5)
    byway.build(flooded, sources=graph.nodes[:1]).save(tmp_path / "x.byway")
    trips = {
        "facilities": real.path("flood/quelimane-schools.gpkg"),
        "origins": real.path("flood/quelimane-origins.gpkg"),
    }
    kept, own = (
        byway.impact(graph, changes=after, **trips) for after in (byway.load(tmp_path / "x.byway").graph, flooded)
    )
    assert own.lengthened
    assert (kept["origin"], kept["distance"], kept.closed) == (own["origin"], own["distance"], own.closed)
