"""Whether a dump is whole. One that may have lost what routes depend on is refused."""

from collections import Counter

from byway._core.errors import InputError, counted, show, show_all
from byway._io.networks.routers.adjacencies import Adjacencies
from byway._io.networks.routers.databases import Database
from byway._io.networks.routers.newest import Nodes
from byway._io.networks.routers.records import Advertisement, Key
from byway._io.networks.routers.terminal import unfinished_line


def check_counts(database: Database) -> None:
    source, kind = database.source, database.protocol.advertisement
    for listing in database.listings:
        found = len(listing.advertisements)
        if listing.count is not None and found < listing.count:
            problem = f"the dump counts {counted(listing.count, kind)} here, but shows {found:,}"
            raise source.error(listing.line, f"{problem}; {database.remedy}")
    if not database.has_routers:
        raise InputError(f"{source.name} has no router's {kind} for {database.title}; {database.remedy}.")
    for link in (link for own in database.advertisements for link in own.neighbours):
        if link.metric > database.protocol.greatest_metric:
            raise source.error(link.line, f"{database.protocol.name} has no metric {link.metric}; {database.remedy}")


def check_lsas(database: Database, lsas: list[Advertisement]) -> None:
    if partial := [own for own in lsas if own.lacks and not own.is_purged]:
        first, rest = partial[0], f", and {len(partial) - 1:,} more are not whole" * (len(partial) > 1)
        problem = f"the LSA{f' of {first.system}' * bool(first.system)} {first.lacks}{rest}"
        raise database.source.error(
            first.line, f"the dump is cut short, or has lost lines: {problem}; {database.remedy}"
        )


def check_neighbours(database: Database, nodes: Nodes, found: Adjacencies, names: dict[Key, str]) -> None:
    """A router lists a neighbour only once it has that one's advertisement. Failed routers' lists may be stale."""
    source, kind = database.source, database.protocol.advertisement
    members = Counter(link.head for link in found.links)
    linked = {end for link in found.links if not link.head[1] or members[link.head] > 1 for end in link[:2]}
    absent = [own for own in found.one_sided if own.target not in nodes.known]
    lacks_networks = kind == "LSA" and not any(lan for _, lan in nodes.known)
    listers = {own.lister for own in absent if own.target[1]} if lacks_networks else set()
    if len(listers) > 1 or listers & linked or (listers and not linked):
        problem = "routers list transit networks, but the dump has no network LSAs"
        raise InputError(f"{source.name}: {problem}; {database.remedy}.")
    live = [own for own in absent if own.lister in linked or not linked]
    if live and any(listing.count is None for listing in database.listings):  # a count shows that none is lost
        missing = show_all(dict.fromkeys(names[own.target] for own in live), 5)
        problem = f"routers list {missing}, for which the dump has no {kind}, so it is not whole"
        as_it_is = "To read an excerpt, delete the links that lead out of it"
        raise source.error(live[0].link.line, f"{problem}; {database.remedy}. {as_it_is}")
    if unanswered := [own for own in found.one_sided if own.target == nodes.last]:
        problem = f"the dump stops in the {kind} of {show(names[unanswered[0].target])}, before it lists "
        problem += show(names[unanswered[0].lister])
        raise InputError(f"{source.name}: {problem}; {database.remedy}, with the prompt after it.")
    if nodes.hides_overload:
        raise InputError(f"{source.name} does not show every router's overload bit; {database.remedy}.")
    _check_end(database)


def _check_end(database: Database) -> None:
    source, last = database.source, database.listings[-1]
    links = last.advertisements[-1].neighbours if last.advertisements else []
    if links and links[-1].line == unfinished_line(source) and source.data.endswith(b" %d" % links[-1].metric):
        problem = "the file stops at a metric, which may be cut short. If it is whole, add a line end; if not"
        raise source.error(links[-1].line, f"{problem}, {database.remedy}")
    if last.lacks_last_line and not last.has_end:
        as_it_is = 'If it is whole, add a last line with a prompt, such as "router#"'
        raise InputError(f"{source.name} lacks the line that ends such a dump; {database.remedy}. {as_it_is}.")
