"""Rankings from a sample of sweeps, with standard errors."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Floats, Longs
from byway._core.work.workers import Workers
from byway._graph.data import GraphData
from byway._graph.weights import CLOSED, Scale
from byway._routing.shortest import sample_tally
from byway._routing.shortest.cuts import guess_cuts
from byway._routing.shortest.draws import draw_roots
from byway._routing.shortest.harms import Harms, worst_first
from byway._scenario.changes.changes import Changes
from byway._scenario.changes.directions import reverse_links
from byway._scenario.trips.trips import Trips

_BATCHES = 64
_MAX_BATCH = 32


class Sample:
    """Estimates for `nodes` nodes and then `links` links: all that there are, or none."""

    def __init__(self, trips: Trips, nodes: int, links: int, sweeps: int, seed: int, workers: Workers) -> None:
        self._trips, self._sweeps = trips, sweeps
        self._cuts = guess_cuts(trips.data, nodes, links) if trips.demand is None else None
        self._mirrors = _mirror_links(trips.data) if trips.demand is None else None
        draws, self._share = draw_roots(trips, sweeps, self._mirrors is not None, seed)
        self._nodes, self._draws = nodes, len(draws)
        step = min(len(draws) // _BATCHES + 1, _MAX_BATCH)
        batches = [draws[start : start + step] for start in range(0, len(draws), step)]
        self._rows = np.zeros(nodes + links, sample_tally.ESTIMATE)
        new_tally = partial(sample_tally.SampleTally, nodes=nodes, links=links, cuts=self._cuts and self._cuts[:2])
        for results in workers.share(trips.graph.network, "sampling", new_tally, batches, summed=True):
            while results:
                sample_tally.merge(self._rows, results.pop(0))

    def harms(self, kind: str, reverse: Longs | None) -> Harms:
        """Of "nodes" or of "links". `reverse` holds the link that closes with each link, or -1."""
        failures = slice(self._nodes) if kind == "nodes" else slice(self._nodes, None)
        rows = self._rows[failures]
        reverse = reverse if kind == "links" and reverse is not None and (reverse >= 0).any() else None
        if reverse is not None:
            rows = _with_reverses(rows, reverse, mirror=False)
        elif kind == "links" and self._mirrors is not None:
            rows = _with_reverses(rows, self._mirrors, mirror=True)
        weight, distance = self._trips.scale or Scale(0), self._trips.data.scale
        (cut_off, cut_off_error), lengthened = self._cut_off(rows, failures, reverse), rows["lengthened"]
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

    def _cut_off(self, rows: NDArray[np.void], failures: slice, reverse: Longs | None) -> tuple[Floats, Floats]:
        """With its standard error, which allows for the pairs among a few nodes that the sample may have passed by."""
        if self._cuts is None:
            return rows["cut_off"], self._error(rows, "cut_off")
        known = np.stack([part[failures] for part in (self._cuts.total, self._cuts.least, self._cuts.behind)])
        total, least, behind = known if reverse is None else known + known[:, reverse] * (reverse >= 0)
        cut_off = np.maximum(np.rint(total + rows["cut_off"]), least)
        unseen = np.minimum(behind, 1 / self._share) ** 2 * (1 - self._share)
        return cut_off, np.hypot(self._error(rows, "cut_off"), unseen)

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
    reverse, weight = reverse_links(Changes.of(data), True), np.maximum(data.weight, data.reverse_weight)
    return reverse if np.array_equal(np.where(reverse < 0, CLOSED, weight[reverse])[one_way], weight[one_way]) else None


def _with_reverses(rows: NDArray[np.void], reverse: Longs, mirror: bool) -> NDArray[np.void]:
    """Adds to each link's row its reverse's. A tree holds at most one of the two, so their squares add up too.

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
