"""Which router an LSP or a neighbour stands for. IS-IS prints system ids and host names, and may cut a name short."""

import re
from collections import defaultdict

from byway._core.errors import InputError, show
from byway._io.networks.routers.databases import Database
from byway._io.networks.routers.namesakes import Namesakes
from byway._io.networks.routers.records import Advertisement, Key, Listed, Listing, Node
from byway._io.networks.routers.system_ids import match_system_ids

_SYSTEM_ID = re.compile(r"[0-9a-f]{4}\.[0-9a-f]{4}\.[0-9a-f]{4}")


class Names:
    """`owner` names each LSP's router: by its whole host name, or else as it is printed."""

    def __init__(self, database: Database, hostnames: dict[str, str]) -> None:
        self._database = database
        self.owner: dict[Advertisement, str] = {}
        self.system_ids: dict[str, str] = {}
        self._meanings: dict[str, dict[str, None]] = defaultdict(dict)
        runs = [run for listing in database.listings for run in _runs(listing)]
        claims = [_claim(run, hostnames) for run in runs]
        ids_of: dict[str, set[str]] = defaultdict(set)
        whole: dict[str, set[str]] = defaultdict(set)
        for run, (name, system_id) in zip(runs, claims, strict=True):
            ids_of[name] |= {system_id} - {""}
            whole[run[0].system] |= {name} - {""}
        for run, (name, system_id) in zip(runs, claims, strict=True):
            printed = run[0].system
            name = name or (min(whole[printed]) if len(whole[printed]) == 1 else printed)
            self._add(run, f"{name} ({system_id})" if len(ids_of[name]) > 1 and system_id else name, system_id)
        self._add_table(hostnames)
        self._refuse_clashes()

    def _add(self, run: list[Advertisement], name: str, system_id: str) -> None:
        self.owner |= dict.fromkeys(run, name)
        for printed in filter(None, (run[0].system, name, system_id)):
            self._meanings[printed][name] = None
        if system_id:
            self.system_ids[name] = system_id

    def _add_table(self, hostnames: dict[str, str]) -> None:
        for system_id, printed in hostnames.items():
            if system_id not in self._meanings and len(names := self._meanings.get(printed, {})) == 1:
                (name,) = names
                if self.system_ids.setdefault(name, system_id) != system_id:
                    both = f"{self.system_ids[name]} and {system_id} are both called {show(name)}"
                    raise InputError(f"{self._database.source.name}: {both}; give each router its own host name.")
                self._meanings[system_id] = names

    def _refuse_clashes(self) -> None:
        for listing in self._database.listings:
            seen: dict[str, Advertisement] = {}
            for lsp in (own for own in listing.advertisements if not own.lan and not own.fragment):
                if (rival := seen.setdefault(self.owner[lsp], lsp)).sequence != lsp.sequence:
                    problem = f"{show(self.owner[lsp])} is also in line {rival.line}, with another sequence number"
                    remedy = "give each router its own host name, or delete the older copy"
                    raise self._database.source.error(lsp.line, f"{problem}; {remedy}")

    def resolve(self, nodes: dict[Key, Node], listed: Listed) -> dict[Key, Listed]:
        """Each node's links, by the node that they lead to."""
        printed = {link.system for links in listed.values() for link in links}
        if all(map(_SYSTEM_ID.fullmatch, printed)) and (unknown := sorted(printed - self._meanings.keys())):
            self._infer(unknown, nodes, listed)
        resolved: dict[Key, Listed] = {}
        namesakes = None
        for key, links in listed.items():
            groups: Listed = {}
            for link in links:
                groups.setdefault((link.system, link.lan), []).append(link)
            own = resolved[key] = {}
            for (system, lan), group in groups.items():
                names = self._meanings.get(system) or {system: None}
                if len(names) == 1:
                    own.setdefault((next(iter(names)), lan), []).extend(group)
                    continue
                namesakes = namesakes or Namesakes(self._database, nodes, listed, self._meanings)
                for link, target in zip(group, namesakes.tell_apart(key, group), strict=True):
                    own.setdefault(target, []).append(link)
        return resolved

    def _infer(self, unknown: list[str], nodes: dict[Key, Node], listed: Listed) -> None:
        """FRRouting names its LSPs, but gives their neighbours by system id."""
        longest = max(self._database.listings, key=lambda listing: len(listing.advertisements))
        names = list(dict.fromkeys(self.owner[lsp] for lsp in longest.advertisements))
        if all(name in self.system_ids for name in names):
            return
        lists: dict[str, set[str]] = defaultdict(set)
        subnets: dict[str, set[str]] = defaultdict(set)
        for key, links in listed.items():
            lists[key[0]] |= {link.system for link in links}
            subnets[key[0]] |= set(nodes[key].subnets)
        names = [name for name in names if name not in self.system_ids]
        found = match_system_ids(names, unknown, lists, subnets)
        if found is None:
            raise InputError(
                f"{self._database.source.name} gives neighbours by system id, and these do not fit its LSPs' host "
                f"names in one clear way. If it is cut short, {self._database.remedy}. Add the output of "
                "`show isis hostname` to it."
            )
        for name, system_id in found.items():
            self.system_ids[name], self._meanings[system_id] = system_id, {name: None}


def _runs(listing: Listing) -> list[list[Advertisement]]:
    """A router's LSPs are printed together, from its fragment 0 on."""
    runs: list[list[Advertisement]] = []
    for lsp in listing.advertisements:
        if not runs or runs[-1][0].system != lsp.system or not (lsp.lan or lsp.fragment):
            runs.append([])
        runs[-1].append(lsp)
    return runs


def _claim(run: list[Advertisement], hostnames: dict[str, str]) -> tuple[str, str]:
    """The host name and the system id, where known. A purged LSP may bear the name of the router that purged it."""
    printed = run[0].system
    system_id = run[0].system_id or (printed if _SYSTEM_ID.fullmatch(printed) else "")
    name = next((lsp.hostname for lsp in run if lsp.hostname and not lsp.is_purged and not lsp.lan), "")
    return name or hostnames.get(system_id, ""), system_id
