"""The two directions of a road or a circuit that a file lists apart. They are paired here, and nowhere else."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from byway._core.arrays import Flags, Longs
from byway._graph.columns import is_missing
from byway._graph.data import GraphData
from byway._graph.geo.places import link_shapes
from byway._scenario.changes.changes import Changes


def reverse_links(changes: Changes, two_way: bool | None = None) -> Longs:
    """By link, the one that fails with it, or -1.

    Left to itself, it pairs the directions of one road, and nothing in a bare graph. With `two_way`, it pairs all
    that run opposite ways between two nodes, even two roads of a map.
    """
    if not _may_pair(changes.base, two_way):
        return np.full(changes.base.link_count, -1, np.int64)
    reverse: Longs = _pairs(changes.base)[1 if two_way else 0]
    if len(changes.weights.links) and len(turned := changes.newly_open):  # a contraflow lane is a road by itself
        reverse = np.where(np.isin(reverse, turned), -1, reverse)
        reverse[turned] = -1
    return reverse


def with_reverses(changes: Changes, links: Longs, two_way: bool | None) -> Longs:
    """These links, and then any others that fail with them."""
    if not len(links) or not _may_pair(changes.base, two_way) or changes.base.two_way[links].all():
        return links
    others = reverse_links(changes, two_way)[links]
    return np.append(links, others[others >= 0])


def same_roads(data: GraphData) -> Longs:
    """By link, the one that leads back along the same line, or -1."""
    reverse: Longs = _pairs(data)[0]
    return reverse


def _may_pair(data: GraphData, two_way: bool | None) -> bool:
    return not data.is_bare if two_way is None else bool(two_way)


def _pairs(data: GraphData) -> Longs:
    """Two rows: the reverses on the same road, and on any. New links pair only among themselves."""
    if data.caches.reverses is None:
        earlier = np.zeros((2, 0), np.int64) if data.original is None else _pairs(data.original)
        links = np.flatnonzero(~data.two_way & (data.tail != data.head))
        links = links[links >= earlier.shape[1]]
        reverse = _opposites(data, links) if len(links) else np.full(data.link_count, -1, np.int64)
        pairs = np.stack([_on_one_line(data, reverse), reverse])
        pairs[:, : earlier.shape[1]] = earlier
        data.caches.reverses = pairs
    found: Longs = data.caches.reverses
    return found


def _on_one_line(data: GraphData, reverse: Longs) -> Longs:
    """Without the pairs that a map draws apart, such as the two sides of a dual carriageway."""
    links = np.flatnonzero(reverse >= 0)
    if not len(links) or data.geography is None or data.geography.shapes is None:
        return reverse
    links = links[link_shapes(data, links).sizes == link_shapes(data, reverse[links]).sizes]
    own = link_shapes(data, links)
    other = link_shapes(data, reverse[links]).turned(data.tail[links] != data.tail[reverse[links]])
    apart = np.abs(own.points - other.points).max(axis=1, initial=0) > (1e-7 if data.geographic else 1e-3)
    links, found = np.delete(links, own.owners[apart]), np.full_like(reverse, -1)
    found[links] = reverse[links]
    return found


def _opposites(data: GraphData, links: Longs) -> Longs:
    """These one-way links pair by what names them, then by equal weights, then in order."""
    pairing = _Pairing(data)
    named = pairing.among_parallels(links) if data.is_map else links  # where a road's two sides may be two ways
    is_spoken_for = np.zeros(data.link_count, np.bool_)
    for codes, is_id in _names(data, named, pairing.upward[named]) if len(named) else ():
        paired = pairing.pair(named[codes > 0], codes[codes > 0])
        if is_id and not data.is_map and 2 * paired >= np.count_nonzero(codes):
            is_spoken_for[named[codes > 0]] = True  # directions share their id here, so another id is another link
    for side in (True, False) if is_spoken_for.any() else (True,):
        free = links[~(is_spoken_for & (pairing.upward == side))[links]]
        pairing.pair(free, np.zeros(len(free), np.int64))
    return pairing.reverse


class _Pairing:
    def __init__(self, data: GraphData) -> None:
        low, high = np.minimum(data.tail, data.head), np.maximum(data.tail, data.head)
        self._ends = low.astype(np.int64) * data.node_count + high
        self._weight = np.maximum(data.weight, data.reverse_weight)
        self.upward: Flags = (data.tail < data.head) != data.backward
        self.reverse = np.full(data.link_count, -1, np.int64)

    def among_parallels(self, links: Longs) -> Longs:
        _, bundle, sizes = np.unique(self._ends[links], return_inverse=True, return_counts=True)
        return links[sizes[bundle] > 2]

    def pair(self, links: Longs, codes: Longs) -> int:
        """Pairs those that are still single and have the same code, equal weights first. Counts the links paired."""
        before = np.count_nonzero(self.reverse >= 0)
        for by_weight in (True, False):
            is_single = self.reverse[links] < 0
            links, codes = links[is_single], codes[is_single]
            self._pair_alike(links, [self._weight[links]] * by_weight + [codes, self._ends[links]])
        return int(np.count_nonzero(self.reverse >= 0) - before)

    def _pair_alike(self, links: Longs, keys: list[Longs]) -> None:
        """Each run of like links holds the downward ones and then the upward ones. The k-th of each make a pair."""
        order = np.lexsort((self.upward[links], *keys))
        links, is_first = links[order], np.arange(len(links)) == 0
        for key in keys:
            is_first[1:] |= np.diff(key[order]) != 0
        run, starts = np.cumsum(is_first) - 1, np.flatnonzero(is_first)
        ups = np.bincount(run[self.upward[links]], minlength=len(starts))
        downs = np.bincount(run, minlength=len(starts)) - ups
        paired = np.flatnonzero(np.arange(len(links)) - starts[run] < np.minimum(downs, ups)[run])
        down, up = links[paired], links[paired + downs[run[paired]]]
        self.reverse[down], self.reverse[up] = up, down


def _names(data: GraphData, links: Longs, upward: Flags) -> Iterator[tuple[Longs, bool]]:
    """Whatever a link may share with its reverse alone, the surest first: codes, and whether they are of ids."""
    columns = data.columns
    if (circuits := columns.role("circuit")) is not None:
        yield _codes(circuits[links].tolist()), True
    if data.link_names and columns.roles.get("id", "") != columns.roles.get("circuit"):
        yield _codes(map(data.link_names.__getitem__, links.tolist())), True
    if (near := columns.role("tail_port")) is not None and (far := columns.role("head_port")) is not None:
        near, far = np.split(_codes([*near[links].tolist(), *far[links].tolist()]), 2)
        yield np.where(upward, near, far) * (2 * len(links) + 1) + np.where(upward, far, near), False
    if (names := columns.role("name")) is not None:
        yield _codes(names[links].tolist()), False


def _codes(cells: Iterable[Any]) -> Longs:
    """0 for a gap."""
    codes: dict[Any, int] = {"": 0}
    return np.array([0 if is_missing(cell) else codes.setdefault(cell, len(codes)) for cell in cells], np.int64)
