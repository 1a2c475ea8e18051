"""`byway.report`: the command's page, from Python and in a notebook."""

import json

import pytest

import byway

from support.town import EVIL

pytestmark = pytest.mark.filterwarnings("ignore::byway.BywayWarning")
SQUARE = "source,target,cost,size,duct\na,b,1,10,x\nb,d,1,10,y\na,c,1,10,x\nc,d,2,20,z\nd,a,3,5,y\nb,a,1,5,z\n"
FILES = {"trips.csv": "source,target,demand\na,d,12\nd,b,1\n", "works.csv": "link,weight\n1,7\n"}


@pytest.fixture
def square(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        write(text, name)
    return write(SQUARE, "square.csv")


@pytest.fixture
def written(cli, tmp_path):
    def run(*arguments):
        cli("report", *arguments, "-o", tmp_path / "command.html")
        return (tmp_path / "command.html").read_bytes()

    return run


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--demand trips.csv", {"demand": "trips.csv"}),
        ("--demand trips.csv --capacity 8", {"demand": {("a", "d"): 12, ("d", "b"): 1}, "capacity": 8}),
        (
            "--demand gravity --capacity size --peak 0.5 --groups duct",
            {"demand": "gravity", "capacity": "size", "peak": 0.5, "groups": "duct"},
        ),
        ("--without-node c --without-link 1", {"without_nodes": ["c"], "without_links": [("b", "d")]}),
        ("--without-node c --without-link 0 --two-way", {"without_node": "c", "without_link": 0, "two_way": True}),
        ("--changes works.csv", {"changes": "works.csv"}),
        ("--sample 3 --seed 5 --threads 1", {"sample": 3, "seed": 5, "threads": 2}),
    ],
)
def test_it_is_the_commands_page(square, written, flags, keywords):
    graph = byway.read(square)
    page = byway.report(graph, **keywords).html
    assert page.encode() == written(square, *flags.split())
    assert page != byway.report(graph).html


def test_a_flood_is_the_commands_too(town, written):
    flags = "--facilities", "amenity=hospital", "--origins", town.homes, "--origin-weight", "population"
    trips = {"facilities": "amenity=hospital", "origins": town.homes, "origin_weight": "population"}
    page = byway.report(byway.read(town.map), **trips, without_area=town.flood, spare_bridges=True)
    assert page.html.encode() == written(town.map, *flags, "--without-area", town.flood, "--spare-bridges")


def test_oracles_changed_graphs_paths_and_progress(square, written, tmp_path):
    graph, stages = byway.read(square), set()
    page = byway.report(byway.build(graph), tmp_path / "one.html", progress=lambda name, *_: stages.add(name))
    page.save("two.html")
    assert (tmp_path / "one.html").read_bytes() == (tmp_path / "two.html").read_bytes() == written(square)
    assert stages == {"ranking"}
    assert len(repr(page)) < 80
    after = graph.changed("works.csv")
    assert byway.report(graph, changes=after) == byway.report(after) == byway.report(graph, changes="works.csv")


@pytest.mark.parametrize(
    ("keywords", "reason"),
    [
        ({"path": "other.csv"}, "named like another kind"),
        ({"path": "absent/page.html"}, "its folder exists"),
        ({"path": 5}, "name a file"),
        ({"without_nodes": "ab"}, "give a list"),
        ({"without_nodes": ["z"]}, '"z"'),
        ({"capacity": 5}, "capacity= is for the loads"),
        ({"threshold": 1}, "only for an area"),
        ({"sample": 1}, "2 or more"),
        ({"changes": byway.Graph.from_edges([1], [2])}, "not made from this one"),
    ],
)
def test_bad_choices_are_refused_before_the_work(square, keywords, reason):
    with pytest.raises(byway.BywayError, match=reason):
        byway.report(byway.read(square), **keywords, progress=lambda *_: pytest.fail("the work began"))


def test_a_files_name_is_no_graph(square):
    with pytest.raises(TypeError, match=r"byway\.read"):
        byway.report(square)


def test_two_pages_work_in_one_notebook(page, town, tmp_path):
    expect = pytest.importorskip("playwright.sync_api").expect
    label = f"\"'></iframe>&amp;{EVIL}"
    small = byway.Graph.from_edges(["a", label], [label, "c"], directed=False)
    cells = [byway.report(graph)._repr_html_() for graph in (small, byway.read(town.map))]
    notebook = tmp_path / "notebook.html"
    notebook.write_text(
        "<meta charset=utf-8><style>table, canvas { display: none }</style><p id=rows>mine</p>"
        f"{cells[0]}<div id=later hidden></div><script>later.innerHTML = JSON.parse(decodeURIComponent("
        f"'{''.join(f'%{byte:02x}' for byte in json.dumps(cells[1]).encode())}'))</script>",
        "utf-8",
    )
    page.goto(notebook.as_uri())
    first, second = (page.locator("iframe").nth(number).content_frame for number in range(2))
    expect(first.locator("#rows td:first-child")).to_have_text(byway.rank(small)["node"])
    first.locator("#rows tr").first.click()
    expect(first.locator("#detail")).to_contain_text(f"{label}. Cuts off 2 pairs")

    page.evaluate("later.hidden = false")
    second.get_by_label("Search the ranking").press_sequentially("crescent")
    second.locator("#rows tr").first.click()
    expect(second.locator("#detail")).to_contain_text("The Crescent")
    second.locator("#summary a").first.click()
    expect(second.locator("#detail")).to_contain_text("Cuts off")
    assert second.locator("#map").evaluate("map => map.width > 300 && map.height > 300")
    expect(first.locator("#detail")).to_contain_text(label)
    assert (page.url, page.locator("#rows").inner_text()) == (notebook.as_uri(), "mine")
    assert page.evaluate("getComputedStyle(document.body).display") == "block"
    assert page.evaluate("document.querySelector('iframe').contentDocument") is None
