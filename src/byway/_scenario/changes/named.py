"""What the name of a link stands for in a change: which directions, and which share of a feature."""

import math
from typing import NamedTuple

import numpy as np

from byway._core.errors import InputError, show
from byway._core.options import Option
from byway._graph.data import GraphData
from byway._graph.geo.places import link_shapes
from byway._scenario.changes.directions import same_roads
from byway._scenario.points.roadside import line_lengths

_SHARED_DIGITS = 9


class Named(NamedTuple):
    link: int
    turned: bool = False
    """Whether it was named from head to tail."""
    sides: tuple[bool, bool] = (True, True)
    """The directions that one number is for: from tail to head, and back."""
    start: float = 0
    stop: float = 1
    """The stretch of the feature that it is, by length."""

    def each_way(self, amount: float) -> tuple[float, float]:
        return amount if self.sides[0] else math.nan, amount if self.sides[1] else math.nan

    def weights(self, either: float, there: float, back: float) -> tuple[float, float]:
        """From one weight, or else from one for each direction as it was named. NaN stands for "not given"."""
        if not math.isnan(either):
            return self.each_way(self._share(either))
        return (self._share(back), self._share(there)) if self.turned else (self._share(there), self._share(back))

    def _share(self, whole: float) -> float:
        """The shares of a feature add up to the whole exactly."""
        if self.stop - self.start == 1 or not 0 < whole < math.inf:
            return whole
        digits = _SHARED_DIGITS - 1 - math.floor(math.log10(whole))
        return round(round(whole * self.stop, digits) - round(whole * self.start, digits), digits)


def named_by_id(data: GraphData, own: str, links: list[int]) -> list[Named]:
    """These links have that id. On a map they are the pieces of a feature, or its two directions."""
    named = [_line_with_id(data, own, link) for link in links]
    if len(links) < 2 or not data.is_map:
        return named
    reverses, among = same_roads(data)[links].tolist(), set(links)
    leaders = [min(link, other) if other in among else link for link, other in zip(links, reverses, strict=True)]
    pieces, piece_of = np.unique(leaders, return_inverse=True)
    if data.geography is not None and data.geography.shapes is not None:
        lengths = line_lengths(data, link_shapes(data, pieces))
    else:
        lengths = np.maximum(data.weight, data.reverse_weight)[pieces].clip(0).astype(np.float64)
    passed = np.cumsum(np.append(0, lengths))
    shares = (passed / passed[-1] if passed[-1] else np.linspace(0, 1, len(passed))).tolist()
    return [one._replace(start=shares[at], stop=shares[at + 1]) for one, at in zip(named, piece_of, strict=True)]


def refuse_one_direction(data: GraphData, ids: list[str]) -> None:
    """A link fails whole, so one of the lines that were merged into it cannot fail alone."""
    for own in ids:
        if not all(all(_line_with_id(data, own, link).sides) for link in data.links_with_id(own)):
            raise InputError(
                f"{show(own)} is one direction of a two-way link, and cannot fail alone; read the network with "
                f"{Option.keep_twins}, or give it an infinite weight among the changes."
            )


def _line_with_id(data: GraphData, own: str, link: int) -> Named:
    """Where twins were merged into the link, an id stands for the directions of the lines that had it."""
    if data.twins is None or link not in data.twin_ids:
        return Named(link)
    twins, spellings = data.twins, {own, own.removesuffix(".0"), f"{own}.0"}
    rows = np.flatnonzero(twins.links == link).tolist()
    lines = [(False, twins.sides[2:, rows[0]])] * (data.own_ids[link] in spellings)
    lines += [(twins.turned[row], twins.sides[:2, row]) for row in rows if data.twin_own_ids[row] in spellings]
    along, back = np.any([sides for _, sides in lines] or [np.ones(2, np.bool_)], axis=0).tolist()
    return Named(link, any(turned for turned, _ in lines[:1]), (along, back))
