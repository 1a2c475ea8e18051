import http.client
import json
import math
import socket
from urllib.parse import urlsplit

import pytest

import byway

from support.oracles import case
from support.serving import served


@pytest.fixture(scope="module")
def request_to(tmp_path_factory):
    index = tmp_path_factory.mktemp("api") / "index"
    byway.build(case("comb", "mixed", "ties")[0].graph(), path=index)
    with served(index) as url:
        assert url.startswith("http://127.0.0.1:")

        def send(path, body=None, headers=None):
            connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)
            body = body if body is None or isinstance(body, bytes) else json.dumps(body)
            connection.request("GET" if body is None else "POST", path, body, headers or {})
            response = connection.getresponse()
            answer = response.status, json.loads(response.read())
            connection.close()
            return answer

        yield send


def nullable(distance):
    return None if distance == math.inf else distance


def test_answers_match_the_brute_force(request_to):
    net, (by_node, by_link) = case("comb", "mixed", "ties")
    for target in range(net.n):
        _, answer = request_to(f"/api/route?source=3&target={target}&without_node=5&without_link=1&without_link=2")
        route = answer["route"] and byway.Route(answer["route"], answer["links"], answer["distance"])
        net.check_route(route, 3, target, [5], [1, 2])
        assert request_to(f"/api/distance?source=3&target={target}&without_node=9")[1]["distance"] == nullable(
            by_node[3, 9, target]
        )
        for step in request_to(f"/api/profile?source=3&target={target}")[1]["profile"]:
            expected = by_node[3, step["node"], target] if "node" in step else by_link[3, step["link"], target]
            assert step["distance"] == nullable(expected)
    queries = [{"source": s, "target": str(t), "without_link": s} for s in range(net.n) for t in range(net.n)]
    expected = [nullable(by_link[s, s, t]) for s in range(net.n) for t in range(net.n)]
    assert request_to("/api/batch", {"queries": queries})[1]["distance"] == expected
    assert request_to("/api/batch", {"queries": []}) == (200, {"distance": [], "intact": []})


@pytest.mark.parametrize(
    ("path", "body", "status", "reason"),
    [
        ("/api/distance?source=1", None, 400, "one source and one target"),
        ("/api/distance?source=1&target=%ff", None, 404, "no node"),
        ("/api/distance?source=1&target=2&without=3", None, 400, '"without" is not a parameter'),
        ("/api/route?source=1&target=2&without_link=9999", None, 404, "no link 9999"),
        ("/api/route?source=1&target=2" + "&without_node=3" * 201, None, 400, "at most 200 failures"),
        ("/api/absent", None, 404, "Not Found"),
        ("/api/batch", None, 405, "Method Not Allowed"),
        ("/api/batch", b"{", 400, "send JSON"),
        ("/api/batch", b"[" * 99_999, 400, "send JSON"),
        ("/api/batch", b" " * 4_000_001, 413, "over 4,000,000 bytes"),
        ("/api/batch", {"queries": [3]}, 400, "query 0"),
        ("/api/batch", {"queries": [], "change": []}, 400, "change"),
        ("/api/batch", {"queries": [{"source": "\ud800", "target": {}}]}, 404, "query 0: the graph has no node"),
        ("/api/batch", {"queries": [{"source": 1, "target": 2, "without_link": [[], {}]}]}, 404, "no node"),
        ("/api/batch", {"queries": [{}] * 10_001}, 413, "at most 10,000"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_bad_requests_get_a_reason(request_to, path, body, status, reason):
    found, answer = request_to(path, body)
    assert found == status
    assert reason in answer["error"]


@pytest.mark.parametrize(
    ("host", "status"), [("localhost:1", 200), ("[::1]", 200), ("other.example", 400), ("localhost.example:80", 400)]
)
def test_the_host_header_is_checked(request_to, host, status):
    assert request_to("/api/ranking", headers={"Host": host})[0] == status


def test_a_port_in_use_is_explained(cli, write):
    pytest.importorskip("uvicorn")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "choose another --port" in cli("serve", write("a b 1\n"), "--port", taken.getsockname()[1], fails=True)
