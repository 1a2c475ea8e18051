"""The Bernstein-Karger oracle: O(n² log n) space, and at most 14 reads a query after the on-route test.

Its tables come from `_failures.appendix`.
"""

from typing import Any

import cython
from cython.cimports.byway._core.native.core import FORWARD, REVERSE, i64, status
from cython.cimports.byway._core.storage.columns import block_at, expect
from cython.cimports.byway._oracle.failures.appendix.centres import STRETCH_ROW, STRETCH_WITHOUT_LINK
from cython.cimports.byway._oracle.failures.appendix.covered import CENTRE
from cython.cimports.byway._oracle.failures.appendix.reading import Covers, covered_excess, covers_of
from cython.cimports.byway._oracle.methods.tree_engine import Query, TreeEngine


@cython.final
@cython.cclass
class BernsteinKargerEngine(TreeEngine):
    _covers: Covers

    def __init__(self, *arguments: Any) -> None:
        TreeEngine.__init__(self, *arguments)
        self._covers, self.link_column = covers_of(self.table_sets), STRETCH_WITHOUT_LINK

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def solve(self, queries: cython.pointer[Query], count: i64) -> status:
        for index in range(count):
            route = queries[index].route
            for side in range(2):
                expect(block_at(self._covers.sides[side], route.end[side]), CENTRE, route.failed)
            expect(block_at(self._covers.stretches, route.end[FORWARD]), STRETCH_ROW, route.end[REVERSE])
        for index in range(count):
            route = queries[index].route
            excess = covered_excess(cython.address(self._covers), route.end[FORWARD], route.end[REVERSE], route.failed)
            queries[index].excess = min(queries[index].excess, excess)
