"""No save replaces what was read, and a page or an index replaces nothing of another kind."""

import os
import zipfile
from pathlib import Path

import pytest

import byway

LINKS = "link_id,from_node_id,to_node_id,directed,length\n1,1,2,0,1\n2,2,3,0,1\n3,1,3,0,5\n"
FILES = {
    "gmns/link.csv": LINKS,
    "gmns/node.csv": "node_id,x_coord,y_coord\n1,0,0\n2,1,0\n3,1,1\n",
    "links.csv": LINKS,
    "demand.csv": "source,target,demand\n1,3,4\n",
    "works.csv": "source,target,factor\n1,2,1.5\n",
    "nothing.csv": "source,target,factor\n",
    "zones.csv": "node\n2\n",
    "map.osm": "<osm/>",
    "notes.txt": "mine",
    "notes": "mine",
}


@pytest.fixture(autouse=True)
def files_stay_as_they_are(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("gmns").mkdir()
    for name, text in FILES.items():
        Path(name).write_text(text)
    for name in ("all.zip", "zip.byway", "zip.html"):
        with zipfile.ZipFile(name, "w") as archive:
            archive.writestr("links.csv", LINKS)
    os.link("links.csv", "hard.csv")
    Path("soft.csv").symlink_to("links.csv")
    byway.build(byway.read("links.csv"), path="links.byway")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    yield
    assert {path: path.read_bytes() for path in before} == before


@pytest.mark.parametrize(
    "command",
    [
        "rank gmns -o gmns/link.csv",
        "detours gmns -o gmns/node.csv",
        "detours gmns/link.csv -o gmns/../gmns/node.csv",
        "rank links.csv -o hard.csv",
        "rank soft.csv -o links.csv",
        "traffic links.csv --demand demand.csv -o demand.csv",
        "query links.csv --batch demand.csv -o demand.csv",
        "price links.csv 1 3 --changes works.csv -o works.csv",
        "rank links.csv --no-transit zones.csv -o zones.csv",
        "build zip.byway/links.csv -o zip.byway",
        "report zip.html/links.csv -o zip.html",
        "build links.byway -o links.byway",
    ],
)
def test_a_command_keeps_its_inputs(cli, command):
    assert "is also an input" in cli(*command.split(), fails=True)


@pytest.mark.parametrize("command", ["build", "report"])
@pytest.mark.parametrize("name", ["all.zip", "map.osm", "absent.osm", "notes.txt", "notes", "demand.csv"])
def test_other_kinds_of_file_stay(cli, command, name):
    assert "another kind of file" in cli(command, "links.csv", "-o", name, fails=True)
    made = getattr(byway, command)
    with pytest.raises(ValueError, match="another kind of file"):
        made(byway.read("links.csv"), path=name)
    with pytest.raises(ValueError, match="another kind of file"):
        made(byway.read("links.csv")).save(name)


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda graph: byway.rank(graph), "links.csv"),
        (lambda graph: byway.rank(byway.read("gmns"))[:1], "gmns/node.csv"),
        (lambda graph: byway.rank(graph, demand="demand.csv")[1:], "demand.csv"),
        (lambda graph: byway.traffic(graph, "demand.csv"), "demand.csv"),
        (lambda graph: byway.impact(graph, changes="works.csv").by_origin, "works.csv"),
        (lambda graph: byway.impact(graph, changes=graph.changed("works.csv")), "works.csv"),
        (lambda graph: byway.detours(graph.changed("nothing.csv").changed(new_links=[(1, 2, 3)])), "nothing.csv"),
        (lambda graph: byway.vickrey(graph.changed("works.csv"), 1, 3), "links.csv"),
        (lambda graph: byway.build(graph).route(1, 3), "soft.csv"),
        (lambda graph: byway.build(graph, path="new.byway").route(1, 3), "links.csv"),
        (lambda graph: byway.build(byway.read("zip.byway/links.csv")), "zip.byway"),
        (lambda graph: byway.report(byway.read("zip.html/links.csv")), "zip.html"),
        (lambda graph: byway.build(byway.load("links.byway").graph, method="runs"), "links.byway"),
    ],
)
def test_save_keeps_the_inputs(make, name, tmp_path):
    made = make(byway.read("links.csv"))
    os.chdir("gmns")
    with pytest.raises(ValueError, match="is also an input"):
        made.save(tmp_path / name)


def test_an_index_that_is_saved_where_it_lies_is_left_alone():
    before = Path("links.byway").stat()
    byway.load("links.byway").save("links.byway")
    assert os.path.samestat(before, Path("links.byway").stat())


def test_earlier_results_are_replaced(cli):
    for _ in range(2):
        for command, name in (("rank", "out.csv"), ("build", "out.index"), ("build", "out.byway"), ("report", "o.htm")):
            cli(command, "links.csv", "-o", name)
    byway.rank(byway.read("links.csv"), demand={(1, 3): 1}).save("trips.csv")
    byway.read("gmns")
    byway.detours(byway.read("links.csv")).save("trips.csv")
    assert "detour" in Path("trips.csv").read_text()
