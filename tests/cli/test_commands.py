"""build, query, info and verify."""

import json
import subprocess
import sys

import pytest

import byway
from byway._cli.main import main
from byway._oracle.index.index import Index

LINKS = "id,source,target,km\nL1,a,b,1\nL2,b,c,2\nL3,a,c,5.5\nL4,c,=d,1\n"


@pytest.fixture
def graph(write):
    return write(LINKS)


@pytest.fixture
def index(graph, cli):
    assert "4 nodes, 4 links" in cli("build", graph, "-o", graph.with_suffix(".byway"))
    return graph.with_suffix(".byway")


@pytest.fixture(params=["graph", "index"])
def network(request):
    return request.getfixturevalue(request.param)


def test_query_in_words(network, cli):
    assert cli("query", network, "a", "c") == "a to c: 3\n"
    assert cli("query", network, "a", "c", "--without-link", 1, "--route").splitlines() == [
        "a to c without link 1 [L2] (b - c): 5.5 (intact: 3, +2.5)",
        "route: a -> c",
        "links: 2 [L3]",
    ]
    assert cli("query", network, "a", "=d", "--without-node", "c") == "a to =d without node c: cut off (intact: 4)\n"


@pytest.mark.parametrize(
    ("failure", "distance", "route"),
    [
        (["--without-node", "b"], 6.5, ["a", "c", "=d"]),
        (["--without-link", "L1"], 6.5, ["a", "c", "=d"]),
        (["--without-link", "c,b"], 6.5, ["a", "c", "=d"]),
        (["--without-link", "3"], None, None),
        (["--without-link", "2", "--without-node", "b"], None, None),
    ],
)
def test_query_as_json(network, cli, failure, distance, route):
    answer = json.loads(cli("query", network, "a", "=d", *failure, "--json", "--route"))
    assert (answer["distance"], answer["intact"], answer["route"]) == (distance, 4, route)


def test_flags_may_come_before_the_nodes_and_nodes_may_start_with_a_dash(cli, write):
    graph = write("from,to,km\n-a,b,1\nb,c,2\n")
    assert cli("query", graph, "--without-node=-a", "b", "--undirected", "c").startswith("b to c without node -a: 2")
    assert cli("query", graph, "--", "-a", "c") == "-a to c: 3\n"


def test_batch(network, cli, write, tmp_path):
    batch = write("Source;Target;Without node;without_link\na;c;b;\na;=d;;3\na;c;;\na;c;b;2\n", "batch.csv")
    assert cli("query", network, "--batch", batch).splitlines() == [
        "source,target,without_node,without_link,link_id,distance,intact",
        "a,c,b,,,5.5,3",
        "a,'=d,,3,L4,inf,4",
        "a,c,,,,3,3",
        "a,c,b,2,L3,inf,3",
    ]
    cli("query", network, "--batch", write("a c b\n", "bare.txt"), "-o", tmp_path / "out.json")
    expected = {"source": "a", "target": "c", "without_node": "b", "distance": 5.5, "intact": 3}
    assert json.loads((tmp_path / "out.json").read_text()) == [expected]


def test_a_batch_with_gaps_as_pandas_writes_it(cli, write):
    graph = write("1 2 1\n2 3 1\n1 3 5\n")
    batch = write("source,target,without_node,without_link\n1,3,2.0,\n1,3,,1.0\n", "batch.csv")
    assert cli("query", graph, "--batch", batch).splitlines()[1:] == ["1,3,2,,5,2", "1,3,,1,5,2"]


def test_a_misspelt_first_source_is_no_header(cli, write, tmp_path):
    graph, sources = write("from,to\nNew York,Reno\n"), write("Nwe York\nReno\n", "sources.txt")
    message = cli("build", graph, "--sources", sources, "-o", tmp_path / "index", fails=True)
    assert 'line 1: the graph has no node "Nwe York". Did you mean "New York"?' in message


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("source,target\na,c\na,cc\n", 'line 3: the graph has no node "cc"'),
        ("source,target,without_link\na,c,9\n", "line 2: the graph has no link 9"),
        ("source,target,without_nod\na,c,b\n", 'cannot tell what fails from "without_nod"'),
        ("source,target\na,\n", "line 2: a node is missing"),
    ],
)
def test_bad_batches(index, cli, write, content, message):
    assert message in cli("query", index, "--batch", write(content, "batch.csv"), fails=True)


def test_mistakes(graph, index, cli, tmp_path):
    assert "needs a SOURCE and a TARGET" in cli("query", index, "a", fails=True)
    assert "cannot read" in cli("info", tmp_path / "absent.csv", fails=True)
    assert "--weight cannot change it" in cli("query", index, "a", "b", "--weight", "km", fails=True)
    assert "not a byway index" in cli("verify", graph, fails=True)
    assert "folder exists" in cli("build", graph, "-o", tmp_path / "absent" / "index", fails=True)
    assert "is a folder" in cli("build", graph, "-o", tmp_path, fails=True)
    assert "named like another kind" in cli("build", graph, "-o", graph, fails=True)
    assert "named like another kind" in cli("report", index, "-o", graph, fails=True)
    assert graph.read_text() == LINKS


def test_info(graph, index, cli):
    assert "links              4 (undirected)" in cli("info", graph)
    assert "link failures" in cli("info", index)


def test_verify_passes_a_sound_index_and_fails_a_wrong_one(index, cli, write):
    assert "1,000 sampled queries agree" in cli("verify", index)
    sound, other = byway.load(index)._index, byway.read(write(LINKS.replace("5.5", "6.5"), "other.csv"))
    Index(other._data, sound.recipe, sound.table_sets).save(str(index))
    assert "but Dijkstra gives" in cli("verify", index, fails=True)


def test_topohub(cli):
    topohub, networkx = pytest.importorskip("topohub"), pytest.importorskip("networkx")
    backbone = networkx.node_link_graph(topohub.get("sndlib/germany50", use_names=True), edges="edges")
    backbone.remove_node("Kassel")
    answer = cli("query", "topohub:sndlib/germany50", "Hamburg", "Muenchen", "--without-node", "Kassel", "--json")
    expected = networkx.dijkstra_path_length(backbone, "Hamburg", "Muenchen", "dist")
    assert json.loads(answer)["distance"] == pytest.approx(expected)
    assert '"sndlib/germany50"' in cli("info", "topohub:germany50", fails=True)


def test_import_and_help_load_nothing_heavy():
    code = "import sys, byway._cli.main as m; m.make_parsers()[0].format_help(); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_dash_gives_all_rows_as_csv(write, cli, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ring = write("".join(f"{node} {(node + 1) % 30} 1\n" for node in range(30)), "ring.txt")
    for asked in (
        ["rank"],
        ["detours"],
        ["impact", "--without-node", 3],
        ["traffic", "--demand", "uniform"],
        ["price", 0, 9],
        ["query", 0, 9, "--route"],
    ):
        cli(asked[0], ring, *asked[1:], "-o", "all.csv")
        assert cli(asked[0], ring, *asked[1:], "-o", "-") == (tmp_path / "all.csv").read_text()
    assert "only a table" in cli("build", ring, "-o", "-", fails=True)
    assert not (tmp_path / "-").exists()
    assert main(["rank", str(ring)]) == 0
    assert "The first 20 of 30 rows" in capsys.readouterr().err
