"""The paper's parameters L and L'."""

import math
from typing import NamedTuple


class PartSizes(NamedTuple):
    """How finely trees are split. Any values give exact answers; they trade space against speed."""

    coarse: int
    """L: first-level parts have fewer nodes than this."""
    fine: int
    """L': second-level parts have fewer nodes than this. From 2 to 57, and at most L."""
    fine_reach: int
    """A fine mark stores every failure within this many hops of either end of its route. At least 2L'."""

    @property
    def low(self) -> int:
        """On a route of up to this many hops, a query needs no tables (ii), (iii) and (vi), and no coarse level."""
        return min(self.coarse, 2 * self.fine_reach)

    @classmethod
    def for_graph(cls, node_count: int) -> "PartSizes":
        """The paper's log² n and (log log n)², with constants chosen by measurement."""
        log = math.log2(max(node_count, 16))
        fine = round(0.65 * math.log2(log) ** 2)
        return cls(round(log**2), fine, 8 * fine)
