"""From a lab's intact dump alone, the metrics and the next hops that its routers chose, also after each shutdown.

`data/lab` is from eight FRRouting 8.4 routers, with two LANs, three parallel circuits and an overloaded router. In its
routes, routers go by their number.
"""

import csv
import json
import re
from pathlib import Path

import pytest

import byway

from support import real

LAB = Path(__file__).parents[2] / "data" / "lab"
HOSTS = "core-1.ams core-2.ams agg-frankfurt-am-main-01 agg-frankfurt-am-main-02 pe.5 r6-00 edge7 edge8".split()


def shares_by_next_hop(graph, source, target, shut):
    """Of the traffic that leaves the source, the part that each neighbouring router gets."""
    rows = [row for row in byway.traffic(graph, {(source, target): 1}, without_links=shut) if row["load"]]
    shares = {}
    for first in (row for row in rows if row["tail"] == source):
        onward = [row for row in rows if row["tail"] == first["head"] and first["head"].startswith("LAN")] or [first]
        for row in onward:
            part = first["load"] * row["load"] / sum(other["load"] for other in onward)
            shares[row["head"]] = shares.get(row["head"], 0) + part
    return shares


def evenly(hops):
    return pytest.approx({hop: hops.count(hop) / len(hops) for hop in hops})


@pytest.mark.parametrize("protocol", ["isis", "ospf"])
@pytest.mark.parametrize("port", ["", "10.0.0.1", "10.1.0.3", "10.1.1.4", "10.0.10.1"])
def test_our_lab(protocol, port):
    graph = byway.read(LAB / f"{protocol}.txt")
    addresses = zip(graph.link_column("source_address"), graph.link_column("target_address"), strict=True)
    shut = [link for link, ends in enumerate(addresses) if port in ends]
    assert len(shut) == bool(port)
    after, names = (
        graph.changed(without_links=shut),
        HOSTS if protocol == "isis" else [f"192.0.2.{n}" for n in range(1, 9)],
    )
    with (LAB / "routes.csv").open() as file:
        routes = [row for row in csv.DictReader(file) if (row["protocol"], row["shut"]) == (protocol, port)]
    assert len(routes) == 56
    for row in routes:
        source, target, *hops = (names[int(n) - 1] for n in [row["source"], row["target"], *row["next_hops"].split()])
        assert after.distances(source, target) == int(row["metric"]), row
        if (protocol, port, row["source"], row["target"]) == ("ospf", "10.1.1.4", "2", "4"):
            hops.append(names[2])  # FRRouting drops the equally short routes to a LAN that the router itself is on
        assert shares_by_next_hop(graph, source, target, shut) == evenly(hops), row


@pytest.mark.parametrize("protocol", ["isis", "ospf"])
@pytest.mark.parametrize(
    ("case", "ends"), [("intact", ()), ("down-r2-r4a", (2, 4)), ("down-r4-r6", (4, 6)), ("down-r2-lan", (2, "LAN"))]
)
def test_next_hops_in_the_shared_lab(protocol, case, ends, write):
    folder = real.path("routers/frr/routes-intact.json").parent
    files = ["isis-database-detail"] if protocol == "isis" else ["ip-ospf-database-router", "ip-ospf-database-network"]
    graph = byway.read(write("".join((folder / f"{name}.txt").read_text() for name in files), "dump.txt"))
    name = {n: f"r{n}" if protocol == "isis" else f"192.0.2.{n}" for n in range(1, 7)}
    name["LAN"] = next(node for node in graph.nodes if node.startswith("LAN"))
    links = map(graph.link, range(graph.link_count))
    shut = [link.id for link in links if {link.tail, link.head} == {*map(name.get, ends)}][:1]
    routes, different = json.loads((folder / f"routes-{case}.json").read_text()), 0
    for source in range(1, 7):
        for prefix, (metric, hops) in routes[f"r{source} {protocol}"].items():
            target = int(prefix[-4])
            if protocol == "isis" and metric > 2**24 - 1:  # FRRouting routes over a link that RFC 5305 takes out
                different += 1
            elif target != source:
                routers = [name[int(re.search(r"(\d)(lan|[ab]?)$", hop)[1])] for hop in hops]
                assert shares_by_next_hop(graph, name[source], name[target], shut) == evenly(routers), (source, target)
    assert different == (8 if (protocol, case) == ("isis", "down-r4-r6") else 0)


@pytest.mark.parametrize("protocol", ["isis", "ospf"])
def test_each_parallel_circuit_has_its_own_two_metrics(protocol):
    """In IS-IS, the second router gives no addresses for them."""
    graph = byway.read(LAB / f"{protocol}.txt")
    metrics = dict(zip(graph.link_column("source_address"), graph._data.reverse_weight.tolist(), strict=True))
    assert [metrics[f"10.0.{circuit}.1"] for circuit in range(3)] == [10, 30, 10]
