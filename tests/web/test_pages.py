"""Both pages, driven in headless Chromium."""

import json

import pytest

import byway

from support.serving import served

expect = pytest.importorskip("playwright.sync_api").expect
EVIL = "</script><img src=x onerror=alert(1)>"
PLACES = {"West": (0, 10), EVIL: (100, 10), "East": (200, 10), "North": (100, 110), "Spur": (200, -90)}
LINKS = [("West", EVIL, 1.25), (EVIL, "East", 2), ("West", "North", 3), ("North", "East", 4.5), ("East", "Spur", 1)]


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    path = tmp_path_factory.mktemp("pages") / "network.json"
    nodes = [{"id": name, "pos": place} for name, place in PLACES.items()]
    path.write_text(json.dumps({"nodes": nodes, "edges": [{"source": a, "target": b, "km": km} for a, b, km in LINKS]}))
    return path


def click_at(page, x, y):
    """The network is 200 square, and is fitted to the map's height less a margin."""
    box = page.locator("#map").bounding_box()
    scale = (box["height"] - 60) / 200
    page.mouse.click(box["x"] + box["width"] / 2 + (x - 100) * scale, box["y"] + box["height"] / 2 - (y - 10) * scale)


def test_the_report_shows_the_librarys_ranking(page, network, cli, tmp_path):
    cli("report", network, "-o", tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    ranking, names = byway.rank(byway.read(network)), page.locator("#rows td:first-child")
    expect(names).to_have_text(ranking["node"])
    expect(page.locator("#rows td:nth-child(4)")).to_have_text([f"{added:g}" for added in ranking["added_distance"]])
    expect(page.locator("#summary")).to_contain_text("Single points of failure: 1 node and 1 link")
    click_at(page, *PLACES[EVIL])
    expect(page.locator("#detail")).to_contain_text(
        f"{EVIL}. Lengthens 4 pairs by {ranking[1]['added_distance']:g} in all"
    )
    expect(page.locator("tr[aria-current] td").first).to_have_text(EVIL)

    page.get_by_role("button", name="Total added").press("Enter")
    expect(names.first).to_have_text(EVIL)
    page.get_by_role("button", name="Links").click()
    page.get_by_label("Search the ranking").press_sequentially("spur")
    expect(names).to_have_text(["East \u2013 Spur"])
    names.first.get_by_role("button").press("Enter")
    page.reload()
    expect(page.locator("#detail")).to_contain_text("(link 4). Cuts off 8 pairs.")

    page.locator("#map").press("+")
    page.wait_for_url("**_1.4*")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_failing_things_on_the_live_page(page, network):
    oracle = byway.build(byway.read(network))
    with served(network) as url:
        page.goto(url)
        expect(page.locator("#rows tr")).to_have_count(5)
        click_at(page, *PLACES["West"])
        page.get_by_label("To", exact=True).fill("spur")
        page.keyboard.press("Enter")
        expect(page.locator("#intact")).to_have_text(f"{oracle.distance('West', 'Spur'):g}")
        expect(page.locator("#bars button")).to_have_count(5)

        click_at(page, *PLACES[EVIL])
        expect(page.locator("#distance")).to_have_text(f"{oracle.distance('West', 'Spur', without_node=EVIL):g}")
        expect(page.locator("#extra")).to_have_text("+4.25")
        click_at(page, 50, 60)
        expect(page.locator("#distance")).to_have_text("cut off")

        shared = page.url
        page.goto("about:blank")
        page.goto(shared)
        expect(page.locator("#failures li")).to_have_text([f"{EVIL} \u00d7", "West \u2013 North (link 2) \u00d7"])
        page.get_by_role("button", name=f"Restore {EVIL}").click()
        expect(page.locator("#distance")).to_have_text("4.25")
        page.get_by_label("From", exact=True).fill("Nowhere")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("Nowhere")


@pytest.mark.parametrize("content", ["source,target\n", "source,target\na,a\n", "source,target\n1,2\n3,4\n4,5\n"])
def test_odd_networks_draw(page, cli, write, tmp_path, content):
    graph = write(content)
    cli("report", graph, "-o", tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("#summary")).to_contain_text("Distances count hops")
    expect(page.locator("#rows tr")).to_have_count(byway.read(graph).node_count)


def test_the_page_shows_changes(page, cli, write, tmp_path):
    graph = write("source,target,cost\na,b,1\nb,c,1\nc,d,1\nd,a,inf\n")
    works = write("link,source,target,closed,weight,new\n1,,,true,,\n,a,c,,2,true\n", "works.csv")
    cli("report", graph, "--undirected", "--changes", works, "-o", tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.get_by_text("5 links · with changes: 1 new, 1 closed (dark red)")).to_be_visible()


def test_the_search_box_takes_keys_and_lets_tab_leave(page, network, cli, tmp_path):
    cli("report", network, "-o", tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    search, names = page.get_by_label("Search the ranking"), page.locator("#rows td:first-child")
    search.click()
    page.keyboard.type("spuz")
    page.keyboard.press("Backspace")
    expect(search).to_have_value("spu")
    expect(names).to_have_text(["Spur"])
    page.keyboard.press("Enter")
    for key in ("Tab", "Shift+Tab"):
        search.focus()
        page.keyboard.press(key)
        expect(search).not_to_be_focused()


def test_a_link_that_is_listed_each_way_is_one_failure(page, write):
    links = write("source,target,km\na,b,1\nb,a,1\nb,c,1\nc,b,1\na,c,5\nc,a,5\n")
    with served(links) as address:
        page.goto(f"{address}#source=b&target=a&without_link=0")
        expect(page.locator("#distance")).to_have_text("6")
        page.goto(address)
        page.reload()
        page.get_by_role("button", name="Links").click()
        expect(page.locator("#rows td:first-child")).to_have_count(3)
