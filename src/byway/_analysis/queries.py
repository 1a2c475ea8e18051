"""The questions of the command line and the server, put to an index or straight to a graph."""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from byway._analysis.columns import or_none, own_ids
from byway._api.graph import Graph, data_of, paths_of
from byway._api.oracle import Oracle, indexed_graph
from byway._api.table import Table, on_map
from byway._core.arrays import Floats, Longs
from byway._core.errors import TooLargeError
from byway._core.work.progress import stage
from byway._core.work.workers import Workers
from byway._io.writing.tables import Cells
from byway._oracle.search.paths import IndexedPaths, Paths
from byway._scenario.changes.directions import reverse_links, with_reverses
from byway._scenario.references import NONE
from byway._scenario.scenario import Scenario

if TYPE_CHECKING:
    from byway._scenario.batch import Batch

_WORTH_A_SWEEP = 12
_NODES_PER_INDEX = 4_000_000


class Queries:
    """Takes node and link numbers, and answers with labels."""

    def __init__(self, network: Graph | Oracle) -> None:
        self._oracle = network if isinstance(network, Oracle) else None
        self.graph = indexed_graph(network) if isinstance(network, Oracle) else network
        self.has_index, self._intact, self._data = self._oracle is not None, paths_of(self.graph), data_of(self.graph)

    def ask(
        self, source: int, target: int, scenario: Scenario, route: bool = False, profile: bool = False
    ) -> dict[str, Any]:
        data, paths, links = scenario.changed.base, self._intact.under(scenario), scenario.links
        self._intact.check_source(source)
        answer: dict[str, Any] = {
            "source": data.labels.pick([source])[0],
            "target": data.labels.pick([target])[0],
            "without_nodes": data.labels.pick(scenario.nodes),
            "without_links": links,
            "distance": paths.distance(source, target),
            "intact": self._intact.distance(source, target),
        }
        if route:
            found = paths.route(source, target)
            answer |= {"route": found and data.labels.pick(found[1]), "links": found and found[2]}
        if profile:
            answer["profile"] = steps = self._steps(source, target)
            if route and steps and scenario.after is scenario.before:  # of several equal routes, show the profiled one
                answer["route"] = [answer["source"], *(step["node"] for step in steps[1::2]), answer["target"]]
                answer["links"] = [step["link"] for step in steps[::2]]
        if data.link_names:
            named = [*links, *(answer.get("links") or ()), *(step["link"] for step in answer.get("profile", [])[::2])]
            answer["link_ids"] = {str(link): data.link_names[link] for link in named}
        return answer

    def _steps(self, source: int, target: int) -> list[dict[str, Any]]:
        """The distance without each link and inner node of the intact route, in route order."""
        from byway._analysis.vickrey import sweep_route

        labels, scale = self._data.labels.values, self._data.scale
        if self._oracle is not None:
            ends = labels[source], labels[target]
            route, found = self._oracle.route(*ends), self._oracle.profile(*ends)
            pairs = zip(route.links, route.nodes[1:], strict=True) if route else ()
            rows = [(link, found.links[link], node, found.nodes.get(node)) for link, node in pairs]
        else:
            length, steps = sweep_route(self._data, source, target)

            def distance(excess: int | None) -> float:
                return scale.to_float(None if excess is None or length is None else length + excess)

            rows = [
                (own.link, distance(own.without_link), labels[own.node], distance(own.without_node)) for own in steps
            ]
        both = (({"link": link, "distance": one}, {"node": node, "distance": other}) for link, one, node, other in rows)
        return [step for pair in both for step in pair][:-1]

    def ask_batch(self, batch: "Batch", scenario: Scenario, two_way: bool | None, workers: Workers) -> Table:
        """The scenario holds for every question, beside its own failures."""
        none, data, after = np.full(len(batch.sources), NONE), scenario.changed.apply(), scenario.after
        nodes, links = (none if failures is None else failures for failures in (batch.nodes, batch.links))
        reverses = np.append(reverse_links(after, two_way), NONE)[links] if (links != NONE).any() else none
        questions = np.stack([batch.sources, batch.targets, nodes, links, reverses]).astype(np.int64)
        paths, has_own = self._intact.under(scenario), (nodes != NONE) | (links != NONE)
        for source in np.flatnonzero(np.bincount(batch.sources)).tolist() if self.has_index else ():
            self._intact.check_source(source)
        intact = self._intact.distances(questions[0], questions[1], workers)
        distance = intact.copy()
        if after is not scenario.before:
            distance[~has_own] = paths.distances(questions[0, ~has_own], questions[1, ~has_own], workers)
            paths = Paths(after)
        distance[has_own] = _under_own_failures(paths, questions[:, has_own], workers)
        for row, together in batch.together.items():
            distance[row] = _alone(
                paths, *questions[:3, row].tolist(), with_reverses(after, np.array(together), two_way)
            )
        columns: dict[str, Cells] = {
            "source": data.labels.take(batch.sources),
            "target": data.labels.take(batch.targets),
        }
        columns |= {} if batch.nodes is None else {"without_node": data.labels.take(nodes)}
        own = {} if batch.links is None else {"without_link": or_none(links)} | own_ids(data, links)
        columns |= {name: own.pop(name) for name in ("without_link", "link_id") if name in own}
        table = Table(columns | {"distance": distance, "intact": intact} | own)
        return on_map(table, data, pairs=(batch.sources, batch.targets))


def _under_own_failures(paths: Paths, questions: Longs, workers: Workers) -> Floats:
    """The rows of `questions` are the sources, the targets, the nodes, the links and those links' reverses."""
    if isinstance(paths, IndexedPaths):
        return _from_tables(paths, questions)
    answers = np.full(questions.shape[1], np.nan)
    with stage(workers.progress, "answering", len(answers)) as advance:
        with suppress(TooLargeError):
            for rows, indexed in _passing_indexes(Graph(paths), questions[0], workers.threads):
                answers[rows] = _from_tables(indexed, questions[:, rows])
                advance(len(rows))
        for row in np.flatnonzero(np.isnan(answers)):
            answers[row] = _alone(paths, *questions[:3, row].tolist(), questions[3:, row])
            advance(1)
    return answers


def _passing_indexes(graph: Graph, sources: Longs, threads: int) -> Iterator[tuple[Longs, Any]]:
    """Run-length indexes of the sources that have many rows, a few at a time, each with those rows."""
    from byway._api.build import build

    busy, step = (
        np.flatnonzero(np.bincount(sources) >= _WORTH_A_SWEEP),
        _NODES_PER_INDEX // max(graph.node_count, 1) + 1,
    )
    for group in (busy[start : start + step] for start in range(0, len(busy), step)):
        oracle = build(graph, sources=data_of(graph).labels.take(group), threads=threads)
        yield np.flatnonzero(np.isin(sources, group)), paths_of(indexed_graph(oracle))


def _from_tables(paths: IndexedPaths, questions: Longs) -> Floats:
    """A route uses at most one direction of a link, so the worse of the two failures is that of both."""
    sources, targets, nodes, *links = np.ascontiguousarray(questions)
    answers = paths.look_up(sources, targets, nodes, False)
    for own in (own for own in links if (own != NONE).any()):
        answers = np.maximum(answers, paths.look_up(sources, targets, own, True))
    are_sets = (nodes != NONE) & (links[0] != NONE)
    if paths.base.turns:  # at a restricted junction, a route may well go along a road and back
        are_sets |= (links[1] != NONE) & paths.base.junctions.touches[links[0]]
    for row in np.flatnonzero(are_sets):
        answers[row] = _alone(paths, *questions[:3, row].tolist(), questions[3:, row])
    return answers


def _alone(paths: Paths, *question: Any) -> float:
    source, target, node, links = question
    scenario = Scenario(paths.changes, paths.changes, [node] * (node != NONE), links[links != NONE])
    return paths.under(scenario).distance(source, target)
