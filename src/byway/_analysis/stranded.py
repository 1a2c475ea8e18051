"""The nodes that a failure separates from the main network."""

from collections.abc import Iterator
from itertools import chain

from byway._graph.data import GraphData

Neighbours = list[list[int]]


def stranded_nodes(data: GraphData, failure: int, is_link: bool) -> list[int]:
    """Those that could reach the main network, or be reached from it, and no longer can.

    The main network is the largest set of nodes around the failure that can still all reach each other.
    """
    transit: list[bool] = data.transit.tolist()
    intact = [_neighbours(data, side) for side in range(2)]
    failed = [_neighbours(data, side, **{"link" if is_link else "node": failure}) for side in range(2)]
    both_ways = [leaving + entering for leaving, entering in zip(*intact, strict=True)]
    around = _reach(both_ways, int(data.tail[failure]) if is_link else failure, [True] * len(transit))
    around -= set() if is_link else {failure}
    parts = _strong_parts(failed, sorted(node for node in around if transit[node]) or sorted(around))
    if not parts:
        return []
    hub = min(max(parts, key=lambda part: (len(part), -min(part))))
    lost = (
        _reach(before, hub, transit) - _reach(after, hub, transit) for before, after in zip(intact, failed, strict=True)
    )
    return sorted(around.intersection(chain(*lost)))


def _neighbours(data: GraphData, side: int, node: int = -1, link: int = -1) -> Neighbours:
    arcs = data.adjacency.sides[side]
    first, heads, links = arcs.first.tolist(), arcs.head.tolist(), arcs.link.tolist()
    return [
        [
            heads[arc]
            for arc in range(first[tail], first[tail + 1])
            if links[arc] != link and node not in (tail, heads[arc])
        ]
        for tail in range(data.node_count)
    ]


def _reach(neighbours: Neighbours, start: int, transit: list[bool]) -> set[int]:
    reached, stack = {start}, [start]
    while stack:
        for head in neighbours[stack.pop()]:
            if head not in reached:
                reached.add(head)
                stack += [head] * transit[head]
    return reached


def _strong_parts(sides: list[Neighbours], nodes: list[int]) -> list[list[int]]:
    """Kosaraju's algorithm, among the given nodes."""
    unseen = set(nodes)
    finished = [node for start in nodes for node in _postorder(sides[0], start, unseen)]
    unseen = set(nodes)
    return [part for start in reversed(finished) if (part := list(_postorder(sides[1], start, unseen)))]


def _postorder(neighbours: Neighbours, start: int, unseen: set[int]) -> Iterator[int]:
    stack = [(start, iter(neighbours[start]))] if start in unseen else []
    unseen.discard(start)
    while stack:
        head = next((head for head in stack[-1][1] if head in unseen), None)
        if head is None:
            yield stack.pop()[0]
        else:
            unseen.remove(head)
            stack.append((head, iter(neighbours[head])))
