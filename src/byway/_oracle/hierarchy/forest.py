"""A forest in preorder that finds common ancestors in O(1), in linear space."""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import INF, floor_log2, i64, power, status
from cython.cimports.byway._core.native.memory import Workspace, address_of, ints_of
from cython.cimports.byway._oracle.hierarchy.forest import SPAN_BITS, Node, key_of

from byway._core.arrays import Ints


@cython.final
@cython.cclass
class Forest(Workspace):
    def __init__(self, depths: Ints) -> None:
        """The nodes' depths, in preorder, are the whole shape."""
        depths = np.ascontiguousarray(depths, np.int32)
        if np.any(depths < 0) or np.any(np.diff(depths, prepend=-1) > 1):
            raise ValueError("these are not the depths of a forest")
        self.count = len(depths)
        self._memory = np.zeros((self.count + 1) * cython.sizeof(Node), np.uint8)  # NumPy asks for huge pages
        self.nodes = cython.cast(cython.pointer[Node], address_of(self._memory))
        given = ints_of(depths)
        for node in range(self.count):
            self.nodes[node].depth = given[node]
        self._spans = (self.count >> SPAN_BITS) + 1
        self._least = self.new_longs(self._spans * (floor_log2(self._spans) + 1))
        self._link()
        self._tabulate()

    def sizes(self) -> Ints:
        """Of the subtrees."""
        sizes = np.empty(self.count, np.int32)
        cells = ints_of(sizes)
        for node in range(self.count):
            cells[node] = self.nodes[node].stop - node
        return sizes

    def _link(self) -> status:
        """One more node, a root, closes all subtrees."""
        nodes = self.nodes
        for node in range(self.count + 1):
            parent: i64 = node - 1
            while parent >= 0 and nodes[parent].depth >= nodes[node].depth:
                nodes[parent].stop = node
                parent = nodes[parent].parent
            nodes[node].parent = parent
            nodes[node].top = nodes[parent].top if 0 <= parent == node - 1 else node
            nodes[node].label = nodes[node - 1].label + nodes[node - 1].depth + 1 if node else 0

    def _tabulate(self) -> status:
        for span in range(self._spans):
            start, stop = span << SPAN_BITS, min((span + 1) << SPAN_BITS, self.count)
            least: i64 = INF
            for node in range(start, stop):
                least = min(least, key_of(self.nodes + node))
                self.nodes[node].before = least
            self._least[span], least = least, INF
            for node in range(stop - 1, start - 1, -1):
                self.nodes[node].after = least
                least = min(least, key_of(self.nodes + node))
        for level in range(floor_log2(self._spans)):
            row = self._least + level * self._spans
            for span in range(self._spans - power(level)):
                row[self._spans + span] = min(row[span], row[span + power(level)])
