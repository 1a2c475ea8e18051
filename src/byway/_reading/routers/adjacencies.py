"""The two-way check: a link counts only if both ends list it. Parallel links pair off one by one."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from ipaddress import IPv4Address, IPv4Network
from typing import NamedTuple

from byway._reading.routers.records import Key, Neighbour, Node

Pair = tuple[Neighbour, Neighbour]
Mark = Callable[[Neighbour], Hashable]


class Adjacency(NamedTuple):
    tail: Key
    head: Key
    """The LAN, if one end is."""
    along: Neighbour
    against: Neighbour


class OneSided(NamedTuple):
    lister: Key
    target: Key
    link: Neighbour


class Adjacencies(NamedTuple):
    links: list[Adjacency]
    one_sided: list[OneSided]
    guessed: list[Adjacency]
    """One for each bundle of parallel links whose metrics could pair off in another way."""


def two_way_check(nodes: dict[Key, Node]) -> Adjacencies:
    found = Adjacencies([], [], [])
    for key, node in nodes.items():
        for target, links in node.neighbours.items():
            other = nodes.get(target)
            answers = other.neighbours.get(key) if other is not None and not (node.is_lan and other.is_lan) else None
            if other is None or not answers:
                found.one_sided.extend(OneSided(key, target, link) for link in links)
            elif other.is_lan:  # it lists a router once, however many ports that has
                found.links.extend(Adjacency(key, target, link, answers[0]) for link in links)
            elif not node.is_lan and key < target:
                if len(links) == len(answers) == 1:
                    found.links.append(Adjacency(key, target, links[0], answers[0]))
                else:
                    _add_bundle(found, key, target, list(links), list(answers), node.subnets)
    return found


def _add_bundle(
    found: Adjacencies, tail: Key, head: Key, links: list[Neighbour], answers: list[Neighbour], subnets: list[str]
) -> None:
    subnet = _subnet_finder(subnets if any(link.address for link in links) else [])
    marks: list[tuple[Mark, Mark]] = [
        (lambda own: own.remote_address, lambda own: own.address),
        (lambda own: own.address, lambda own: own.remote_address),
        (lambda own: own.remote_id, lambda own: own.local_id),
        (lambda own: own.local_id, lambda own: own.remote_id),
        (subnet, subnet),
        *((_block(bits), _block(bits)) for bits in (31, 30)),
    ]
    pairs = [pair for mine, theirs in marks for pair in _take_pairs(links, answers, mine, theirs, only_unique=True)]
    pairs += _take_pairs(links, answers, _metric, _metric, only_unique=False)
    links.sort(key=_metric)
    answers.sort(key=_metric)
    if all(len(set(map(_metric, side))) > 1 for side in (links, answers)):
        found.guessed.append(Adjacency(tail, head, links[0], answers[0]))
    pairs += zip(links, answers, strict=False)
    found.one_sided.extend(OneSided(tail, head, link) for link in links[len(answers) :])
    found.one_sided.extend(OneSided(head, tail, link) for link in answers[len(links) :])
    pairs.sort(key=lambda pair: (_number(pair[0].address), pair[0].local_id, pair[0].metric, pair[1].metric))
    found.links.extend(Adjacency(tail, head, *pair) for pair in pairs)


def _take_pairs(
    links: list[Neighbour], answers: list[Neighbour], mine: Mark, theirs: Mark, only_unique: bool
) -> list[Pair]:
    """Moves the links and answers that have the same mark out of their lists."""
    groups: dict[Hashable, tuple[list[Neighbour], list[Neighbour]]] = {}
    for side, (own_links, mark) in enumerate(((links, mine), (answers, theirs))):
        for link in own_links:
            if value := mark(link):
                groups.setdefault((value, link.is_virtual), ([], []))[side].append(link)
    sure = (group for group in groups.values() if not only_unique or len(group[0]) == len(group[1]) == 1)
    pairs = [pair for group in sure for pair in zip(*group, strict=False)]
    taken = {link for pair in pairs for link in pair}
    for own_links in (links, answers):
        own_links[:] = [link for link in own_links if link not in taken]
    return pairs


def _metric(link: Neighbour) -> int:
    return link.metric + 1  # a mark of 0 is none


def _number(address: str) -> int:
    try:
        return int(IPv4Address(address)) if address else 0
    except ValueError:
        return 0


def _block(bits: int) -> Mark:
    return lambda link: _number(link.address) >> (32 - bits)


def _subnet_finder(subnets: list[str]) -> Mark:
    """OSPF gives no remote address, but both ends lie in a subnet that the router lists as a stub."""
    by_length: dict[int, set[int]] = {}
    for text in subnets:
        with suppress(ValueError):
            if (subnet := IPv4Network(text)).prefixlen < 32:
                by_length.setdefault(32 - subnet.prefixlen, set()).add(int(subnet.network_address))

    def find(link: Neighbour) -> Hashable:
        number = _number(link.address)
        starts = ((number >> bits << bits, bits) for bits in sorted(by_length))
        return number and next(((start, bits) for start, bits in starts if start in by_length[bits]), None)

    return find
