"""A bounded load test of `byway serve`, on loopback. The client shares the machine with the server."""

import http.client
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import byway
from benchmarks import workloads
from benchmarks.measure import show_table, timed

_CONNECTIONS, _REQUESTS, _BATCH = 4, 8000, 1000
Request = tuple[str, str | None, float | list[float]]


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        oracle = byway.build(workloads.network("grid 900"), path=Path(folder, "index"))
        queries = workloads.on_route(oracle, _REQUESTS).tolist()
        expected = [oracle.distance(source, target, without_node=node) for source, target, node in queries]
        body = json.dumps(
            {"queries": [dict(zip(("source", "target", "without_node"), row, strict=True)) for row in queries[:_BATCH]]}
        )
        loads: dict[str, list[Request]] = {
            f"/api/{kind}": [
                (f"/api/{kind}?source={source}&target={target}&without_node={node}", None, distance)
                for (source, target, node), distance in zip(queries, expected, strict=True)
            ]
            for kind in ("distance", "route")
        }
        loads[f"/api/batch, {_BATCH:,} queries each"] = [("/api/batch", body, expected[:_BATCH])] * 200
        command = [sys.executable, "-m", "byway", "serve", str(Path(folder, "index")), "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = urlsplit(server.stdout.readline().split()[2]).netloc
                _send(address, loads["/api/distance"][:4000])  # warms up, while the page's ranking finishes
                show_table(
                    ["route", "requests", "per second", "errors"], (_load(address, *load) for load in loads.items())
                )
            finally:
                server.terminate()


def _load(address: str, name: str, requests: list[Request]) -> tuple[object, ...]:
    with ThreadPoolExecutor(_CONNECTIONS) as pool:
        shares = [requests[start::_CONNECTIONS] for start in range(_CONNECTIONS)]
        errors, seconds = timed(lambda: sum(pool.map(lambda share: _send(address, share), shares)))
    return name, f"{len(requests):,}", len(requests) / seconds, errors


def _send(address: str, requests: list[Request]) -> int:
    """Counts the answers that failed or were wrong."""
    connection, errors = http.client.HTTPConnection(address, timeout=30), 0
    for path, body, expected in requests:
        connection.request("POST" if body else "GET", path, body)
        errors += json.loads(connection.getresponse().read()).get("distance") != expected
    connection.close()
    return errors
