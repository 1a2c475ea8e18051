"""Streets, closures and loads on both pages, driven in headless Chromium."""

import json
import math
import re

import pytest

import byway
from byway._web.topics import failures

from support.serving import served
from support.town import EVIL, FLOOD, STEP, corner

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = [pytest.mark.unchecked, pytest.mark.filterwarnings("ignore::byway.BywayWarning")]
SQUARE = "source,target,weight,capacity\na,b,1,10\nb,d,1,10\na,c,1,10\nc,d,1,20\n"
HAS_INK = """([x, y]) => {
  const pixels = document.getElementById("map").getContext("2d").getImageData(x - 3, y - 3, 7, 7).data;
  return pixels.some((value, at) => at % 4 === 3 && value > 0);
}"""


@pytest.fixture
def report(page, cli, tmp_path):
    def open_report(*arguments):
        cli("report", *arguments, "-o", tmp_path / "report.html")
        page.goto((tmp_path / "report.html").as_uri())

    return open_report


def on_map(page, column, row):
    """The town's junctions span 6 steps by 5, and are fitted to the map less a margin."""
    box = page.locator("#map").bounding_box()
    scale = min((box["width"] - 130) / 6, (box["height"] - 60) / 5)
    return box["width"] / 2 + (column - 2) * scale, box["height"] / 2 - (row - 2.5) * scale


def click_at(page, column, row):
    page.locator("#map").click(position=dict(zip("xy", on_map(page, column, row), strict=True)))


def minutes(seconds):
    return f"{seconds / 60:.{2 if seconds < 600 else 3}g} min" if seconds >= 60 else f"{seconds:.3g} s"


def test_a_town_is_shown_as_people_know_it(page, report, town):
    page.add_init_script("window.requestAnimationFrame = () => 1")
    report(town.map)
    assert page.evaluate(HAS_INK, on_map(page, 2.5, 0)), "the map must not wait for a frame"
    assert page.evaluate(HAS_INK, on_map(page, 5.5, 1)), "the crescent follows its shape"
    assert not page.evaluate(HAS_INK, on_map(page, 5.5, 2.5))
    expect(page.locator("#credit")).to_contain_text("© OpenStreetMap contributors")
    step = on_map(page, 1, 0)[0] - on_map(page, 0, 0)[0]
    expect(page.locator("#scale")).to_have_text("1 km")
    assert page.locator("#scale").bounding_box()["width"] == pytest.approx(step / (STEP * 111.2), rel=0.02)

    graph = byway.read(town.map)
    worst = max(byway.rank(graph, of="links"), key=lambda row: row["added_distance"])
    share = 100 * worst["lengthened"] / (42 * 41)
    expect(page.locator("#summary")).to_contain_text(
        f"{worst['name']} adds the most time: it lengthens {share:.{2 if share < 10 else 3}g}% of all trips by "
        f"{minutes(worst['added_distance'] / worst['lengthened'])} on average, "
        f"and one trip by {minutes(worst['worst_added'])}."
    )
    rows = page.locator("#rows tr")
    expect(rows.nth(0)).to_contain_text("Worst cut-offs")
    expect(rows.nth(1)).to_contain_text(re.compile("Unnamed residential roadoff .*4.8%"))
    expect(rows.nth(5)).to_have_text("Worst delays")
    expect(rows.nth(6)).to_contain_text(worst["name"])
    expect(rows.filter(has=page.locator("span", has_text=re.compile(f"^{worst['name']}")))).to_have_count(1)
    page.get_by_role("button", name="Show all").click()
    expect(rows.nth(5)).to_contain_text("4.8%")

    page.get_by_label("Search the ranking").press_sequentially("ghajn zejt")
    expect(rows).to_have_count(5)
    expect(rows.filter(has_text="from Avenue A to Avenue B")).to_have_count(1)
    page.get_by_label("Search the ranking").fill("")
    click_at(page, 2.5, 3)
    expect(page.locator("#detail b")).to_contain_text(f"{EVIL}, from Avenue C to Avenue D (link ")
    click_at(page, 5.5, 4)
    expect(page.locator("#detail b")).to_contain_text("The Crescent")
    click_at(page, 1, 0)
    expect(page.locator("#detail b")).to_have_text(f"Ash Street \u00d7 Avenue B ({corner(1, 0)})")


def test_the_report_of_a_flood(page, report, town):
    report(town.map, "--facilities", "amenity=hospital", "--origins", town.homes, "--without-area", town.flood)
    graph = byway.read(town.map)
    impact = byway.impact(graph, without_area=town.flood, facilities="amenity=hospital", origins=town.homes)
    farm = next(row for row in impact if row["origin"] == "Farm")
    summary = page.locator("#summary")
    expect(summary).to_contain_text("Closed: 12 links. That leaves 4 nodes in the area")
    expect(summary).to_contain_text("Cut off from every facility: 20% of the origins' weight (20).")
    expect(page.locator("#rows tr")).to_have_count(len(impact))
    expect(page.locator("#rows tr").first).to_contain_text(re.compile("Pond.*cut off"))
    page.locator("#rows tr", has_text="Farm").click()
    expect(page.locator("#detail")).to_have_text(
        f"Farm. Before: {minutes(farm['intact'])} to St Luke's. Now: {minutes(farm['distance'])} to St Luke's."
    )
    page.get_by_role("button", name="Worst failures").click()
    expect(summary).to_contain_text("each of 4 origins travels to the nearest of 1 facility")
    page.reload()
    expect(summary).to_contain_text("on the intact network")


def test_drawing_an_area_on_the_live_page(page, town):
    graph = byway.read(town.map)
    oracle, ends = byway.build(graph), (corner(0, 2), corner(5, 2))
    with served(town.map) as url:
        page.goto(url)
        expect(page.locator("#summary")).to_contain_text("Single points of failure")
        page.get_by_label("From", exact=True).fill("zejtuna x avenue a")
        page.get_by_label("From", exact=True).fill(page.locator("#choices option").get_attribute("value"))
        page.keyboard.press("Enter")
        page.get_by_role("button", name="Show the whole network").click()
        click_at(page, 5, 2)
        expect(page.locator("#intact")).to_have_text(minutes(oracle.distance(*ends)))

        page.get_by_role("button", name="Draw an area").click()
        for at in [*FLOOD[:2], (5, 5)]:
            click_at(page, *at)
        page.keyboard.press("Backspace")
        for at in [*FLOOD[2:], FLOOD[0]]:
            click_at(page, *at)
        flooded = oracle.without(links=graph.links_in(town.flood)).distance(*ends)
        assert minutes(flooded) != minutes(oracle.distance(*ends))
        for _ in range(2):
            expect(page.locator("#summary")).to_contain_text("Closed: 12 links.")
            expect(page.locator("#distance")).to_have_text(minutes(flooded))
            page.reload()
        page.get_by_label("Spare bridges").check()
        expect(page.locator("#summary")).to_contain_text("Closed: 9 links.")
        expect(page.locator("#extra")).to_have_text("+0")

        page.get_by_role("button", name="Restore Area 1").click()
        expect(page.locator("#summary")).to_contain_text("Single points of failure")
        page.get_by_label("Fail", exact=True).fill("elm street")
        page.keyboard.press("Enter")
        expect(page.locator("#failures")).to_contain_text("Elm Street (5 links)")
        page.get_by_role("button", name="Closures").click()
        expect(page.locator("#summary")).to_contain_text("Closed: 5 links.")


def test_loads_in_the_report(page, report, write):
    network, demand = write(SQUARE, "square.csv"), write("source,target,demand\na,d,12\n", "demand.csv")
    report(network, "--demand", demand)
    summary = page.locator("#summary")
    expect(summary).to_contain_text("Intact, no link is overloaded. The fullest is a → b, at 60%.")
    expect(summary).to_contain_text(
        "3 link directions can be overloaded. The fullest is a → b, at 120% without a \u2013 c."
    )
    expect(page.locator("#rows tr").nth(3).locator("td")).to_have_text(["c → d", "30%", "60%", "a \u2013 b"])
    expect(page.locator("#rows .diamond")).to_have_count(3)
    page.get_by_role("button", name="Intact").first.click()
    expect(page.locator("#rows .diamond")).to_have_count(0)

    report(network, "--demand", "uniform", "--capacity", 4, "--without-node", "b")
    page.get_by_role("button", name="Load").click()
    expect(summary).to_contain_text("With the failures, no link is overloaded. The fullest is a → c, at 50%.")
    expect(summary).to_contain_text("with a failed end: 6.")
    expect(summary).to_contain_text("made up (uniform)")


def test_loads_follow_the_failures_on_the_live_page(page, write):
    network, demand = write(SQUARE, "square.csv"), write("source,target,demand\na,d,12\n", "demand.csv")
    with served(network, "--demand", demand) as url:
        page.goto(url)
        page.locator("#rows tr", has_text="c → d").click()
        page.get_by_role("button", name="Fail a \u2013 b").click()
        expect(page.locator("#summary")).to_contain_text("With the failures, 1 link direction is overloaded")
        expect(page.locator("#rows tr").first.locator("td")).to_have_text(["a → c", "60%", "120%"])
        page.get_by_label("Fail", exact=True).fill("c")
        page.keyboard.press("Enter")
        expect(page.locator("#summary")).to_contain_text("no link carries anything. Demand cut off: 12")
        for name in ("c", "a \u2013 b"):
            page.get_by_role("button", name=f"Restore {name}").click()
        expect(page.get_by_role("button", name="Worst case")).to_have_attribute("aria-pressed", "true")


def test_a_large_network_is_sampled_and_says_what_it_leaves_out(page, report, tmp_path, monkeypatch):
    side, path = 60, tmp_path / "grid.json"
    nodes = [{"id": node, "pos": [1000 * at for at in divmod(node, side)]} for node in range(side * side)]
    pairs = [(node, node + step) for node in range(side * side) for step in (1, side) if node + step < side * side]
    links = [{"source": a, "target": b, "cost": 2 + math.sin(a * b)} for a, b in pairs if b - a == side or b % side]
    path.write_text(json.dumps({"nodes": nodes, "edges": links}))
    for name, value in {"PATIENCE": 0, "_SWEEPS": 8, "_MOST_LISTED": 400}.items():
        monkeypatch.setattr(failures, name, value)
    report(path, "--weight", "cost")
    expect(page.locator("#summary")).to_contain_text("estimates, from a sample of 8 sweeps")
    expect(page.locator("#status")).to_contain_text("Only the worst of the 3,600 nodes are listed")
    worst = byway.rank(byway.read(path, weight="cost"), sample=8)[0]
    page.locator("#rows tr").first.click()
    expect(page.locator("#detail b")).to_have_text(str(worst["node"]))
    expect(page.locator("#detail")).to_contain_text(
        f"Standard error: {worst['added_distance_error'] / 3600 / 3599:.3g}"
    )

    page.reload()
    page.get_by_role("button", name="Show the whole network").click()
    box = page.locator("#map").bounding_box()
    left = (box["width"] - box["height"] + 60) / 2
    page.wait_for_function(HAS_INK, arg=[left, box["height"] / 2])
    assert not page.evaluate(HAS_INK, [left - 12, 34])
    page.locator("#map").hover(position={"x": left, "y": 34})
    expect(page.locator("#tip")).to_contain_text("Not among the worst 100")


def test_the_live_page_fails_the_nodes_of_a_group(page, write):
    network = write(SQUARE + "a,e,1,10\ne,d,1,10\n", "square.csv")
    demand, sites = write("source,target,demand\na,d,12\n", "demand.csv"), write("site,node\nx,b\nx,e\n", "sites.csv")
    with served(network, "--demand", demand, "--groups", sites) as url:
        page.goto(url)
        page.locator("#rows tr", has_text="c → d").click()
        page.get_by_role("button", name="Fail group x").click()
        expect(page.locator("#rows tr").first.locator("td")).to_have_text(["a → c", "40%", "120%"])
        expect(page.get_by_role("button", name="Restore e")).to_be_visible()
