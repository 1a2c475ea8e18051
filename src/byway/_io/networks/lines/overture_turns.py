"""Overture's `prohibited_transitions`: from a segment, by a sequence of connectors and segments."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, product

from byway._graph.data import GraphData
from byway._graph.turns import MOST_ARCS, Restriction
from byway._io.networks.lines.overture_rules import Rule

Step = tuple[str, str, str]
"""A segment's id, and the nodes between which it is followed."""
Segments = Mapping[str, Sequence[tuple[float, str]]]
"""By id: its nodes in the order in which it is drawn, each after its share of the length."""
_STEPS = {"forward": (1,), "backward": (-1,), None: (1, -1)}


def banned_steps(segments: Segments, own: str, rule: Rule) -> Iterator[list[Step]]:
    """Nothing if the sequence leaves the file."""
    connectors, ids = ([str(entry[key]) for entry in rule["sequence"]] for key in ("connector_id", "segment_id"))
    names = [[name for _, name in segments.get(segment, ())] for segment in (own, *ids)]
    if any(
        name not in one or name not in other for name, (one, other) in zip(connectors, pairwise(names), strict=True)
    ):
        return
    via: list[Step] = []
    for segment, nodes, ends in zip(ids, names[1:], pairwise(connectors), strict=False):
        start, stop = map(nodes.index, ends)
        via += [
            (segment, *pair)
            for pair in pairwise(nodes[min(start, stop) : max(start, stop) + 1][:: 1 if start < stop else -1])
        ]
    low, high = (0, 1) if rule.get("between") is None else rule["between"]
    for heading, final in product(_STEPS[(rule.get("when") or {}).get("heading")], _STEPS[rule.get("final_heading")]):
        entering = [
            (own, before, name)
            for (begin, before), (end, name) in pairwise(segments[own][::heading])
            if name == connectors[0] and min(begin, end) <= high and max(begin, end) >= low
        ]
        leaving = [(ids[-1], *pair) for pair in pairwise(names[-1][::final]) if pair[0] == connectors[-1]]
        yield from ([first, *via, last] for first, last in product(entering, leaving) if len(via) < MOST_ARCS - 1)


def restrictions(banned: Sequence[Sequence[Step]], data: GraphData) -> list[Restriction]:
    """A sequence with a step that is closed bans nothing."""

    def arc(own: str, *ends: str) -> int:
        start, stop = (data.labels.lookup.find(data.labels.typed(end)) for end in ends)
        return next(
            (arc for arc in (data.arcs_from(start, own) if start >= 0 else ()) if data.arc_head(arc) == stop), -1
        )

    courses = (tuple(arc(*step) for step in steps) for steps in (banned if data.own_ids else ()))
    return [Restriction(arcs) for arcs in courses if min(arcs) >= 0]
