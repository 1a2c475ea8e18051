"""Facilities and origins that stand on links, against shapely and NetworkX."""

import math
from itertools import pairwise

import numpy as np
import pytest

import byway

from support import real
from support.maps import frame, notices, osm_xml

shapely, networkx = pytest.importorskip("shapely"), pytest.importorskip("networkx")
ops = pytest.importorskip("shapely.ops")
pytest.importorskip("geopandas")


def by_cutting(roads, sites, homes, area=None, links=(), nodes=()):
    """Each home's way to a site. A road is its ends, its line, and its weight each way."""
    tree, cuts = shapely.STRtree([road[2] for road in roads]), {}
    for name, point in enumerate([*sites, *homes]):
        nearest = tree.query_nearest(point, all_matches=True).min()
        share = roads[nearest][2].project(point, normalized=True)
        for link in tree.query(roads[nearest][2], "covers").tolist():
            spot = roads[nearest][2].interpolate(share, normalized=True)
            cuts.setdefault(link, []).append((roads[link][2].project(spot, normalized=True), ("point", name)))
    graph = networkx.MultiDiGraph()
    for link, (tail, head, line, *weights) in enumerate(roads):
        for (start, one), (stop, other) in pairwise([(0, tail), *sorted(cuts.get(link, [])), (1, head)]):
            if stop - start < 1e-9:
                graph.add_weighted_edges_from([(one, other, 0), (other, one, 0)])
            elif not (link in links and start <= 0.5 < stop) and not (
                area is not None and area.intersects(ops.substring(line, start, stop, normalized=True))
            ):
                for ends, weight in zip(((other, one), (one, other)), weights, strict=True):
                    if weight < math.inf:
                        graph.add_edge(*ends, weight=weight * (stop - start))
    graph.add_nodes_from(("point", name) for name in range(len(sites)))
    graph.remove_nodes_from(nodes)
    found = networkx.multi_source_dijkstra_path_length(graph, {("point", name) for name in range(len(sites))})
    return np.array([found.get(("point", len(sites) + name), math.inf) for name in range(len(homes))])


def spots(*points, **columns):
    return frame([f"POINT ({x} {y})" for x, y in points], **columns)


def box(west, east):
    return frame([shapely.box(west, -100, east, 100).wkt])


def random_town(seed):
    """A grid of bent streets, some of them one-way. In odd towns, each direction is a link of its own."""
    rng, rows = np.random.default_rng(seed), []
    for node in range(16):
        x, y = divmod(node, 4)
        for other, (dx, dy) in [(node + 4, (1, 0))] * (x < 3) + [(node + 1, (0, 1))] * (y < 3):
            bend = 100 * np.array([x + dx / 3, y + dy / 3]) + rng.uniform(-15, 15, 2)
            line = [(100 * x, 100 * y), tuple(bend), (100 * (x + dx), 100 * (y + dy))]
            there, back = rng.integers(1, 30, 2).tolist()
            is_one_way = node in (5, 10)
            if seed % 2:
                rows += [(node, other, line, there, math.inf)] + [(other, node, line[::-1], back, math.inf)] * (
                    not is_one_way
                )
            else:
                rows.append((node, other, line, there, math.inf if is_one_way else back))
    u, v, lines, cost, back = zip(*rows, strict=True)
    layer = frame(lines, u=u, v=v, cost=cost, **({} if seed % 2 else {"reverse_cost": back}))
    graph = byway.Graph.from_table(layer, weight="cost", **({"directed": True, "keep_twins": True} if seed % 2 else {}))
    sites = spots(*rng.uniform(10, 290, (2, 2)))
    homes = spots(*rng.uniform(10, 290, (40, 2)), name=range(40))
    return graph, list(zip(u, v, layer.geometry, cost, back, strict=True)), sites, homes


@pytest.mark.parametrize("seed", range(4))
def test_rankings_block_each_link_at_its_middle(seed):
    graph, roads, sites, homes = random_town(seed)
    before = by_cutting(roads, sites.geometry, homes.geometry)
    for of, two_way in (("nodes", False), ("links", False), ("links", True))[: 2 + seed % 2]:
        for row in list(byway.rank(graph, of, facilities=sites, origins=homes, two_way=two_way))[:12]:
            failed = {"nodes": [row["node"]]} if of == "nodes" else {"links": [row["link"], row.get("reverse_link")]}
            added = by_cutting(roads, sites.geometry, homes.geometry, **failed) - before
            assert row["cut_off"] == np.isinf(added).sum()
            assert row["added_distance"] == pytest.approx(added[np.isfinite(added)].sum(), abs=0.05)
            assert {row["worst_source"], row["worst_target"]} <= {None, *range(16)}


@pytest.mark.parametrize("seed", range(8))
def test_an_area_blocks_a_link_only_where_it_covers_it(seed):
    graph, roads, sites, homes = random_town(seed)
    rng = np.random.default_rng(seed + 100)
    area, link = spots(*rng.uniform(0, 300, (4, 2))).buffer(30), int(rng.integers(len(roads)))
    before = by_cutting(roads, sites.geometry, homes.geometry)
    wet = area.union_all()
    after = by_cutting(roads, sites.geometry[~sites.intersects(wet)], homes.geometry, wet, [link])
    after[homes.intersects(wet)] = math.inf
    table = byway.impact(graph, without_area=area, without_link=link, facilities=sites, origins=homes)
    harmed = np.flatnonzero(after > before + 1e-6).tolist()
    assert sorted(table["origin"]) == harmed != []
    assert table["intact"] == pytest.approx(before[table["origin"]], abs=0.003)
    assert table["distance"] == pytest.approx(after[table["origin"]], abs=0.003)


def test_homes_along_one_long_road():
    graph = byway.Graph.from_table(frame([[(0, 0), (10_000, 0)]]))
    trips = {"facilities": spots((0, 10)), "origins": spots((4000, 10), (6000, 10), population=[300, 50])}
    floods = [byway.impact(graph, without_area=box(x, x + 200), **trips) for x in (2000, 5500, 8000)]
    assert [flood.cut_off for flood in floods] == [350, 50, 0]
    assert floods[0]["source"] == [0, 1]
    assert floods[0]["intact"] == pytest.approx([4000 / 0.9996, 6000 / 0.9996], abs=0.01)
    assert byway.rank(graph, "links", **trips)["cut_off"] == [50]


def test_a_facility_in_the_area_is_closed_though_its_road_is_open():
    graph = byway.Graph.from_table(frame([[(0, 0), (1000, 0)]]))
    trips = {"facilities": spots((300, 150), (900, 0)), "origins": spots((100, 0))}
    area = frame([shapely.box(250, 100, 350, 200).wkt, shapely.box(850, -5, 950, 5).wkt])
    table = byway.impact(graph, without_area=area, **trips)
    assert (table["status"], "Facilities closed: 2 of 2." in repr(table)) == (["stranded"], True)


def test_a_point_on_an_island_stays_there():
    graph = byway.Graph.from_table(frame([[(1000 * x, 0), (1000 * x + 1000, 0)] for x in (0, 1, 2, 3, 4, 5, 9, 10)]))
    homes = spots((3000, 0), (9000, 0), population=[1000, 200])
    trips = {"facilities": spots((0, 0), (11_000, 0)), "origins": homes}
    with notices() as said:
        assert [byway.impact(graph, without_area=box(x, x + 99), **trips).cut_off for x in (400, 10_400)] == [1000, 200]
    assert "1 point on an island" in said()
    ends = spots((9010, 0), (10_990, 0)).geometry.to_crs(4326)
    demand = {"x1": ends.x[:1], "y1": ends.y[:1], "x2": ends.x[1:], "y2": ends.y[1:], "trips": [7]}
    assert byway.rank(graph, "links", {name: list(cells) for name, cells in demand.items()})["link"][:2] == [6, 7]


@pytest.mark.parametrize(
    ("nodes", "gap", "is_scrap"), [(3, 400, True), (3, 600, False), (30, 40, True), (30, 99, False)]
)
def test_only_a_scrap_beside_the_network_is_passed_over(nodes, gap, is_scrap):
    lines = [[(10 * x, y), (10 * x + 10, y)] for y, count in ((0, 70), (gap, nodes)) for x in range(count - 1)]
    graph = byway.Graph.from_table(frame(lines))
    ranked = byway.rank(graph, "links", facilities=spots((0, 0)), origins=spots((18, gap)))
    assert sum(ranked["cut_off"]) == 2 * is_scrap


@pytest.mark.parametrize("tags", ["highway=motorway", "highway=primary tunnel=yes", "route=ferry motorcar=yes"])
def test_nobody_stops_on_a_motorway_a_ferry_or_in_a_tunnel(write, tags):
    pytest.importorskip("osmium")
    nodes = {1: (0, 0), 2: (0.02, 0), 3: (0, 0.002), 4: (0.02, 0.002)}
    ways = [([1, 2], "highway=residential"), ([1, 3, 4, 2], tags)]
    graph = byway.read(write(osm_xml(ways, nodes), "a.osm"), weight="length")
    table = byway.impact(graph, without_link="100", facilities=["@0.015,0.0019"], origins=[1])
    assert table["intact"] == pytest.approx([1667.9], abs=0.1)


def test_a_far_point_is_named(write):
    graph = byway.Graph.from_table(frame([[(0, 0), (1000, 0)]]))
    with notices() as said:
        byway.rank(graph, facilities=[0], origins=write("x,y\n500100,4000010\n500500,4002000\n"))
    assert "1 point far from any road, and the way there is not counted: line 3 (2.0 km)" in said()


@pytest.mark.unchecked
def test_the_flood_of_quelimane():
    import geopandas

    flood, schools, homes = (real.path(f"flood/quelimane-{name}.gpkg") for name in ("flood-50cm", "schools", "origins"))
    table = byway.impact(real.read("flood/quelimane-roads.gpkg"), without_area=flood, facilities=schools, origins=homes)
    places = geopandas.read_file(homes)
    is_wet = places.intersects(geopandas.read_file(flood).to_crs(places.crs).union_all())
    assert {row["origin"] for row in table if row["status"] == "closed"} == set(places["o_id"][is_wet])
    assert table["status"].count("stranded") == 195  # as shapely and SciPy find
