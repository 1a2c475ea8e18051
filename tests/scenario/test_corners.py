"""Changes that meet: two versions, empty cells, contraflows, and lines that were merged."""

import json
import math

import pytest

import byway

LINKS = "source,target,cost\na,b,1\nb,c,1\na,c,5\nc,d,1\n"


@pytest.fixture
def graph(write):
    return byway.read(write(LINKS))


@pytest.fixture
def twins(write):
    def line(own, cost, *places):
        shape = {"type": "LineString", "coordinates": [[10 + x / 100, 0] for x in places]}
        return {"type": "Feature", "geometry": shape, "properties": {"id": own, "cost": cost, "oneway": "yes"}}

    layer = {"type": "FeatureCollection", "features": [line("E", 40, 0, 1), line("W", 30, 1, 0)]}
    return byway.read(write(json.dumps(layer), "twins.geojson"), weight="cost")


@pytest.mark.parametrize(("before", "after", "added", "saved"), [(1.6, 2, 2.4, 0), (1.4, 2, 3.6, 0), (1.4, 1, 0, 2.4)])
def test_two_versions_meet_on_the_finer_grid(graph, before, after, added, saved):
    table = byway.impact(graph.changed(weights={0: before}), changes=graph.changed(weights={0: after}))
    assert (table.added_distance, table.saved_distance) == (added, saved)


def test_empty_cells_and_lists_change_nothing(graph, write):
    assert graph.changed(write("link,factor,capacity\n0,2,\n", "works.csv")).distance("a", "c") == 3
    assert graph.changed([]).distance("a", "c") == 2


def test_a_contraflow_lane_stays_open_in_one_table(write):
    graph = byway.read(write("source,target,cost\na,b,6\nb,a,6\n"), directed=True)
    rows = "source,target,weight,reverse_weight,closed\na,b,,,true\nb,a,7,8,\n"
    changed = graph.changed(write(rows, "works.csv"))
    assert (changed.distance("a", "b"), changed.distance("b", "a")) == (8, 7)


def test_a_link_may_be_opened_at_a_failed_node(graph):
    changed = graph.changed(without_nodes=["a"]).changed([{"link": 0, "closed": False}])
    assert changed.distance("a", "b") == math.inf


def test_one_merged_line_closes_and_opens_alone(twins):
    def both(graph):
        return graph.distance(0, 1), graph.distance(1, 0)

    closed = twins.changed([{"link_id": "W", "closed": True}], two_way=False)
    assert both(closed) == (40, math.inf)
    assert both(closed.changed([{"link_id": "W", "closed": False}])) == (40, 30)
    assert both(closed.changed([{"link_id": "W", "closed": False, "weight": 8}])) == (40, 8)
    with pytest.raises(byway.BywayError, match="cannot fail alone"):
        twins.changed(without_links=["W"], two_way=False)


def test_a_way_with_no_shapes_shares_its_weight(write):
    graph = byway.read(write("u,v,osmid,length\n1,2,7,100\n2,3,7,300\n"))
    changed = graph.changed([{"link_id": 7, "weight": 1000}])
    assert (changed.distance(1, 2), changed.distance(2, 3)) == (250, 750)


def test_a_peak_takes_capacities_that_only_changes_give(graph):
    changed = graph.changed(capacities=[10, 10, 10, 10], without_links=[0])
    loads = byway.traffic(changed, {("a", "c"): 1}, peak=0.5)
    assert max(loads["load"]) == 5


def test_sources_and_linked_files_are_not_replaced(graph, write, tmp_path):
    sources, kept = write("a\n", "sources.csv"), write("mine", "kept.csv")
    with pytest.raises(byway.BywayError, match="also an input"):
        byway.build(graph, sources=sources).route("a", "c").save(sources)
    for name, save in (("page.html", byway.report), ("index.byway", lambda own, path: byway.build(own).save(path))):
        (tmp_path / name).symlink_to(kept)
        with pytest.raises(byway.BywayError, match="another kind"):
            save(graph, tmp_path / name)
    assert kept.read_text() == "mine"
