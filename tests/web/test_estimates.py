"""The live page shows an estimate until the exact ranking is ready."""

import json
import threading
from urllib.request import ProxyHandler, build_opener

import pytest

import byway
from byway._core.errors import InputError
from byway._core.work.workers import Workers
from byway._scenario.changes.changes import Changes
from byway._scenario.scenario import Scenario
from byway._scenario.trips.trips import Trips
from byway._web.background import Background
from byway._web.study import Study
from byway._web.topics import failures

from support.serving import served

pytestmark = [pytest.mark.unchecked, pytest.mark.filterwarnings("ignore::byway.BywayWarning")]
HELD_BACK = """
import pathlib, sys, time
from byway._cli.main import main
from byway._web.topics import failures

def held_back(trips, kinds, workers, sample, *rest, find=failures.find_harms, gate=pathlib.Path(sys.argv[1])):
    while sample is None and not gate.exists():
        workers.progress("ranking", 1, 4)
        time.sleep(0.01)
    return find(trips, kinds, workers, sample, *rest)

failures.find_harms, failures._QUICK_WORK = held_back, 0
main(sys.argv[2:])
"""


def ring(size):
    return [(node, (node + 1) % size, 1 + node % 7) for node in range(size)]


@pytest.mark.parametrize(
    ("size", "sample", "patience", "sweeps"),
    [
        (30, None, 60, [0]),
        (100, None, 60, [8, 0]),
        (200, None, 60, [8, 40, 0]),
        (200, None, 0, [8, 40]),
        (200, 10, 60, [10]),
        (200, 50, 60, [8, 50]),
        (200, 999, 0, [8, 40, 0]),
    ],
)
def test_each_ranking_has_several_times_the_sweeps_of_the_last(monkeypatch, size, sample, patience, sweeps):
    for name, value in (("_QUICK_WORK", 0), ("_SWEEPS", 40), ("_LIVE_PATIENCE", patience)):
        monkeypatch.setattr(failures, name, value)
    data = byway.Graph.from_edges(*zip(*ring(size), strict=True))._data
    study = Study(Trips(data), Scenario.intact(Changes.of(data)), sample=sample)
    assert [ranking["sweeps"] for ranking in failures.improving_rankings(study, Workers(1))] == sweeps


def test_an_estimate_is_sent_once_and_outlasts_an_error():
    shown, go_on = threading.Event(), threading.Event()

    def work(workers):
        yield {"sweeps": 8}
        shown.set()
        go_on.wait()
        raise InputError("too much")

    background = Background(work, 1)
    shown.wait()
    states = [json.loads(background.state(seen)) for seen in ("0", "1")]
    go_on.set()
    background.close()
    assert states == [{"progress": 0, "edition": 1, "result": {"sweeps": 8}}, {"progress": 0, "edition": 1}]
    assert json.loads(background.state("")) == {"error": "too much", "edition": 1, "result": {"sweeps": 8}}


def test_the_exact_ranking_replaces_the_estimate_in_place(page, write, tmp_path):
    expect = pytest.importorskip("playwright.sync_api").expect
    network = write("source,target,km\n" + "".join(f"n{tail},n{head},{km}\n" for tail, head, km in ring(150)))
    graph, gate, rows = byway.read(network, directed=False), tmp_path / "gate", page.locator("#rows tr")
    with served(network, "--undirected", program=("-c", HELD_BACK, gate)) as url:
        page.goto(f"{url}#source=n0&target=n3")
        expect(page.locator("#pending")).to_have_text("The ranking is an estimate. Working out the exact one: 25%")
        expect(page.locator("#summary")).to_contain_text("These are estimates")
        with build_opener(ProxyHandler({})).open(f"{url}api/distance?source=n0&target=n3") as answer:
            assert json.load(answer)["distance"] == 6

        page.get_by_role("button", name="Links").click()
        page.get_by_role("button", name="Name", exact=True).click()
        rows.nth(5).click()
        page.get_by_role("button", name="Show more").click()
        page.locator("#map").press("0")
        page.locator("#map").press("+")
        page.wait_for_url("**_1.4*")
        expect(page.locator("#detail")).to_contain_text("(link 5). Lengthens about")
        rows.nth(120).get_by_role("button").focus()
        place = "[location.hash, scroller.scrollTop, document.activeElement.title]"
        before, names = page.evaluate(place), page.locator("#rows td:first-child").all_inner_texts()
        assert before[1] > 0

        gate.touch()
        expect(page.locator("#pending")).to_be_hidden()
        expect(page.locator("#summary")).not_to_contain_text("estimate")
        (exact,) = (row for row in byway.rank(graph, of="links") if row["link"] == 5)
        expect(page.locator("#detail")).not_to_contain_text("about")
        expect(page.locator("#detail")).to_contain_text(f"{exact['worst_source']} → {exact['worst_target']}")
        assert page.evaluate(place) == before
        assert page.locator("#rows td:first-child").all_inner_texts() == names
        expect(page.locator("#intact")).to_have_text("6 km")
