"""The questions of the command line and the server, put to an index or straight to a graph."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from byway._analysis.columns import own_ids
from byway._api.graph import Graph
from byway._api.oracle import Oracle, router_of
from byway._api.results import Profile
from byway._api.table import Table, on_map
from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import TooLargeError
from byway._core.work.progress import Progress, stage
from byway._core.work.threads import thread_count
from byway._core.work.workers import Workers
from byway._io.writing.tables import Cells
from byway._oracle.search.distances import lengths_between
from byway._oracle.search.router import Router
from byway._scenario.changes.changes import Changes
from byway._scenario.closures import Closures
from byway._scenario.references import NONE

if TYPE_CHECKING:
    from byway._scenario.batch import Batch

_WORTH_A_SWEEP = 12
_NODES_PER_INDEX = 4_000_000


class Queries:
    """Takes node and link numbers, and answers with labels."""

    def __init__(self, network: Graph | Oracle, changes: Changes | None = None) -> None:
        """Every failure comes on top of the `changes`, and `data` has their new links."""
        self._oracle = network if isinstance(network, Oracle) else None
        self.has_index = self._oracle is not None
        self._intact = router_of(network)
        self._router = self._intact if changes is None else Router(changes.apply())
        self.data = self._router.data

    def ask(
        self,
        source: int,
        target: int,
        nodes: Sequence[int],
        links: Sequence[int],
        route: bool = False,
        profile: bool = False,
    ) -> dict[str, Any]:
        labels, router = self.data.labels, self._router
        answer: dict[str, Any] = {
            "source": labels.pick([source])[0],
            "target": labels.pick([target])[0],
            "without_nodes": labels.pick(nodes),
            "without_links": list(links),
            "distance": router.distance(source, target, nodes, links),
            "intact": self._intact.distance(source, target, [], []),
        }
        if route:
            found = router.route(source, target, nodes, links)
            answer |= {"route": found and found.nodes, "links": found and found.links}
        if profile:
            answer["profile"] = steps = self._steps(source, target)
            if (
                route and steps and not nodes and not links and router is self._intact
            ):  # of several equal routes, show the one that is profiled
                answer["route"] = [answer["source"], *(step["node"] for step in steps[1::2]), answer["target"]]
                answer["links"] = [step["link"] for step in steps[::2]]
        if self.data.link_names:
            named = [*links, *(answer.get("links") or ()), *(step["link"] for step in answer.get("profile", [])[::2])]
            answer["link_ids"] = {str(link): self.data.link_names[link] for link in named}
        return answer

    def _steps(self, source: int, target: int) -> list[dict[str, Any]]:
        """The distance without each link and inner node of the intact route, in route order."""
        found = self._profile(source, target)
        steps: list[dict[str, Any]] = [{}] * max(2 * len(found.links) - 1, 0)
        steps[0::2] = [{"link": link, "distance": distance} for link, distance in found.links.items()]
        steps[1::2] = [{"node": node, "distance": distance} for node, distance in found.nodes.items()]
        return steps

    def _profile(self, source: int, target: int) -> Profile:
        from byway._analysis.vickrey import sweep_route

        labels, scale = self.data.labels.values, self._intact.data.scale
        if self._oracle is not None:
            return self._oracle.profile(labels[source], labels[target])
        length, steps = sweep_route(self._intact.data, source, target)

        def distance(excess: int | None) -> float:
            return scale.to_float(None if excess is None or length is None else length + excess)

        nodes = {labels[step.node]: distance(step.without_node) for step in steps[:-1]}
        return Profile(distance(0), nodes, {step.link: distance(step.without_link) for step in steps})

    def ask_batch(
        self, batch: "Batch", threads: int | None = 1, progress: Progress = None, closures: Closures | None = None
    ) -> Table:
        """`closures` hold for every question, beside its own failures."""
        none = np.full(len(batch.sources), NONE)
        nodes, links = (none if failures is None else failures for failures in (batch.nodes, batch.links))
        questions = np.stack([batch.sources, batch.targets, nodes, links])
        workers = Workers(thread_count(threads), progress)
        if closures or self._router is not self._intact:
            intact, distance = self._under(questions, closures or Closures.of(self.data), workers)
        else:
            intact, distance = self._answer(questions, workers)
        for row, together in batch.together.items():
            source, target, node = questions[:3, row].tolist()
            failed = [*(closures.nodes if closures else ()), *[node] * (node != NONE)]
            closed = [*(closures.links if closures else ()), *together]
            distance[row] = self._router.distance(source, target, failed, closed)
        labels = self.data.labels
        columns: dict[str, Cells] = {
            "source": labels.take(batch.sources),
            "target": labels.take(batch.targets),
        }
        if batch.nodes is not None:
            columns["without_node"] = labels.take(nodes)
        if batch.links is not None:
            columns["without_link"] = [None if link == NONE else link for link in links.tolist()]
        own = {} if batch.links is None else own_ids(self.data, links.tolist())
        columns |= {"link_id": own["link_id"]} if "link_id" in own else {}
        table = Table(columns | {"distance": distance, "intact": intact} | own)
        return on_map(table, self.data, pairs=(batch.sources, batch.targets))

    def _under(self, questions: Longs, closures: Closures, workers: Workers) -> Floats:
        """The same as `_answer`, with closures that all the questions share."""
        sources, targets = np.ascontiguousarray(questions[:2], np.int64)
        answers, has_own = np.empty((2, len(sources))), (questions[2:] != NONE).any(axis=0)
        answers[0] = self._intact.distances_without((sources, targets), [], [], Changes.of(self._intact.data), workers)
        changes = Changes.of(self.data).closing(closures.nodes, closures.links)
        ends = sources[~has_own], targets[~has_own]
        answers[1, ~has_own] = self._router.distances_without(ends, closures.nodes, closures.links, changes, workers)
        if has_own.any():
            answers[1, has_own] = Queries(Graph(changes))._answer(questions[:, has_own], workers)[1]
        answers[1, np.isin(sources, closures.nodes)] = np.inf
        return answers

    def _answer(self, questions: Longs, workers: Workers) -> Floats:
        """The intact distances, and the distances under failure."""
        if self._oracle is not None:
            return _from_tables(self._router, questions)
        answers = np.full((2, questions.shape[1]), np.nan)
        has_failure = (questions[2:] != NONE).any(axis=0)
        with stage(workers.progress, "answering", int(has_failure.sum())) as advance:
            with suppress(TooLargeError):
                for rows, router in self._passing_indexes(questions[0], has_failure, workers.threads):
                    answers[:, rows] = _from_tables(router, questions[:, rows])
                    advance(len(rows))
            for row in np.flatnonzero(np.isnan(answers[1]) & has_failure):
                source, target, node, link = questions[:, row].tolist()
                answers[1, row] = self._router.distance(
                    source, target, [node] * (node != NONE), [link] * (link != NONE)
                )
                advance(1)
        rest = np.isnan(answers[0])
        sources, targets = np.ascontiguousarray(questions[:2, rest], np.int64)
        answers[0, rest] = self.data.scale.to_floats(lengths_between(Changes.of(self.data), sources, targets, workers))
        answers[1, ~has_failure] = answers[0, ~has_failure]
        return answers

    def _passing_indexes(self, sources: Longs, wanted: Flags, threads: int) -> Iterator[tuple[Longs, Router]]:
        """Run-length indexes of the sources that have many wanted rows, a few at a time, each with those rows."""
        from byway._api.build import build

        busy = np.flatnonzero(np.bincount(sources[wanted]) >= _WORTH_A_SWEEP)
        step = _NODES_PER_INDEX // max(self.data.node_count, 1) + 1
        for group in (busy[start : start + step] for start in range(0, len(busy), step)):
            oracle = build(Graph(self.data), sources=self.data.labels.take(group), threads=threads)
            yield np.flatnonzero(np.isin(sources, group) & wanted), router_of(oracle)


def _from_tables(router: Router, questions: Longs) -> Floats:
    """The intact distances, and the distances under failure."""
    sources, targets, nodes, links = np.ascontiguousarray(questions, np.int64)
    intact = router.distances(sources, targets, np.full(len(sources), NONE, np.int64), False)
    by_node, by_link = router.distances(sources, targets, nodes, False), router.distances(sources, targets, links, True)
    distance = np.where(links == NONE, by_node, by_link)
    for row in np.flatnonzero((nodes != NONE) & (links != NONE)):
        distance[row] = router.distance(sources[row], targets[row], [nodes[row]], [links[row]])
    return np.stack([intact, distance])
