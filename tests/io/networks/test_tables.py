"""Edge tables, as people type them."""

import csv
import io
import json
import math
import random

import pytest

import byway
from byway._io.files.options import Options
from byway._io.files.source import Source
from byway._io.files.text.cells import Rows
from byway._scenario.trips.demand import read_demand

from support.samples import expected_links, links_of, told

ROWS = [link[:3] for link in expected_links()]


def table(header, row="{},{},{}", number=str):
    return "\n".join([*([header] if header else []), *(row.format(a, b, number(w)) for a, b, w in ROWS)]) + "\n"


def german(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


@pytest.mark.parametrize(
    "content",
    [
        table(""),
        table("", "{}  {}\t{}"),
        table("", "{}\t{}\t{}\t"),
        table("", "{};{};{}", german),
        table(" FROM ; To ;Length (km) ;", "{} ; {};{};", german),
        table("sep=;\nVon;Nach;Kosten", "{};{};{}", lambda w: str(w).replace(".", ",")),
        table("Our network, 2024\n\n,,\nsource,target,cost"),
        table("Our network"),
        table("From source to target\nsource\ttarget\tcost", "{}\t{}\t{}"),
        table('# made by hand, "quickly\n% twice\nu,v,w', "{},{},{}\n# checked, twice, over"),
        table('"Node A","Node B","delay"', '"{}","{}","{}"', "{:,}".format),
        table("# source,target,weight"),
        table(",FromNodeId,ToNodeId,capacity,time", "0,{},{},900,{}"),
        table("source,target,cost,,", "{},{},{},,checked"),
        table("NO;FROMNODENO;TONODENO;LENGTH", "1;{};{};{}km"),
        json.dumps([{"from": a, "to": b, "cost": w} for a, b, w in ROWS]),
        table("cost|to|from", "{2}|{1}|{0}"),
        table("site_a,site_b,note,km", '{},{},"two\nlines, ""quoted""",{}'),
        table("", "{} {} {} # a remark"),
        table("source,target,weight", "{}\u00a0,{},\u00a0{}"),
    ],
)
def test_untidy_tables_give_the_clean_result(write, content):
    assert links_of(byway.read(write(content))) == expected_links()


@pytest.mark.parametrize(
    "ids",
    [
        ["007", "7"],
        ["NA", "nan"],
        [5, 900],
        [2**32 + 1, 2**53 + 1],
        [-1, 2**70],
        ["1.0", "2"],
        ["Zoë", "1e3"],
        ["-0", "0"],
    ],
)
def test_ids_are_never_changed(write, ids):
    assert list(byway.read(write(f"source,target,weight\n{ids[0]},{ids[1]},1\n")).nodes) == ids


@pytest.mark.parametrize(
    ("page", "names"),
    [("cp1250", ["Łódź", "Kraków"]), ("cp1251", ["Москва", "Тверь"]), ("cp1252", ["São Tomé", "Århus"])],
)
def test_a_code_page_must_be_named(write, page, names):
    path = write(f"source,target\n{names[0]},{names[1]}\n".encode(page))
    with pytest.raises(ValueError, match=r'line 2: the text is not UTF-8.*"CSV UTF-8".*encoding="cp1252"'):
        byway.read(path)
    assert list(byway.read(path, encoding=page).nodes) == names


@pytest.mark.parametrize("content", ["北京首都机场".encode("gbk"), "Köln".encode() + b"\xa0", "b".encode("utf-16-le")])
def test_other_bytes_are_refused_with_their_line(write, content):
    with pytest.raises(ValueError, match=r"line 2: .*encoding="):
        byway.read(write(b"source,target\na," + content))


@pytest.mark.parametrize(
    "twins", [("Bonn", "BONN"), ("1", "1.0"), ("Zoë", "Zoe\u0308"), ("a b", "a  b"), ("a", "a\u200b")]
)
def test_lookalike_ids_are_refused(write, twins):
    with pytest.raises(ValueError, match=r"line 3: .* is all but the same as"):
        byway.read(write(f"source,target\n{twins[0]},x\nx,{twins[1]}\n"))


@pytest.mark.parametrize("codes", [("a", "A"), ("FI", "Fi"), ("aBx", "abX")])
def test_codes_may_differ_by_case_alone(write, codes):
    graph = byway.read(write(f"source,target\n{codes[0]},{codes[1]}\n"))
    assert graph.nodes == codes
    assert "case counts" in told(graph)


def test_many_ids_of_every_length(write):
    rng = random.Random(0)
    names = list({"".join(rng.choices("ab", k=rng.randint(1, 40))) for _ in range(5000)})
    ends = [(rng.choice(names), rng.choice(names)) for _ in range(9000)] + [(names[0], "a")]
    graph = byway.read(write("source,target\n" + "\n".join(map(",".join, ends))))
    assert [link[:2] for link in links_of(graph)] == ends
    assert len(set(graph.nodes)) == graph.node_count


def test_names_with_commas_between_blanks(write):
    assert (
        byway.read(write("San+Jose,+CA1 Reno,+NV2 2.5\nReno,+NV2 Waco,+TX3 1\n", "weights.intra")).nodes[0]
        == "San+Jose,+CA1"
    )


@pytest.mark.parametrize(
    ("content", "count"),
    [
        ("source,target,km\n#a,b,1\nb,#a,2\n", 2),
        ("source,target,km\n#1 Depot,a,1\na,b,1\n", 2),
        ("#1 Depot,a,1\na,b,1\n", 2),
        ("source,target,km,note\n#1 Depot,a,1\na,b,1,new\n", 2),
        ("source,target,km\n#checked, twice\nb,c,2\n", 1),
        ('source,target,km\n#1 Depot,"a, b",1\nc,d,1\n', 2),
        ("id,source,target,km\n#1,a,b,1\n#2,b,c,1\n", 2),
        ("source,target,km\n#b,c,1\nb,d,2\n", 1),
        ("source,target,km\n#7,8,1\n1,2,2\n", 1),
        ("source,target,km\n#checked,twice,over\nb,c,2\n", 1),
        ("#FromNodeId\tToNodeId\n1\t2\n2\t3\n", 2),
    ],
)
def test_a_row_that_starts_with_a_hash_may_be_data(write, content, count):
    assert byway.read(write(content)).link_count == count


def test_a_header_is_not_taken_for_a_title(write):
    with pytest.raises(ValueError, match='"id", "status"'):
        byway.read(write("source,target\na,b\n")).changed(write("id,status\n1,closed\n", "changes.csv"))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("source,target,length,time\na,b,1,2\n", {}, 'several columns could be the weight: "length", "time"'),
        ("source,target,km,time\na,b,1,\nb,c,1,\nc,d,1,2\n", {}, 'several columns could be the weight: "km", "time"'),
        ("a b 1 2\n", {}, 'several columns could be the weight: "3", "4"'),
        ("source,target,time\na,b,1\n", {"weight": "tme"}, 'no column "tme"; its columns are .*"time"'),
        ("source,target,time\na,b,1\nb,c,\n", {}, "line 3: the weight is missing"),
        ("source,target,time\na,b,1\nb,c\n", {}, "line 3: the weight is missing"),
        ("source,target,time\na,b,1\nb,c,NaN\n", {}, "line 3: the weight is missing"),
        ("source,target,time\na,b,1\nb,c,2 min\n", {}, 'line 2: weight "1" has no unit, but the column is in min'),
        ("source,target,time\na,b,1\nb,c,1e999\n", {}, "line 3: .* too large"),
        ("source,target,time\na,b,1,5\n", {}, "line 2: 4 cells, but the header has 3"),
        ('source,target,time\na,b,"1,234"\n', {}, "could mark decimals or thousands"),
        ("source;target;time\na;b;1,5\nb;c;2.5\n", {}, "line 3: .* decimal mark"),
        ("source,target,time\na,,1\n", {}, "line 2: a node's id is missing"),
        ('source,target\n"a,b\nc,d\n', {}, "line 2: a quote opens"),
        ("source,target,km,km\na,b,1,2\n", {"weight": "km"}, "2 columns are named"),
        ("1 2\n1 3 5\n2 3 4\n", {}, "line 1: 2 cells, but the other rows have 3"),
        ("a b\na c 5\nb c 4\nc d 1\n", {}, "line 1: 2 cells"),
        ("here,there,km\na,b,1\n", {}, "give source_column= and target_column="),
        ("source,target\na,b\n", {"weight": "geodesic"}, "no coordinates"),
        ("source,target\na,b\n", {"format": "gexf"}, "format .* is unknown"),
        ("source,target\na,b\nsource,target\nb,c\n", {}, "line 3: this repeats the header"),
        ("a -> b 4\nb -> c 5\n", {}, 'line 1: "->" is no node; give target_column=3'),
        ("from,to,oneway\na,b,yes\nb,c,2\n", {}, 'line 3: "2" does not say whether the link is directed'),
        ('<?xml version="1.0"?>\n<gexf><graph/></gexf>', {}, 'line 2: this is XML of the kind "gexf"'),
        ("digraph G {\na -> b\n}\n", {}, "is a Graphviz file"),
        ("<!DOCTYPE html>\n<p>Not found\n", {}, "is a web page"),
        ("version https://git-lfs.github.com/spec/v1\nsize 12\n", {}, "is a Git LFS pointer"),
        ("", {}, "no rows of data"),
        ("id,source,target\n#1,1,2\n#2,2,3\n#3,1,3\n", {}, 'line 2: "#1" could start a row or a comment'),
        ("source,target,\na,b,5\n", {}, 'could be one: "3"'),
        ("source,target,km\n#a,b,1\nb,c,2\n", {}, 'line 2: "#a" could start a row or a comment; put it in quotes'),
        ("source;target;km\na;b;900\nb;c;1.250\n", {}, 'line 3: the point in weight "1.250" .* give decimal_mark='),
        ('[{"source": 1, "target": 2}, 3]', {}, "one object for each row"),
        ("$VISION\n* K\xf6ln\n".encode("cp1252"), {}, "is a Visum file"),
        ("$O;D3\n* From To\n7.00 8.00\n", {}, "is a Visum matrix"),
        ("c Base\nt nodes init\na* 1 0 0\n", {}, "is an Emme network"),
        ("A:r1# show\nRtr Base ISIS Instance 0 Database (detail)\n", {}, "is a Nokia IS-IS dump"),
        ("<r1> display\n   Database information for ISIS(7)\n".encode("utf-16"), {}, "is a Huawei IS-IS dump"),
        (' 0 SD instance=main area=backbone type="router"\n', {}, "is a MikroTik OSPF dump"),
        ("area 0.0.0.0\n\n\trouter 192.0.2.1\n\t\tdistance 0\n", {}, "is a BIRD OSPF dump"),
        ('{"routerId": "192.0.2.1", "routerLinkStates": [{"lsaAge": 1}]}', {}, "FRRouting's JSON.* without `json`"),
    ],
)
def test_doubt_is_an_error_with_a_remedy(write, content, options, message):
    with pytest.raises(ValueError, match=message):
        byway.read(write(content), **options)


def test_options_settle_doubt(write):
    path = write('km,there,here,min\n"1,234",b,a,7\n')
    ends = {"source_column": "Here", "target_column": "there"}
    assert links_of(byway.read(path, **ends, weight="km", decimal_mark=",")) == [("a", "b", 1.234, False)]
    assert links_of(byway.read(path, **ends, weight=1, decimal_mark=".", directed=True)) == [("a", "b", 1234, True)]
    assert byway.read(path, **ends, weight="hops").link(0).weight == 1


@pytest.mark.parametrize(
    ("content", "directed", "said"),
    [
        ("1 2\n2 1\n2 3\n", True, "one-way, as most links have their reverse"),
        ("1 2\n2 3\n3 1\n1 1\n", False, "two-way, as most links have no reverse"),
        ("# Directed graph: x\n1 2\n", True, "weight: hops"),
        ("% asym unweighted\n1 2\n", True, "weight: hops"),
        ("% sym unweighted\n1 2\n2 1\n", False, "are parallel"),
        ("Source,Target,Type\n1,2,Directed\n", True, "weight: hops"),
    ],
)
def test_direction(write, content, directed, said):
    graph = byway.read(write(content))
    assert graph.directed == directed
    assert said in told(graph)


@pytest.mark.parametrize(
    ("content", "one_way"),
    [
        ("from,to,One-way\na,b,yes\nb,c,no\nc,a,\n", [True, False, False]),
        ("from,to,bidirectional\na,b,1\nb,c,0\n", [False, True]),
        ("u,v,length,oneway\n1,2,5,True\n2,3,5,False\n3,2,5,False\n", [True, True, True]),
    ],
)
def test_one_way_streets(write, content, one_way):
    assert [link[3] for link in links_of(byway.read(write(content)))] == one_way


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("source,target\n1.23457E+11,8\n", 'line 2: node "1.23457E\\+11" is a long id that a spreadsheet has rounded'),
        ("4 3\n1 2\n2 3\n3 4\n", "line 1: cannot tell whether 4, 3 are a link. If the row counts"),
        ("0,1,2\n5,6,1.5\n6,7,2\n", "line 1: cannot tell whether 0, 1 are a link. If the row numbers"),
        ("boss,clerk\na,b\nb,c\n", 'line 1: cannot tell whether "boss", "clerk" are a link. If the row names'),
        ("New York Boston 5\nBoston San Jose 7\n", "line 1: column 3 holds words"),
    ],
)
def test_likely_slips_are_refused(write, content, said):
    with pytest.raises(ValueError, match=said):
        byway.read(write(content))


@pytest.mark.parametrize("content", ["a b\nb c\nc d\n", "a b\nc d\ne f\n", "0 1\n1 2\n2 3\n"])
def test_an_unheaded_first_row_is_a_link(write, content):
    assert byway.read(write(content)).link_count == 3


def test_parquet(tmp_path):
    pandas = pytest.importorskip("pandas")
    pandas.DataFrame(ROWS, columns=["src", "dst", "cost"]).to_parquet(tmp_path / "links")
    assert links_of(byway.read(tmp_path / "links")) == expected_links()
    pandas.DataFrame({"src": [2**53 + 1, 1], "dst": [1, 2], "cost": [1, None]}).to_parquet(tmp_path / "links")
    assert byway.read(tmp_path / "links", weight="hops").nodes == (1, 2, 2**53 + 1)
    with pytest.raises(ValueError, match="row 2: the weight is missing"):
        byway.read(tmp_path / "links")


def test_workbooks(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Read me first"])
    links, other = book.create_sheet("Links"), book.create_sheet("Other")
    for row in [["Our network"], [], [" From", "TO", "Cost"], *ROWS[:2], [], ["# checked"], *ROWS[2:]]:
        links.append([None, *row])
    for row in [["source", "target", "km"], [1.0, "2", "1,5"], [2, 3, "=1+1"]]:
        other.append(row)
    book.save(tmp_path / "book.xlsx")
    assert links_of(byway.read(tmp_path / "book.xlsx")) == expected_links()
    assert byway.read(tmp_path / "book.xlsx", sheet="Other", weight="hops").nodes == (1, 2, 3)
    with pytest.raises(ValueError, match='sheet "Other", row 3: the weight is missing'):
        byway.read(tmp_path / "book.xlsx", sheet="Other")
    links.title = "Plan"
    book.create_sheet("Trips")
    for row in [["source", "target", "demand"], [*ROWS[0][:2], 7]]:
        book["Trips"].append(row)
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(
        ValueError, match=r'several sheets that could be meant: "Plan", "Other", "Trips".*book.xlsx:Plan'
    ):
        byway.read(tmp_path / "book.xlsx")
    graph = byway.read(tmp_path / "book.xlsx:Plan")
    assert links_of(graph) == expected_links()
    assert read_demand(graph._data, tmp_path / "book.xlsx").amounts.tolist() == [7]


@pytest.mark.parametrize("seed", range(20))
def test_the_scanner_reads_what_the_csv_module_writes(seed):
    rng = random.Random(seed)
    rows = [["x" + "".join(rng.choices('ab,;"\n\r é#', k=rng.randrange(6))) + "y" for _ in range(3)] for _ in range(30)]
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    assert [cells for _, cells in Rows.split(Source("text", text.getvalue().encode(), Options()), ",")] == rows


def test_the_scanner_reads_numbers_as_python_does():
    rng = random.Random(0)
    texts = [
        format(rng.random() * 10 ** rng.randint(-5, 12), rng.choice([".0f", ".2f", ".7f", ".17g", "e"]))
        for _ in range(5000)
    ]
    column = Rows.split(Source("text", "\n".join(texts).encode(), Options())).column(0)
    for text, number in zip(texts, column.numbers(str).tolist(), strict=True):
        assert abs(number - float(text)) <= math.ulp(number) * (len(text) > 16)


@pytest.mark.parametrize(
    ("name", "cells", "weights", "unit"),
    [
        ("length", ["10,5 km", "2km", "0"], [10.5, 2, 0], "km"),
        ("length", ["1.1 km", "500 m", "1 Mile"], [1100, 500, 1609.344], "m"),
        ("time", ["1 h", "20 min", "1.5 hours"], [60, 20, 90], "min"),
        ("length_km", ["500 m", "2", "3 km"], [0.5, 2, 3], "km"),
    ],
)
def test_cells_may_have_units(write, name, cells, weights, unit):
    graph = byway.read(write(f"source;target;{name}\n" + "".join(f"a;n{at};{cell}\n" for at, cell in enumerate(cells))))
    assert ([graph.link(at).weight for at in range(3)], graph._data.weight_unit) == (weights, unit)


@pytest.mark.parametrize(("cell", "problem"), [("5 h", "is in h"), ("5", "has no unit")])
def test_units_that_do_not_convert(write, cell, problem):
    with pytest.raises(ValueError, match=f'line 3: weight "{cell}" {problem}, but the column is in km'):
        byway.read(write(f"source,target,cost\na,b,1 km\nb,c,{cell}\n"))
