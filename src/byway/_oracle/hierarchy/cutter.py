"""Small separators from maximum flows, after Hamann and Strasser's FlowCutter.

Two sides grow from the ends of a line through the graph. Paths that share no node join them, as many as possible, so
what a side can still reach ends at a least separator. The lighter side then takes all that, and a node of the separator
too. That gives ever larger and more even separators, of which the one with the fewest nodes per pair separated is kept.
"""

import cython
from cython.cimports.byway._core.native.core import i64, ints, status
from cython.cimports.byway._core.native.memory import Workspace
from cython.cimports.byway._oracle.hierarchy.cutter import Side, Step
from cython.cimports.cpython.exc import PyErr_CheckSignals

# What a node is to a side: not reached, reached, or a terminal of the other side.
UNSEEN = cython.declare(cython.const[cython.int], 0)
SEEN = cython.declare(cython.const[cython.int], 1)
GOAL = cython.declare(cython.const[cython.int], 2)


@cython.final
@cython.cclass
class Cutter(Workspace):
    """The caller fills `part`. The node after its last stands for a side's terminals, where a path starts."""

    def __init__(self, nodes: i64, arcs: i64) -> None:
        nodes += 2
        self.part.first, self.part.neighbours = self.new_ints(nodes), self.new_ints(arcs + 1)
        self.part.weight, self.best = self.new_longs(nodes), self.new_ints(nodes)
        self._steps = cython.cast(cython.pointer[Step], self.take(nodes, cython.sizeof(Step)))
        self._spent = self.new_flags(nodes)
        for index in range(2):
            side = cython.address(self._sides[index])
            side.mark, side.in_cut, side.back = self.new_flags(nodes), self.new_flags(nodes), self.new_ints(nodes)
            side.reached, side.border, side.cut = self.new_ints(nodes), self.new_ints(nodes), self.new_ints(nodes)

    def forget(self) -> cython.void:
        self.best_size, self._best_ratio = 0, 1e300

    def cut_across(self, line: ints, position: ints, ends: i64, passes: i64) -> status:
        """Improves `best` if it can. The sides start as `ends` nodes at each end of `line`, which `position` sorts.

        They stop growing when the searches add up to so many `passes` over the part.
        """
        one, two = cython.address(self._sides[0]), cython.address(self._sides[1])
        self._start(line, ends)
        if not (two.count and self._saturate(one, two) and self._saturate(two, one)):
            return 0
        self._work = 0
        while True:
            self._consider(one)
            self._consider(two)
            side, other = (one, two) if one.weight <= two.weight else (two, one)
            if self._work > passes * self.part.count:
                return 0
            self._settle(side, other)
            contact = self._pierce(side, other, position, 1 if side == one else -1)
            if contact == GOAL or (contact == SEEN and not self._saturate(other, side)):
                return 0
            self._search(side, other)

    def _start(self, line: ints, ends: i64) -> cython.void:
        count = self.part.count
        self._flow = self._work = 0
        for index in range(2):
            side = cython.address(self._sides[index])
            side.count = side.weight = side.terminals = side.border_size = side.cut_size = 0
            for node in range(count):
                side.mark[node], side.in_cut[node], side.back[node] = UNSEEN, False, node
            side.mark[count] = SEEN
        for index in range(2 * ends):
            side, other = cython.address(self._sides[index & 1]), cython.address(self._sides[1 - (index & 1)])
            node = line[count - 1 - (index >> 1) if index & 1 else index >> 1]
            if self._contact(other, node) == UNSEEN:
                self._take(side, other, node)
        for index in range(2):
            self._extend_border(cython.address(self._sides[index]), 0)

    def _promising(self) -> cython.bint:
        """Whether an even split with this many nodes would be the best so far, and small enough to be worth finding."""
        half = 0.5 * self.part.total
        return self._flow < self._best_ratio * half * half and self._flow * self._flow <= 32 * self.part.count

    def _contact(self, other: cython.pointer[Side], node: i64) -> cython.int:
        """GOAL if a node is next to the other side's terminals, and SEEN if only to what that side reaches."""
        side = cython.address(self._sides[1 if other == cython.address(self._sides[0]) else 0])
        contact: cython.int = UNSEEN
        for arc in range(self.part.first[node], self.part.first[node + 1]):
            neighbour = self.part.neighbours[arc]
            if side.mark[neighbour] == GOAL:
                return GOAL
            contact |= other.mark[neighbour] & SEEN
        return contact

    def _take(self, side: cython.pointer[Side], other: cython.pointer[Side], node: i64) -> cython.void:
        """Makes a terminal. All that the side reaches must be terminals already."""
        side.mark[node], other.mark[node], other.back[node], side.reached[side.count] = SEEN, GOAL, node, node
        side.terminals = side.count = side.count + 1
        side.terminal_weight = side.weight = side.weight + self.part.weight[node]

    def _extend_border(self, side: cython.pointer[Side], start: i64) -> cython.void:
        """Around the terminals from `start` on. The cut is the border so far."""
        for index in range(start, side.count):
            node = side.reached[index]
            for arc in range(self.part.first[node], self.part.first[node + 1]):
                neighbour = self.part.neighbours[arc]
                if side.mark[neighbour] == UNSEEN and not side.in_cut[neighbour]:
                    side.cut[side.cut_size], side.in_cut[neighbour] = neighbour, True
                    side.cut_size += 1
        side.border_size = 0
        for index in range(side.cut_size):
            side.border[side.border_size] = side.cut[index]
            side.border_size += side.mark[side.cut[index]] == UNSEEN

    def _saturate(self, side: cython.pointer[Side], other: cython.pointer[Side]) -> cython.bint:
        """Adds paths until there are no more, or too many."""
        while self._search(side, other):
            if not self._promising():
                return False
            if self.part.count > 50_000:
                with cython.gil:
                    PyErr_CheckSignals()
        return True

    def _search(self, side: cython.pointer[Side], other: cython.pointer[Side]) -> cython.bint:
        """Breadth first from the border. Its trees share no node, so each can give a new path. Tells if any did.

        Entering a node that is on a path leads back along it, to the node before. That one can be entered too.
        """
        mark, back, reached, in_cut, steps = side.mark, side.back, side.reached, side.in_cut, self._steps
        first, neighbours, spent, flow = self.part.first, self.part.neighbours, self._spent, self._flow
        for index in range(side.terminals, side.count):
            mark[reached[index]] &= GOAL
        for index in range(side.cut_size):
            in_cut[side.cut[index]] = False
        count = done = side.terminals
        weight, cut_size = side.terminal_weight, cython.cast(i64, 0)
        node, root = self.part.count, cython.cast(i64, -1)
        around, size = side.border, side.border_size
        while True:
            for index in range(-1 if root >= 0 and back[node] != node else 0, size):
                entered = around[index] if index >= 0 else node
                onward = back[entered]
                if onward != entered and not in_cut[entered]:
                    side.cut[cut_size], in_cut[entered] = entered, True
                    cut_size += 1
                if mark[onward] == UNSEEN:
                    mark[onward], reached[count], spent[onward] = SEEN, onward, False
                    steps[onward] = Step(node, entered, onward if root < 0 else root)
                    count += 1
                elif mark[onward] == GOAL:
                    self._augment(side, other, node, entered)
                    spent[root] = True
                    break
            while done < count and spent[steps[reached[done]].root]:
                done += 1
            if done == count:
                break
            node = reached[done]
            done += 1
            root, around, size = steps[node].root, neighbours + first[node], first[node + 1] - first[node]
            weight += self.part.weight[node]
        self._work += count - side.terminals + cut_size
        side.count, side.weight, side.cut_size = count, weight, 0
        for index in range(cut_size):
            node = side.cut[side.cut_size] = side.cut[index]
            in_cut[node] = mark[node] == UNSEEN
            side.cut_size += in_cut[node]
        return self._flow > flow

    def _augment(self, side: cython.pointer[Side], other: cython.pointer[Side], node: i64, entered: i64) -> cython.void:
        while node != self.part.count:
            other.back[node] = entered
            entered, node = self._steps[node].entered, self._steps[node].origin
            side.back[entered] = node
        self._flow += 1

    def _consider(self, side: cython.pointer[Side]) -> cython.void:
        """A lopsided cut is refused, however small, so that the dissection has few levels."""
        fewer = min(side.count, self.part.count - side.count - side.cut_size)
        beyond = self.part.total - side.weight
        for index in range(side.cut_size):
            beyond -= self.part.weight[side.cut[index]]
        pairs = cython.cast(cython.double, side.weight) * beyond
        if 32 * fewer >= self.part.count and side.cut_size <= 2 * fewer and side.cut_size < self._best_ratio * pairs:
            self.best_size, self._best_ratio = side.cut_size, side.cut_size / pairs
            for index in range(side.cut_size):
                self.best[index] = side.cut[index]

    def _settle(self, side: cython.pointer[Side], other: cython.pointer[Side]) -> cython.void:
        """All that the side reaches becomes terminals."""
        for index in range(side.terminals, side.count):
            node = side.reached[index]
            other.mark[node], other.back[node] = GOAL, node
        side.terminals, side.terminal_weight = side.count, side.weight

    def _pierce(self, side: cython.pointer[Side], other: cython.pointer[Side], position: ints, sign: i64) -> cython.int:
        """Takes the nodes of the cut that open no new path, or else the hindmost. Returns their contact."""
        start, hindmost = side.count, cython.cast(i64, -1)
        for index in range(side.cut_size):
            node = side.cut[index]
            contact = self._contact(other, node)
            if contact == UNSEEN:
                self._take(side, other, node)
            elif contact == SEEN and (hindmost < 0 or sign * position[node] < sign * position[hindmost]):
                hindmost = node
        contact = UNSEEN if side.count > start else GOAL if hindmost < 0 else SEEN
        if contact == SEEN:
            self._take(side, other, hindmost)
        self._extend_border(side, start)
        return contact
