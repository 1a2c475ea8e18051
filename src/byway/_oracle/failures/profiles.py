"""What tables are filled from: the excess of each failure along each route of one tree.

Table code asks a `Profiles` and does not know which builder answers.
"""

import cython
from cython.cimports.byway._core.native.core import i64, longs, prefetch, status, within
from cython.cimports.byway._core.native.memory import Workspace, extend
from cython.cimports.byway._core.storage.columns import stored
from cython.cimports.byway._oracle.failures.profiles import Change, Detour
from cython.cimports.byway._oracle.failures.sweep import Sweep
from cython.cimports.byway._oracle.trees.tree import Tree
from cython.cimports.libc.string import memset

_WORDS = cython.declare(i64, cython.sizeof(Change) // 8)


@cython.cclass
class Profiles(Workspace):
    """After `open`, every position of the tree is visited in preorder. Failures are named by depth."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.path = self.new_ints(tree.network.node_count)

    def open(self) -> status:
        """Starts on the tree's current root."""
        return 0

    def visit(self, target: i64) -> status:
        self.target, self.hops = target, self.tree.depth[target]
        self.path[self.hops] = target

    def excess(self, depth: i64) -> i64:
        """e(s,t,f) for the inner node f at this depth."""
        with cython.gil:
            raise NotImplementedError

    def bottleneck(self, first: i64, last: i64) -> i64:
        """The largest excess of the inner nodes from depth `first` to depth `last`."""
        worst: i64 = 0
        for depth in range(first, last + 1):
            worst = max(worst, self.excess(depth))
        return worst

    def detour(self, depth: i64, found: cython.pointer[Detour]) -> status:
        """A shortest way round a failure that does not cut the target off."""
        with cython.gil:
            raise NotImplementedError

    def without_links(self, by_node: longs) -> status:
        """Writes, in stored form, each node's excess when the last link of its route fails."""
        with cython.gil:
            raise NotImplementedError


@cython.final
@cython.cclass
class SweptProfiles(Profiles):
    """Sweeps all failures, then replays the runs: a target's profile is the last one's, with a few changes."""

    def __init__(self, tree: Tree) -> None:
        Profiles.__init__(self, tree)
        n = tree.network.node_count
        self._sweep = Sweep(tree)
        self._changes, self._by_start = self.new_vectors(1), self.new_vectors(1)
        self._first_change, self._without_link = self.new_longs(n + 2), self.new_longs(n)
        self._excess, self._current = self.new_longs(n), self.new_longs(n)

    def open(self) -> status:
        first, count = self._first_change, self.tree.count
        self._sweep.prepare()
        self._changes.size = self._by_start.size = 0
        memset(first, 0, (count + 2) * 8)
        for failed in range(count - 1, 0, -1):
            self._sweep.fail_next(failed, True)
            self._without_link[failed] = self._sweep.without_link
            changes = cython.cast(cython.pointer[Change], extend(self._changes, _WORDS * self._sweep.run_count))
            for index in range(self._sweep.run_count):
                run = self._sweep.runs + index
                changes[index] = Change(run.excess, run.start, self.tree.depth[failed], run.entry, run.origin)
                first[run.start + 2] += 1
        for position in range(count):
            first[position + 2] += first[position + 1]
        changes, by_start = (
            cython.cast(cython.pointer[Change], self._changes.at),
            extend(self._by_start, first[count + 1]),
        )
        for number in range(self._by_start.size):
            slot = first + changes[number].start + 1
            by_start[slot[0]] = number
            slot[0] += 1

    def visit(self, target: i64) -> status:
        Profiles.visit(self, target)
        changes, by_start = cython.cast(cython.pointer[Change], self._changes.at), self._by_start.at
        for slot in range(self._first_change[target], self._first_change[target + 1]):
            prefetch(changes + by_start[min(slot + 12, self._by_start.size - 1)])
            change = changes + by_start[slot]
            self._excess[change.depth], self._current[change.depth] = change.excess, by_start[slot]

    def excess(self, depth: i64) -> i64:
        return self._excess[depth]

    def bottleneck(self, first: i64, last: i64) -> i64:
        excess = self._excess
        worst, other = excess[first], excess[last]
        while first < last:  # two chains of comparisons run side by side
            first, last = first + 1, last - 1
            worst, other = max(worst, excess[first]), max(other, excess[last])
        return max(worst, other)

    def detour(self, depth: i64, found: cython.pointer[Detour]) -> status:
        change = cython.cast(cython.pointer[Change], self._changes.at) + self._current[depth]
        leave = depth - 1
        while not within(change.origin, self.path[leave], self.tree.end[self.path[leave]]):
            leave -= 1
        found.leave, found.rejoin = leave, self.tree.depth[change.entry]

    def without_links(self, by_node: longs) -> status:
        for position in range(1, self.tree.count):
            by_node[self.tree.node[position]] = stored(self._without_link[position])
