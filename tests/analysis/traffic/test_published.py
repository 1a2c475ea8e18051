"""Loads that others have computed, and the capacities of real files."""

import csv
import gzip
from collections import defaultdict

import pytest

import byway
from byway._scenario.trips.demand import read_demand

from support import real

pytestmark = pytest.mark.unchecked
TOPOHUB = ["sndlib/germany50", "sndlib/geant", "sndlib/pioro40", "topozoo/Abilene", "gabriel/100/3", "backbone/africa"]


def topohub_difference(name):
    """The largest difference from topohub's percentages, which route by hops."""
    published = pytest.importorskip("topohub").get(name)
    edges, degree = published["edges"], defaultdict(int)
    graph = byway.Graph.from_edges(*([edge[end] for edge in edges] for end in ("source", "target")), directed=False)
    for edge in edges:
        degree[edge["source"]] += 1
        degree[edge["target"]] += 1
    listed = [(s, t, amount) for s, row in published["graph"]["demands"].items() for t, amount in row.items()]
    demands = {"uni": "uniform", "deg": "gravity", "org": listed + [(t, s, amount) for s, t, amount in listed]}
    if name.startswith("backbone"):
        cities = [node["id"] for node in published["nodes"] if node.get("type") == "City"]
        demands["uni"] = [(s, t, 1) for s in cities for t in cities]
        demands["deg"] = [(s, t, degree[s] * degree[t]) for s in cities for t in cities]
    differences = []
    for kind in edges[0]["ecmp_fwd"]:
        table = byway.traffic(graph, demands[kind])
        largest = max(table["load"])
        for row in table:
            edge = edges[row["link"]]
            percent = edge["ecmp_fwd" if row["tail"] == edge["source"] else "ecmp_bwd"][kind]
            differences.append(abs(100 * row["load"] / largest - percent))
    return max(differences)


@pytest.mark.parametrize("name", TOPOHUB)
def test_topohubs_values(name):
    assert topohub_difference(name) <= 0.00501  # they have two decimals


@pytest.mark.parametrize(("name", "weight"), [("km", "dist"), ("hops", "hops")])
def test_pyntms_loads_under_every_failure(name, weight):
    expected = defaultdict(dict)
    with gzip.open(real.path(f"traffic/germany50_{name}_loads.csv.gz"), "rt") as file:
        for row in csv.DictReader(file):
            expected[row["failure"], row["failed"]][int(row["link"]), row["tail"], row["head"]] = float(row["load"])
    path = real.path("topohub/sndlib-germany50.json")
    graph = byway.read(path, weight=weight)
    demand, worst = read_demand(graph._data, path), defaultdict(float)
    for (kind, failed), loads in expected.items():
        chosen = {"none": {}, "node": {"without_nodes": [failed]}}.get(kind)
        table = byway.traffic(graph, demand, **({"without_links": [int(failed)]} if chosen is None else chosen))
        found = {(row["link"], row["tail"], row["head"]): row["load"] for row in table}
        assert found == pytest.approx(loads, abs=1e-4)
        worst |= {arc: max(worst[arc], load) for arc, load in loads.items()}
    assert len(expected) == {"km": 89, "hops": 139}[name]
    if name == "hops":
        found = {(row["link"], row["tail"], row["head"]): row["worst_load"] for row in byway.traffic(graph, demand)}
        assert found == pytest.approx(worst, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "expected"), [("Abilene", [1.277013, 1.799998, 1.572152]), ("Geant2012", [2.101663, 2.603330, 2.477117])]
)
def test_repetitas_largest_utilisations(name, expected):
    graph, demand = real.read(f"repetita/{name}.graph"), real.path(f"repetita/{name}.0000.demands")
    links, failures = byway.traffic(graph, demand), byway.traffic(graph, demand, of="failures")
    worst = [max(row["max_utilisation"] for row in failures if row["kind"] == kind) for kind in ("link", "node")]
    assert [max(links["utilisation"]), *worst] == pytest.approx(expected, abs=1e-6)
    assert links[0]["worst_utilisation"] == failures[0]["max_utilisation"] == max(worst)
