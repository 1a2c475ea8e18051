"""The sweep: what each failure costs, for one source and all targets, in linear memory.

Write e(s,t,f) for the distance from s to t without f, less the intact distance: the *excess*. When f
fails, only the positions under f change. Dijkstra's algorithm runs on their excesses, seeded by the
arcs that enter that range from outside. Tree arcs cost nothing, so settling a node settles what is
left of its subtree at once, and the queue sees only a few pieces.

Link failures follow from node failures. A route that loses its link into b either avoids b or
reaches it another way, so its excess is min(e(s,t,b), `without_link` of b). And a node with one child
fails as the link to that child does, so a chain costs one step a node.

Failing a node costs no target less than failing its link to a child. So a piece of that failure stays as it is if its
detour starts outside the node's subtree, and only the rest is searched again.
"""

import cython
from cython.cimports.byway._core.native.bits import add_range, bits, has, next_member, remove_range, remove_run
from cython.cimports.byway._core.native.core import INF, i32, i64, plus, status, within
from cython.cimports.byway._core.native.heap import least_key, pop, push
from cython.cimports.byway._core.native.memory import Workspace
from cython.cimports.byway._oracle.failures.sweep import Run, Shortcut
from cython.cimports.byway._oracle.trees.tree import Tree, passable
from cython.cimports.libc.string import memcpy, memset

_MOST_LISTED = cython.declare(i64, 24)


@cython.final
@cython.cclass
class Sweep(Workspace):
    def __init__(self, tree: Tree, links_only: bool = False) -> None:
        self.tree, self.links_only = tree, links_only
        n = tree.network.node_count
        arcs, size = tree.network.arcs[0].first[n] + 1, cython.sizeof(Shortcut)
        self.runs = cython.cast(cython.pointer[Run], self.take(n, cython.sizeof(Run)))
        self._donated = cython.cast(cython.pointer[Run], self.take(n, cython.sizeof(Run)))
        self._kept = cython.cast(cython.pointer[Run], self.take(n, cython.sizeof(Run)))
        self._donated_count, self._donor = self.new_ints(n), self.new_ints(n)
        self._leaving = cython.cast(cython.pointer[Shortcut], self.take(arcs, size))
        self._entering = cython.cast(cython.pointer[Shortcut], self.take(arcs, size))
        self._seeds = cython.cast(cython.pointer[Shortcut], self.take(arcs, size))
        self._spare = cython.cast(cython.pointer[Shortcut], self.take(arcs, size))
        self._first_leaving, self._first_entering = self.new_ints(n + 1), self.new_ints(n + 2)
        self._offers = cython.cast(cython.pointer[Shortcut], self.take(arcs + _MOST_LISTED + 2, size))
        self._to_parent, self._has_chord = self.new_longs(n), self.new_flags(n)
        self._from_other_branch, self._stack_height = self.new_longs(n), self.new_ints(n)
        self._dropped = cython.cast(bits, self.new_longs(n // 64 + 1))
        self._open, self._heap = cython.cast(bits, self.new_longs(n // 64 + 1)), self.new_vectors(1)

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
        memset(self._donor, 0, 4 * self.tree.count)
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
        self._solve(failed, 0)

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
            self._enter(failed)
        else:
            self._seed_start = self._stack_height[end[failed] - 1]
            self._keep_seeds(failed, self._seeds + self._seed_start, self._seed_stop - self._seed_start)
            self._donate()
            self._solve(failed, self._donor[failed])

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
                add_range(self._open, runs[kept].start, runs[kept].stop)
            add_range(self._open, child, child + 1)
            self.inherited = self.run_count = kept
            self._close(child, excess, self._origin)
        else:
            self.inherited, self.run_count = 0, 1
            runs[0] = Run(excess, child, self.tree.end[child], child, self._origin)
        self.without_link = plus(excess, self._to_parent[child])

    def _donate(self) -> status:
        """Sets the last failure's runs aside for its parent, if it is the largest child so far."""
        child, end = self._failed, self.tree.end
        if not child:
            return 0
        parent = self.tree.parent[child]
        rival = self._donor[parent]
        if not rival or end[child] - child > end[rival] - rival:
            count: i64 = self.run_count
            while count and self.runs[count - 1].excess >= self.without_link:
                count -= 1
            self._donor[parent], self._donated_count[child] = child, count
            memcpy(self._donated + child, self.runs, count * cython.sizeof(Run))

    def _solve(self, failed: i64, donor: i64) -> status:
        stop, seeds, count = self.tree.end[failed], self._seeds + self._seed_start, self._seed_stop - self._seed_start
        self._failed, self.run_count, self.inherited, self.without_link = failed, 0, 0, INF
        self._enter(failed)
        self._open_count, self._kept_count = stop - failed - 1, 0
        if not self._open_count:
            return 0
        self.tree.network.check()
        _sort_by_cost(seeds, count, self._spare)
        add_range(self._open, failed, stop)
        if donor:
            self._keep_runs(donor)
        self._search(seeds, seeds + count)
        remove_range(self._open, failed, failed + 1)
        if self._open_count:
            rest: i64 = self.without_link if self.links_only else INF
            self._close(failed, rest, self._origin if rest < INF else 0)
        self._merge_kept()

    def _keep_runs(self, donor: i64) -> status:
        """Closes the donor's pieces that still hold. One above a piece that does not is searched again too."""
        is_open, dropped, end, failed = self._open, self._dropped, self.tree.end, self._failed
        stop: i64 = end[failed]
        large: i64 = max((stop - failed) >> 1, _MOST_LISTED)  # its offers are found sooner by `_pull`
        kept: cython.pointer[Run] = self._kept
        for index in range(donor, donor + self._donated_count[donor]):
            run = self._donated + index
            last: i64 = end[run.entry]
            if (
                within(run.origin, failed, stop)
                or last - run.entry > large
                or next_member(dropped, run.entry, last) < last
            ):
                add_range(dropped, run.start, run.start + 1)
                continue
            remove_range(is_open, run.start, run.stop)
            self._open_count -= run.stop - run.start
            kept[0] = run[0]
            kept += 1
        remove_range(dropped, donor, end[donor])
        self._kept_count = kept - self._kept

    def _merge_kept(self) -> status:
        """Of equal excesses the kept come first, so that a piece always follows those under it."""
        kept: cython.pointer[Run] = self._kept + self._kept_count
        found: cython.pointer[Run] = self.runs + self.run_count
        self.run_count += self._kept_count
        place: cython.pointer[Run] = self.runs + self.run_count
        while kept > self._kept and found > self.runs:
            is_kept: i64 = (kept - 1).excess > (found - 1).excess
            later: cython.pointer[Run] = kept if is_kept else found
            place -= 1
            place[0] = (later - 1)[0]
            kept, found = kept - is_kept, found - (1 - is_kept)
        memcpy(self.runs, self._kept, (kept - self._kept) * cython.sizeof(Run))

    def _search(self, seed: cython.pointer[Shortcut], last_seed: cython.pointer[Shortcut]) -> status:
        """Dijkstra's algorithm on pieces. Few offers wait at a time, and a branch on them would be a guess."""
        is_open, offers, heap = self._open, self._offers, self._heap
        count: i64 = self._offer(self._kept, self._kept + self._kept_count, 0)
        heap.size = 0
        while True:
            while seed < last_seed and not has(is_open, seed.head):
                seed += 1
            least: i64 = seed.cost if seed < last_seed else INF
            best: cython.pointer[Shortcut] = seed
            kept: cython.pointer[Shortcut] = offers
            for index in range(count):
                is_live: i64 = has(is_open, offers[index].head)
                cost: i64 = offers[index].cost | (INF & (is_live - 1))
                kept[0] = offers[index]
                best = kept if cost < least else best
                least = min(least, cost)
                kept += is_live
            count = kept - offers
            piece = best[0]
            if heap.size and least_key(heap) < least:
                top = pop(heap)
                piece, least = Shortcut(top.key, top.item >> 32, cython.cast(i32, top.item)), top.key
                if not has(is_open, piece.head):
                    continue
            if least >= (self.without_link if self.links_only or not self._open_count else INF):
                return 0
            if count > _MOST_LISTED:
                count = self._spill(count)
            if piece.head == self._failed:
                self._reach_failed(least, piece.tail)
                remove_range(is_open, piece.head, piece.head + 1)
                continue
            first_run, open_before = self.run_count, self._open_count
            self._close(piece.head, least, piece.tail)
            if open_before > 4 * self._open_count + 8:
                self._pull(piece)
                seed = seed if self._open_count else last_seed
            else:
                count = self._offer(self.runs + first_run, self.runs + self.run_count, count)

    def _offer(self, run: cython.pointer[Run], stop: cython.pointer[Run], count: i64) -> i64:
        """Lists the arcs from some runs to what is open, after `count` offers, and gives the new count."""
        is_open, offers, leaving, first = self._open, self._offers, self._leaving, self._first_leaving
        while run < stop:
            excess, origin, top = run.excess, run.origin, run.start
            parent, to_parent = self.tree.parent[top], self._to_parent[top]  # it is open only above a piece's top
            offers[count] = Shortcut(excess + to_parent, origin, parent)
            count += has(is_open, parent) & (to_parent < INF)
            for arc in range(first[top], first[run.stop]):
                head = leaving[arc].head
                offers[count] = Shortcut(excess + leaving[arc].cost, origin, head)
                count += has(is_open, head)
            run += 1
        return count

    def _spill(self, count: i64) -> i64:
        """Moves the offers to the heap, and gives the number left."""
        for index in range(count):
            offer = self._offers + index
            push(self._heap, offer.cost, cython.cast(i64, offer.tail) << 32 | offer.head)
        return 0

    def _pull(self, piece: Shortcut) -> status:
        """Finds a large piece's offers from the other end: among the arcs into the little that is still open."""
        stop, first = self.tree.end[self._failed], self._first_entering
        if self._to_parent[piece.head] < INF:
            parent: i64 = self.tree.parent[piece.head]
            push(self._heap, piece.cost + self._to_parent[piece.head], cython.cast(i64, piece.tail) << 32 | parent)
        head = next_member(self._open, self._failed, stop)
        while head < stop:
            least: i64 = INF
            for index in range(first[head], first[head + 1]):
                arc = self._entering + index
                if within(arc.tail, piece.head, self.tree.end[piece.head]):
                    least = min(least, arc.cost)
            if least < INF:
                push(self._heap, piece.cost + least, cython.cast(i64, piece.tail) << 32 | head)
            head = next_member(self._open, head + 1, stop)

    def _close(self, entry: i64, excess: i64, origin: i64) -> status:
        """Gives one excess to all that is open under `entry`, and records it as runs."""
        stop: i64 = self.tree.end[entry]
        position: i64 = next_member(self._open, entry, stop)
        while position < stop:
            after = remove_run(self._open, position, stop)
            self.runs[self.run_count] = Run(excess, position, after, entry, origin)
            self.run_count += 1
            self._open_count -= after - position
            position = next_member(self._open, after, stop)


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
