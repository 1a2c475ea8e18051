"""The one gate into a graph. Readers and adapters fill in a builder; `finish` checks it, and kernels trust it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from byway._core.arrays import Flags, Floats, Ints, Longs
from byway._core.errors import InputError, counted, notify, remark, remarks_so_far, show
from byway._core.storage.inputs import inputs_so_far
from byway._graph.adjacency import mirrored
from byway._graph.data import HOPS, GraphData
from byway._graph.geo.geography import Geography
from byway._graph.labels import Labels
from byway._graph.lans import find_lans
from byway._graph.link_columns import LinkColumns, Twins
from byway._graph.numbering import distinct_labels, flat_labels, number_nodes
from byway._graph.turns import Restriction
from byway._graph.weights import CLOSED, Place, Scale, make_exact, to_numbers

MAX_NODES = 100_000_000
MAX_LINKS = 500_000_000


def _by_position(index: int) -> str:
    return f"link {index}"


@dataclass
class GraphBuilder:
    """A network whose nodes are numbered, but whose weights are still as the user gave them."""

    labels: Labels
    tail: Ints
    head: Ints
    place: Place = _by_position
    weights: Any = None
    """None counts hops."""
    weight_name: str = "weight"
    two_way: Flags | bool = False
    no_transit: Sequence[int] | Ints = field(default_factory=list)
    name: str = ""
    link_names: Sequence[str] | None = None
    coordinates: Floats | None = None
    geographic: bool | None = False
    """None when the coordinates could be degrees, but the file does not say."""
    reverse_weights: Any = None
    """From head to tail, for the `two_way` links. None if they weigh the same both ways."""
    closed: tuple[Flags | bool, Flags | bool] = (False, False)
    """From tail to head, and back. An infinite weight closes a direction too."""
    weight_unit: str = ""
    columns: LinkColumns = field(default_factory=LinkColumns)
    geography: Geography | None = None
    zones: Mapping[str, Sequence[int]] = field(default_factory=dict)
    twins: Twins | None = None
    levels: Floats | None = None
    """A row for each link of a layer. Links that differ by 1 in some column are no twins."""
    lans: Sequence[int] | None = None
    """None leaves them to be recognised by their weights."""
    remarks: dict[str, list[str]] = field(default_factory=dict)
    doubts_zeros: bool = False
    """Whether a weight of 0 in one direction may have been meant to close it."""
    turns: Callable[[GraphData], Sequence[Restriction]] | None = None
    """Finds them in the finished graph, whose links may have been merged or left out."""
    is_bare: bool | None = None
    """None if it is, unless it is a map."""

    @classmethod
    def of_ends(
        cls,
        tails: Any,
        heads: Any,
        nodes: Any = None,
        place: Place = _by_position,
        node_place: Place = "node {}".format,
    ) -> "GraphBuilder":
        """From the labels of the links' ends. `nodes`, if given, lists every node in order."""
        tails, heads = flat_labels(tails, "tails"), flat_labels(heads, "heads")
        if len(tails) != len(heads):
            raise InputError(f"there are {len(tails):,} tails but {len(heads):,} heads; give one of each per link.")
        used, tail, head = number_nodes(tails, heads, place)
        if nodes is None:
            return cls(Labels(used), tail, head, place)
        labels = Labels(_declared(nodes, node_place))
        numbers = labels.lookup.find_objects(used).astype(np.int32)
        tail, head = numbers[tail], numbers[head]
        strays = np.flatnonzero((tail < 0) | (head < 0))
        if len(strays):
            link = strays[0]
            stray = (tails if tail[link] < 0 else heads)[link]
            problem = f"node {show(stray)} is not in the list of nodes; add it there, or correct the link"
            raise InputError(f"{place(link)}: {problem}.")
        return cls(labels, tail, head, place)

    def finish(self, decimals: int | None = None) -> GraphData:
        nodes, links = len(self.labels), len(self.tail)
        if nodes > MAX_NODES or links > MAX_LINKS:
            raise InputError(f"byway takes up to {MAX_NODES:,} nodes and {MAX_LINKS:,} links; split the network.")
        two_way = np.broadcast_to(np.asarray(self.two_way, np.bool_), links)
        weight, reverse_weight, scale = self._exact_weights(two_way, decimals)
        transit = np.ones(nodes, np.bool_)
        transit[self.no_transit] = False
        data = GraphData(
            self.labels,
            np.ascontiguousarray(self.tail, np.int32),
            np.ascontiguousarray(self.head, np.int32),
            weight,
            reverse_weight,
            scale,
            two_way & ((weight == CLOSED) == (reverse_weight == CLOSED)),
            transit,
            self.name,
            HOPS if self.weights is None else self.weight_name,
            self.link_names,
            self.coordinates,
            self.geographic is not False,
            "" if self.weights is None else self.weight_unit,
            self.columns,
            self.geography,
            self.zones,
            self.twins,
            tuple(self.lans or ()),
            self.remarks,
            inputs_so_far(),
        )
        lans = find_lans(data).tolist() if self.lans is None and self.geography is None else ()
        is_bare = not data.is_map if self.is_bare is None else self.is_bare
        data = replace(data, lans=tuple(lans) or data.lans, is_bare=is_bare)
        if self.doubts_zeros:
            _note_free_directions(data, self.place)
        if self.turns is not None and (turns := tuple(sorted(set(self.turns(data))))):
            data = replace(data, turns=turns)
            remark("turn restrictions", f"{len(turns):,} obeyed")
        return replace(data, remarks=remarks_so_far() | self.remarks)

    def _exact_weights(self, two_way: Flags, decimals: int | None) -> tuple[Longs, Longs, Scale]:
        """Both directions share one grid, on which closed ones have no say."""
        links = len(self.tail)
        for given in (self.weights, self.reverse_weights):
            if given is not None and len(given) != links:
                raise InputError(f"there are {links:,} links but {len(given):,} weights; give one per link.")
        along = np.ones(links, np.int64) if self.weights is None else to_numbers(self.weights, self.place)
        if self.reverse_weights is None and not any(map(np.any, self.closed)):
            weight, scale = make_exact(along, len(self.labels) - 1, self.place, decimals)
            return weight, mirrored(weight, two_way), scale
        against = along if self.reverse_weights is None else to_numbers(self.reverse_weights, self.place)
        closed = np.concatenate([np.broadcast_to(self.closed[0], links), self.closed[1] | ~two_way])
        numbers = np.where(closed, 0, np.concatenate([along, against]))
        exact, scale = make_exact(numbers, len(self.labels) - 1, lambda index: self.place(index % links), decimals)
        exact[closed] = CLOSED
        return exact[:links], exact[links:], scale


def _note_free_directions(data: GraphData, place: Place) -> None:
    """Leaving a LAN is free by rule."""
    along, against = data.weight == 0, data.reverse_weight == 0
    free = np.flatnonzero(data.two_way & (along != against))
    free = free[~np.isin(np.where(along[free], data.tail[free], data.head[free]), data.lans)]
    if len(free):
        notify(
            f"{place(free[0])}: one direction weighs 0, and was read as open "
            f"({counted(len(free), 'such link')}). If 0 means closed, write -1."
        )


def _declared(nodes: Any, place: Place) -> list[Any]:
    given = flat_labels(nodes, "nodes")
    labels: list[Any] = given.tolist() if isinstance(given, np.ndarray) else given
    distinct = distinct_labels(labels, place)
    if len(distinct) < len(labels):
        twice = next((index for index, label in enumerate(distinct) if label != labels[index]), len(distinct))
        raise InputError(f"{place(twice)}: node {show(labels[twice])} is listed twice; give each node its own id.")
    return labels
