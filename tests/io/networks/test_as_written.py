"""Tables are read as their authors meant them: marks, ends, ids and what follows the last row."""

import json
import math

import numpy as np
import pytest

import byway

pytestmark = pytest.mark.filterwarnings("ignore")


def distance(graph, source, target):
    return byway.build(graph).distance(source, target)


@pytest.mark.parametrize(
    ("text", "given", "weight"),
    [
        ("source;target;cost;toll\na;b;1.250;0,5\n", None, 1250),
        ("source;target;cost;toll\na;b;1.250;0,5\n", ".", 1250),
        ("source;target;cost;lon\na;b;1.250;14,502\n", None, 1250),
        ("source;target;cost;toll\na;b;1,250;0.5\n", None, 1250),
        ("source,target,cost,toll\na,b,1.250,0.5\n", ",", 1.25),
        ("source,target,cost\na,b,1.25\n", ",", 1.25),
        ("source,target,cost\na,b,1.250\n", ",", 1250),
        ('source,target,cost,srlg\na,b,1.250,"7,9"\n', None, 1.25),
        ("source,target,cost,peer\na,b,1.250,192.168.100.200\n", None, 1.25),
    ],
)
def test_a_file_has_one_decimal_mark(write, text, given, weight):
    assert distance(byway.read(write(text), weight="cost", decimal_mark=given), "a", "b") == weight


def test_only_the_text_in_a_workbook_has_a_mark(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in [("source", "target", "cost", "toll"), ("a", "b", "1.250", "0,5"), ("b", "c", 1.125, 2.5)]:
        book.active.append(row)
    book.save(tmp_path / "links.xlsx")
    assert distance(byway.read(tmp_path / "links.xlsx", weight="cost"), "a", "c") == 1251.125


@pytest.mark.parametrize(
    ("rest", "line"),
    [("\nNODES\nname,lon,lat\nA,25,0\n", 5), ("node,lon,lat,kind\nA,25,0,x\n", 4), ("\n\nname,lon,lat\nA,25,0\n", 6)],
)
def test_a_second_table_is_named(write, rest, line):
    with pytest.raises(byway.BywayError, match=f"line {line}: a second table starts"):
        byway.read(write("source,target,cost\nA,B,4\nB,C,4\n" + rest))


@pytest.mark.parametrize("header", ["lat1,lon1,lat2,lon2", "from_lat,from_lng,to_lat,to_lng"])
def test_ends_may_be_points(write, header):
    path = write(f"{header},distance\n0,0,0,1,5\n0,1.0,0,2,7\n0,8,1,8,1\n")
    graph = byway.read(path)
    start, stop, away = graph.nearest([0, 2, 8], [0, 0, 0])
    assert (graph.node_count, distance(graph, start, stop), distance(graph, start, away)) == (
        5,
        12,
        math.inf,
    )
    assert distance(byway.read(path, weight="geodesic"), start, stop) == pytest.approx(222.5, abs=0.2)
    with pytest.raises(byway.BywayError, match=r"line 2: .* is missing"):
        byway.read(write(f"{header},distance\n0,0,,1,5\n"))


@pytest.mark.parametrize("form", [dict, json.dumps])
def test_ends_may_be_objects(form):
    first, second, third = ({"id": f"n{at}", "name": name} for at, name in enumerate(["Luanda", "Huambo", "Lubango"]))
    ends = {"start": [form(first), form({"id": "n1"})], "end": [form(second), form(third)]}
    assert distance(byway.Graph.from_table({**ends, "weight": [2, 3]}), "Luanda", "Lubango") == 5


@pytest.mark.parametrize("rows", ["", "a,b,0\n", "a,a,5\n"])
def test_an_empty_demand_is_an_error(write, rows):
    graph = byway.Graph.from_edges(["a"], ["b"], directed=False)
    with pytest.raises(byway.BywayError, match="holds no demand"):
        byway.rank(graph, demand=write("source,target,demand\n" + rows))


def test_ids_and_text_reach_a_layer_unchanged(tmp_path):
    own = {"asset": [2**60 + 1, None], "lanes": [None, 2], "ref": ["1.10", "1.1"], "town": ["None", "10-11-12"]}
    places = {"lon1": [0, 1], "lat1": [0, 0], "lon2": [1, 2], "lat2": [0, 0], "weight": [1, 1]}
    graph = byway.Graph.from_table({**places, **{name: np.array(cells, object) for name, cells in own.items()}})
    byway.build(graph).save(tmp_path / "net.byway")
    byway.rank(byway.load(tmp_path / "net.byway").graph, of="links").save(tmp_path / "out.geojson")
    rows = [feature["properties"] for feature in json.loads((tmp_path / "out.geojson").read_text())["features"]]
    rows.sort(key=lambda row: row["link"])
    assert repr({name: [row[name] for row in rows] for name in own}) == repr(own)


@pytest.mark.parametrize(
    "text", ["```csv\nsource,target,cost\na,b,4.5\n```\n", "from,to,cost\na,b,\uff14\uff0e\uff15\n"]
)
def test_pasted_tables(write, text):
    assert distance(byway.read(write(text)), "a", "b") == 4.5
