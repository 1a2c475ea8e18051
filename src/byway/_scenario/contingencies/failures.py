"""The failures to try, each a set of nodes and links."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from byway._core.arrays import Flags, Longs
from byway._scenario.contingencies.groups import Groups


class Failures(NamedTuple):
    """Row f of `first` says where the nodes and the links of failure f start."""

    first: Longs
    nodes: Longs
    links: Longs

    @classmethod
    def every(cls, node_count: int, reverse: Longs, groups: Groups | None) -> "Failures":
        """Each link, then each node, then each group. A link takes its `reverse` with it, if it has one."""
        pairs = np.column_stack([np.arange(len(reverse)), reverse])
        nodes, links = np.arange(node_count, dtype=np.int64), pairs[pairs >= 0]
        first = np.zeros((len(reverse) + node_count + 1, 2), np.int64)
        first[len(reverse) + 1 :, 0], first[1 : len(reverse) + 1, 1] = 1, 1 + (reverse >= 0)
        first = first.cumsum(axis=0)
        if groups is not None:
            groups = groups.with_reverses(reverse)
            is_node = groups.failures < node_count
            stops = np.append(0, is_node.cumsum())[groups.first[1:]]
            first = np.vstack([first, first[-1] + np.column_stack([stops, groups.first[1:] - stops])])
            nodes, links = (
                np.append(nodes, groups.failures[is_node]),
                np.append(links, groups.failures[~is_node] - node_count),
            )
        return cls(np.ascontiguousarray(first), nodes, links.astype(np.int64))

    @classmethod
    def one(cls, nodes: Sequence[int], links: Sequence[int], reverse: Longs) -> "Failures":
        failed, closed = np.unique(np.array(nodes, np.int64)), np.array(links, np.int64)
        closed = np.setdiff1d(np.concatenate([closed, reverse[closed]]), [-1])
        return cls(np.array([[0, 0], [len(failed), len(closed)]], np.int64), failed, closed)

    @classmethod
    def of_links(cls, rows: Longs) -> "Failures":
        """Each row holds the links of one failure."""
        first = np.outer(np.arange(len(rows) + 1), [0, rows.shape[1]]).astype(np.int64)
        return cls(first, np.zeros(0, np.int64), rows.ravel())

    def spans(self, batch: Longs) -> Iterator[tuple[Any, Any]]:
        return zip(self.first[batch].tolist(), self.first[batch + 1].tolist(), strict=True)

    def holding(self, nodes: Flags, links: Flags) -> Flags:
        """Which failures hold any of the flagged nodes or links."""
        before = [np.concatenate([[0], np.cumsum(flags)]) for flags in (nodes[self.nodes], links[self.links])]
        held: Flags = np.diff(before[0][self.first[:, 0]] + before[1][self.first[:, 1]]) > 0
        return held
