"""One failure's runs as an index stores them: in order, and with no two neighbours equal."""

import cython
from cython.cimports.byway._core.native.core import i64
from cython.cimports.byway._core.native.memory import Workspace
from cython.cimports.byway._oracle.failures.sweep import Sweep


@cython.final
@cython.cclass
class JoinedRuns(Workspace):
    def __init__(self, sweep: Sweep) -> None:
        n = sweep.tree.network.node_count
        self._sweep, self._run_at = sweep, self.new_ints(n)
        self.start, self.excess = self.new_ints(n + 1), self.new_longs(n)

    def join(self, failed: i64) -> i64:
        """Takes the failure that was swept last, and counts its runs."""
        runs, stop = self._sweep.runs, self._sweep.tree.end[failed]
        for index in range(self._sweep.run_count):
            self._run_at[runs[index].start] = index
        position = failed + 1
        count: i64 = 0
        while position < stop:
            run = runs + self._run_at[position]
            if not count or run.excess != self.excess[count - 1]:
                self.start[count], self.excess[count] = position - failed - 1, run.excess
                count += 1
            position = run.stop
        self.start[count] = stop - failed - 1
        return count
