"""Telling apart the routers whose host names are cut to the same letters, as Cisco IOS cuts them to 14."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from byway._core.errors import show, show_all
from byway._io.networks.routers.databases import Database
from byway._io.networks.routers.records import Key, Listed, Neighbour, Node


class Namesakes:
    """`meanings` has the routers that each printed name may stand for."""

    def __init__(
        self, database: Database, nodes: dict[Key, Node], listed: Listed, meanings: Mapping[str, Collection[str]]
    ) -> None:
        self._database, self._nodes, self._listed, self._meanings = database, nodes, listed, meanings
        self._by_address = {link.address: key for key, links in listed.items() for link in links if link.address}
        self._by_subnet: dict[str, list[Key]] = defaultdict(list)
        for key, node in nodes.items():
            for subnet in node.subnets:
                self._by_subnet[subnet].append(key)

    def tell_apart(self, key: Key, links: list[Neighbour]) -> list[Key]:
        """Where each of a node's links to one printed name leads: by address, by subnet, or by who lists it back."""
        printed, lan = links[0].system, links[0].lan
        names = self._meanings[printed]
        owners = [self._by_address.get(link.remote_address, key) for link in links]
        if not lan and all(owner != key and owner[0] in names for owner in owners):
            return owners
        near = dict.fromkeys(other for subnet in self._nodes[key].subnets for other in self._by_subnet[subnet])
        targets = self._answers(key, [other for other in near if other[0] in names and not lan])
        if len(targets) != len(links):
            targets = self._answers(key, ((name, lan) for name in names))
        if len(set(targets)) <= 1:
            return (targets or [(next(name for name in names if (name, lan) != key), lan)])[:1] * len(links)
        if len(targets) == len(links) and len({(link.metric, link.bandwidth, link.address) for link in links}) == 1:
            return targets
        raise self._database.source.error(
            links[0].line,
            f"{show(printed)} could be any of {show_all(names, 4)}; run {self._database.listings[0].command} on a "
            "router that shows the links' addresses, or whole host names",
        )

    def _answers(self, key: Key, others: Iterable[Key]) -> list[Key]:
        """Each of the others, as often as it may list this node."""
        return [
            other
            for other in others
            for back in (self._listed.get(other, ()) if other != key else ())
            if back.lan == key[1] and key[0] in self._meanings.get(back.system, ())
        ]
