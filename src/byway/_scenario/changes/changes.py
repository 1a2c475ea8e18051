"""How a network differs from the one that was read. Every way of changing it ends here."""

import weakref
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from byway._core.arrays import Longs
from byway._core.errors import InputError
from byway._graph.data import GraphData
from byway._graph.geo.geography import spans
from byway._graph.weights import CLOSED, regridded

if TYPE_CHECKING:
    from byway._scenario.areas import Area

NOTHING: Longs = np.zeros(0, np.int64)


class Weights(NamedTuple):
    links: Longs = NOTHING
    values: Longs = NOTHING.reshape(0, 2)
    """A row for each link: its weight and its reverse weight. A link's last row holds."""


@dataclass(eq=False)
class Cover:
    """An area, and the links that it touches. A point on such a link needs to know where it is covered."""

    links: Longs
    given: "Area | Callable[[], Area]"
    files: frozenset[str] = frozenset()

    @cached_property
    def area(self) -> "Area":
        return self.given() if callable(self.given) else self.given


@dataclass(eq=False)
class Changes:
    """It is never altered, and holds no earlier one. Making one costs nothing for the links that stay as they are.

    What is closed is kept apart from the weights, so a closed link keeps its weight: for the stretches of it that are
    still in use, and for when it opens again.
    """

    base: GraphData
    """The network as read, with any `Additions`. The weights are on its grid."""
    weights: Weights = field(default_factory=Weights)
    nodes: Longs = field(default_factory=lambda: NOTHING)
    """Those that have failed. Each stays, with every link at it closed."""
    closed: Longs = field(default_factory=lambda: NOTHING)
    """The links that were closed by name."""
    opened: Longs = field(default_factory=lambda: NOTHING)
    """The links that were opened by name. No area closes them, whichever came first."""
    covers: tuple[Cover, ...] = ()
    files: frozenset[str] = frozenset()
    """Those that the changes were read from."""

    @staticmethod
    def of(data: GraphData) -> "Changes":
        """Those that made the graph, or none."""
        changes: Changes = data.changes or Changes(data)
        return changes

    def __reduce__(self) -> tuple[Any, ...]:
        return Changes, tuple(getattr(self, own.name) for own in fields(self))

    def closing(self, nodes: ArrayLike, links: ArrayLike, covers: tuple[Cover, ...] = ()) -> "Changes":
        failed, closed = _joined(self.nodes, nodes), _joined(self.closed, links)
        files = self.files.union(*(cover.files for cover in covers)) if covers else self.files
        return Changes(self.base, self.weights, failed, closed, self.opened, self.covers + covers, files)

    def opening(self, links: Longs) -> "Changes":
        return replace(self, closed=np.setdiff1d(self.closed, links), opened=np.union1d(self.opened, links))

    def reweighted(self, links: Longs, values: Longs) -> "Changes":
        if len(self.weights.links):
            kept = ~np.isin(self.weights.links, links)
            links, values = np.append(self.weights.links[kept], links), np.vstack([self.weights.values[kept], values])
        return Changes(self.base, Weights(links, values), self.nodes, self.closed, self.opened, self.covers, self.files)

    def weights_of(self, links: Longs) -> Longs:
        """A row for each, as it would be if nothing were closed."""
        values = np.empty((len(links), 2), np.int64)
        values[:, 0], values[:, 1] = self.base.weight[links], self.base.reverse_weight[links]
        if len(self.weights.links):
            rows = self._order[self.weights.links.searchsorted(links, "right", self._order) - 1]
            is_changed = self.weights.links[rows] == links
            values[is_changed] = self.weights.values[rows[is_changed]]
        return values

    @cached_property
    def _order(self) -> Longs:
        return np.argsort(self.weights.links)

    @property
    def covered(self) -> Longs:
        """The links that the areas close."""
        if not self.covers:
            return NOTHING
        return np.setdiff1d(np.concatenate([cover.links for cover in self.covers]), self.opened)

    @cached_property
    def effective(self) -> Weights:
        """Of all links that differ from the base's, the closed ones too."""
        closed = np.append(self.closed, self.covered) if self.covers else self.closed
        if len(self.nodes):
            first, incident = self.base.incidence
            closed = np.append(closed, incident[spans(first[self.nodes], first[self.nodes + 1] - first[self.nodes])])
        if not len(closed):
            return self.weights
        values = np.empty((len(closed), 2), np.int64)
        values.fill(CLOSED)
        if not len(self.weights.links):
            return Weights(closed, values)
        return Weights(np.append(self.weights.links, closed), np.vstack([self.weights.values, values]))

    @cached_property
    def without_closures(self) -> GraphData:
        links, values = self.weights
        if not len(links):
            return self.base
        two_way = self.base.two_way.copy()
        two_way[links] = np.where((values != CLOSED).any(axis=1), (values != CLOSED).all(axis=1), two_way[links])
        return self._graph(self.weights, two_way=two_way)

    @property
    def routed(self) -> "Changes":
        """The same changes to the base's `routed` graph."""
        return self._split if self.base.turns else self

    @cached_property
    def _split(self) -> "Changes":
        junctions = self.base.junctions
        links, rows = junctions.copies(self.weights.links)
        weights = Weights(links, junctions.sided(links, self.weights.values[rows]))
        closed = junctions.copies(np.append(self.closed, self.covered))[0]
        return Changes(self.base.routed, weights, junctions.ports(self.nodes)[0], closed)

    @cached_property
    def newly_open(self) -> Longs:
        """The links that lead a way in which the base's do not."""
        links, values = self.weights
        return np.compress(((values != CLOSED) & (Changes(self.base).weights_of(links) == CLOSED)).any(axis=1), links)

    @property
    def naming(self) -> GraphData:
        """The graph in which to look links up by their ends."""
        return self.without_closures if len(self.weights.links) and len(self.newly_open) else self.base

    @property
    def longest_route(self) -> float:
        """A bound on any route's exact length, which also holds if closed links open again."""
        links, values = self.weights
        added = np.maximum(values[:, 0], values[:, 1]).clip(0).sum(dtype=float) if len(links) else 0
        return self.base.longest_route + float(added)

    def apply(self) -> GraphData:
        """The graph with arrays of its own; the same one for as long as it is in use. It keeps its numbers."""
        if not (len(self.effective.links) or len(self.nodes) or len(self.opened) or self.covers or self.files):
            return self.base
        data: GraphData | None = vars(self).get("_applied", lambda: None)()
        if data is None:
            own = {"two_way": self.without_closures.two_way, "files": self.base.files | self.files}
            data = self._graph(self.effective, changes=self, **own)
            self._applied = weakref.ref(data)
        return data

    def _graph(self, weights: Weights, **others: Any) -> GraphData:
        along, back = self.base.weight.copy(), self.base.reverse_weight.copy()
        along[weights.links], back[weights.links] = weights.values.T
        return replace(self.base, weight=along, reverse_weight=back, original=self.base.as_read, **others)

    def aligned_with(self, later: "Changes") -> "Changes":
        """The same network on the links and the grid of a `later` version, whose new links it has closed."""
        if later.base is self.base:
            return self
        check_version(self.base, later.base)
        own, count = self.without_closures, self.base.link_count
        wanted = regridded(np.column_stack([own.weight, own.reverse_weight]), own.scale, later.base.scale)
        links = np.flatnonzero((wanted != Changes(later.base).weights_of(np.arange(count))).any(axis=1))
        closed = np.append(self.closed, np.arange(count, later.base.link_count))
        return replace(self, base=later.base, weights=Weights(links, wanted[links]), closed=closed)


def check_version(before: GraphData, after: GraphData) -> None:
    """Refuses a graph that is no changed version of the other."""
    ratio = float(max(before.scale.step, after.scale.step) / min(before.scale.step, after.scale.step))
    is_version = (before.labels is after.labels or before.labels.values == after.labels.values) and all(
        own is other or np.array_equal(own, other[: len(own)])
        for own, other in ((before.tail, after.tail), (before.head, after.head), (before.transit, after.transit))
    )
    is_too_coarse = after.scale.step > before.as_read.scale.step * (1 + 1e-12)
    if not is_version or is_too_coarse or abs(ratio / round(ratio) - 1) > 1e-12:
        raise InputError("the changes are a graph that was not made from this one; make it with graph.changed(...).")


def _joined(earlier: Longs, later: Any) -> Longs:
    if not len(later):
        return earlier
    return np.union1d(earlier, later) if len(earlier) else np.array(later, np.int64)
