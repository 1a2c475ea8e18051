"""LANs, overloaded routers and parallel circuits on both pages, driven in headless Chromium."""

import numpy as np
import pytest

import byway
from byway._web.layout import positions

from support.serving import served

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.filterwarnings("ignore::byway.BywayWarning")
LINKS = (
    "source,target,metric,reverse_metric\na,L,10,0\nb,L,10,0\nc,L,10,0\nb,d,5,5\nd,b,6,6\nb,d,7,7\nd,e,5,5\ne,a,5,5\n"
)
DARKNESS = """([x, y]) => {
  const [red, , , alpha] = document.getElementById("map").getContext("2d").getImageData(x, y, 1, 1).data;
  return ((255 - red) * alpha) / 255;
}"""


def places(page, path):
    """The computed layout, fitted to the map less a margin."""
    graph, box = byway.read(path), page.locator("#map").bounding_box()
    points, size = positions(graph._data), np.array([box["width"], box["height"]])
    scale = ((size - [130, 60]) / np.ptp(points, axis=0)).min()
    return dict(zip(graph.nodes, size / 2 + (points - (points.min(0) + points.max(0)) / 2) * scale, strict=True))


def at(point):
    return {"position": dict(zip("xy", point.tolist(), strict=True))}


def lanes(place):
    """The middles of the three circuits between b and d."""
    right, down = (place["d"] - place["b"]) / np.hypot(*(place["d"] - place["b"]))
    return [(place["b"] + place["d"]) / 2 + np.array([-down, right]) * aside for aside in (-14, 0, 14)]


def test_the_report_shows_lans_and_overloaded_routers(page, cli, write, tmp_path):
    path = write(LINKS)
    cli("report", path, "--no-transit", write("e\n", "overloaded.txt"), "-o", tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("#size")).to_have_text("5 routers · 1 LAN · 8 links")
    expect(page.locator("#legend .entry").filter(has=page.locator(".bar"))).to_have_text("LAN")
    expect(page.locator("#legend")).to_contain_text("No transit (overloaded router)")
    expect(page.locator("#summary")).to_contain_text("The worst node is LAN L, which cuts off 12 pairs.")
    expect(page.locator("#rows small")).to_have_text(["LAN", "no transit"])

    place = places(page, path)
    for side in (-1, 1):
        assert page.evaluate(DARKNESS, (place["L"] + np.array([14 * side, 0])).tolist()) > 40, "a bar"
    ring = [place["e"] + 6.9 * np.array([np.cos(turn), np.sin(turn)]) for turn in range(6)]
    assert np.median([page.evaluate(DARKNESS, point.tolist()) for point in ring]) > 100
    page.locator("#map").hover(**at(place["L"] + np.array([15, 0])))
    expect(page.locator("#tip b")).to_have_text("LAN L")
    page.locator("#map").click(**at(place["e"]))
    expect(page.locator("#detail b")).to_have_text("e, no transit (overloaded router)")
    page.get_by_role("button", name="Links").click()
    assert sorted(page.locator("#rows small").all_text_contents()) == ["link 3", "link 4", "link 5"]


def test_parallel_circuits_fail_one_by_one_on_the_live_page(page, write):
    path = write(LINKS)
    with served(path) as url:
        page.goto(f"{url}#source=b&target=d")
        expect(page.locator("#intact")).to_have_text("5")
        expect(page.locator("#rows tr")).to_have_count(6)
        for count in range(3):
            page.locator("#map").click(**at(lanes(places(page, path))[count]))
            expect(page.locator("#failures li")).to_have_count(count + 1)
        expect(page.locator("#distance")).to_have_text("20")
        page.locator("#map").click(**at(places(page, path)["L"]))
        expect(page.locator("#failures li").last).to_contain_text("LAN L")
        page.get_by_role("button", name="Closures").click()
        expect(page.locator("#summary")).to_contain_text("Closed: 1 LAN and 3 links. That leaves 2 routers open but")
