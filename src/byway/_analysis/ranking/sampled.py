"""Rankings from a sample of sweeps, with standard errors."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from byway._analysis.harms import Harms, worst_first
from byway._analysis.ranking import sample_tally
from byway._analysis.ranking.draws import draw_roots
from byway._analysis.reverses import reverse_links
from byway._analysis.tally import Tally
from byway._analysis.trips import Trips
from byway._arrays import Floats, Longs
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._graph.weights import CLOSED, Scale
from byway._work.threads import in_background
from byway._work.workers import Workers

_BATCHES = 64
_MAX_BATCH = 32


class Sample:
    """Estimates for `nodes` nodes and then `links` links: all that there are, or none."""

    def __init__(self, trips: Trips, nodes: int, links: int, sweeps: int, seed: int, workers: Workers) -> None:
        self._trips, self._sweeps = trips, sweeps
        main = np.flatnonzero(trips.data.components == 0)
        main = main[np.argsort(~trips.data.transit[main], kind="stable")]
        self._surely_cut = np.zeros(nodes + links, np.int64)
        if trips.demand is None:
            for rows in _cut_from(trips.data, main[:2].tolist(), nodes, links):
                np.maximum(self._surely_cut, rows, out=self._surely_cut)
        self._mirrors = _mirror_links(trips.data) if trips.demand is None else None
        draws, self._share = draw_roots(trips, sweeps, self._mirrors is not None, seed, int(main[0]))
        self._nodes, self._draws = nodes, len(draws)
        step = min(len(draws) // _BATCHES + 1, _MAX_BATCH)
        batches = [draws[start : start + step] for start in range(0, len(draws), step)]
        self._rows = np.zeros(nodes + links, sample_tally.ESTIMATE)
        new_tally = partial(sample_tally.SampleTally, nodes=nodes, links=links)
        for results in workers.share(trips.network, "sampling", new_tally, batches, summed=True):
            while results:
                sample_tally.merge(self._rows, results.pop(0))

    def harms(self, kind: str, reverse: Longs | None) -> Harms:
        """Of "nodes" or of "links". `reverse` holds the link that closes with each link, or -1."""
        failures = slice(self._nodes) if kind == "nodes" else slice(self._nodes, None)
        rows, surely_cut = self._rows[failures], self._surely_cut[failures]
        if kind == "links" and reverse is not None:
            rows = _with_reverses(rows, reverse, mirror=False)
            surely_cut = np.maximum(surely_cut, surely_cut[reverse] * (reverse >= 0))
        elif kind == "links" and self._mirrors is not None:
            rows = _with_reverses(rows, self._mirrors, mirror=True)
        weight, distance = self._trips.scale or Scale(0), self._trips.data.scale
        cut_off, lengthened = np.maximum(rows["cut_off"], surely_cut), rows["lengthened"]
        cut_off_error = np.maximum(self._error(rows, "cut_off"), cut_off - rows["cut_off"])
        return Harms(
            worst_first(cut_off, rows["added"], lengthened),
            weight.to_floats(cut_off),
            weight.to_floats(lengthened),
            distance.to_floats(weight.to_floats(rows["added"])),
            distance.to_floats(rows["worst"]),
            np.where(rows["worst"], rows["worst_source"], -1).astype(np.int64),
            np.where(rows["worst"], rows["worst_target"], -1).astype(np.int64),
            weight.to_floats(cut_off_error),
            distance.to_floats(weight.to_floats(self._error(rows, "added"))),
            self._sweeps,
        )

    def _error(self, rows: NDArray[np.void], name: str) -> Floats:
        """As for a uniform sample drawn without replacement, which an even one does no worse than."""
        spread = np.maximum(rows[f"{name}_squares"] - rows[name] ** 2 / self._draws, 0)
        error: Floats = np.sqrt(spread * (1 - self._share) * self._draws / (self._draws - 1))
        return error


def _mirror_links(data: GraphData) -> Longs | None:
    """If the network is its own mirror image, each one-way link's reverse, or -1."""
    one_way = ~data.two_way & (data.tail != data.head)
    if not np.array_equal(data.weight[data.two_way], data.reverse_weight[data.two_way]):
        return None
    reverse, weight = reverse_links(data), np.maximum(data.weight, data.reverse_weight)
    return reverse if np.array_equal(np.where(reverse < 0, CLOSED, weight[reverse])[one_way], weight[one_way]) else None


def _with_reverses(rows: NDArray[np.void], reverse: Longs, mirror: bool) -> NDArray[np.void]:
    """Adds to each link's row its reverse's. A tree holds at most one of the two, so even the squares add up.

    A `mirror` takes the reverse's pairs for this link's own, turned round, and so gives the mean of the two.
    """
    sums = rows[reverse]
    sums[reverse < 0] = 0
    if mirror:
        sums["worst_source"], sums["worst_target"] = sums["worst_target"].copy(), sums["worst_source"].copy()
    sample_tally.merge(sums, rows)
    for name in sample_tally.SUMS if mirror else ():
        sums[name][reverse >= 0] /= 4 if name.endswith("squares") else 2
    return sums


def _cut_from(data: GraphData, roots: list[int], nodes: int, links: int) -> Iterator[Longs]:
    """How many nodes each failure cuts off from each root, and each root from, exactly.

    A failure that splits a strong component parts some node from any other one in it. The second root
    is there for the failure of the first.
    """
    everyone = np.arange(data.node_count, dtype=np.int64), np.ones(data.node_count, np.int64)
    turned = replace(data.adjacency, sides=data.adjacency.sides[::-1])
    for adjacency in (data.adjacency, turned)[: data.adjacency.side_count]:
        network = Network(adjacency)
        for root in roots:
            yield in_background(partial(Tally(network, nodes, links), [(root, *everyone)]), network.cancel)[:, 0]
