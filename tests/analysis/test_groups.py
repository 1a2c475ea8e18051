"""rank of groups, and the forms that they come in."""

import random

import pytest

import byway

from support import shapes
from support.harms import HARM, all_pairs, every_pair, expected_harm, some_failures
from support.samples import heard

LINKS = "link_id,source,target,km,duct\n11,a,b,1,north\n12,b,c,1,north; south\n13,a,c,5,south\n14,c,d,1,\n"
DUCTS = [["south", 8, 0], ["north", 6, 4]]


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("description", shapes.SOME, ids="-".join)
def test_rankings_match_the_brute_force(description, weighted):
    net, rng = shapes.make(*description), random.Random(0)
    groups = {f"g{number}": some_failures(net, rng)[1] for number in range(8)} | {"none": [], "twice": [0, 0]}
    intact, demand = all_pairs(net), every_pair(net)
    if weighted:
        demand = {pair: rng.choice([0, 3, 10**13]) for pair in rng.sample(sorted(demand), 100)}
    table = byway.rank(net.graph(), "groups", demand if weighted else None, groups=groups, threads=3)
    assert (table.columns, sorted(table["group"])) == (["group", *HARM], sorted(groups))
    for row in table:
        assert [row[name] for name in HARM] == expected_harm(intact, all_pairs(net, links=groups[row["group"]]), demand)


@pytest.mark.parametrize("description", shapes.SOME, ids="-".join)
def test_groups_with_nodes_match_the_brute_force(description):
    net, rng = shapes.make(*description), random.Random(1)
    groups = [dict(zip(("nodes", "links"), some_failures(net, rng), strict=True)) for _ in range(5)]
    groups.append({"nodes": rng.sample(range(net.n), 2)})
    intact, demand = all_pairs(net), every_pair(net)
    for row in byway.rank(net.graph(), "groups", groups=dict(enumerate(groups))):
        own = groups[row["group"]]
        assert [row[name] for name in HARM] == expected_harm(intact, all_pairs(net, **own), demand, own.get("nodes"))


def test_groups_of_one_node_are_the_nodes_for_facilities_too():
    graph = shapes.make("grid", "directed", "ties", n=100).graph()
    groups = byway.rank(graph, "groups", groups={node: {"nodes": [node]} for node in graph.nodes}, facilities=[3, 50])
    nodes = byway.rank(graph, "nodes", facilities=[3, 50])
    assert [groups[name] for name in ["group", *HARM]] == [nodes[name] for name in ["node", *HARM]]


@pytest.mark.parametrize("two_way", [False, True])
def test_groups_of_one_are_the_links(two_way):
    graph = shapes.make("grid", "directed", "ties", n=200).graph()
    groups = byway.rank(graph, "groups", groups={link: [link] for link in range(graph.link_count)}, two_way=two_way)
    links = byway.rank(graph, "links", two_way=two_way)
    assert [groups[name] for name in ["group", *HARM]] == [links[name] for name in ["link", *HARM]]


def brief(table):
    return [[row["group"], row["cut_off"], row["lengthened"]] for row in table]


@pytest.mark.parametrize(
    "content",
    [
        "group,link\nnorth,0\nnorth,1\nsouth,1\nsouth,2\n",
        "SRLG;Link ID;note\nnorth;11;x\nnorth;12;\nsouth;12;\nsouth;13;\n",
        "duct,from,to\nnorth,a,b\nnorth;south,c,b\nsouth,a,c\n",
        "group,links\nnorth,0;1\nsouth,1;2\n",
        "north 0\nnorth 1\nsouth 1\nsouth 2\n",
    ],
)
def test_files(write, content):
    assert brief(byway.rank(byway.read(write(LINKS)), "groups", groups=write(content, "groups.csv"))) == DUCTS


@pytest.mark.parametrize(
    "content",
    [
        "group,node,link_id\nsite,b,\nsite,,13\n",
        "site,router,from,to\nsite,b,,\nsite,,a,c\n",
        'group,nodes,link_ids\nsite,b,\nsite,,"13, 12"\n',
        "srlg,member\nsite,b;13\n",
        "group,type,member\nsite,Router,b\nsite,link,13\n",
        "site b\nsite 2\n",
    ],
)
def test_files_with_nodes(write, content):
    graph, groups = byway.read(write(LINKS)), write(content, "groups.csv")
    assert brief(byway.rank(graph, "groups", groups=groups)) == [["site", 4, 0]]
    rows = byway.traffic(graph, {("a", "d"): 5, ("b", "d"): 2}, of="failures", groups=groups)
    assert [(row["cut_off"], row["end_failed"]) for row in rows if row["kind"] == "group"] == [(5, 2)]


@pytest.mark.parametrize("kind", ["commas", "semicolons", "frame", "workbook", "changed"])
@pytest.mark.parametrize("header", ["srlg", "shared"])
@pytest.mark.parametrize("cell", ["100,20", "100,20,20", "100, 20", "100 20", "100|20", "[100, 20]", "['100', '20']"])
def test_lists_in_a_cell(write, tmp_path, kind, header, cell):
    rows = [["source", "target", "cost", header], ["a", "b", 1, cell], ["a", "c", 1, 100], ["c", "b", 1, 20]]
    if kind == "frame":
        graph = byway.Graph.from_table(pytest.importorskip("pandas").DataFrame(rows[1:], columns=rows[0]))
    elif kind == "workbook":
        book = pytest.importorskip("openpyxl").Workbook()
        for row in rows:
            book.active.append(row)
        book.save(tmp_path / "links.xlsx")
        graph = byway.read(tmp_path / "links.xlsx")
    else:
        mark = ";" if kind == "semicolons" else ","
        graph = byway.read(write("\n".join(mark.join(f'"{own}"' for own in row) for row in rows)))
        graph = graph.changed(new_links=[("a", "a", 1)]) if kind == "changed" else graph
    table = byway.rank(graph, "groups", groups=header)
    assert brief(table) == [["100", 4, 0], ["20", 4, 0]]


@pytest.mark.parametrize(
    ("header", "cells", "names", "notice"),
    [
        ("name", ["High St, North", "1,2"], ["1,2", "High St, North"], ""),
        ("place", ["Paris, Texas", "Paris"], ["Paris", "Paris, Texas"], "was read as one group"),
        ("place", ["duct 7, duct 9", "east,west"], ["duct 7", "duct 9", "east", "west"], ""),
        ("Ducts", ["north bank, south bank", "D1 D2"], ["D1", "D2", "north bank", "south bank"], ""),
        ("srlg", ["100,200,300", "100,200"], ["100", "200", "300"], ""),
        ("site", [7.9, 7], [7, 7.9], ""),
    ],
)
def test_a_comma_may_belong_to_a_name(header, cells, names, notice):
    graph = byway.Graph.from_table({"source": [1, 2], "target": [2, 3], "cost": [1, 1], header: cells})
    table, said = heard(byway.rank, graph, "groups", groups=header)
    assert sorted(table["group"]) == names
    assert notice in said if notice else not said


def test_names_that_look_the_same_are_one_group(write):
    groups = write("group,link\nN\u00f6rd duct,0\nNo\u0308rd\u00a0duct,1\n", "groups.csv")
    assert brief(byway.rank(byway.read(write(LINKS)), "groups", groups=groups)) == [["N\u00f6rd duct", 6, 4]]


def test_columns_dicts_and_frames(write, cli):
    graph = byway.read(write(LINKS))
    frame = pytest.importorskip("pandas").DataFrame(
        {"group": ["north", "north", "south", "south"], "link": [0, 1, 1, 2]}
    )
    for groups in ("duct", {"north": ["11", ("b", "c")], "south": range(1, 3)}, frame):
        assert brief(byway.rank(graph, "groups", groups=groups)) == DUCTS
    assert cli("rank", write(LINKS), "--groups", "duct").splitlines()[3].split()[:2] == ["south", "8"]


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        ("group,link\nnorth,0\nnorth,9\n", "line 3: the graph has no link 9"),
        ("group,link_id\nnorth,0\n", "line 2: no link has the id"),
        ("group,link\nnorth,0\n,1\n", "line 3: the group is missing"),
        ("group,node\nsite,z\n", 'line 2: .*"z"'),
        ("group,from,to\nsite,a,\n", "line 2: one end"),
        ({"site": {"nodes": "a"}}, "give a list of nodes"),
        ({"site": {"nodes": ["a"], "edges": [0]}}, 'only "nodes" and "links"'),
        ("group,link\n", "names no group"),
        ("group,colour\nnorth,red\n", "cannot tell groups and links"),
        ("pipe", 'neither a file nor a column of the links; .*"duct"'),
        ({"north": 0}, "give a list of links"),
        ({"north": [9]}, 'group "north": the graph has no link 9'),
        ([[0, 1]], "give a dict"),
        (None, "needs them"),
    ],
)
def test_mistakes(write, groups, message):
    given = write(groups, "groups.csv") if isinstance(groups, str) and "\n" in groups else groups
    with pytest.raises(byway.BywayError, match=message):
        byway.rank(byway.read(write(LINKS)), "groups", groups=given)


def test_groups_are_never_ignored(write):
    for arguments, message in (({"of": "links"}, "no use for groups"), ({"of": "groups", "sample": 2}, "exactly")):
        with pytest.raises(byway.BywayError, match=message):
            byway.rank(byway.read(write(LINKS)), groups="duct", **arguments)


def test_a_list_that_became_a_decimal_is_refused():
    graph = byway.Graph.from_table({"source": [1, 2], "target": [2, 3], "cost": [1, 1], "srlg": [7.9, 7]})
    with pytest.raises(byway.BywayError, match='write "7;9"'):
        byway.rank(graph, "groups", groups="srlg")


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        ("group,link,node\nx,0,a\n", ""),
        ("group,link,node\nx,0,c\n", "line 2: the row names a link and a node"),
        ("group,link,node\nx,0,a\ny,,c\n", "line 2: the row names a link and a node"),
        ("group,link_id\nx,1\n", 'no ids of their own; head the column "link"'),
    ],
)
def test_unclear_members_are_refused(write, rows, problem):
    graph = byway.Graph.from_edges(["a", "b"], ["b", "c"], [1, 1], directed=False)
    if problem:
        with pytest.raises(byway.BywayError, match=problem):
            byway.rank(graph, "groups", groups=write(rows))
    else:
        assert byway.rank(graph, "groups", groups=write(rows))["cut_off"] == [4]
