"""Which of a dump's databases to read. Areas, levels and instances are separate graphs."""

from dataclasses import dataclass, field
from typing import NamedTuple

from byway._core.errors import InputError, counted, notify, printable
from byway._core.options import Option
from byway._io.files.source import Source
from byway._io.networks.routers.records import Advertisement, Dump, Listing


class Protocol(NamedTuple):
    name: str
    scope: str
    """What its databases are called, and the flag that chooses one."""
    backbone: str
    advertisement: str
    command: str
    last_resort: int
    """The greatest metric that routes may use."""
    greatest_metric: int


@dataclass
class Database:
    source: Source
    protocol: Protocol
    instance: str
    scope: str
    listings: list[Listing] = field(default_factory=list)

    @property
    def title(self) -> str:
        scope = f"{self.protocol.scope} {self.scope}" if self.scope else f"an unnamed {self.protocol.scope}"
        return printable(f"{scope} of instance {self.instance}" if self.instance else scope)

    @property
    def advertisements(self) -> list[Advertisement]:
        return [own for listing in self.listings for own in listing.advertisements]

    @property
    def remedy(self) -> str:
        return f"run {self.listings[0].command} with paging off, and put all of the output into one file"

    @property
    def has_routers(self) -> bool:
        return any(not own.lan for own in self.advertisements)


def choose_database(source: Source, protocol: Protocol, dump: Dump, wanted: str | None) -> Database:
    """The one that is wanted, or the only one, or the backbone. It keeps only its listings with detail."""
    found = _databases(source, protocol, dump)
    if not found:
        problem = f"holds no {protocol.name} database; run {protocol.command}, and copy all of the output"
        raise InputError(f"{source.name} {problem}.")
    if len(found) > 1 and not found[0].scope:
        raise source.error(found[0].listings[0].line, f"the dump has lost its start; {found[-1].remedy}")
    if len({own.instance for own in found}) == 1:
        for own in found:
            own.instance = ""
    scopes = {own.scope for own in found}
    scope = wanted or (found[0].scope if len(scopes) == 1 else protocol.backbone)
    fitting = [own for own in found if own.scope == scope]
    if not fitting:
        problem = f"has no {protocol.scope} {scope}, but {_titles(found)}"
        raise InputError(f"{source.name} {problem}; choose with {Option[protocol.scope]}, or dump another router's.")
    chosen = min(fitting, key=lambda own: " in VRF " in own.instance)
    _keep_detail(chosen)
    if others := [own for own in found if own is not chosen and (not wanted or own.instance != chosen.instance)]:
        ways = [f" {Option[protocol.scope]} chooses another {protocol.scope}."] * (len(scopes) > 1 and not wanted)
        if any(own.instance != chosen.instance for own in others):
            ways.append(" To read another instance or VRF, put only its output into the file.")
        notify(f"{source.name}: read {chosen.title}, and not {_titles(others)}.{''.join(ways)}")
    return chosen


def _keep_detail(database: Database) -> None:
    detailed = [listing for listing in database.listings if not listing.is_brief]
    if not any(listing.advertisements for listing in detailed):
        problem = f"this only names the {database.protocol.advertisement}s, without their links; {database.remedy}"
        raise database.source.error(database.listings[0].line, problem)
    database.listings = detailed


def _databases(source: Source, protocol: Protocol, dump: Dump) -> list[Database]:
    found: dict[tuple[str, str], Database] = {}
    for listing in dump.listings:
        is_table = listing.is_brief and listing.viewer
        if listing.advertisements or listing.bandwidths or is_table:
            key = listing.instance, listing.scope
            found.setdefault(key, Database(source, protocol, *key)).listings.append(listing)
    whole = [own for own in found.values() if own.has_routers or own.listings[0].is_brief]
    by_viewer = {(own.listings[0].viewer, own.scope): own for own in whole if own.listings[0].viewer}
    for own in found.values():  # a process is also known by its router id
        if not own.has_routers and (home := by_viewer.get((own.listings[0].viewer, own.scope), own)) is not own:
            home.listings += own.listings
            own.listings = []
    return [own for own in found.values() if own.listings and (own.advertisements or own.listings[0].is_brief)]


def _titles(databases: list[Database]) -> str:
    rest = f" and {counted(len(databases) - 8, 'other')}" if len(databases) > 8 else ""
    return ", ".join(own.title for own in databases[:8]) + rest
