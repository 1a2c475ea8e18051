"""From a database's advertisements to its nodes: the newest copy of each, unless it is purged."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from byway._core.errors import remark
from byway._io.networks.routers.databases import Database
from byway._io.networks.routers.host_names import Names
from byway._io.networks.routers.records import IPV6, STANDARD, Advertisement, Key, Neighbour, Node


class Nodes(NamedTuple):
    live: dict[Key, Node]
    known: set[Key]
    """With those that are purged."""
    last: Key | None = None
    """Whose advertisement ends the text, unless something shows it to be whole."""
    topology: str = STANDARD
    hides_overload: bool = False


def _newest(copies: Iterable[Advertisement], identity: Callable[[Advertisement], Hashable]) -> list[Advertisement]:
    """Of two with one sequence number the purged one is newer (RFC 2328, 13.1), and a fuller one is better."""

    def rank(own: Advertisement) -> tuple[int, ...]:
        details = sum(1 + bool(link.address) + bool(link.bandwidth) for link in own.neighbours)
        return own.sequence, own.is_purged, not own.lacks, not own.hides_overload, details

    best: dict[Hashable, Advertisement] = {}
    for copy in copies:
        rival = best.setdefault(key := identity(copy), copy)
        if rival is not copy and rank(copy) >= rank(rival):
            best[key] = copy
    return list(best.values())


def newest_lsas(database: Database) -> list[Advertisement]:
    return _newest(database.advertisements, lambda own: (own.system, own.lan, own.origin))


def ospf_nodes(database: Database, lsas: list[Advertisement]) -> Nodes:
    live = [own for own in lsas if not own.is_purged and own.system]
    bandwidths = {key: rate for listing in database.listings for key, rate in listing.bandwidths.items()}
    ports = {(own.system, link.address) for own in live for link in own.neighbours if link.lan}
    # A designated router that has changed its id leaves a second LSA for the same address.
    networks = sorted((own for own in live if own.lan), key=lambda own: ((own.origin, own.system) in ports, -own.age))
    current = {own.system: own for own in networks}
    nodes: dict[Key, Node] = {}
    for lsa in live:
        if not lsa.lan or current[lsa.system] is lsa:
            node = nodes[lsa.system, lsa.lan] = Node(lsa.system, bool(lsa.lan), subnets=lsa.prefixes)
            for link in lsa.neighbours:
                link.bandwidth = bandwidths.get((lsa.system, link.address), 0.0)
                node.neighbours.setdefault((link.system, link.lan), []).append(link)
    _name_networks(nodes)
    return Nodes(nodes, {(own.system, own.lan) for own in lsas})


def _name_networks(nodes: dict[Key, Node]) -> None:
    """By subnet, which outlasts a designated router. Of several for one subnet, the lesser go by their address."""
    users = Counter(key for node in nodes.values() for key in node.neighbours)
    taken = set()
    for key in sorted(
        (key for key, node in nodes.items() if node.is_lan and node.subnets), key=lambda key: -users[key]
    ):
        if (subnet := min(nodes[key].subnets)) not in taken:
            nodes[key].name = subnet
            taken.add(subnet)


def isis_nodes(database: Database, hostnames: dict[str, str]) -> Nodes:
    """Fragment 0 holds the flags, and the others count only while it lives."""
    names = Names(database, hostnames)
    lsps = _newest(database.advertisements, lambda own: (names.owner[own], own.lan, own.fragment))
    first = {(names.owner[own], own.lan): own for own in lsps if not own.fragment}
    lsps = [own for own in lsps if not own.is_purged and not first.get((names.owner[own], own.lan), _GONE).is_purged]
    topology = _topology(database, lsps)
    nodes: dict[Key, Node] = {}
    listed: dict[Key, list[Neighbour]] = {}
    for lsp in lsps:
        key, lan = (names.owner[lsp], lsp.lan), lsp.lan
        if key not in nodes:
            overloaded = not lan and topology in first[key].overloaded
            nodes[key], listed[key] = Node(isis_name(key), bool(lan), is_overloaded=overloaded), []
        nodes[key].subnets |= lsp.prefixes
        listed[key] += [link for link in lsp.neighbours if link.topology == (STANDARD if lan else topology)]
    for key, neighbours in names.resolve(nodes, {key: _wide_first(links) for key, links in listed.items()}).items():
        nodes[key].neighbours, nodes[key].alias = neighbours, "" if key[1] else names.system_ids.get(key[0], "")
    ending = database.listings[-1]
    last = None if ending.has_end else (names.owner[ending.advertisements[-1]], ending.advertisements[-1].lan)
    hides_overload = any(own.hides_overload for own in lsps if not own.lan and not own.fragment)
    return Nodes(nodes, set(first), last, topology, hides_overload)


_GONE = Advertisement("", 0, 0, is_purged=True)


def isis_name(key: Key) -> str:
    return f"{key[0]}.{key[1]:02x}" if key[1] else key[0]


def _topology(database: Database, lsps: list[Advertisement]) -> str:
    found = {link.topology for lsp in lsps if not lsp.lan for link in lsp.neighbours}
    chosen = IPV6 if IPV6 in found and STANDARD not in found else STANDARD
    if others := sorted(found - {chosen}):
        remark("other topologies", ", ".join(others))
    return chosen


def _wide_first(links: list[Neighbour]) -> list[Neighbour]:
    """A router in transition lists each neighbour twice, and the narrow metric stops at 63."""
    wide = {(link.system, link.lan) for link in links if not link.is_narrow}
    return [link for link in links if not link.is_narrow or (link.system, link.lan) not in wide]
