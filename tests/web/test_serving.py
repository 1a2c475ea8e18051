"""What the server is started with, and the closures that its API takes."""

import http.client
import json
import math
import socket
import subprocess
import sys
from urllib.parse import quote, urlsplit

import pytest

import byway
from byway._cli.main import main
from byway._core.work.workers import Workers
from byway._web import server, study
from byway._web.study import TooSlowError, impatient
from byway._web.topics import failures

from support import shapes
from support.oracles import case
from support.serving import served
from support.town import FLOOD, corner, place

pytestmark = [pytest.mark.unchecked, pytest.mark.filterwarnings("ignore::byway.BywayWarning")]


def send(url, path, body=None):
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)
    connection.request("GET" if body is None else "POST", path, None if body is None else json.dumps(body))
    response = connection.getresponse()
    answer = response, json.loads(response.read())
    connection.close()
    return answer


def ask(url, path, body=None):
    response, answer = send(url, path, body)
    assert response.status == 200, answer
    return answer


def distance(answer):
    return math.inf if answer["distance"] is None else answer["distance"]


@pytest.fixture
def notes(capsys):
    """Runs a command, and returns what it said on standard error."""

    def run(*arguments):
        assert not main([*map(str, arguments)])
        return capsys.readouterr().err

    return run


@pytest.fixture(scope="module")
def flooded(town):
    with served(town.map, "--facilities", "amenity=hospital", "--without-area", town.flood) as url:
        yield url


def test_closures_from_the_start_hold_until_reopened(flooded, town):
    graph = byway.read(town.map)
    oracle, ends = byway.build(graph), {"source": corner(0, 2), "target": corner(5, 2)}
    intact = oracle.distance(*ends.values())
    closed = oracle.without(links=graph.links_in(town.flood)).distance(*ends.values())
    assert closed > intact
    trip = "/api/distance?source=@30,0.0201&target={target}".format(**ends)
    assert (ask(flooded, trip)["distance"], ask(flooded, trip)["intact"]) == (closed, intact)
    assert ask(flooded, f"{trip}&reopen=true")["distance"] == intact
    assert ask(flooded, "/api/batch", {"queries": [ends]}) == {"distance": [closed], "intact": [intact]}
    assert ask(flooded, "/api/batch", {"queries": [ends], "reopen": True})["distance"] == [intact]

    ring = [place(*at) for at in FLOOD]
    assert ask(flooded, f"{trip}&reopen=1&without_area={quote(json.dumps(ring))}")["distance"] == closed
    for area in (ring, [ring], json.loads(town.flood.read_text())):
        assert ask(flooded, "/api/route", ends | {"reopen": True, "without_area": area})["distance"] == closed
    assert (
        ask(flooded, "/api/route", ends | {"reopen": True, "without_area": ring, "spare_bridges": True})["distance"]
        == intact
    )
    assert len(ask(flooded, f"{trip}&reopen=true&without_link_id=3")["without_links"]) == 5


def test_impact_is_the_librarys(flooded, town):
    failed = [corner(4, 1)]
    expected = byway.impact(
        byway.read(town.map), without_area=town.flood, without_nodes=failed, facilities="amenity=hospital"
    )
    answer = ask(flooded, "/api/impact", {"without_nodes": failed, "top": 7})
    for name in ("cut_off", "lengthened", "added_distance", "harmed", "closed", "stranded"):
        assert answer[name] == getattr(expected, name)
    assert [(row["source"], distance(row)) for row in answer["rows"]] == [
        (row["source"], row["distance"]) for row in expected[:7]
    ]


@pytest.mark.parametrize(
    ("path", "body", "reason"),
    [
        ("/api/impact", {"without_area": "FLOOD"}, "without_area is no area"),
        ("/api/impact", {"without_area": '"FLOOD"'}, "without_area is no area"),
        ("/api/impact", {"without_area": ["FLOOD"]}, "is no polygon"),
        ("/api/impact", {"without_area": [[30, 0], [31, 0]]}, "three or more"),
        ("/api/impact", {"without_area": {"type": "Polygon", "coordinates": 5}}, "is no polygon"),
        ("/api/impact", {"without": []}, '"without" is not a parameter'),
        ("/api/impact", [], "send a JSON object"),
        ("/api/impact?without_node=1000", {}, "as JSON"),
        ("/api/impact?top=-1", None, "top"),
        ("/api/impact?reopen=perhaps", None, "true or false"),
        ("/api/batch", {"queries": [], "without_nod": 1000}, '"without_nod" is not a parameter'),
        ("/api/traffic", None, "--demand"),
    ],
)
def test_bad_closures_get_a_reason(flooded, town, path, body, reason):
    body = json.loads(json.dumps(body).replace("FLOOD", town.flood.as_posix()))
    response, answer = send(flooded, path, body)
    assert response.status == 400
    assert reason in answer["error"]


def test_a_wrong_method_is_told_the_right_ones(flooded):
    for path, body, allowed in (("/api/batch", None, {"POST"}), ("/", {}, {"GET", "HEAD"})):
        response, _ = send(flooded, path, body)
        assert (response.status, set(response.getheader("Allow").split(", "))) == (405, allowed)


def test_traffic_and_a_dropped_post(write):
    pytest.importorskip("uvicorn")
    network = write("source,target,weight,capacity\na,b,1,10\nb,d,1,10\na,c,1,10\nc,d,1,20\n", "square.csv")
    command = ["serve", network, "--demand", write("source,target,demand\na,d,12\n", "demand.csv"), "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "byway", *map(str, command)], **pipes) as process:
        try:
            url = process.stdout.readline().split()[2]
            for path in ("batch", "route"):
                with socket.create_connection(("127.0.0.1", urlsplit(url).port)) as client:
                    client.sendall(
                        f"POST /api/{path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\n{{".encode()
                    )
                    rows = ask(url, "/api/traffic?without_link=0&top=2")["rows"]
            assert [(row["tail"], row["head"], row["utilisation"]) for row in rows] == [
                ("a", "c", 1.2),
                ("c", "d", 0.6),
            ]
            assert ask(url, "/api/traffic")["rows"][0]["utilisation"] == 0.6
        finally:
            process.terminate()
        assert "Traceback" not in process.stderr.read()


def test_a_hub_index_answers_every_route(tmp_path):
    net, (by_node, by_link) = case("comb", "mixed", "ties")
    byway.build(net.graph(), method="hubs", path=tmp_path / "index")
    with served(tmp_path / "index") as url:
        for target in range(net.n):
            answer = ask(url, f"/api/route?source=3&target={target}&without_node=5&without_link=1&without_link=2")
            route = answer["route"] and byway.Route(answer["route"], answer["links"], answer["distance"])
            net.check_route(route, 3, target, [5], [1, 2])
            for step in ask(url, f"/api/profile?source=3&target={target}")["profile"]:
                table, failure = (by_node, step["node"]) if "node" in step else (by_link, step["link"])
                assert distance(step) == table[3, failure, target]
        queries = [{"source": s, "target": t, "without_node": 7} for s in range(net.n) for t in range(net.n)]
        found = ask(url, "/api/batch", {"queries": queries})["distance"]
        assert [math.inf if each is None else each for each in found] == by_node[:, 7].ravel().tolist()


def test_a_graph_gets_the_index_that_is_quick_to_build(monkeypatch):
    graph = shapes.make("grid", n=100).graph()
    assert server.indexed_if_quick(graph, 1).method == "duan-zhang"
    monkeypatch.setattr(server, "_FULLY_INDEXED", 99)
    assert server.indexed_if_quick(graph, 1).method == "hubs"
    monkeypatch.setattr(server, "_SECONDS_TO_INDEX", 0)
    assert server.indexed_if_quick(graph, 1) is graph


def test_a_report_says_when_it_samples(cli, notes, write, tmp_path, monkeypatch):
    ring = write("".join(f"{node} {(node + 1) % 30} 1\n" for node in range(30)))
    monkeypatch.setattr(failures, "_SWEEPS", 4)
    page = tmp_path / "report.html"
    assert "estimate" not in notes("report", ring, "-o", page)
    assert '"sweeps":0' in page.read_text("utf-8")
    monkeypatch.setattr(failures, "PATIENCE", 0)
    assert "a sample of 4 sweeps" in notes("report", ring, "-o", page)
    assert '"sweeps":4' in page.read_text("utf-8")
    cli("report", ring, "-o", page, "--sample", 30)
    assert '"sweeps":0' in page.read_text("utf-8")
    assert "need a demand" in cli("report", ring, "-o", page, "--capacity", 5, fails=True)


def test_work_that_would_take_too_long_is_given_up(monkeypatch):
    clock, heard = iter([0, 5, 10, 24]), []
    monkeypatch.setattr(study, "perf_counter", lambda: next(clock))
    with impatient(Workers(1, lambda *state: heard.append(state))) as workers:
        workers.progress("routing", 1, 1000)  # too early to judge
        workers.progress("routing", 100, 1000)
        with pytest.raises(TooSlowError, match="about 4 minutes"):
            workers.progress("routing", 100, 1000)
    assert heard[:2] == [("routing", 1, 1000), ("routing", 100, 1000)]


def test_a_report_leaves_out_what_would_take_too_long(notes, write, tmp_path, monkeypatch):
    ring, page = write("".join(f"{node} {(node + 1) % 3000} 1\n" for node in range(3000))), tmp_path / "report.html"
    monkeypatch.setattr(study, "PATIENCE", 0)
    said = notes("report", ring, "-o", page, "--demand", "uniform", "--without-link", 0)
    assert "shows no loads" in said
    assert "`byway impact` gives it" in said
    assert '"harm"' not in page.read_text("utf-8")
