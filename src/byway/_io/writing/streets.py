"""What things are called on a street map: a link by its street, and a junction by the streets that meet.

The page has the same rules, in `names.js`.
"""

import ast
import re
import unicodedata
from collections.abc import Hashable
from contextlib import suppress

import numpy as np

from byway._core.errors import printable
from byway._graph.data import GraphData
from byway._graph.geo.geography import on_sphere
from byway._io.writing.units import show_length

_NEEDS_NO_NOUN = re.compile("ferry|road|street|track|path|way|link|steps")
_MOST_SEARCHED = 500  # nodes, for a named street near an unnamed one
_NEAR_METRES = 300


def is_street_map(data: GraphData) -> bool:
    """Whether links have names, and nodes are mere numbers on a map."""
    roles = data.columns.roles
    if "name" not in roles or data.labels.names or (data.coordinates is None and "class" not in roles):
        return False
    return any(map(name_in, data.column(roles["name"]))) and all(isinstance(own, int) for own in data.labels.values)


def name_in(cell: object) -> str:
    """Empty if the cell has none. OSMnx writes the names of merged ways as a Python list."""
    from byway._io.files.text.columns import NO_VALUE, as_text

    text = as_text(cell)
    if text.startswith(("['", '["')) and len(text) < 1000:
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            return " / ".join(sorted(ast.literal_eval(text)))
    return "" if text.lower() in NO_VALUE else text


def one_line(text: str) -> str:
    """A name that is safe to print. Invisible marks are left out, and control characters are spelt out."""
    if text.isprintable():
        return text
    return printable(" ".join("".join(own for own in text if unicodedata.category(own) != "Cf").split()))


class Streets:
    """Looks only at the links that it is asked about, and at their roads."""

    def __init__(self, data: GraphData) -> None:
        self.data = data
        self._names, self._classes = data.columns.role("name"), data.columns.role("class")
        self._roads: dict[int, int] = {}

    def link_name(self, link: int) -> str:
        if street := self._street(link):
            return street
        kind = self._class(link).replace("unclassified", "")
        return "Unnamed " + (kind if _NEEDS_NO_NOUN.search(kind) else f"{kind} road".strip())

    def where(self, link: int, backward: bool | None = None) -> str:
        """What tells one stretch of a street from the next."""
        own, ends = self._street(link), self._ends(link)
        if self.data.backward[link] if backward is None else backward:
            ends.reverse()
        start, stop = (next((name for name in self._streets_at(end) if name != own), "") for end in ends)
        if start and stop and start != stop:
            return f"from {start} to {stop}"
        if start or stop:
            return f"{'at' if own else 'off'} {start or stop}"
        return "" if own else self._bearing(ends[0])

    def node_name(self, node: int) -> str:
        names = self._streets_at(node)
        if len(names) > 1:
            return " & ".join(names[:3])
        if names:
            return f"End of {names[0]}" if len(self._links_at(node)) == 1 else names[0]
        return f"Junction {self._bearing(node)}".rstrip()

    def mention_link(self, link: int) -> str:
        return f"{self.link_name(link)} (link {link})"

    def mention_node(self, node: int) -> str:
        return f"{self.node_name(node)} (node {self.data.labels.values[node]})"

    def road(self, link: int) -> int:
        """The same number for all the links of a road.

        Links that touch are one road if they share a name; with none, if they share an id, or are the only two of
        their class there.
        """
        waiting = [] if link in self._roads else [link]
        self._roads.setdefault(link, link)
        for reached in waiting:
            for node in self._ends(reached):
                links = self._links_at(node)
                key = self._road_key(reached, links)
                for other in links if key else ():
                    if other not in self._roads and self._road_key(other, links) == key:
                        self._roads[other] = link
                        waiting.append(other)
        return self._roads[link]

    def junction(self, node: int) -> Hashable:
        """Equal for those of a road's junctions that have the same name."""
        links = self._links_at(node)
        link = next(filter(self._street, links), links[0] if links else None)
        return node if link is None else (self.node_name(node), self.road(link))

    def _road_key(self, link: int, meeting: list[int]) -> tuple[str, str] | None:
        if street := self._street(link):
            return "name", street
        kind, ids = self._class(link), self.data.link_names
        if sum(not self._street(other) and self._class(other) == kind for other in meeting) == 2:
            return "class", kind
        return ("id", ids[link]) if ids and ids[link] else None

    def _street(self, link: int) -> str:
        """A bare number is a road's reference."""
        name = "" if self._names is None else one_line(name_in(self._names[link]))
        return f"Road {name}" if name.isdecimal() else name

    def _class(self, link: int) -> str:
        return "" if self._classes is None else one_line(name_in(self._classes[link])).replace("_", " ")

    def _ends(self, link: int) -> list[int]:
        return [int(self.data.tail[link]), int(self.data.head[link])]

    def _links_at(self, node: int) -> list[int]:
        first, links = self.data.incidence
        found: list[int] = links[first[node] : first[node + 1]].tolist()
        return found

    def _streets_at(self, node: int) -> list[str]:
        names = (self._street(link) for link in self._links_at(node) if "ferry" not in self._class(link))
        return list(dict.fromkeys(filter(None, names)))

    def _bearing(self, node: int) -> str:
        """Such as "near High Street" or "2.1 km from High Street", which is the fewest links away."""
        reached = [node]
        for other in reached:
            if names := self._streets_at(other):
                places = self.data.coordinates if self.data.geographic else None
                metres = 0.0 if places is None else float(np.nan_to_num(on_sphere(places[[node, other]])[0]))
                return f"near {names[0]}" if metres < _NEAR_METRES else f"{show_length(metres, 'm')} from {names[0]}"
            if len(reached) < _MOST_SEARCHED:
                ends = dict.fromkeys(end for link in self._links_at(other) for end in self._ends(link))
                reached += [end for end in ends if end not in reached]
        return ""
