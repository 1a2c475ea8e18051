"""rank and impact of the way to the nearest facility."""

import json
import math
import random

import numpy as np
import pytest

import byway

from support import shapes
from support.harms import HARM, all_pairs, expected_harm, some_failures
from support.oracles import case


def trips(net, seed):
    rng = random.Random(seed)
    facilities = rng.sample(range(net.n), rng.choice([1, 3, 6])) + sorted(net.no_transit)[:1]
    return facilities, {node: rng.choice([0, 2, 10**13]) for node in rng.sample(range(net.n), 20)} if seed else None


def check_row(row, intact, failed, facilities, origins):
    """The nearest facility stands in as one target. Of equally near ones, the worst pair may name any."""
    before, after = (matrix[:, facilities].min(axis=1) for matrix in (intact, failed))
    demand = {(node, -1): weight for node, weight in (origins or dict.fromkeys(range(len(intact)), 1)).items()}
    *expected, source, _ = expected_harm(before[:, None], after[:, None], demand, [row.get("node")])
    assert [row[name] for name in HARM[:5]] == [*expected, source]
    if source is not None:
        assert row["worst_target"] in facilities
        assert failed[source, row["worst_target"]] == after[source]


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("description", shapes.SOME, ids="-".join)
def test_rankings_match_the_brute_force(description, seed):
    net, (by_node, by_link) = case(*description)
    (facilities, origins), intact = trips(net, seed), all_pairs(net)
    for of, truth in (("node", by_node), ("link", by_link)):
        table = byway.rank(net.graph(), of + "s", facilities=facilities, origins=origins)
        assert sorted(table[of]) == list(range(truth.shape[1]))
        for row in table:
            check_row(row, intact, truth[:, row[of]], facilities, origins)
    groups = {number: some_failures(net, random.Random(number))[1] for number in range(3)}
    for row in byway.rank(net.graph(), "groups", groups=groups, facilities=facilities, origins=origins):
        check_row(row, intact, all_pairs(net, links=groups[row["group"]]), facilities, origins)


def test_two_way_closures():
    net = shapes.make("grid", "directed", "ties")
    intact = all_pairs(net)
    for row in byway.rank(net.graph(), "links", two_way=True, facilities=[3, 9]):
        check_row(row, intact, all_pairs(net, links=[row["link"], row["reverse_link"]]), [3, 9], None)


@pytest.mark.parametrize("description", shapes.SOME, ids="-".join)
def test_impact_matches_the_brute_force(description):
    net = shapes.make(*description)
    intact = all_pairs(net)
    for seed in range(4):
        (facilities, origins), (nodes, links) = trips(net, seed), some_failures(net, random.Random(seed))
        nodes += facilities[: seed % 2]
        failed, weights = all_pairs(net, nodes=nodes, links=links), origins or dict.fromkeys(range(net.n), 1)
        before, after = (matrix[:, facilities].min(axis=1) for matrix in (intact, failed))
        table = byway.impact(
            net.graph(), without_nodes=nodes, without_links=links, facilities=facilities, origins=origins
        )
        harmed = [node for node in np.flatnonzero(after > before).tolist() if weights.get(node) and node not in nodes]
        assert sorted(table["source"]) == harmed
        assert table["added"] == sorted((after[node] - before[node] for node in harmed), reverse=True)
        for row in table:
            source = row["source"]
            assert row["intact"] == before[source] == intact[source, row["facility_before"]]
            assert row["distance"] == after[source]
            assert (row["status"] == "stranded") == (row["facility_after"] is None) == (after[source] == math.inf)
            assert row["facility_after"] is None or failed[source, row["facility_after"]] == after[source]
        demand = {(node, -1): weight for node, weight in weights.items()}
        expected = expected_harm(before[:, None], after[:, None], demand, nodes)
        assert [table.cut_off, table.lengthened, table.added_distance] == expected[:3]


def test_origins_that_share_a_node_each_have_a_row():
    graph = byway.Graph.from_edges(["a", "b"], ["b", "c"], directed=False)
    table = byway.impact(graph, without_node="a", facilities=["a", "c"], origins=["a", "b", "b"])
    assert "Not counted: 1 origin at a failed node" in repr(table)
    assert byway.impact(graph, without_link=1, facilities=["c"], origins=["b", "b"])["source"] == ["b", "b"]
    assert byway.rank(graph, facilities=["c"], origins=["a", "b", "b"])["cut_off"] == [3, 1, 0]


def test_the_commands(cli, write, tmp_path):
    graph = write("source,target,km\nh1,a,1\na,b,1\nb,h2,5\nb,c,1\n")
    asked = (
        "--facilities",
        write("h1\nh2\n", "h.txt"),
        "--origins",
        write("node,people,cars\na,10,1\nc,0.5,7\n", "o.csv"),
    )
    cli("rank", graph, *asked, "--origin-weight", "people", "-o", tmp_path / "rank.json")
    rows = [list(row.values()) for row in json.loads((tmp_path / "rank.json").read_text())]
    assert rows[:2] == [["b", 0.5, 0, 0, 0, None, None], ["h1", 0, 10.5, 51.5, 5, "a", "h2"]]
    lines = cli("impact", graph, *asked, "--origin-weight", "cars", "--without-node", "h1").splitlines()
    assert lines[0].startswith("Without node h1: of 2 origins, 0 cut off from every facility, 2 lengthened.")
    assert lines[-1].split() == ["c", "3", "6", "3", "h1", "h2", "open", "7"]
