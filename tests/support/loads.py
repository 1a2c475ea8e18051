"""Equal-cost multipath by plain recomputation, in fractions. It shares no code with byway."""

import heapq
import math
from collections import defaultdict
from fractions import Fraction
from graphlib import TopologicalSorter
from typing import NamedTuple


class Routed(NamedTuple):
    loads: dict
    """By (link, tail, head)."""
    delivered: dict
    """The demand that arrives, by pair."""


def route(arcs, demand, no_transit=(), nodes=(), links=(), lans=None):
    """An arc is (link, tail, head, weight). `demand` is keyed by pairs. LANs are known by their weights, or given."""
    lans, circling = lans_of(arcs, no_transit) if lans is None else lans, _on_zero_cycles(arcs, no_transit)
    leaving, entering = defaultdict(list), defaultdict(list)
    for arc in arcs:
        if arc[0] not in links and arc[1] not in nodes and arc[2] not in nodes and arc[3] != math.inf:
            leaving[arc[1]].append(arc)
            entering[arc[2]].append(arc)

    def over(arc, cost):
        return cost[0] + arc[3], cost[1] + 1 if arc in circling else 0

    loads, delivered = defaultdict(int), {}
    for target in {target for _, target in demand} - set(nodes):
        onward, heap = {}, [((0, 0), target)]  # the nodes' length, and the first hops that are on zero cycles
        while heap:
            cost, node = heapq.heappop(heap)
            if cost < onward.get(node, (math.inf, 0)):
                onward[node] = cost
                for arc in entering[node] if node == target or node not in no_transit else ():
                    heapq.heappush(heap, (over(arc, cost), arc[1]))
        tight = {
            node: [
                arc[:3]
                for arc in leaving[node]
                if node != target and arc[2] in onward and (arc[2] == target or arc[2] not in no_transit)
                if over(arc, onward[arc[2]]) == onward[node]
            ]
            for node in onward
        }
        flow = {node: demand.get((node, target), 0) for node in onward}
        delivered |= {(node, target): amount for node, amount in flow.items() if amount and node != target}
        order = TopologicalSorter({node: [arc[2] for arc in own] for node, own in tight.items()}).static_order()
        for node in [*order][::-1]:
            hops = [arc for arc in tight[node] for _ in (arc[2] in lans and tight[arc[2]]) or [arc]]
            for arc in hops if flow[node] else ():
                share = flow[node] if len(hops) == 1 else Fraction(flow[node]) / len(hops)
                loads[arc] += share
                flow[arc[2]] += share
    return Routed(dict(loads), delivered)


def _on_zero_cycles(arcs, no_transit):
    free = [arc for arc in arcs if arc[3] == 0 and arc[2] not in no_transit]
    reached = defaultdict(set)
    for _, start, _, _ in free:
        waiting = [] if start in reached else [start]
        while waiting:
            node = waiting.pop()
            new = {head for _, tail, head, _ in free if tail == node} - reached[start]
            reached[start] |= new
            waiting += new
    return {arc for arc in free if arc[1] in reached.get(arc[2], ())}


def lans_of(arcs, no_transit=()):
    sides = defaultdict(lambda: (set(), set()))
    for _, tail, head, weight in arcs:
        if tail != head and weight != math.inf:
            sides[tail][0].add((head, weight == 0))
            sides[head][1].add((tail, weight > 0))
    return {
        node
        for node, (out, into) in sides.items()
        if out == into and len(out) > 1 and all(fits for _, fits in out) and node not in no_transit
    }


def arcs_of(net):
    return [(link, tail, head, weight) for tail in range(net.n) for head, weight, link in net.arcs[tail]]


def reverses_of(net):
    """Pairs one-way links with their reverses: equal weights first, then the rest in order."""
    reverse = {}
    for alike in (True, False):
        for link, (tail, head, weight, directed) in enumerate(net.links):
            for other, (back_tail, back_head, back_weight, back_directed) in enumerate(net.links):
                free = directed and back_directed and tail != head and link not in reverse and other not in reverse
                if free and (back_head, back_tail) == (tail, head) and (weight == back_weight or not alike):
                    reverse[link], reverse[other] = other, link
    return reverse
