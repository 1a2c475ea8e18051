"""The sweep for a set of failures: what they cost together, for one source and all targets.

A failure is a node's number, or the count of nodes plus a link's. One that lies in the source's tree
*cuts* it, and only the positions under a cut can change. As in the sweep, Dijkstra's algorithm runs on
their excesses and settles a whole piece of the tree at a time. Here a piece also ends at the next cut.
"""

import cython
from cython.cimports.byway._core.native.core import FORWARD, INF, REVERSE, flags, i32, i64, longs, status, within
from cython.cimports.byway._core.native.heap import pop, push
from cython.cimports.byway._core.native.memory import Workspace, longs_of
from cython.cimports.byway._core.native.queue import clear, dequeue, enqueue, next_key
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.failures.set_sweep import Bypass, Offer, weight_of
from cython.cimports.byway._oracle.failures.sweep import Run
from cython.cimports.byway._oracle.trees.tree import Tree, passable
from cython.cimports.libc.string import memchr, memset

from byway._core.arrays import Longs


@cython.final
@cython.cclass
class SetSweep(Workspace):
    def __init__(self, network: Network, tree: object = None) -> None:
        """Another sweep may lend its `tree`, and call `follow` whenever that has moved."""
        self.tree = Tree(network) if tree is None else tree
        n = network.node_count
        arcs, size = network.arcs[FORWARD].first[n], cython.sizeof(Bypass)
        self.before = self.new_longs(n + 1)
        self.runs = cython.cast(cython.pointer[Run], self.take(n, cython.sizeof(Run)))
        self._leaving = cython.cast(cython.pointer[Bypass], self.take(arcs, size))
        self._entering = cython.cast(cython.pointer[Bypass], self.take(arcs, size))
        self._upward = cython.cast(cython.pointer[Bypass], self.take(n, size))
        self._first_leaving, self._first_entering = self.new_ints(n + 1), self.new_ints(n + 2)
        self._failed, self._tops = self.new_flags(n + network.link_count), self.new_ints(n)
        self._open, self._joined = self.new_flags(n), self.new_flags(n)
        self._best = cython.cast(cython.pointer[Offer], self.take(n, cython.sizeof(Offer)))
        self._cuts, self._queue.heap = self.new_vectors(1), self.new_vectors(1)

    def start(self, root: i64, targets: Longs | None, amounts: Longs | None) -> None:
        """Turns to a source, with its targets and their weights. With None, every node weighs 1."""
        count: i64 = -1 if targets is None else len(targets)
        wanted = cython.cast(longs, cython.NULL if targets is None else longs_of(targets))
        weights = cython.cast(longs, cython.NULL if amounts is None else longs_of(amounts))
        with cython.nogil:
            self._start(root, wanted, weights, count)

    def _start(self, root: i64, targets: longs, amounts: longs, count: i64) -> status:
        self.tree.grow(FORWARD, root)
        self._prepared = False
        before = self.before
        for position in range(self.tree.count):
            before[position + 1] = 1 if count < 0 else 0
        for index in range(count):
            if self.tree.position[targets[index]] >= 0:
                before[self.tree.position[targets[index]] + 1] = amounts[index]
        for position in range(self.tree.count):
            before[position + 1] += before[position]

    def follow(self, before: longs) -> status:
        self.before, self._prepared = before, False

    def fail(self, failures: longs, count: i64) -> status:
        """Gives no runs if the source itself fails, or if no target is under a cut."""
        self.run_count = 0
        if not self._find_tops(failures, count):
            return 0
        self.tree.network.check()
        if not self._prepared:
            self._prepare()
        self._mark(failures, count)
        self._solve()
        for index in range(count):
            self._failed[failures[index]] = False

    def _cut_by(self, failure: i64) -> i64:
        """The position of the failed node, or the one that the tree reaches by the failed link; or -1."""
        link = failure - self.tree.network.node_count
        if link < 0:
            return self.tree.position[failure]
        for end in range(2):
            node = self.tree.network.tail[link] if end else self.tree.network.head[link]
            if self.tree.position[node] > 0 and self.tree.network.arcs[REVERSE].link[self.tree.via[node]] == link:
                return self.tree.position[node]
        return -1

    def _find_tops(self, failures: longs, count: i64) -> cython.bint:
        """Says whether there is anything to solve."""
        self._cuts.size = self._top_count = 0
        for index in range(count):
            cut = self._cut_by(failures[index])
            if not cut:
                return False
            if cut > 0:
                push(self._cuts, cut, 0)
        stop: i64 = 0
        weight: i64 = 0
        while self._cuts.size:
            cut = pop(self._cuts).key
            if cut >= stop:
                self._tops[self._top_count], stop = cut, self.tree.end[cut]
                self._top_count += 1
                weight += weight_of(self, cut, stop)
        return weight > 0

    def _prepare(self) -> status:
        """Lists the arcs outside the tree. Each node's first arc to its parent is kept apart."""
        arcs, tree_links = self.tree.network.arcs[FORWARD], self.tree.network.arcs[REVERSE].link
        distance = self.tree.distance
        count: i64 = 0
        for tail in range(self.tree.count):
            self._first_leaving[tail], self._upward[tail].cost = count, INF
            node = self.tree.node[tail]
            if not passable(self.tree, node):
                continue
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                other = arcs.head[arc]
                head = self.tree.position[other]
                bypass = Bypass(distance[node] + arcs.weight[arc] - distance[other], tail, head, arcs.link[arc])
                if head == self.tree.parent[tail] and self._upward[tail].cost == INF:
                    self._upward[tail] = bypass
                elif head and (self.tree.parent[head] != tail or bypass.link != tree_links[self.tree.via[other]]):
                    self._leaving[count] = bypass
                    count += 1
        self._first_leaving[self.tree.count] = count
        self._group_by_head()
        self._prepared = True

    def _group_by_head(self) -> status:
        first, leaving = self._first_entering, self._leaving
        memset(first, 0, (self.tree.count + 2) * 4)
        for arc in range(self._first_leaving[self.tree.count]):
            first[leaving[arc].head + 2] += 1
        for head in range(self.tree.count):
            first[head + 2] += first[head + 1]
        for arc in range(self._first_leaving[self.tree.count]):
            self._entering[first[leaving[arc].head + 1]] = leaving[arc]
            first[leaving[arc].head + 1] += 1

    def _mark(self, failures: longs, count: i64) -> status:
        self._open_count = 0
        for index in range(self._top_count):
            top = self._tops[index]
            memset(self._open + top, 1, self.tree.end[top] - top)
            memset(self._joined + top, 1, self.tree.end[top] - top)
            self._open_count += self.tree.end[top] - top
        for index in range(count):
            self._failed[failures[index]] = True
            cut = self._cut_by(failures[index])
            if cut > 0:
                self._joined[cut] = False
                if failures[index] < self.tree.network.node_count:
                    self._open_count -= self._open[cut]
                    self._open[cut] = False

    def _seed(self, start: i64, stop: i64) -> status:
        """Queues the arcs into one top's subtree from the positions that keep their routes."""
        for index in range(self._first_entering[start], self._first_entering[stop]):
            arc = self._entering + index
            if not (within(arc.tail, start, stop) or self._open[arc.tail] or self._failed[self.tree.node[arc.tail]]):
                self._follow(arc, 0, arc.tail)

    def _solve(self) -> status:
        queue = cython.address(self._queue)
        clear(queue)
        self._round += 1
        for index in range(self._top_count):
            self._seed(self._tops[index], self.tree.end[self._tops[index]])
        while self._open_count and next_key(queue) < INF:
            piece = dequeue(queue)
            entry = cython.cast(i32, piece.item)  # the origin is in the upper half
            if self._open[entry]:
                self._settle(entry, piece.key, piece.item >> 32)
        for index in range(self._top_count):
            if self._open_count:
                self._cut_off(self._tops[index], self.tree.end[self._tops[index]])

    def _settle(self, entry: i64, excess: i64, origin: i64) -> status:
        """Gives one excess to all that hangs from `entry`, and follows the arcs that leave that piece."""
        is_open, leaving = self._open, self._leaving
        first_run, position, stop = self.run_count, entry, self.tree.end[entry]
        while position < stop:
            if position == entry or self._joined[position]:
                after = _find(self._joined, position + 1, stop, 0)
                self._record(position, after, excess, entry, origin)
                position = after
            else:  # a cut, or the top of an earlier piece
                position = self.tree.end[position]
        if not self._open_count:
            return 0
        if self._upward[entry].cost < INF:  # only the top of a piece can have an open parent
            self._follow(self._upward + entry, excess, origin)
        for index in range(first_run, self.run_count):
            for arc in range(self._first_leaving[self.runs[index].start], self._first_leaving[self.runs[index].stop]):
                if is_open[leaving[arc].head]:
                    self._follow(leaving + arc, excess, origin)

    def _follow(self, arc: cython.pointer[Bypass], excess: i64, origin: i64) -> status:
        best, key = self._best + arc.head, excess + arc.cost
        if best.round == self._round and best.key <= key:
            return 0
        if self._open[arc.head] and not self._failed[self.tree.network.node_count + arc.link]:
            best[0] = Offer(key, self._round)
            enqueue(cython.address(self._queue), key, origin << 32 | arc.head)

    def _record(self, start: i64, stop: i64, excess: i64, entry: i64, origin: i64) -> status:
        memset(self._open + start, 0, stop - start)
        memset(self._joined + start, 0, stop - start)
        self._open_count -= stop - start
        self.runs[self.run_count] = Run(excess, start, stop, entry, origin)
        self.run_count += 1

    def _cut_off(self, start: i64, stop: i64) -> status:
        """No detour leads to what is still open."""
        position = _find(self._open, start, stop, 1)
        while position < stop:
            after = _find(self._open, position, stop, 0)
            self._record(position, after, INF, position, 0)
            position = _find(self._open, after, stop, 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _find(marks: flags, start: i64, stop: i64, value: i32) -> i64:
    """The first position from `start` whose mark has this value, or `stop`."""
    if start == stop or marks[start] == value:
        return start
    found = cython.cast(flags, memchr(marks + start, value, stop - start))
    return found - marks if found else stop
