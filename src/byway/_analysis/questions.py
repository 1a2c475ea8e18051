"""The questions of the command line and the server, put to an index or straight to a graph."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from byway._analysis.columns import own_ids
from byway._analysis.vickrey import sweep_route
from byway._api.build import build
from byway._api.graph import Graph
from byway._api.oracle import Oracle, router_of
from byway._api.results import Profile
from byway._api.table import Cells, Table
from byway._arrays import Floats, Longs
from byway._errors import TooLargeError
from byway._reading.node_lists import NONE, Batch
from byway._search.router import Router
from byway._work.progress import Progress, stage

_WORTH_A_SWEEP = 12
_NODES_PER_INDEX = 4_000_000


class Questions:
    """Takes node and link numbers, and answers with labels. One question about a graph is one plain search."""

    def __init__(self, network: Graph | Oracle) -> None:
        self._oracle = network if isinstance(network, Oracle) else None
        self.has_index = self._oracle is not None
        self._router = router_of(network)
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
        labels = self.data.labels
        answer: dict[str, Any] = {
            "source": labels.values[source],
            "target": labels.values[target],
            "without_nodes": labels.pick(nodes),
            "without_links": list(links),
            "distance": self._router.distance(source, target, nodes, links),
            "intact": self._router.distance(source, target, [], []),
        }
        if route:
            found = self._router.route(source, target, nodes, links)
            answer |= {"route": found and found.nodes, "links": found and found.links}
        if profile:
            answer["profile"] = steps = self._steps(source, target)
            if route and steps and not nodes and not links:  # of several equal routes, show the one that is profiled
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
        labels, scale = self.data.labels.values, self.data.scale
        if self._oracle is not None:
            return self._oracle.profile(labels[source], labels[target])
        length, steps = sweep_route(self.data, source, target)

        def distance(excess: int | None) -> float:
            return scale.to_float(None if excess is None or length is None else length + excess)

        nodes = {labels[step.node]: distance(step.without_node) for step in steps[:-1]}
        return Profile(distance(0), nodes, {step.link: distance(step.without_link) for step in steps})

    def ask_batch(self, batch: Batch, threads: int | None = 1, progress: Progress = None) -> Table:
        none = np.full(len(batch.sources), NONE)
        nodes, links = (none if failures is None else failures for failures in (batch.nodes, batch.links))
        questions = np.stack([batch.sources, batch.targets, nodes, links])
        if self._oracle is None:
            intact, distance = self._from_graph(questions, threads, progress)
        else:
            intact, distance = _from_tables(self._router, questions)
        labels = self.data.labels
        columns: dict[str, Cells] = {
            "source": labels.pick(batch.sources.tolist()),
            "target": labels.pick(batch.targets.tolist()),
        }
        if batch.nodes is not None:
            columns["without_node"] = labels.pick_or_none(nodes.tolist())
        if batch.links is not None:
            columns["without_link"] = [None if link == NONE else link for link in links.tolist()]
            columns |= own_ids(self.data, links.tolist())
        return Table(columns | {"distance": distance, "intact": intact})

    def _from_graph(self, questions: Longs, threads: int | None, progress: Progress) -> Floats:
        """A source with many questions gets a passing run-length index. The others are searched one by one."""
        answers = np.full((2, questions.shape[1]), np.nan)
        busy = np.flatnonzero(np.bincount(questions[0]) >= _WORTH_A_SWEEP)
        step = _NODES_PER_INDEX // max(self.data.node_count, 1) + 1
        with stage(progress, "answering", questions.shape[1]) as advance:
            with suppress(TooLargeError):
                for group in (busy[start : start + step] for start in range(0, len(busy), step)):
                    oracle = build(Graph(self.data), sources=self.data.labels.pick(group.tolist()), threads=threads)
                    rows = np.flatnonzero(np.isin(questions[0], group))
                    answers[:, rows] = _from_tables(router_of(oracle), questions[:, rows])
                    advance(len(rows))
            for row in np.flatnonzero(np.isnan(answers[0])):
                source, target, node, link = questions[:, row].tolist()
                answers[0, row] = self._router.distance(source, target, [], [])
                answers[1, row] = self._router.distance(
                    source, target, [node] * (node != NONE), [link] * (link != NONE)
                )
                advance(1)
        return answers


def _from_tables(router: Router, questions: Longs) -> Floats:
    """The intact distances, and the distances under failure."""
    sources, targets, nodes, links = np.ascontiguousarray(questions, np.int64)
    intact = router.distances(sources, targets, np.full(len(sources), NONE, np.int64), False)
    by_node, by_link = router.distances(sources, targets, nodes, False), router.distances(sources, targets, links, True)
    distance = np.where(links == NONE, by_node, by_link)
    for row in np.flatnonzero((nodes != NONE) & (links != NONE)):
        distance[row] = router.distance(sources[row], targets[row], [nodes[row]], [links[row]])
    return np.stack([intact, distance])
