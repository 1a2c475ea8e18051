"""Turn restrictions, as a larger graph that has none. No kernel knows of them.

Only the restricted junctions are split. Each arc that enters or leaves one gets a *port*, and each allowed turn is a
link of weight 0 from port to port. The junction itself only starts and ends trips. A restriction through ways copies
those for the traffic that has come along it so far. Nodes and links keep their numbers, and the rest follow.

The outcome depends on no weight, so a change needs no new one. Its order is part of the index format.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Flags, Ints, Longs
from byway._core.errors import InputError
from byway._core.options import Option
from byway._graph.geo.geography import spans
from byway._graph.weights import CLOSED

ALONG, BACK, BOTH = range(3)
MOST_ARCS = 200
"""In one restriction."""
_MOST_TURNS = 5_000_000
_Arcs = tuple[int, ...]


class Restriction(NamedTuple):
    arcs: _Arcs
    """Two or more, each twice a link's number, plus 1 if it is taken from head to tail."""
    is_only: bool = False
    """Whether those who take the first must take the rest. Otherwise nobody may take them all in a row."""


class Junctions:
    """`node` and `link` give the user's own for each of the larger graph's; a turn has -1."""

    def __init__(self, tail: Ints, head: Ints, transit: Flags, restrictions: Sequence[Restriction]) -> None:
        self.node_count, self.link_count = len(transit), len(tail)
        starts, stops = (np.column_stack(ends).ravel() for ends in ((tail, head), (head, tail)))
        self.is_split: Flags = np.zeros(self.node_count, np.bool_)
        self.is_split[stops[[arc for own in restrictions for arc in own.arcs[:-1]]]] = True
        self.touches: Flags = self.is_split[tail] | self.is_split[head]
        """By link."""
        arcs = np.flatnonzero(np.repeat(self.touches, 2))
        start, stop = (dict(zip(arcs.tolist(), ends[arcs].tolist(), strict=True)) for ends in (starts, stops))
        leaving: dict[int, list[int]] = {}
        for arc in arcs[self.is_split[starts[arcs]]].tolist():
            leaving.setdefault(start[arc], []).append(arc)
        banned = set(_banned(restrictions, stop, leaving))
        longer = sorted({own[:size] for own in banned for size in range(2, len(own))})
        runs = [*((arc,) for arc in start), *longer]
        if sum(len(leaving.get(stop[run[-1]], ())) for run in runs) > _MOST_TURNS:
            raise InputError(
                f"the restricted junctions have over {_MOST_TURNS:,} turns, byway's limit; give {Option.turns:False}."
            )
        owners: list[int] = []

        def port(node: int) -> int:
            if node not in leaving:
                return node
            owners.append(node)
            return self.node_count + len(owners) - 1

        entries = {run: port(stop[run[-1]]) for run in runs}
        self._entry_count = len(owners)
        exits = {run: port(start[run[-1]]) for run in runs}
        turns = [(start[run[0]], exits[run]) for run in runs if len(run) == 1 and start[run[0]] in leaving]
        for run, entry in entries.items():
            if (node := stop[run[-1]]) in leaving:
                turns.append((entry, node))
                onward = (_next_run(run, arc, banned, exits) for arc in (leaving[node] if transit[node] else ()))
                turns += [(entry, exits[own]) for own in onward if own]
        own, copies = runs[: len(arcs) : 2], [*runs[1 : len(arcs) : 2], *longer]
        added = np.array([*((exits[run], entries[run]) for run in copies), *turns], np.int32).reshape(-1, 2)
        self.tail, self.head = np.append(tail, added[:, 0]), np.append(head, added[:, 1])
        self.tail[arcs[::2] // 2], self.head[arcs[::2] // 2] = (
            [exits[run] for run in own],
            [entries[run] for run in own],
        )
        last = np.array([*(run[-1] for run in copies), *[-2] * len(turns)], np.int64)
        self.node: Longs = np.append(np.arange(self.node_count), np.array(owners, np.int64))
        self.link: Longs = np.append(np.arange(self.link_count), last // 2)
        self.side: Longs = np.append(np.where(self.touches, ALONG, BOTH), last % 2)

    def transit(self, own: Flags) -> Flags:
        return np.append(own & ~self.is_split, np.ones(len(self.node) - self.node_count, np.bool_))

    def weights(self, along: Longs, back: Longs) -> tuple[Longs, Longs]:
        rows = self.sided(np.arange(len(self.link)), np.column_stack([along[self.link], back[self.link]]))
        return np.where(self.link < 0, 0, rows[:, 0]), np.where(self.link < 0, CLOSED, rows[:, 1])

    def sided(self, links: Longs, values: Longs) -> Longs:
        """The two weights of each of these links, from those of the link that it stands for."""
        side = self.side[links]
        onward, back = np.where(side == BACK, values[:, 1], values[:, 0]), np.where(side == BOTH, values[:, 1], CLOSED)
        return np.column_stack([onward, back])

    def ports(self, nodes: Longs) -> tuple[Longs, Longs]:
        """What fails with some nodes, themselves included; and for each, the place of its node among those."""
        return _with_copies(nodes, self.node_count, self.node[self.node_count :][: self._entry_count])

    def copies(self, links: Longs) -> tuple[Longs, Longs]:
        """The same for links."""
        return _with_copies(links, self.link_count, self.link[self.link_count :])

    def route(self, nodes: list[int], links: list[int]) -> tuple[list[int], list[int]]:
        """In the user's own numbers."""
        steps = np.flatnonzero(self.link[links] >= 0)
        return nodes[:1] + self.node[nodes][steps + 1].tolist(), self.link[links][steps].tolist()


def _with_copies(numbers: Longs, count: int, owners: Longs) -> tuple[Longs, Longs]:
    """Copy k has the number `count` + k."""
    order = np.argsort(owners, kind="stable")
    first, stop = owners.searchsorted(numbers, "left", order), owners.searchsorted(numbers, "right", order)
    rows = np.arange(len(numbers))
    return np.append(numbers, count + order[spans(first, stop - first)]), np.append(rows, np.repeat(rows, stop - first))


def _banned(
    restrictions: Iterable[Restriction], stop: dict[int, int], leaving: dict[int, list[int]]
) -> Iterator[_Arcs]:
    """Where several say "only" of one arc, any of them may be followed."""
    allowed: dict[_Arcs, set[int]] = {}
    for arcs, is_only in restrictions:
        if not is_only:
            yield arcs
        for size in range(1, len(arcs)) if is_only else ():
            allowed.setdefault(arcs[:size], set()).add(arcs[size])
    for run, onward in allowed.items():
        yield from ((*run, arc) for arc in leaving[stop[run[-1]]] if arc not in onward)


def _next_run(run: _Arcs, arc: int, banned: set[_Arcs], known: dict[_Arcs, int]) -> _Arcs:
    """The longest end of the run with this arc that may yet lead to a ban. Empty if the arc completes one."""
    ends = [(*run[start:], arc) for start in range(len(run) + 1)]
    return next(end for end in ends if end in known) if banned.isdisjoint(ends) else ()
