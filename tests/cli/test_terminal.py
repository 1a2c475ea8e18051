"""A street map on a terminal."""

import json
import re
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout

import pytest

import byway
from byway._cli.main import main

from support import town
from support.real import ROOT

pytest.importorskip("osmium")
pytest.importorskip("termios")

from support.terminal import Terminal

LANE_END, FAR_CORNER = town.corner(-1, 5), town.corner(5, 5)
LOADS = "--demand", "uniform", "--capacity", 500
ODD_NAMES = ["東京通り" * 20, "Cafe\u0301\u00a0Road", "\x1b[2J\x9b\x07Red\r\nRow\u202e", "Plain Street"]


@pytest.fixture(autouse=True)
def steady(monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return town.write(tmp_path)


@pytest.fixture
def roads(files):
    return files.map.name


def shown(*arguments, columns=80, status=0, terminal=None):
    terminal = terminal or Terminal(columns)
    try:
        with redirect_stdout(terminal.stream), redirect_stderr(terminal.stream):
            assert main(list(map(str, arguments))) == status
    finally:
        text = terminal.close()
    return text


def piped(capsys, *arguments):
    assert main(list(map(str, arguments))) == 0
    return capsys.readouterr()


def table_in(text):
    """Its lines, from the titles on."""
    return re.split(r"\n(?:\n|\(|Map data)", text.split("\n\n", 1)[1])[0].splitlines()


def cells_in(text):
    return [re.split(r"  +", line.strip()) for line in table_in(text)]


def place(column, row):
    return "@{},{}".format(*town.place(column, row))


def test_a_route_is_its_streets(roads):
    """A block is 1,112 m. A car takes the lane at 0.8 of 74 km/h, and Fir Street at 0.8 of 38."""
    terminal, graph = Terminal(80), byway.read(roads)
    asked = sys.executable, "-m", "byway", "query", roads, str(LANE_END), str(FAR_CORNER), "--route"
    subprocess.run(asked, stdout=terminal.stream, stderr=terminal.stream, check=True)
    text = terminal.close()
    lane, first = (graph.link((town.corner(at, 5), town.corner(at + 1, 5))).id for at in (-1, 0))
    assert "to Fir Street & Avenue F (node 1505): 12 min 6 s, 6.7 km" in " ".join(text.split())
    assert cells_in(text) == [
        ["street", "time", "length", "first_link"],
        ["Unnamed residential road", "1 min 8 s", "1.1 km", str(lane)],
        ["Fir Street", "10 min 58 s", "5.6 km", str(first)],
    ]


def test_failures_profiles_and_prices(roads):
    """By length, the way round a block of the edge is two blocks longer."""
    asked = roads, LANE_END, FAR_CORNER, "--weight", "length"
    text = shown("query", *asked, "--without-link", "1501,1502", columns=200)
    assert "without Fir Street (link 26):\n8.9 km (intact: 6.7 km, +2.2 km)\n" in text
    assert "cut off (intact: 6.7 km)\n" in shown("query", *asked, "--without-node", 1500, "--route")
    _, lane, street = cells_in(shown("query", *asked, "--profile").partition("intact route:")[2])
    assert (lane[2:], street[::2]) == (["cut off", "1500", "cut off"], ["Fir Street", "+2.2 km", "+2.2 km"])
    _, lane, street = cells_in(shown("price", *asked))
    assert (lane[1:4], street[:4]) == (["1", "1.1 km", "no limit"], ["Fir Street", "5", "5.6 km", "16.7 km"])


def test_the_manual_shows_what_a_terminal_does(monkeypatch):
    monkeypatch.chdir(ROOT)
    manual = (ROOT / "docs/command-line.md").read_text("utf-8")
    sessions = re.findall(r"^\$ byway (.* examples/town.osm .*)\n((?:[^$`].*\n|\n)*?)\.\.\.\n", manual, re.M)
    assert len(sessions) == 2
    for command, text in sessions:
        assert shown(*command.split()).startswith(text)


def test_an_index_knows_its_streets(roads):
    shown("build", roads, "-o", "town.byway")
    asked = LANE_END, FAR_CORNER, "--route"
    assert cells_in(shown("query", "town.byway", *asked)) == cells_in(shown("query", roads, *asked))


@pytest.mark.parametrize(
    "asked", [("rank", "--of", "links"), ("traffic", *LOADS), ("detours",)], ids=lambda asked: asked[0]
)
def test_a_ranking_has_each_road_once_at_its_worst(roads, files, asked):
    """In the town, a road is a way."""
    shown(*asked, roads, "-o", "all.json")
    rows = json.loads(files.map.with_name("all.json").read_text("utf-8"))
    if asked == ("detours",):
        rows.sort(key=lambda row: -(row["detour"] or 0))
    worst = {}
    for row in rows:
        worst.setdefault(row["way_id"], [str(row["link"]), row["name"] or "Unnamed residential road"])
    assert len(worst) == 19
    for top, remedy in ((9, "For more"), (19, "For all"), (99, "For all")):
        text = shown(*asked, roads, "--top", top, columns=300)
        titles, *listed = cells_in(text)
        assert [row[:2] for row in listed] == list(worst.values())[:top]
        assert len(set(titles)) == len(titles)
        assert not {"link_id", "way_id", "name", "tail"} & set(titles)
        assert remedy in text


def test_two_streets_of_one_name_are_two_roads(roads, files):
    files.map.write_text(files.map.read_text("utf-8").replace("Ash Street", "Elm Street"), "utf-8")
    assert [row[1] for row in cells_in(shown("rank", roads, "--of", "links"))].count("Elm Street") == 2


def test_a_pair_of_roads_is_shown_once(roads):
    titles, *rows = cells_in(shown("rank", roads, "--of", "pairs", "--top", 999, columns=300))
    table = byway.rank(byway.read(roads), of="pairs")
    assert titles[:4] == ["link", "road", "other_link", "other_road"]
    assert len(rows) == len({frozenset(ways) for ways in zip(table["way_id"], table["other_way_id"], strict=True)})


@pytest.mark.parametrize("columns", [80, 120])
@pytest.mark.parametrize(
    "asked",
    [
        ("query", LANE_END, town.corner(5, 3), "--route", "--profile", "--without-link", 23),
        ("query", LANE_END, LANE_END, "--route", "--profile"),
        ("price", town.corner(0, 3), town.corner(5, 3)),
        ("rank",),
        ("rank", "--of", "links", "--two-way", "--sample", 10),
        ("rank", "--groups", "name"),
        ("rank", "--of", "pairs"),
        ("rank", "--top", 0),
        ("detours", "--without-link", 23),
        ("impact", "--without-link", 27),
        ("impact", "--without-node", 1300, "--by-origin"),
        ("impact", "--without-node", 1203, "--facilities", "amenity=hospital", "--origins", "homes.csv"),
        ("traffic", *LOADS, "--groups", "name"),
        ("traffic", *LOADS, "--of", "failures", "--groups", "name"),
        ("traffic", *LOADS, "--of", "pairs"),
        ("traffic", *LOADS, "--without-link", 27),
        ("traffic", *LOADS, "--without-link", 27, "--of", "failures"),
        ("traffic", "--demand", "uniform", "--without-link", 27, "--further"),
    ],
    ids=lambda asked: " ".join(map(str, asked)),
)
def test_everything_fits_and_has_names(roads, asked, columns):
    text = shown(asked[0], roads, *asked[1:], columns=columns)
    assert max(map(len, text.splitlines())) <= columns
    assert not re.search(r"\b(inf|nan|None)\b|\d ->? \d", text)
    assert (" Street" in text or "Avenue" in text) != (asked[-1] == 0)


@pytest.mark.parametrize("asked", [("rank", "--of", "links"), ("query", 0, 4, "--route"), ("price", 0, 4)])
def test_names_are_harmless_and_line_up(write, asked):
    pytest.importorskip("shapely")
    lines = [{"type": "LineString", "coordinates": [town.place(at, 0), town.place(at + 1, 0)]} for at in range(4)]
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": line}
        for name, line in zip(ODD_NAMES, lines, strict=True)
    ]
    layer = write(json.dumps({"type": "FeatureCollection", "features": features}), "roads.geojson")
    text = shown(asked[0], layer, *asked[1:])
    assert text.replace("\n", "").isprintable()
    assert "Cafe\u0301 Road" in text
    assert r"\x1b[2J\x9b\x07Red" in text
    widths = {len(re.sub("[東京通り]", "..", line).replace("\u0301", "")) for line in table_in(text)}
    assert widths == {80}


def test_only_a_far_place_gets_a_notice(roads, capsys):
    asked = "query", roads, place(0.01, 0), place(2.4, 2)
    notes = piped(capsys, *asked).err.splitlines()[:-1]
    assert [note for note in notes if "away" in note] == notes[-1:]
    assert "445 m away" in notes[-1]
    assert shown(*asked, "--notes", columns=300).splitlines()[: len(notes)] == notes


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(
    "asked",
    [
        ("query", LANE_END, FAR_CORNER, "--route", "--profile"),
        ("query", LANE_END, FAR_CORNER, "--route", "--json"),
        ("price", LANE_END, FAR_CORNER),
        ("rank", "--of", "links"),
        ("traffic", *LOADS),
    ],
    ids=lambda asked: asked[0],
)
def test_a_pipe_gets_what_a_wide_terminal_does(roads, files, capsys, asked, named):
    if not named:
        files.map.write_text(files.map.read_text("utf-8").replace('k="name"', 'k="note"'), "utf-8")
    asked = asked[0], roads, *asked[1:]
    out, err = piped(capsys, *asked)
    text = shown(*asked, columns=1000)
    assert out in text
    assert text.replace(out, "") == err
    assert (" Street" in out) == (named and "--json" not in asked)


def test_a_network_with_no_names_fits_too():
    text = shown("traffic", ROOT / "examples/isis.txt", "--demand", ROOT / "examples/demand.csv")
    assert max(map(len, table_in(text))) <= 80
    assert "(No room for " in text
