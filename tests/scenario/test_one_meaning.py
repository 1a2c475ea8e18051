"""Random changes mean the same by every way of making them, and that is what the brute force finds."""

import csv
import io
import json
import math
import pickle
import random
import urllib.request

import numpy as np
import pytest

import byway

from support import streets as town
from support.serving import served

pytest.importorskip("shapely")
NODES = list(range(town.SIDE**2))
PAIRS = [(source, target) for source in NODES for target in NODES]


class Case:
    """Directions that are listed apart are merged into one link, or with `keep_twins` stay two."""

    def __init__(self, seed, write):
        self.rng, self.write = random.Random(seed), write
        self.streets = town.make_streets(self.rng)
        self.file, keep_twins = write(town.as_file(self.streets), "streets.csv"), bool(seed % 2)
        self.graph = byway.read(self.file, crs="local", weight="cost", keep_twins=keep_twins)
        self.flags = [self.file, "--crs", "local", "--weight", "cost", *["--keep-twins"] * keep_twins]
        numbers = range(len(self.streets))
        self.homes = [(number, self.rng.choice([2, 8, 12, 18])) for number in numbers for _ in range(2)]
        self.clinics = [(number, self.rng.choice([2, 8, 12, 18])) for number in self.rng.sample(numbers, 3)]
        self.points = {
            "origins": self._points(self.homes, "homes.csv"),
            "facilities": self._points(self.clinics, "clinics.csv"),
        }
        self.draw()

    def _points(self, spots, name):
        places = [self.streets[number].at(part / town.PARTS) for number, part in spots]
        return self.write("name,x,y\n" + "".join(f"p{at},{x},{y}\n" for at, (x, y) in enumerate(places)), name)

    def draw(self):
        self.works = works = town.Works.draw(self.streets, self.rng)
        self.all_rows, self.rows = self.write(works.as_file(), "all.csv"), self.write(works.as_file(False), "rows.csv")
        wkt = ["POLYGON (({}))".format(", ".join(f"{x} {y}" for x, y in ring)) for ring in works.rings()]
        self.puddles = [self.write(f'wkt\n"{text}"\n', f"puddle{at}.csv") for at, text in enumerate(wkt)]
        self.failures = {"without_nodes": works.nodes, "without_links": works.closed}
        before, self.net = town.Works(self.streets).net(), works.net()
        self.distances = [self.net.distances(source)[: len(NODES)] for source in NODES]
        lengths = [
            [
                min(found[town.spot(*site)] for site in self.clinics)
                for found in (net.distances(town.spot(*home)) for net in (before, self.net))
            ]
            for home in self.homes
        ]
        self.harm = {f"p{at}": tuple(pair) for at, pair in enumerate(lengths) if pair[0] != pair[1]}

    def check_harm(self, rows):
        found = {row["origin"]: (length(row["intact"]), length(row["distance"])) for row in rows}
        assert found == {origin: pytest.approx(pair) for origin, pair in self.harm.items()}


def length(cell):
    return math.inf if cell is None else float(cell)


def changed_by_every_way(case, folder):
    graph, works, rings = case.graph, case.works, case.works.rings()
    edits = {"weights": works.weights, "factors": works.factors, "new_links": works.new_links}
    opening = {"link_id": works.opened, "closed": [False] * len(works.opened)}
    yield graph.changed(opening, **edits, **case.failures, without_area=rings)
    yield graph.changed(case.all_rows, without_area=case.puddles)
    yield graph.changed(works.rows(False), without_link_id=works.closed, without_nodes=works.nodes, without_area=rings)
    steps = [{name: value} for name, value in (edits | case.failures).items()] + [{"changes": opening}]
    steps += [{"without_area": puddle} for puddle in case.puddles]
    for saved in (None, case.rng.randrange(len(steps)), len(steps) - 1):
        after = graph
        for number, step in enumerate(case.rng.sample(steps, len(steps))):
            after = after.changed(**step)
            if number == saved:
                byway.build(after, method=case.rng.choice(["duan-zhang", "hubs"])).save(folder / f"{number}.byway")
                after = byway.load(folder / f"{number}.byway").graph
        yield after
    yield pickle.loads(pickle.dumps(after))
    yield byway.build(graph.changed(case.rows)).without(works.nodes, works.closed, area=rings)
    yield byway.build(graph).without(works.nodes, area=rings).changed(case.rows).changed(without_links=works.closed)
    yield byway.build(graph.changed(case.rows, without_area=rings, without_nodes=works.nodes)).without(
        links=works.closed
    )


@pytest.mark.parametrize("seed", range(16))
def test_python(seed, write, tmp_path):
    case = Case(seed, write)
    for after in changed_by_every_way(case, tmp_path):
        assert after.distances(np.array(NODES)[:, None], NODES).tolist() == case.distances
        for source, target in case.rng.sample(PAIRS, 20) + [(node, node) for node in case.works.nodes]:
            route, expected = after.route(source, target), case.distances[source][target]
            assert after.distance(source, target) == (route.length if route else math.inf) == expected
        case.check_harm(byway.impact(case.graph, changes=after, **case.points))
    oracle = byway.build(after)
    assert oracle.distances(np.array(NODES)[:, None], NODES).tolist() == case.distances
    assert [[oracle.distance(source, target) for target in NODES] for source in NODES] == case.distances
    assert all(oracle.route(node, node) is None for node in case.works.nodes)
    case.check_harm(
        byway.impact(case.graph, changes=case.rows, without_area=case.puddles, **case.failures, **case.points)
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_command_line(seed, write, cli, tmp_path):
    case = Case(seed, write)
    batch = write("source,target\n" + "".join(f"{source},{target}\n" for source, target in PAIRS), "batch.csv")
    areas = [f"--without-area={puddle}" for puddle in case.puddles]
    failures = [f"--without-node={node}" for node in case.works.nodes] + [
        f"--without-link-id={own}" for own in case.works.closed
    ]
    plain, changed = tmp_path / "plain.byway", tmp_path / "changed.byway"
    cli("build", *case.flags, "-o", plain)
    cli("build", *case.flags, "--changes", case.rows, "-o", changed)
    whole = [[*case.flags, "--changes", case.all_rows, *areas], [plain, "--changes", case.rows, *failures, *areas]]
    for asked in (*whole, [changed, *failures, *areas]):
        rows = csv.DictReader(io.StringIO(cli("query", *asked, "--batch", batch)))
        assert [float(row["distance"]) for row in rows] == [case.distances[source][target] for source, target in PAIRS]
        source, target = case.rng.choice(PAIRS)
        assert (
            length(json.loads(cli("query", *asked, source, target, "--json"))["distance"])
            == case.distances[source][target]
        )
    points = [f"--{name}={path}" for name, path in case.points.items()]
    for asked in whole:
        case.check_harm(csv.DictReader(io.StringIO(cli("impact", *asked, *points, "-o", "-"))))


@pytest.mark.parametrize("seed", range(2))
def test_http(seed, write):
    case = Case(seed, write)

    def post(path, **body):
        request = urllib.request.Request(f"{address}api/{path}", json.dumps(body).encode())
        with urllib.request.urlopen(request) as answer:
            return json.load(answer)

    with served(*case.flags, *(f"--{name}={path}" for name, path in case.points.items())) as address:
        for turn in range(8):
            case.draw()
            asked = {"changes": case.works.rows(turn % 2), "without_area": case.works.rings()}
            asked |= {} if turn % 2 else {"without_node": case.works.nodes, "without_link_id": case.works.closed}
            pairs = case.rng.sample(PAIRS, 200)
            found = post("batch", queries=[{"source": source, "target": target} for source, target in pairs], **asked)
            assert list(map(length, found["distance"])) == [case.distances[source][target] for source, target in pairs]
            assert post("route", source=pairs[0][0], target=pairs[0][1], **asked)["distance"] == found["distance"][0]
            case.check_harm(post("impact", **asked)["rows"])


@pytest.mark.parametrize("seed", range(4))
def test_each_further_failure(seed, write, cli, tmp_path):
    """A ranking and a batch fail a link as `changed` does, with what is down already."""
    case = Case(seed, write)
    down = {"changes": case.all_rows, "without_area": case.puddles}
    ranked = {row["link_id"]: row for row in byway.rank(case.graph, "links", **down)}
    byway.build(case.graph.changed(**down)).save(tmp_path / "down.byway")
    for own in case.rng.sample([own for own in ranked if own], 8):
        case.works.closed.append(own)
        net = case.works.net()
        case.works.closed.pop()
        after = [net.distances(source)[: len(NODES)] for source in NODES]
        added = [after[s][t] - case.distances[s][t] for s, t in PAIRS if case.distances[s][t] < math.inf]
        assert ranked[own]["cut_off"] == added.count(math.inf)
        assert ranked[own]["added_distance"] == sum(extra for extra in added if extra < math.inf)
        batch = write("source,target,without_link_id\n" + "".join(f"{s},{t},{own}\n" for s, t in PAIRS), "batch.csv")
        for asked in (
            [tmp_path / "down.byway"],
            [*case.flags, "--changes", case.all_rows, *(f"--without-area={one}" for one in case.puddles)],
        ):
            rows = csv.DictReader(io.StringIO(cli("query", *asked, "--batch", batch)))
            assert [float(row["distance"]) for row in rows] == [after[source][target] for source, target in PAIRS]
