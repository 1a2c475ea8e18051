"""The two-way check: a link counts only if both ends list it."""

from itertools import pairwise
from typing import NamedTuple

from byway._io.networks.routers.parallel_links import Bundle
from byway._io.networks.routers.records import Key, Neighbour, Node


class Circuit(NamedTuple):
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
    links: list[Circuit]
    one_sided: list[OneSided]
    guessed: list[Circuit]
    """One for each bundle of parallel links whose metrics could pair off in another way."""
    doubled: list[Circuit]
    """One for each router with ports on a LAN that nothing tells apart."""


def two_way_check(nodes: dict[Key, Node]) -> Adjacencies:
    found = Adjacencies([], [], [], [])
    for key, node in nodes.items():
        for target, links in node.neighbours.items():
            other = nodes.get(target)
            answers = other.neighbours.get(key) if other is not None and not (node.is_lan and other.is_lan) else None
            if other is None or not answers:
                found.one_sided.extend(OneSided(key, target, link) for link in links)
            elif other.is_lan:  # it lists a router once, however many ports that has
                found.links.extend(Circuit(key, target, link, answers[0]) for link in links)
                if len(links) > 1 and any(_are_alike(*pair) for pair in pairwise(links)):
                    found.doubled.append(found.links[-1])
            elif not node.is_lan and key < target:
                if len(links) == len(answers) == 1:
                    found.links.append(Circuit(key, target, links[0], answers[0]))
                else:
                    _add_bundle(found, key, target, Bundle(links, answers, node.subnets, other.subnets))
    return found


def _are_alike(first: Neighbour, second: Neighbour) -> bool:
    return first.metric == second.metric and first.address in ("", second.address)


def _add_bundle(found: Adjacencies, tail: Key, head: Key, bundle: Bundle) -> None:
    found.links.extend(Circuit(tail, head, *pair) for pair in bundle.pairs)
    found.one_sided.extend(OneSided(tail, head, link) for link in bundle.links)
    found.one_sided.extend(OneSided(head, tail, link) for link in bundle.answers)
    if bundle.is_guess and bundle.pairs:
        found.guessed.append(found.links[-1])
