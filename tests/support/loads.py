"""Equal-cost multipath by plain recomputation, in fractions. It shares no code with byway."""

import heapq
import math
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple


class Routed(NamedTuple):
    loads: dict
    """By (link, tail, head)."""
    delivered: dict
    """The demand that arrives, by pair."""


def route(arcs, demand, no_transit=(), nodes=(), links=()):
    """An arc is (link, tail, head, weight). `demand` is keyed by pairs."""
    leaving, entering = defaultdict(list), defaultdict(list)
    for arc in arcs:
        if arc[0] not in links and arc[1] not in nodes and arc[2] not in nodes and arc[3] != math.inf:
            leaving[arc[1]].append(arc)
            entering[arc[2]].append(arc)
    loads, delivered = defaultdict(int), {}
    for target in {target for _, target in demand} - set(nodes):
        onward, heap = {}, [((0, 0), target)]  # the nodes' (length, zero-weight links), nearest first
        while heap:
            cost, node = heapq.heappop(heap)
            if node not in onward:
                onward[node] = cost
                for _, tail, _, weight in entering[node] if node == target or node not in no_transit else ():
                    heapq.heappush(heap, (_over(cost, weight), tail))
        flow = {node: demand.get((node, target), 0) for node in onward if node != target}
        delivered |= {(node, target): amount for node, amount in flow.items() if amount}
        for node in [*flow][::-1]:
            tight = [
                (link, node, head)
                for link, _, head, weight in leaving[node]
                if head in onward and (head == target or head not in no_transit)
                if _over(onward[head], weight) == onward[node]
            ]
            for arc in tight if flow[node] else ():
                share = flow[node] if len(tight) == 1 else Fraction(flow[node]) / len(tight)
                loads[arc] += share
                flow[arc[2]] = flow.get(arc[2], 0) + share
    return Routed(dict(loads), delivered)


def _over(cost, weight):
    return cost[0] + weight, cost[1] + (weight == 0)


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
