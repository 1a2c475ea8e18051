"""From a dump to a network: one link for each adjacency, with a weight each way."""

from collections import Counter

import numpy as np

from byway._core.errors import InputError, counted, notify, remark, show, show_all
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._graph.labels import Labels
from byway._graph.link_columns import LinkColumns, Values
from byway._io.files.options import FOR_COLUMNS, refuse_unused
from byway._io.files.source import Source
from byway._io.networks.routers import isis_dialects, ospf_text
from byway._io.networks.routers.adjacencies import Adjacencies, Circuit, two_way_check
from byway._io.networks.routers.completeness import check_counts, check_lsas, check_neighbours
from byway._io.networks.routers.databases import Database, Protocol, choose_database
from byway._io.networks.routers.isis_text import parse_isis
from byway._io.networks.routers.newest import Nodes, isis_name, isis_nodes, newest_lsas, ospf_nodes
from byway._io.networks.routers.records import STANDARD, Key, Node

ISIS = Protocol("IS-IS", "level", "2", "LSP", isis_dialects.ANY_COMMAND, 2**24 - 2, 2**24 - 1)
OSPF = Protocol("OSPF", "area", "0.0.0.0", "LSA", ospf_text.ANY_COMMAND, 2**16 - 1, 2**16 - 1)
_FOR_TABLES = ("source_column", "target_column", "sheet", "reverse_weight", *FOR_COLUMNS)


def read_isis(source: Source) -> GraphBuilder:
    _check_options(source)
    level = None if source.options.level is None else str(source.options.level)
    if level not in (None, "1", "2"):
        raise InputError(f"the level is {show(source.options.level)}; give 1 or 2.")
    dump = parse_isis(source)
    database = choose_database(source, ISIS, dump, level)
    check_counts(database)
    if not (last := dump.listings[-1]).advertisements and not last.has_end and level is None:
        if last.scope == ISIS.backbone != database.scope:
            remedy = f"{database.remedy}, or give {Option.level:1}"
            raise source.error(last.line, f"the dump stops before any LSP of level 2; {remedy}")
        remark("dump", f"ends with no LSP of level {last.scope}")
    return _network(database, isis_nodes(database, dump.hostnames))


def read_ospf(source: Source) -> GraphBuilder:
    _check_options(source)
    area = None if source.options.area is None else ospf_text.area_name(source.options.area)
    if area is None and source.options.area is not None:
        raise InputError(f'the area is {show(source.options.area)}; give a number, or an id such as "0.0.0.1".')
    database = choose_database(source, OSPF, ospf_text.parse_ospf(source), area)
    check_counts(database)
    lsas = newest_lsas(database)
    check_lsas(database, lsas)
    return _network(database, ospf_nodes(database, lsas))


def _check_options(source: Source) -> None:
    options = source.options
    refuse_unused(source.name, options, *_FOR_TABLES)
    if options.weight not in (None, "metric", "hops"):
        raise InputError(f'{source.name} has no weight {show(options.weight)}; choose "metric" or "hops".')
    if options.directed is not None:
        flag = f"{Option.directed}" if options.directed else f"{Option.directed:False}"
        raise InputError(f"{source.name} gives each link a metric each way; leave out {flag}.")


def _network(database: Database, nodes: Nodes) -> GraphBuilder:
    found = two_way_check(nodes.live)
    names = {
        own.target: isis_name(own.target) if database.protocol is ISIS else own.target[0] for own in found.one_sided
    }
    names |= {key: node.name for key, node in nodes.live.items()}
    labels = {key: f"LAN {name}" if key[1] else name for key, name in names.items()}  # no host name has a blank there
    check_neighbours(database, nodes, found, labels)
    in_use = {link.head for link in found.links}
    kept = {key: node for key, node in nodes.live.items() if not node.is_lan or key in in_use}
    if not kept:
        raise InputError(f"{database.source.name}: every router of {database.title} is purged; {database.remedy}.")
    builder = _builder(database, kept, found.links, labels)
    topology = "" if nodes.topology == STANDARD else f", {nodes.topology} topology"
    builder.remarks = {"database": [f"{database.protocol.name}, {database.title}{topology}"]}
    builder.remarks |= _remarks(database, kept, found, labels)
    return builder


def _builder(database: Database, nodes: dict[Key, Node], links: list[Circuit], labels: dict[Key, str]) -> GraphBuilder:
    source, numbers = database.source, {key: number for number, key in enumerate(nodes)}
    along = np.array([link.along.metric for link in links], np.int64)
    against = np.array([0 if link.head[1] else link.against.metric for link in links], np.int64)
    closed = np.maximum(along, against) > database.protocol.last_resort
    if source.options.weight == "hops":
        along, against = np.ones_like(along), np.array([not link.head[1] for link in links], np.int64)
    lines = [link.along.line for link in links]
    return GraphBuilder(
        Labels([labels[key] for key in nodes], aliases=[node.alias or node.name for node in nodes.values()]),
        np.array([numbers[link.tail] for link in links], np.int32),
        np.array([numbers[link.head] for link in links], np.int32),
        lambda link: source.at(lines[link]),
        weights=along,
        reverse_weights=against,
        closed=(closed, closed),
        weight_name=str(source.options.weight or "metric"),
        two_way=True,
        no_transit=[number for number, node in enumerate(nodes.values()) if node.is_overloaded],
        lans=[number for number, node in enumerate(nodes.values()) if node.is_lan],
        name=source.name,
        link_names=_link_ids(nodes, links),
        columns=_columns(links),
    )


def _link_ids(nodes: dict[Key, Node], links: list[Circuit]) -> list[str]:
    """Such as r2:r4; or r2:r4:1 and r2:r4:2, for parallel links."""
    ids = [f"{nodes[link.tail].name}:{nodes[link.head].name}" for link in links]
    total, seen = Counter(ids), Counter[str]()
    for index, own in enumerate(ids):
        if total[own] > 1:
            seen[own] += 1
            ids[index] = f"{own}:{seen[own]}"
    return ids


def _columns(links: list[Circuit]) -> LinkColumns:
    texts = {
        "source_address": [link.along.address or link.against.remote_address or None for link in links],
        "target_address": [
            None if link.head[1] else link.against.address or link.along.remote_address or None for link in links
        ],
    }
    columns: dict[str, Values] = {name: np.array(cells, object) for name, cells in texts.items() if any(cells)}
    if any(virtual := [link.along.is_virtual for link in links]):
        columns["virtual"] = np.array(virtual)
    rates = np.array([(link.along.bandwidth, link.against.bandwidth) for link in links]).reshape(-1, 2)
    rates = np.where(rates > 0, rates, rates[:, ::-1])  # a LAN gives none, nor a router without traffic engineering
    if not rates.any():
        return LinkColumns(columns)
    columns["bandwidth_mbps"], columns["reverse_bandwidth_mbps"] = np.where(rates > 0, rates / 1e6, np.nan).T.copy()
    return LinkColumns(columns, {"capacity": "bandwidth_mbps"})


def _remarks(
    database: Database, nodes: dict[Key, Node], found: Adjacencies, labels: dict[Key, str]
) -> dict[str, list[str]]:
    def is_drained(node: Node) -> bool:
        metrics = [link.metric for links in node.neighbours.values() for link in links]
        return not node.is_lan and min(metrics, default=0) >= database.protocol.last_resort

    def ends(links: list[Circuit]) -> str:
        return show_all([f"{labels[link.tail]} - {labels[link.head]}" for link in links], 3)

    name = database.source.name
    one_sided = [f"{labels[own.lister]} -> {labels[own.target]}" for own in found.one_sided]
    if one_sided:
        notify(f"{name}: left out {counted(len(one_sided), 'link')} that only one end lists: {show_all(one_sided, 3)}.")
    if found.guessed:
        notify(
            f"{name}: nothing shows which ends of the parallel links {ends(found.guessed)} belong together, so they "
            "are paired by their metrics. A dump with interface addresses shows it."
        )
    if found.doubled:
        problem = f"{ends(found.doubled)} is listed twice, and read as two ports on the LAN"
        notify(f"{name}: {problem}. If a pager has repeated a line, {database.remedy}.")
    if virtual := [link for link in found.links if link.along.is_virtual]:
        notify(f"{name}: a virtual link is one link here, though it is a route through another area: {ends(virtual)}.")
    remarks = {
        "overloaded": [node.name for node in nodes.values() if node.is_overloaded],
        "drained": [node.name for node in nodes.values() if is_drained(node)],
        "listed by one end": one_sided,
    }
    return {title: texts for title, texts in remarks.items() if texts}
