import csv
import json
import math
import random

import pytest

import byway

from support import shapes
from support.harms import HARM, all_pairs, expected_harm
from support.oracles import case
from support.reference import Net


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("description", shapes.SOME, ids="-".join)
def test_rankings_match_the_brute_force(description, weighted):
    net, (by_node, by_link) = case(*description)
    rng, intact = random.Random(0), all_pairs(net)
    demand = {(s, t): 1 for s in range(net.n) for t in range(net.n)}
    if weighted:  # large enough for 64-bit sums to overflow
        demand = {pair: rng.choice([0, 3, 10**13]) for pair in rng.sample(sorted(demand), 60)}
    for of, truth in (("node", by_node), ("link", by_link)):
        table = byway.rank(net.graph(), of + "s", demand if weighted else None, threads=3)
        assert sorted(table[of]) == list(range(truth.shape[1]))
        for row in table:
            assert [row[name] for name in HARM] == expected_harm(intact, truth[:, row[of]], demand, [row.get("node")])
        order = list(zip(table["cut_off"], table["added_distance"], strict=True))
        assert order == sorted(order, reverse=True)


@pytest.mark.parametrize("weights", ["varied", "ties"])
@pytest.mark.parametrize("shape", ["grid", "scattered", "comb"])
def test_two_way_closures(shape, weights):
    links = shapes.make(shape, "directed", weights).links
    net = Net(36, links + [(head, tail, weight + 1, True) for tail, head, weight, _ in links[::3]], frozenset([4]))
    intact, demand = all_pairs(net), {(s, t): 1 for s in range(net.n) for t in range(net.n)}
    table = byway.rank(net.graph(), "links", two_way=True)
    alone = {(row["tail"], row["head"]) for row in table if row["reverse_link"] is None and row["tail"] != row["head"]}
    assert not alone & {(head, tail) for tail, head in alone}
    for row in table:
        if row["reverse_link"] is not None:
            assert net.links[row["reverse_link"]][:2] == (row["head"], row["tail"])
        closed = all_pairs(net, links=[row["link"], row["reverse_link"]])
        assert [row[name] for name in HARM] == expected_harm(intact, closed, demand)


def test_closeness_vitality_of_networkx():
    """It counts unordered pairs, and those of the failed node too."""
    networkx = pytest.importorskip("networkx")
    given = networkx.Graph()
    given.add_weighted_edges_from(link[:3] for link in shapes.make("ladder", "undirected").links)
    given.add_edge(0, 99, weight=1)
    vitality = networkx.closeness_vitality(given, weight="weight")
    for row in byway.rank(byway.Graph.from_networkx(given)):
        own = sum(networkx.single_source_dijkstra_path_length(given, row["node"]).values())
        assert vitality[row["node"]] == (-math.inf if row["cut_off"] else own - row["added_distance"] / 2)


def test_results_depend_on_neither_threads_nor_the_order_of_links():
    net = shapes.make("grid", "mixed", "ties", n=200)
    shuffled = Net(net.n, random.Random(0).sample(net.links, len(net.links)), net.no_transit)
    assert list(byway.rank(net.graph(), threads=1)) == list(byway.rank(shuffled.graph(), threads=7))


@pytest.fixture
def graph():
    return byway.Graph.from_edges(["=a", "b", "=a", "c"], ["b", "c", "c", "é"], [0.1, 0.2, 0.5, 1])


def test_demand_in_any_form_sweeps_only_its_origins(graph, write):
    columns = {"source": ["=a", "=a", "b"], "target": ["c", "c", "c"], "demand": [0.5, 0.25, 0]}
    forms = [columns, zip(*columns.values(), strict=True), {("=a", "c"): 0.75}, write("from;to;trips\n=a;c;0,75\n")]
    forms.append([{"demand": 0.75, "source": "=a", "target": "c"}])
    for demand in [*forms, pytest.importorskip("pandas").DataFrame(columns)]:
        swept = []
        row = byway.rank(graph, demand=demand, progress=lambda *step, swept=swept: swept.append(step[2]))[0]
        assert (row["node"], row["lengthened"], row["added_distance"], swept) == ("b", 0.75, 0.15, [1])
    with pytest.warns(byway.BywayWarning, match="holds no demand"):
        assert byway.rank(graph, demand=[])["cut_off"] == [0, 0, 0, 0]


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ({("b", "x"): 1}, 'no node "x"'),
        ([("b", "c", -1)], "negative"),
        ([("b", "c", math.inf)], "infinite"),
        ([1], "triple"),
    ],
)
def test_bad_demand(graph, demand, message):
    with pytest.raises(byway.BywayError, match=message):
        byway.rank(graph, demand=demand)


def test_rows_and_columns(graph):
    table = byway.rank(graph)
    assert [table[row]["node"] for row in (0, -1, -4)] == ["c", "é", "c"]
    assert ("cut_off" in table, "harm" in table) == (True, False)
    for key, kind in ((4, IndexError), (-5, IndexError), ("harm", KeyError), (["node"], KeyError)):
        with pytest.raises(kind) as caught:
            table[key]
        assert isinstance(caught.value, byway.BywayError)


def test_files_and_frames(graph, tmp_path):
    pandas = pytest.importorskip("pandas")
    table = byway.rank(graph)
    for suffix in ("csv", "json", "parquet"):
        table.save(tmp_path / f"rank.{suffix}")
    assert json.loads((tmp_path / "rank.json").read_text(encoding="utf-8")) == list(table)
    with (tmp_path / "rank.csv").open(encoding="utf-8-sig") as file:
        assert [row["node"] for row in csv.DictReader(file)] == ["c", "b", "'=a", "é"]
    for frame in (table.to_pandas(), pandas.read_parquet(tmp_path / "rank.parquet")):
        assert list(frame.columns) == ["node", *HARM]
        assert frame["added_distance"].tolist() == [0, 0.4, 0, 0]
    with pytest.raises(ValueError, match="suffix"):
        table.save(tmp_path / "rank.xls")


def test_the_command(cli, write, tmp_path):
    graph = write("source,target,km\na,b,1\nb,a,1\nb,c,2\nc,b,2\na,c,9\n")
    lines = cli("rank", graph, "--two-way", "--top", 2).splitlines()
    assert [line.split()[:4] for line in lines[3:]] == [["0", "a", "b", "2"], ["2", "b", "c", "2"]]
    cli(
        "rank",
        graph,
        "--of",
        "links",
        "--demand",
        write("source,target,demand\na,c,2\n", "d.csv"),
        "-o",
        tmp_path / "r.json",
    )
    assert [row["added_distance"] for row in json.loads((tmp_path / "r.json").read_text())] == [12, 12, 12, 12, 0]
    assert "--of groups" in cli("rank", graph, "--groups", "cost", "--of", "nodes", fails=True)
