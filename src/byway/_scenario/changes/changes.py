"""A network with some of its links closed or reweighted."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from byway._core.arrays import Longs
from byway._graph.data import GraphData
from byway._graph.geo.geography import spans
from byway._graph.weights import CLOSED

_NONE: Longs = np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Changes:
    """How a graph differs from its base. Making one costs nothing for the links that stay as they are."""

    base: GraphData
    links: Longs = field(default_factory=lambda: _NONE)
    weights: Longs = field(default_factory=lambda: _NONE.reshape(0, 2))
    """A row for each link: its weight and its reverse weight, on the base's grid. A link's last row holds."""
    nodes: Longs = field(default_factory=lambda: _NONE)
    """Those that have failed. Their links are among the others."""
    areas: tuple[tuple[Any, slice], ...] = ()
    """Each area that has closed links, and their rows. A point on such a link needs to know where it is covered."""
    files: frozenset[str] = frozenset()
    """Those that the changes were read from."""

    @staticmethod
    def of(data: GraphData) -> "Changes":
        """Those that made the graph, or none."""
        changes: Changes = data.lineage.changes or Changes(data)
        return changes

    def then(self, links: Longs, weights: Longs, nodes: Longs = _NONE) -> "Changes":
        if len(self.links) or len(self.nodes):
            links, weights = np.concatenate([self.links, links]), np.concatenate([self.weights, weights])
            nodes = np.concatenate([self.nodes, nodes])
        return Changes(self.base, links, weights, nodes, self.areas, self.files)

    def weights_of(self, links: Longs) -> Longs:
        """A row for each, as they now are."""
        weights = np.empty((len(links), 2), np.int64)
        weights[:, 0], weights[:, 1] = self.base.weight[links], self.base.reverse_weight[links]
        if len(self.links):
            order, ascending = self._by_link
            rows = order[ascending.searchsorted(links, "right") - 1]
            is_changed = self.links[rows] == links
            weights[is_changed] = self.weights[rows[is_changed]]
        return weights

    def last_open(self, links: Longs) -> Longs:
        """The same, but a closed link has the weights that it had before."""
        return self._openings.weights_of(links)

    @cached_property
    def _by_link(self) -> tuple[Longs, Longs]:
        order = np.argsort(self.links, kind="stable")
        return order, self.links[order]

    @cached_property
    def _openings(self) -> "Changes":
        is_open = (self.weights != CLOSED).any(axis=1)
        return Changes(self.base, self.links[is_open], self.weights[is_open])

    @cached_property
    def naming(self) -> GraphData:
        """The graph in which to look links up by their ends: the base, unless a direction has opened since."""
        opens = (self.weights != CLOSED) & (Changes(self.base).weights_of(self.links) == CLOSED)
        return self.apply() if opens.any() else self.base

    @property
    def longest_route(self) -> float:
        """A bound on any route's exact length, which also holds if closed links open again."""
        added = np.maximum(self.weights[:, 0], self.weights[:, 1]).clip(0).sum(dtype=float) if len(self.links) else 0
        return self.base.longest_route + float(added)

    @cached_property
    def directed(self) -> bool:
        data = self.apply()
        return not (data.two_way.all() and np.array_equal(data.weight, data.reverse_weight))

    def keeping_nodes_down(self) -> "Changes":
        """Closes again the links at failed nodes, which may be new or have been given a weight."""
        return replace(self, nodes=_NONE).closing(self.nodes, _NONE)

    def closing(self, nodes: ArrayLike, links: ArrayLike) -> "Changes":
        """A failed node stays, with every link at it closed."""
        failed, closed = np.array(nodes, np.int64), np.array(links, np.int64)
        if len(failed):
            first, incident = self.base.incidence
            closed = np.append(closed, incident[spans(first[failed], first[failed + 1] - first[failed])])
        weights = np.empty((len(closed), 2), np.int64)
        weights.fill(CLOSED)
        return self.then(closed, weights, failed)

    def covering(self, area: Any, links: ArrayLike) -> "Changes":
        """Closes the links that an area touches."""
        after = self.closing(_NONE, links)
        return replace(after, areas=(*self.areas, (area, slice(len(self.links), len(after.links)))))

    def closed_links(self) -> tuple[Longs, Longs]:
        """Those that are closed as a whole, and those that areas have closed. A failed node's are not the former."""
        in_area, base = np.zeros(len(self.links), np.bool_), self.base
        for _, rows in self.areas:
            in_area[rows] = True
        is_closed = (np.maximum(self.weights, self.weights_of(self.links)) == CLOSED).all(axis=1)
        at_node = np.isin(base.tail[self.links], self.nodes) | np.isin(base.head[self.links], self.nodes)
        return self.links[is_closed & ~in_area & ~at_node], self.links[is_closed & in_area]

    def reopened(self) -> "Changes":
        """With every link that these have closed as it was before that."""
        return Changes(self.base, self.links, self.last_open(self.links))

    def apply(self) -> GraphData:
        """Nodes and links keep their numbers."""
        if not len(self.links) and not len(self.nodes) and not self.files:
            return self.base
        weight, reverse_weight = self.base.weight.copy(), self.base.reverse_weight.copy()
        weight[self.links], reverse_weight[self.links] = self.weights.T
        two_way = self.base.two_way.copy()
        is_open = np.stack([weight[self.links], reverse_weight[self.links]]) != CLOSED
        two_way[self.links] = np.where(is_open.any(axis=0), is_open.all(axis=0), two_way[self.links])
        files = self.base.files | self.files
        data = replace(self.base, weight=weight, reverse_weight=reverse_weight, two_way=two_way, files=files)
        data.lineage.changes = self
        return data


def without(data: GraphData, nodes: ArrayLike, links: ArrayLike) -> GraphData:
    return Changes.of(data).closing(nodes, links).apply()


def parent_of(data: GraphData) -> GraphData | None:
    parent: GraphData | None = data.lineage.changes.base if data.lineage.changes else data.lineage.parent
    return parent


def unchanged(data: GraphData) -> GraphData:
    """The graph as it was read. It has the same nodes, and its links are the first of this one's."""
    while (parent := parent_of(data)) is not None:
        data = parent
    return data
