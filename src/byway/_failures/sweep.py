"""The sweep: what each failure costs, for one source and all targets, in linear memory.

Write e(s,t,f) for the distance from s to t without f, less the intact distance: the *excess*. When f
fails, only the positions under f change. Dijkstra's algorithm runs on their excesses, seeded by the
arcs that enter that range from outside. Tree arcs cost nothing, so settling a node settles what is
left of its subtree at once, and the queue sees only a few pieces.

Link failures follow from node failures. A route that loses its link into b either avoids b or
reaches it another way, so its excess is min(e(s,t,b), `without_link` of b). And a node with one child
fails as the link to that child does, so a chain costs one step a node.
"""

import cython
from cython.cimports.byway._failures.sweep import Run, Shortcut
from cython.cimports.byway._native.core import INF, i32, i64, plus, status, u8, within
from cython.cimports.byway._native.memory import Workspace
from cython.cimports.byway._native.queue import clear, dequeue, enqueue, next_key
from cython.cimports.byway._trees.tree import Tree, passable
from cython.cimports.libc.string import memchr, memcpy, memset


@cython.final
@cython.cclass
class Sweep(Workspace):
    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        n = tree.network.node_count
        arcs, size = tree.network.arcs[0].first[n] + 1, cython.sizeof(Shortcut)
        self.runs = cython.cast(cython.pointer[Run], self.take(n, cython.sizeof(Run)))
        self._leaving = cython.cast(cython.pointer[Shortcut], self.take(arcs, size))
        self._entering = cython.cast(cython.pointer[Shortcut], self.take(arcs, size))
        self._seeds = cython.cast(cython.pointer[Shortcut], self.take(arcs, size))
        self._spare = cython.cast(cython.pointer[Shortcut], self.take(arcs, size))
        self._first_leaving, self._first_entering = self.new_ints(n + 1), self.new_ints(n + 2)
        self._to_parent, self._has_chord, self._open = self.new_longs(n), self.new_flags(n), self.new_flags(n + 1)
        self._from_other_branch, self._stack_height = self.new_longs(n), self.new_ints(n)
        self._queue.heap = self.new_vectors(1)

    def prepare(self) -> status:
        """Sorts the arcs of the current tree by what they can do for a detour."""
        arcs, entering = self.tree.network.arcs[self.tree.side], self.tree.network.arcs[1 - self.tree.side]
        distance, position, via, leaving = self.tree.distance, self.tree.position, self.tree.via, self._leaving
        count: i64 = 0
        for tail in range(self.tree.count):
            self._first_leaving[tail] = count
            node, parent = self.tree.node[tail], self.tree.parent[tail]
            to_parent: i64 = INF
            if passable(self.tree, node):
                for arc in range(arcs.first[node], arcs.first[node + 1]):
                    other = arcs.head[arc]
                    head, cost = position[other], distance[node] + arcs.weight[arc] - distance[other]
                    to_parent = min(to_parent, cost | (INF & -cython.cast(i64, head != parent)))
                    leaving[count] = Shortcut(cost, tail, head)
                    count += (head != parent) & (head != 0) & (arcs.link[arc] != entering.link[via[other]])
            self._to_parent[tail] = to_parent
        self._first_leaving[self.tree.count] = count
        if count > 2 * self.tree.count:  # on sparser graphs, such as roads, there is too little to drop
            self._drop_dominated()
        self._group_by_head()
        self._seed_stop, self._failed, self._stacked = 0, 0, self.tree.count

    def _drop_dominated(self) -> status:
        """No failure spoils an arc from another of the root's branches, so a costlier arc to its head is of no use."""
        first, leaving, bound, end = self._first_leaving, self._leaving, self._from_other_branch, self.tree.end
        for position in range(self.tree.count):
            bound[position] = INF
        branch: i64 = 0
        while branch < self.tree.count:
            stop: i64 = end[branch] if branch else 1
            for arc in range(first[branch], first[stop]):
                cost: i64 = INF if within(leaving[arc].head, branch, stop) else leaving[arc].cost
                bound[leaving[arc].head] = min(bound[leaving[arc].head], cost)
            branch = stop
        kept: i64 = 0
        for tail in range(self.tree.count):
            start, first[tail] = first[tail], kept
            for arc in range(start, first[tail + 1]):
                leaving[kept] = leaving[arc]
                kept += leaving[arc].cost <= bound[leaving[arc].head]
        first[self.tree.count] = kept

    def _group_by_head(self) -> status:
        first, count = self._first_entering, self._first_leaving[self.tree.count]
        memset(first, 0, (self.tree.count + 2) * 4)
        memset(self._has_chord, 0, self.tree.count)
        for index in range(count):
            arc = self._leaving[index]
            first[arc.head + 2] += 1
            upper = min(arc.tail, arc.head)
            self._has_chord[upper] |= max(arc.tail, arc.head) < self.tree.end[upper]
        for head in range(self.tree.count):
            first[head + 2] += first[head + 1]
        for index in range(count):
            slot = first + self._leaving[index].head + 1
            self._entering[slot[0]] = self._leaving[index]
            slot[0] += 1

    def fail(self, failed: i64) -> status:
        """Fails the node at one position, which is not the root."""
        first = self._first_entering[failed + 1]
        self._seed_start = 0
        self._keep_seeds(failed, self._entering + first, self._first_entering[self.tree.end[failed]] - first)
        self._solve(failed)
        self._enter(failed)

    def fail_next(self, failed: i64, wanted: cython.bint) -> status:
        """Like `fail`, but quicker, for a caller that goes through positions in descending order.

        A node's seeds are among its children's, which wait, sorted, on top of a stack. A failure
        that is not `wanted` may as well be left out.
        """
        if not wanted:
            return 0
        end = self.tree.end
        if self._stacked > failed + 1:
            self._stack_skipped(failed + 1)
        self._stack_height[failed], self._stacked = self._seed_stop, failed
        if self._failed == failed + 1 and end[failed + 1] == end[failed] and not self._has_chord[failed]:
            self._inherit(failed)
        else:
            self._seed_start = self._stack_height[end[failed] - 1]
            self._keep_seeds(failed, self._seeds + self._seed_start, self._seed_stop - self._seed_start)
            self._solve(failed)
        self._enter(failed)

    def excess_of(self, position: i64) -> i64:
        """What the last failure costs one target. INF for the failed node itself."""
        for index in range(self.run_count):
            if within(position, self.runs[index].start, self.runs[index].stop):
                return self.runs[index].excess
        return INF if position == self._failed else 0

    def _stack_skipped(self, start: i64) -> status:
        """Stacks all the arcs into the positions from `start` that were left out, the last position first."""
        first, height, seeds, entering = self._first_entering, self._stack_height, self._seeds, self._entering
        top: i64 = self._seed_stop + first[self._stacked]
        for position in range(start, self._stacked):
            height[position] = top - first[position + 1]
        for arc in range(first[start], first[self._stacked]):
            seeds[top - 1 - arc] = entering[arc]
        self._seed_stop = top - first[start]

    def _keep_seeds(self, failed: i64, candidates: cython.pointer[Shortcut], count: i64) -> status:
        """Keeps the candidates whose tail is outside the failed node's subtree."""
        start, stop, seeds = failed, self.tree.end[failed], self._seeds + self._seed_start
        kept: i64 = 0
        for index in range(count):
            candidate = candidates[index]
            seeds[kept] = candidate
            kept += not within(candidate.tail, start, stop)
        self._seed_stop = self._seed_start + kept

    def _enter(self, failed: i64) -> status:
        """The arcs into the failed node from outside its subtree replace its link, and are seeds for those above."""
        for index in range(self._first_entering[failed], self._first_entering[failed + 1]):
            arc = self._entering[index]
            if not within(arc.tail, failed, self.tree.end[failed]):
                self._reach_failed(arc.cost, arc.tail)
                self._seeds[self._seed_stop] = arc
                self._seed_stop += 1

    def _reach_failed(self, excess: i64, origin: i64) -> cython.void:
        self._origin = origin if excess < self.without_link else self._origin
        self.without_link = min(self.without_link, excess)

    def _inherit(self, failed: i64) -> status:
        """Turns the failure of an only child into that of its link: one piece takes all that would lose as much."""
        runs, child, excess, kept = self.runs, failed + 1, self.without_link, self.run_count
        self._failed = failed
        if kept and runs[0].excess < excess:
            while runs[kept - 1].excess >= excess:
                kept -= 1
                memset(self._open + runs[kept].start, 1, runs[kept].stop - runs[kept].start)
            self._open[child] = True
            self.inherited = self.run_count = kept
            self._close(child, excess, self._origin)
        else:
            self.inherited, self.run_count = 0, 1
            runs[0] = Run(excess, child, self.tree.end[child], child, self._origin)
        self.without_link = plus(excess, self._to_parent[child])

    def _solve(self, failed: i64) -> status:
        stop, is_open, queue = self.tree.end[failed], self._open, cython.address(self._queue)
        self._failed, self.run_count, self.inherited, self.without_link = failed, 0, 0, INF
        self._open_count = stop - failed - 1
        if not self._open_count:
            return 0
        self.tree.network.check()
        seed, last_seed = self._seeds + self._seed_start, self._seeds + self._seed_stop
        _sort_by_cost(seed, last_seed - seed, self._spare)
        memset(is_open + failed, 1, stop - failed)
        clear(queue)
        while self._open_count:
            while seed < last_seed and not is_open[seed.head]:
                seed += 1
            if next_key(queue) < (seed.cost if seed < last_seed else INF):
                piece = dequeue(queue)
                entry = cython.cast(i32, piece.item)  # the origin is in the upper half
                if is_open[entry]:
                    self._settle(entry, piece.key, piece.item >> 32)
            elif seed < last_seed:
                self._settle(seed.head, seed.cost, seed.tail)
            else:
                break
        is_open[failed] = False
        if self._open_count:
            self._close(failed, INF, 0)

    def _close(self, entry: i64, excess: i64, origin: i64) -> status:
        """Gives one excess to all that is open under `entry`, and records it as runs."""
        is_open, end = self._open, self.tree.end
        position, stop = max(entry, self._failed + 1), end[entry]
        while position < stop:
            if not is_open[position]:  # the top of an earlier piece, whose whole subtree is closed
                position = end[position]
                continue
            after = position + 1
            is_open[position] = False
            if after < stop and is_open[after]:
                closed = cython.cast(cython.pointer[u8], memchr(is_open + after, 0, stop - after))
                after = closed - is_open if closed else stop
                memset(is_open + position, 0, after - position)
            self.runs[self.run_count] = Run(excess, position, after, entry, origin)
            self.run_count += 1
            self._open_count -= after - position
            position = after

    def _settle(self, entry: i64, excess: i64, origin: i64) -> status:
        """Closes a piece and follows the arcs that leave it. Only its top can still use an arc to a parent."""
        first_run, is_open, leaving = self.run_count, self._open, self._leaving
        self._close(entry, excess, origin)
        parent = self.tree.parent[entry]
        if self._to_parent[entry] < INF:
            if parent == self._failed:
                self._reach_failed(excess + self._to_parent[entry], origin)
            else:
                enqueue(cython.address(self._queue), excess + self._to_parent[entry], origin << 32 | parent)
        if not self._open_count and not self._has_chord[self._failed]:
            return 0
        for index in range(first_run, self.run_count):
            run = self.runs + index
            for arc in range(self._first_leaving[run.start], self._first_leaving[run.stop]):
                head = leaving[arc].head
                if not is_open[head]:
                    continue
                if head == self._failed:
                    self._reach_failed(excess + leaving[arc].cost, origin)
                else:
                    enqueue(cython.address(self._queue), excess + leaving[arc].cost, origin << 32 | head)


@cython.cfunc
@cython.nogil
def _sort_by_cost(items: cython.pointer[Shortcut], count: i64, spare: cython.pointer[Shortcut]) -> status:
    """A natural merge sort: the input is mostly two or three sorted lists."""
    while True:
        start: i64 = 0
        merges: i64 = 0
        while start < count:
            middle = _end_of_ascent(items, start, count)
            stop = _end_of_ascent(items, middle, count)
            memcpy(spare, items + middle, (stop - middle) * cython.sizeof(Shortcut))
            left, right = middle - 1, stop - middle - 1
            while right >= 0:
                if left >= start and items[left].cost > spare[right].cost:
                    items[left + right + 1] = items[left]
                    left -= 1
                else:
                    items[left + right + 1] = spare[right]
                    right -= 1
            start = stop
            merges += 1
        if merges <= 1:
            return 0


@cython.cfunc
@cython.nogil
def _end_of_ascent(items: cython.pointer[Shortcut], start: i64, count: i64) -> i64:
    stop = min(start + 1, count)
    while stop < count and items[stop - 1].cost <= items[stop].cost:
        stop += 1
    return stop
