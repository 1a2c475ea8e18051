"""The traffic to one target, and what a failure changes in it.

Flows are integers. A node splits its flow evenly over its next hops and gives the remainder to one, so flow is
conserved exactly, sums do not depend on their order, and a change ends where the old and the new routes meet again.
A next hop into a LAN counts for as many as the LAN has (RFC 2328, 16.1.1).

A failure cuts some next hops. A node that loses all of them has *moved*: it is now farther from the target,
so the next hops into it are cut too. Only moved nodes are searched again. No other node gains a next hop, and none
sends to a moved one, so the moved nodes spread their flow first and the rest keep their intact order.

Two kinds of node can change and yet stay as near: a LAN that loses only some next hops, and a node on a cycle
of weight 0. All that send to one of those, directly or not, count as moved too.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import FORWARD, INF, i64, ints, longs, prefetch, status
from cython.cimports.byway._core.native.memory import Workspace, flags_of, ints_of
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._routing.ecmp.bit_queue import mark, take_highest
from cython.cimports.byway._routing.ecmp.flow import DELAY, Booking, Failure, NextHop, Node, Outcome, even_share
from cython.cimports.byway._routing.ecmp.next_hops import Label, NextHopSearch, hops_over

from byway._core.arrays import Ints


@cython.final
@cython.cclass
class Flow(Workspace):
    def __init__(self, network: Network, tails: Ints) -> None:
        """`tails` has the tail of each forward arc."""
        n = network.node_count
        self.network, self.search = network, NextHopSearch(network)
        self._tails, self._tail = tails, ints_of(tails)
        self.nodes = cython.cast(cython.pointer[Node], self.take(n, cython.sizeof(Node)))
        self.next_hops = cython.cast(cython.pointer[NextHop], self.take(len(tails), cython.sizeof(NextHop)))
        self.cuts, self._moved = self.new_ints(len(tails)), self.new_ints(n)
        self._before = cython.cast(cython.pointer[Label], self.take(n, cython.sizeof(Label)))
        lans, is_lan = np.array(network.adjacency.lans, np.int32), np.zeros(n, np.bool_)
        self._held, self._lan_count, is_lan[lans] = (lans, is_lan, np.ones(n, np.int32)), len(lans), True
        self._lans, self._is_lan = ints_of(lans), flags_of(is_lan)
        self._offered = ints_of(self._held[2])
        self._upstream, self._is_upstream = self.new_ints(n), self.new_flags(n)
        self._changed.words = self.new_longs(len(tails) // 64 + 1)
        self._changed.pages = self.new_longs(len(tails) // 64**2 + 1)

    def follow(self, target: i64, arcs: ints, count: i64) -> status:
        """Takes the intact next hops that a search once found, which costs far less than another search."""
        forward, labels, nodes = self.network.arcs[FORWARD], self.search.labels, self.nodes
        for node in range(self.network.node_count):
            labels[node], nodes[node] = Label(INF, 0, False), Node(0, 0, 0, -1, 0, 0)
        self.search.target, self.next_hop_count, labels[target].distance = target, count, 0
        for index in range(count):
            arc = arcs[index]
            tail, head, weight = self._tail[arc], forward.head[arc], forward.weight[arc]
            labels[tail] = Label(labels[head].distance + weight, hops_over(self.search, tail, head, weight), False)
            nodes[tail].first = index - nodes[tail].next_hops
            nodes[tail].next_hops += 1
            self.next_hops[index] = NextHop(0, arc, tail, head, nodes[head].feeder, False)
            nodes[head].feeder = index
        for index in range(self._lan_count):
            self._offered[self._lans[index]] = max(nodes[self._lans[index]].next_hops, 1)

    def spread(self) -> status:
        """Sends the nodes' own demand, which the caller has put in `flow`, to the target."""
        stop = self.next_hop_count
        while stop:
            node = self.nodes + self.next_hops[stop - 1].tail
            count = self._hops_left(node)
            share = even_share(node.flow, count)
            rest = node.flow - share * count
            for index in range(node.first, stop):
                next_hop = self.next_hops + index
                next_hop.share, rest = share * self._offered[next_hop.head] + rest, 0
                self.nodes[next_hop.head].flow += next_hop.share
            stop = node.first

    def _hops_left(self, node: cython.pointer[Node]) -> i64:
        """How many routers its next hops still lead to."""
        count: i64 = node.next_hops - node.lost
        for index in range(node.first, node.first + node.next_hops if self._lan_count else 0):
            count += 0 if self.next_hops[index].cut else self._offered[self.next_hops[index].head] - 1
        return count

    def reroute(self, failure: cython.pointer[Failure], changes: longs, outcome: cython.pointer[Outcome]) -> status:
        """Adds what the failure changes to `changes`, by arc, and the demand that it loses to `outcome`."""
        for index in range(failure.node_count):
            if failure.nodes[index] == self.search.target:
                outcome.end_failed += self.nodes[self.search.target].flow
                for next_hop in range(self.next_hop_count):
                    changes[self.next_hops[next_hop].arc] -= self.next_hops[next_hop].share
                return 0
        if self._carries(failure):
            self.divert(failure, changes, outcome)

    def divert(self, failure: cython.pointer[Failure], changes: longs, outcome: cython.pointer[Outcome]) -> i64:
        """The same for a failure that spares the target. Gives the count of next hops lost, which `cuts` then lists."""
        self._changes = changes
        self._withdraw(failure)
        count = self._cut_count
        self._search_again(failure)
        for index in range(self._moved_count):  # each now holds only its own demand
            node, label = self.nodes + self._moved[index], self.search.labels + self._moved[index]
            if label.open:
                outcome.cut_off += node.flow + node.change
            elif label.distance == INF:
                outcome.end_failed += node.flow + node.change
        self._spread_moved()
        self._spread_changes()
        self._restore()
        return count

    def flush(self) -> cython.void:
        """Completes the `changes` of all earlier calls to `reroute`."""
        for _ in range(DELAY):
            self._book(cython.NULL, 0)

    def _book(self, load: longs, amount: i64) -> cython.void:
        """A batch's loads are too many for the cache, so each is fetched now and changed a little later."""
        oldest = cython.address(self._bookings[self._booked & (DELAY - 1)])
        if oldest.amount:
            oldest.load[0] += oldest.amount
        prefetch(load)
        oldest[0] = Booking(load, amount)
        self._booked += 1

    def _carries(self, failure: cython.pointer[Failure]) -> cython.bint:
        for index in range(failure.node_count):
            if self.nodes[failure.nodes[index]].flow:
                return True
        for index in range(failure.link_count):
            next_hop = self._next_hop_over(failure.links[index])
            if next_hop >= 0 and self.nodes[self.next_hops[next_hop].tail].flow:
                return True
        return False

    def _next_hop_over(self, link: i64) -> i64:
        """-1 for none. At most one direction of a link is a next hop: the one from its farther end."""
        tail, head = self.nodes + self.network.tail[link], self.nodes + self.network.head[link]
        farther = tail if tail.first + tail.next_hops > head.first + head.next_hops else head
        for index in range(farther.first, farther.first + farther.next_hops):
            if self.network.arcs[FORWARD].link[self.next_hops[index].arc] == link:
                return index
        return -1

    def _withdraw(self, failure: cython.pointer[Failure]) -> status:
        for index in range(failure.link_count):
            next_hop = self._next_hop_over(failure.links[index])
            if next_hop >= 0:
                self._cut(next_hop)
        for index in range(failure.node_count):
            node = self.nodes + failure.nodes[index]
            for next_hop in range(node.first, node.first + node.next_hops):
                self._cut(next_hop)
        done: i64 = 0
        while done < self._moved_count:
            next_hop = self.nodes[self._moved[done]].feeder
            while next_hop >= 0:
                self._cut(next_hop)
                next_hop = self.next_hops[next_hop].next_feeder
            done += 1
        if self.search.has_zeros or self._lan_count:
            self._move_upstream()
        for index in range(self._cut_count):
            cut = self.next_hops + self.cuts[index]
            self._send(cut.arc, cut.head, -cut.share)
            node = self.nodes + cut.tail
            mark(cython.address(self._changed), node.first, node.lost < node.next_hops)

    def _move_upstream(self) -> status:
        self._upstream_count = 0
        for index in range(self._cut_count):
            tail = self.next_hops[self.cuts[index]].tail
            if self.nodes[tail].lost < self.nodes[tail].next_hops:
                self._add_upstream(tail, self._is_lan[tail])
            else:
                self._add_upstream(tail, self.search.has_zeros and self.search.is_on_cycle[tail])
        done: i64 = 0
        while done < self._upstream_count:
            node = self.nodes + self._upstream[done]
            for next_hop in range(node.first, node.first + node.next_hops):
                self._cut(next_hop)
            next_hop = node.feeder
            while next_hop >= 0:
                self._add_upstream(self.next_hops[next_hop].tail, True)
                next_hop = self.next_hops[next_hop].next_feeder
            done += 1
        for index in range(done):
            self._is_upstream[self._upstream[index]] = False

    def _add_upstream(self, node: i64, wanted: cython.bint) -> cython.void:
        if wanted and not self._is_upstream[node]:
            self._is_upstream[node], self._upstream[self._upstream_count] = True, node
            self._upstream_count += 1

    def _cut(self, index: i64) -> status:
        next_hop = self.next_hops + index
        if next_hop.cut:
            return 0
        next_hop.cut, self.cuts[self._cut_count] = True, index
        self._cut_count += 1
        node = self.nodes + next_hop.tail
        node.lost += 1
        if node.lost == node.next_hops:
            self._moved[self._moved_count], self._before[self._moved_count] = (
                next_hop.tail,
                self.search.labels[next_hop.tail],
            )
            self._moved_count += 1

    def _search_again(self, failure: cython.pointer[Failure]) -> status:
        labels = self.search.labels
        for index in range(self._moved_count):
            labels[self._moved[index]] = Label(INF, 0, True)
        for index in range(failure.node_count):
            labels[failure.nodes[index]].open = False
        for index in range(failure.link_count):
            self.search.closed[failure.links[index]] = True
        for index in range(self._moved_count):
            if labels[self._moved[index]].open:
                self.search.start(self._moved[index])
        self.search.settle()
        for index in range(failure.link_count):
            self.search.closed[failure.links[index]] = False

    def _spread_moved(self) -> status:
        found, heads, stop = self.search.found, self.network.arcs[FORWARD].head, self.search.count
        for index in range(stop if self._lan_count else 0):
            tail = self._tail[found[index]]
            if self._is_lan[tail]:
                self._offered[tail] = self._offered[tail] + 1 if index and self._tail[found[index - 1]] == tail else 1
        while stop:
            start, tail = stop, self._tail[found[stop - 1]]
            count: i64 = 0
            while start and self._tail[found[start - 1]] == tail:
                start -= 1
                count += self._offered[heads[found[start]]]
            flow = self.nodes[tail].flow + self.nodes[tail].change
            share = even_share(flow, count)
            rest = flow - share * count
            for index in range(start, stop):
                self._send(found[index], heads[found[index]], share * self._offered[heads[found[index]]] + rest)
                rest = 0
            stop = start

    def _spread_changes(self) -> status:
        first = take_highest(cython.address(self._changed))
        while first >= 0:
            node = self.nodes + self.next_hops[first].tail
            flow, node.change = node.flow + node.change, 0
            count = self._hops_left(node)
            share = even_share(flow, count)
            rest = flow - share * count
            for index in range(node.first, node.first + node.next_hops):
                next_hop = self.next_hops + index
                if not next_hop.cut:
                    self._send(
                        next_hop.arc, next_hop.head, share * self._offered[next_hop.head] + rest - next_hop.share
                    )
                    rest = 0
            first = take_highest(cython.address(self._changed))

    def _send(self, arc: i64, head: i64, amount: i64) -> status:
        """Changes an arc's load, and so its head's flow."""
        node = self.nodes + head
        if amount:
            self._book(self._changes + arc, amount)
            mark(cython.address(self._changed), node.first, node.lost < node.next_hops)
            node.change += amount

    def _restore(self) -> status:
        for index in range(self._cut_count):
            next_hop = self.next_hops + self.cuts[index]
            next_hop.cut, self.nodes[next_hop.tail].lost = False, 0
        for index in range(self._moved_count):
            self.search.labels[self._moved[index]] = self._before[index]
            self.nodes[self._moved[index]].change = 0
            if self._is_lan[self._moved[index]]:
                self._offered[self._moved[index]] = self.nodes[self._moved[index]].next_hops
        self._cut_count = self._moved_count = self.nodes[self.search.target].change = 0
