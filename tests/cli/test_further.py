"""--changes, and failures on top of those that are down."""

import json
import random
import urllib.request

import numpy as np
import pytest

import byway

from support import town
from support.serving import served

RING = "source,target,cost,capacity\na,b,1,10\nb,c,1,10\nc,d,1,10\nd,a,2,10\na,c,5,10\n"


@pytest.fixture
def rows(cli, tmp_path):
    def rows(*arguments):
        cli(*arguments, "-o", tmp_path / "rows.json")
        return json.loads((tmp_path / "rows.json").read_text())

    return rows


@pytest.fixture
def ring(write):
    return write(RING), "--undirected"


def test_rank_with_failures(rows, ring):
    harms = {
        row["link"]: (row["cut_off"], row["added_distance"])
        for row in rows("rank", *ring, "--of", "links", "--without-node", "b")
    }
    assert harms == {0: (0, 0), 1: (0, 0), 2: (0, 16), 3: (0, 12), 4: (0, 0)}
    harms = {row["node"]: row["cut_off"] for row in rows("rank", *ring, "--without-link", "a,b")}
    assert harms == {"a": 0, "b": 0, "c": 4, "d": 0}


def test_detours_with_failures(rows, ring):
    assert [row["detour"] for row in rows("detours", *ring, "--without-link", 0)] == [4, None, 7, 6, 3]


def test_traffic_further(rows, ring, write, cli):
    asked = "traffic", *ring, "--demand", write("source,target,demand\na,c,4\n", "demand.csv")
    worst = {
        row["link"]: row["worst_load"] for row in rows(*asked, "--without-link", 0, "--further") if row["worst_load"]
    }
    assert worst == {2: 4, 3: 4, 4: 4}
    assert "intact_load" in rows(*asked, "--without-link", 0)[0]
    for of in ("links", "failures", "pairs"):
        assert cli(*asked, "--of", of).splitlines()[1].startswith("Intact: link 0 (a -> b) is at 40.0%")
        now = cli(*asked, "--of", of, "--without-link", 0, "--further").splitlines()[1]
        assert now.startswith("Now: link 2 (d -> c) is at 40.0%")
    assert "needs something that is down" in cli(*asked, "--further", fails=True)


def test_further_closes_both_directions_and_scales_the_intact_network(rows, write):
    links = write("source,target,cost\na,b,1\nb,a,1\nb,a,1\n")
    demand = write("source,target,demand\nb,a,4\n", "demand.csv")
    flags = "--demand", demand, "--capacity", 10, "--peak", 0.5, "--without-link", 0, "--further"
    assert {row["link"]: row["utilisation"] for row in rows("traffic", links, "--directed", *flags)} == {
        0: 0,
        1: 0,
        2: 1,
    }


def test_changes_to_an_index(cli, rows, ring, write, tmp_path):
    works = write("link,source,target,closed,weight,new\n1,,,true,,\n,b,d,,0.5,true\n", "works.csv")
    intact, changed = tmp_path / "intact.byway", tmp_path / "changed.byway"
    cli("build", *ring, "-o", intact)
    assert "6 links" in cli("build", intact, "--changes", works, "-o", changed)
    assert byway.load(changed).distance("a", "c") == 2.5
    assert "agree with Dijkstra" in cli("verify", changed)
    assert "closed links       1" in cli("info", intact, "--changes", works)
    assert [row["link"] for row in rows("price", intact, "a", "c", "--changes", works)] == [0, 5, 2]
    assert "also an input" in cli("rank", intact, "--changes", works, "-o", works, fails=True)
    with (
        served(intact, "--changes", works) as address,
        urllib.request.urlopen(f"{address.rstrip('/')}/api/distance?source=a&target=c") as answer,
    ):
        assert json.load(answer)["distance"] == 2.5


def test_changes_to_a_map(cli, rows, write, tmp_path):
    pytest.importorskip("osmium")
    geopandas = pytest.importorskip("geopandas")
    files, (start, stop) = town.write(tmp_path), (town.place(0, 0), town.place(5, 5))
    works = write('source,target,weight,new\n"@{},{}","@{},{}",60,true\n'.format(*start, *stop), "works.csv")
    cli("detours", files.map, "--changes", works, "-o", tmp_path / "x.gpkg")
    layer = geopandas.read_file(tmp_path / "x.gpkg")
    assert list(layer.geometry.iloc[-1].coords) == [pytest.approx(start), pytest.approx(stop)]
    cli("report", files.map, "--changes", works, "--without-area", files.flood, "-o", tmp_path / "x.html")
    graph = byway.read(files.map)
    flooded = graph.changed(without_area=files.flood)
    closed = [link for link in range(graph.link_count) if flooded.link(link).weight > graph.link(link).weight]
    assert closed == graph.links_in(files.flood)
    found = rows("rank", files.map, "--without-area", files.flood, "--of", "links")
    assert [row["cut_off"] for row in found] == byway.rank(flooded, of="links")["cut_off"]


def test_a_facility_stays_where_it_is_when_its_node_fails(rows, tmp_path):
    pytest.importorskip("osmium")
    asked = "rank", town.write(tmp_path).map, "--facilities", "amenity=hospital"
    assert any(row["cut_off"] for row in rows(*asked))
    assert not any(row["cut_off"] or row["lengthened"] for row in rows(*asked, "--without-node", town.corner(4, 2)))


def scattered_homes(write):
    rng = random.Random(1)
    places = [town.place(*rng.sample([rng.uniform(0, 5), rng.randrange(6)], 2)) for _ in range(150)]
    return write("lon,lat\n" + "".join(f"{x:.6f},{y:.6f}\n" for x, y in places), "scattered.csv")


@pytest.mark.parametrize("down", ["without_links", "without_nodes", "without_area"])
def test_a_further_failure_harms_points_as_both_do_less_the_first(down, rows, write, tmp_path):
    """Points stay on their roads, and a closed road is blocked in the same place, however the question is put."""
    pytest.importorskip("osmium")
    pytest.importorskip("shapely")
    files, homes = town.write(tmp_path), scattered_homes(write)
    graph, trips = byway.read(files.map), {"facilities": ["@{},{}".format(*town.place(3.8, 2))], "origins": homes}
    failed = {
        "without_links": [graph.link((town.corner(3, 2), town.corner(4, 2))).id, 7, 20],
        "without_nodes": [town.corner(3, 2)],
        "without_area": files.flood,
    }[down]
    first, after = byway.impact(graph, **{down: failed}, **trips), graph.changed(**{down: failed})
    assert byway.impact(graph, changes=after, **trips)["status"] == first["status"]
    ranked = byway.rank(after, of="links", **trips)
    assert any(ranked["added_distance"])
    for row in ranked[:10]:
        asked = {down: failed} | {"without_links": [row["link"], *(failed if down == "without_links" else ())]}
        both = byway.impact(graph, **asked, **trips)
        further = byway.impact(after, without_links=[row["link"]], **trips)
        assert row["cut_off"] == further.cut_off == both.cut_off - first.cut_off
        assert row["added_distance"] == pytest.approx(further.added_distance)
        useless = after.changed(new_links=[(town.corner(0, 0), town.corner(1, 1), 10_000.00001)])
        again = byway.impact(after, changes=useless, without_links=[row["link"]], **trips)
        assert (again.cut_off, again.added_distance) == (
            further.cut_off,
            pytest.approx(further.added_distance, abs=0.1),
        )
        if not row["cut_off"]:
            assert row["added_distance"] == pytest.approx(both.added_distance - first.added_distance)
    flag = f"--{down.replace('_', '-').removesuffix('s')}={'position:' * (down == 'without_links')}"
    flags = [f"{flag}{one}" for one in np.atleast_1d(failed)]
    found = rows("rank", files.map, "--of", "links", "--facilities", *trips["facilities"], "--origins", homes, *flags)
    assert [row["added_distance"] for row in found] == ranked["added_distance"]


def test_points_do_not_move_to_a_new_link(tmp_path):
    pytest.importorskip("osmium")
    graph = byway.read(town.write(tmp_path).map)
    after = graph.changed(new_links=[(town.corner(0, 0), town.corner(1, 1), 10_000.0001)])
    trips = {"facilities": [town.corner(5, 5)], "origins": [tuple(town.place(0.4, 0.3))]}
    before, now = (byway.impact(own, without_nodes=[town.corner(5, 5)], **trips)["intact"] for own in (graph, after))
    assert now == pytest.approx(before, abs=0.01)
