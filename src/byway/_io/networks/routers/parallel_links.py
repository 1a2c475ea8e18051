"""Which of one router's links to another is the same circuit as which of that one's links back."""

from collections import Counter
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from ipaddress import IPv4Address, IPv4Network
from itertools import combinations
from math import comb
from operator import attrgetter

from byway._io.networks.routers.records import Neighbour, Subnets

Mark = Callable[[Neighbour], Hashable]
_MAX_CHOICES = 2000
_HOST_ROUTES = ("/32", "/128", "/255.255.255.255")
_metric = attrgetter("metric")


class Bundle:
    """Moves the ends from `links` and `answers` to `pairs`. Those that stay are listed by one router only."""

    def __init__(self, links: list[Neighbour], answers: list[Neighbour], near: Subnets, far: Subnets) -> None:
        self.links, self.answers = sorted(links, key=_metric), sorted(answers, key=_metric)
        self.pairs: list[tuple[Neighbour, Neighbour]] = []
        self._pair_by_address()
        if self._is_in_doubt():
            self._pair_by_subnet({own: (near[own], far[own]) for own in near.keys() & far.keys()})
        self.is_guess = self._is_in_doubt()
        self._take(_metric, _metric)
        self._take(lambda _: True, lambda _: True)
        self.pairs.sort(key=lambda pair: (_number(pair[0]), pair[0].local_id, pair[0].metric, pair[1].metric))

    def _take(self, mine: Mark, theirs: Mark, only_unique: bool = False) -> None:
        """Pairs the links and answers that have the same mark, other than None."""
        if not self.links or not self.answers:
            return
        groups: dict[Hashable, tuple[list[Neighbour], list[Neighbour]]] = {}
        for side, (ends, mark) in enumerate(((self.links, mine), (self.answers, theirs))):
            for end in ends:
                if (value := mark(end)) is not None:
                    groups.setdefault((value, end.is_virtual), ([], []))[side].append(end)
        sure = (group for group in groups.values() if not only_unique or len(group[0]) == len(group[1]) == 1)
        pairs = [pair for group in sure for pair in zip(*group, strict=False)]
        taken = {end for pair in pairs for end in pair}
        self.links, self.answers = ([end for end in ends if end not in taken] for ends in (self.links, self.answers))
        self.pairs += pairs

    def _is_in_doubt(self) -> bool:
        """Whether another pairing of the rest would give some circuit another metric or bandwidth."""
        sides = self.links, self.answers
        kinds = [len({(end.metric, end.bandwidth) for end in ends}) for ends in sides]
        known = [len({(end.metric, end.bandwidth, end.address) for end in ends}) for ends in sides]
        return max(kinds) > 1 and min(known) > 1

    def _pair_by_address(self) -> None:
        for near, far in (("address", "remote_address"), ("local_id", "remote_id")):
            self._take(partial(_field, far), partial(_field, near), only_unique=True)
            self._take(partial(_field, near), partial(_field, far), only_unique=True)
        # A circuit's two addresses lie in a smaller block than any that reaches into another circuit's subnet.
        for bits in range(1, 17):
            if all(any(end.address for end in ends) for ends in (self.links, self.answers)):
                self._take(partial(_block, bits), partial(_block, bits), only_unique=True)

    def _pair_by_subnet(self, shared: dict[str, tuple[int, int]]) -> None:
        """Each end advertises a circuit's subnet at the metric of its own interface."""
        shared = {own: metrics for own, metrics in shared.items() if not own.endswith(_HOST_ROUTES)}
        ends = [*self.links, *self.answers, *(end for pair in self.pairs for end in pair)]
        subnet_of = _subnets_of(ends, list(shared))
        self._take(lambda end: shared[subnet_of[end]][1] if end in subnet_of else None, _metric_if_bare)
        self._take(_metric_if_bare, lambda end: shared[subnet_of[end]][0] if end in subnet_of else None)
        unused = shared.keys() - subnet_of.values()
        for is_ipv6 in (False, True):
            if circuits := self._only_fit([shared[own] for own in unused if (":" in own) == is_ipv6]):
                self.answers = [self._pop_answer(metric) for _, metric in circuits]
                self.pairs += zip(self.links, self.answers, strict=True)
                self.links, self.answers = [], []

    def _pop_answer(self, metric: int) -> Neighbour:
        return self.answers.pop([end.metric for end in self.answers].index(metric))

    def _only_fit(self, subnets: list[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
        """The metrics of the subnets that explain every end that is left. Others may be a LAN's, or passed on."""
        near, far = Counter(map(_metric, self.links)), Counter(map(_metric, self.answers))
        subnets = sorted(own for own in subnets if own[0] in near and own[1] in far)
        if comb(len(subnets), len(self.links)) > _MAX_CHOICES:
            return ()
        choices = set(combinations(subnets, len(self.links)))
        fits = [own for own in choices if Counter(x for x, _ in own) == near and Counter(y for _, y in own) == far]
        return fits[0] if len(fits) == 1 else ()


def _field(name: str, end: Neighbour) -> Hashable:
    return getattr(end, name) or None


def _metric_if_bare(end: Neighbour) -> int | None:
    return None if end.address else end.metric


def _number(end: Neighbour) -> int:
    """Its address, or 0."""
    try:
        return int(IPv4Address(end.address)) if end.address else 0
    except ValueError:
        return 0


def _block(bits: int, end: Neighbour) -> int | None:
    return _number(end) >> bits or None


def _subnets_of(ends: list[Neighbour], subnets: list[str]) -> dict[Neighbour, str]:
    """The smallest that holds each end's address."""
    blocks: dict[tuple[int, int | None], str] = {}
    for text in subnets:
        with suppress(ValueError):
            bits = 32 - (subnet := IPv4Network(text)).prefixlen
            blocks[bits, int(subnet.network_address) >> bits] = text
    sizes = sorted({bits for bits, _ in blocks}, reverse=True)
    return {end: own for bits in sizes for end in ends if (own := blocks.get((bits, _block(bits, end))))}
