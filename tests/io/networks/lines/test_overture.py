"""Overture's segments: connectors, rules and classes."""

import json
from itertools import pairwise
from math import inf

import numpy as np
import pytest

import byway

from support import real
from support.maps import frame, notices

pytest.importorskip("geopandas")
pandas = pytest.importorskip("pandas")
shapely = pytest.importorskip("shapely")
pyproj = pytest.importorskip("pyproj")
networkx = pytest.importorskip("networkx")

BACK = {"access_type": "denied", "when": {"heading": "backward"}}


def rule(access, between=None, **when):
    return {"access_type": access, "when": when or None, "between": between}


def segments(**first):
    """A street from a to b, with a side street from m, between its vertices. A rail line shares a vertex only."""
    connectors = [{"a": 0, "m": 0.25, "b": 1}, {"m": 0, "c": 1}, {"r": 0, "s": 1}]
    columns = {
        "id": ["street", "side", "rail"],
        "subtype": ["road", "road", "rail"],
        "class": ["residential", "unknown", "standard_gauge"],
        "connectors": [[{"connector_id": name, "at": float(at)} for name, at in own.items()] for own in connectors],
    }
    columns |= {name: [value, *columns.get(name, [None] * 3)[1:]] for name, value in first.items()}
    return frame([[(0, 0), (200, 0), (400, 0)], [(100, 0), (100, 50)], [(200, -9), (200, 0), (200, 9)]], **columns)


def distances(graph, *pairs):
    return pytest.approx([byway.build(graph).distance(*pair) * 0.9996 for pair in pairs], abs=0.01)


@pytest.mark.parametrize("suffix", ["parquet", "geojson"])
def test_files(tmp_path, suffix):
    flags = [{"values": ["is_bridge"], "between": [0.5, 0.75]}]
    layer, path = segments(access_restrictions=[BACK], road_flags=flags).to_crs(4326), tmp_path / f"segment.{suffix}"
    layer.to_parquet(path) if suffix == "parquet" else path.write_text(json.dumps(layer.to_geo_dict()))
    with notices() as said:
        graph, driven = byway.read(path, mode="all"), byway.read(path)
    assert distances(graph, "ac", "ca", "cb", "ar") == [150, inf, 350, inf]
    assert graph.link_column("bridge").tolist() == [False, False, True, False, False, False]
    assert set(graph.nodes) - set(driven.nodes) == {"r", "s"}
    assert not said()


@pytest.mark.parametrize(
    ("rules", "mode", "is_open"),
    [
        ([BACK], "car", "yn"),
        ([BACK], "foot", "yy"),
        ([BACK, rule("designated", mode=["bicycle"])], "bike", "yn"),
        ([BACK, rule("allowed", mode=["bicycle"], heading="backward")], "bike", "yy"),
        ([rule("denied", heading="forward", mode=["bus"])], None, "yy"),
        ([rule("denied", heading="forward", mode=["motor_vehicle"])], None, "ny"),
        ([rule("denied", during="Mo-Fr 08:00-09:00")], "car", "yy"),
        ([rule("denied", vehicle=[{"dimension": "weight", "comparison": "greater_than", "value": 7}])], "car", "yy"),
        ([rule("denied"), rule("allowed", mode=["foot"])], "car", "nn"),
        ([rule("denied"), rule("allowed", mode=["foot"])], "foot", "yy"),
        ([rule("allowed", recognized=["as_private"])], "car", "nn"),
        ([rule("denied"), rule("allowed", using=["at_destination"])], "car", "yy"),
        ([rule("denied", mode=["motor_vehicle"]), rule("allowed", using=["at_destination"])], None, "yy"),
        ([rule("allowed", using=["at_destination"]), rule("denied", mode=["motor_vehicle"])], None, "nn"),
        ([rule("denied"), rule("allowed", heading="forward", mode=["motor_vehicle"])], None, "yn"),
        ([rule("allowed", heading="forward"), rule("denied")], None, "nn"),
        ([rule("denied", [0.5, 0.6])], "car", "yy"),
        ([rule("denied", [0.3, 1], heading="backward")], "car", "yy"),
    ],
)
def test_access(rules, mode, is_open):
    graph = byway.Graph.from_table(segments(access_restrictions=rules), mode=mode)
    if is_open == "nn":
        assert graph.node_count == 2
    else:
        assert distances(graph, "ac", "ca") == [150 if own == "y" else inf for own in is_open]


@pytest.mark.parametrize(("modes", "boards"), [(["foot"], False), (["foot", "motor_vehicle"], True), (None, True)])
def test_a_ferry_that_names_only_walkers_takes_no_cars(modes, boards):
    layer = segments(subtype="water", access_restrictions=modes and [rule("allowed", mode=modes)])
    assert ("a" in byway.Graph.from_table(layer).nodes) == boards
    assert "a" in byway.Graph.from_table(layer, mode="bike").nodes


def test_a_ramp_has_the_speed_of_a_link():
    graph = byway.Graph.from_table(segments(**{"class": "motorway", "subclass": "link"}), weight="time")
    assert distances(graph, "ab") == [400 * 3.6 / 45]


def test_speed_limits_and_a_cost_shared_by_length():
    limits = [
        {"max_speed": {"value": 90, "unit": "km/h"}},
        {"max_speed": {"value": 10, "unit": "mph"}, "between": [0.5, 1], "when": {"heading": "backward"}},
    ]
    graph = byway.Graph.from_table(segments(speed_limits=limits), mode="car", weight="time")
    assert distances(graph, "ab", "ba") == [20, 10 + 200 / (0.8 * 4.4704)]
    assert byway.build(byway.Graph.from_table(segments().assign(toll=8), weight="toll")).distance("a", "m") == 2


@pytest.mark.parametrize(
    "first",
    [
        {"connectors": [{"connector_id": "a", "at": 2}]},
        {"connectors": [{"connector_id": "a"}]},
        {"access_restrictions": "[{'access_type'"},
        {"access_restrictions": [rule("denied", [1])]},
        {"access_restrictions": [{"when": "never"}]},
    ],
)
def test_a_damaged_list_is_named(first):
    with pytest.raises(byway.BywayError, match=r"row 0.*Overture"):
        byway.Graph.from_table(segments(**first))


def test_a_real_extract_against_networkx():
    expected, earth = networkx.MultiDiGraph(), pyproj.Geod(ellps="WGS84")
    for row in pandas.read_parquet(real.path("lines/overture-segment.parquet")).itertuples():
        rules = [] if row.access_restrictions is None else row.access_restrictions
        headed = [own for own in rules if own["when"] and own["when"]["heading"] and own["when"]["mode"] is None]
        for one, other in pairwise(sorted(row.connectors, key=lambda own: own["at"])):
            denied = {
                own["when"]["heading"]
                for own in headed
                if own["between"] is None or min(own["between"][1], other["at"]) > max(own["between"][0], one["at"])
            }
            metres = (other["at"] - one["at"]) * earth.geometry_length(shapely.from_wkb(row.geometry))
            for heading, ends in (("forward", (one, other)), ("backward", (other, one))):
                if heading not in denied:
                    expected.add_edge(*(own["connector_id"] for own in ends), weight=metres)
    graph, nodes = real.read("lines/overture-segment.parquet", mode="all", turns=False), list(expected)
    oracle = byway.build(graph)
    for source in nodes[::7]:
        found = networkx.single_source_dijkstra_path_length(expected, source)
        np.testing.assert_allclose(
            oracle.distances([source] * len(nodes), nodes), [found.get(node, inf) for node in nodes], atol=0.05
        )
