"""Groups of links and nodes that fail together: a duct, a whole street, the routers of a site."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from byway._core.errors import (
    ArgumentTypeError,
    BywayError,
    InputError,
    MissingFileError,
    UnknownError,
    check_path,
    counted,
    placed,
    show,
    show_all,
    show_type,
)
from byway._graph.data import GraphData
from byway._graph.numbering import flat_labels
from byway._io.files.open import open_file
from byway._io.files.options import Options
from byway._io.files.tables.headers import find_ends, key
from byway._io.files.tables.opening import frame_sheet, read_table
from byway._io.files.tables.sheet import Sheet
from byway._scenario.contingencies.contingencies import Contingencies
from byway._scenario.contingencies.group_names import group_names, listed
from byway._scenario.references import node_numbers, typed_links

_GROUP_COLUMNS = ("group", "groups", "srlg", "group_name", "group_id", "srlg_id")
_LINK_COLUMNS = ("link", "links", "edge", "edges")
_ID_COLUMNS = ("link_id", "link_ids", "edge_id")
_NODE_COLUMNS = ("node", "nodes", "node_id", "router", "routers", "router_id", "device", "devices", "hostname")
_MEMBER_COLUMNS = ("member", "members", "element", "elements")
_LAYOUT = 'head the columns "group", and "link" for positions, "link_id" for own ids, "tail" and "head", or "node"'

Members = dict[Any, list[int]]
"""By group's name, numbered as in `Contingencies`."""
_Reader = Callable[[int], list[int]]
"""Gives the members that a row names in some column."""


def read_groups(data: GraphData, given: Any, options: Options | None = None) -> Contingencies:
    """From a dict of names to members, a link column's name, or a file or data frame with a row for each member."""
    if isinstance(given, Mapping):
        members = {name: _listed(data, name, links) for name, links in given.items()}
    elif isinstance(given, str) and data.columns.find(given) and not Path(check_path(given)).is_file():
        members = _from_column(data, given)
    elif isinstance(given, str | os.PathLike):
        members = _from_sheet(data, _open(data, check_path(given), options or Options()), True)
    elif hasattr(given, "columns"):
        members = _from_sheet(data, frame_sheet(given, "the groups"), False)
    else:
        raise ArgumentTypeError(
            f"groups is {show_type(given)}; give a dict of names to lists of links, a file, or a link column's name."
        )
    groups = np.repeat(np.arange(len(members)), np.array([len(own) for own in members.values()], np.int64))
    failures = np.array([member for own in members.values() for member in own], np.int64)
    return replace(Contingencies.of(len(members), groups, failures, data.node_count), names=list(members))


def _listed(data: GraphData, name: object, given: Any) -> list[int]:
    """A list of links, or a dict of "nodes" and "links"."""
    has_kinds = isinstance(given, Mapping) and not given.keys().isdisjoint(("nodes", "links"))
    if has_kinds and (odd := given.keys() - {"nodes", "links"}):
        raise InputError(f'group {show(name)} has {show_all(odd)}; give only "nodes" and "links".')
    nodes, links = (given.get("nodes", ()), given.get("links", ())) if has_kinds else ((), given)
    for kind, own in (("nodes", nodes), ("links", links)):
        if isinstance(own, str | bytes) or not isinstance(own, Iterable):
            raise ArgumentTypeError(f"group {show(name)} has {show(own)}; give a list of {kind}, even of one.")
    try:
        return [*map(data.labels.number, flat_labels(nodes, "nodes")), *_numbered(data, data.link_numbers(links))]
    except BywayError as error:
        raise placed(error, f"group {show(name)}") from None


def _numbered(data: GraphData, links: Iterable[int]) -> list[int]:
    return [data.node_count + link for link in links]


def _from_column(data: GraphData, column: str) -> Members:
    name, members = data.columns.need(column), Members()
    links, cells = list(range(data.link_count)), data.columns.as_written(name).tolist()
    if (twins := data.twins) is not None:
        links, cells = links + twins.links.tolist(), cells + twins.columns.as_written(name).tolist()
    are_names = name in map(data.columns.roles.get, ("name", "id", "way", "circuit"))
    for link, names in zip(_numbered(data, links), group_names(cells, name, are_names), strict=True):
        for group in names:
            members.setdefault(group, []).append(link)
    if not members:
        raise InputError(f"the links' column {show(column)} is empty; choose one that names their groups.")
    return members


def _open(data: GraphData, path: str, options: Options) -> Sheet:
    def is_header(cells: Sequence[str]) -> bool:
        known = set(map(key, _GROUP_COLUMNS + _LINK_COLUMNS + _ID_COLUMNS + _NODE_COLUMNS + _MEMBER_COLUMNS))
        return any(key(cell) in known for cell in cells) or find_ends(cells, loosely=False) is not None

    try:
        return read_table(open_file(path, options), is_header)
    except MissingFileError:
        there = f"their columns are {show_all(data.columns, 40)}" if len(data.columns) else "they have no others"
        raise MissingFileError(f"{show(path)} is neither a file nor a column of the links; {there}.") from None


def _from_sheet(data: GraphData, sheet: Sheet, is_file: bool) -> Members:
    (group, readers), members = _columns_of(data, sheet, is_file), Members()
    doubtful, has_node_rows = [], False
    for row, names in enumerate(group_names(sheet.column(group).texts(), sheet.names[group])):
        try:
            found = [read(row) for read in readers]
        except BywayError as error:
            raise placed(error, sheet.place(row)) from None
        if len(found) > 1 and all(found):
            doubtful.append(row)
        has_node_rows |= len(found) > 1 and bool(found[1]) and not _are_ends(data, *found)
        if bool(names) != any(found):
            missing = "link or node" if names else "group"
            raise InputError(f"{sheet.place(row)}: the {missing} is missing; fill it in, or remove the row.")
        for name in names:
            members.setdefault(name, []).extend(next(filter(None, found)))
    if doubtful and has_node_rows:  # else it is a router's list of shared risks, with the router beside each link
        raise InputError(
            f"{sheet.place(doubtful[0])}: the row names a link and a node ({counted(len(doubtful), 'such row')}). "
            "If the node fails too, give it a row of its own; if not, empty its cell."
        )
    if not members:
        raise InputError(f"{sheet.title} names no group; give a row for each member of each group.")
    return members


def _are_ends(data: GraphData, links: list[int], nodes: list[int]) -> bool:
    positions = np.array(links, np.int64) - data.node_count
    return {*data.tail[positions].tolist(), *data.head[positions].tolist()}.issuperset(nodes)


def _columns_of(data: GraphData, sheet: Sheet, is_file: bool) -> tuple[int, list[_Reader]]:
    """The groups' column, and readers of its links and of its nodes, in that order."""
    if not sheet.has_header:
        if len(sheet.names) != 2:
            raise InputError(f"{sheet.title} has no header, and not two columns; {_LAYOUT}.")
        return 0, [_reader(sheet, 1, partial(_link_or_node, data))]
    links, taken = _link_reader(data, sheet, is_file)
    node, member, kind = sheet.find(*_NODE_COLUMNS), None, None
    readers = [] if links is None else [links]
    if node is not None:
        readers.append(_reader(sheet, node, partial(_nodes_in, data)))
    elif links is None and (member := sheet.find(*_MEMBER_COLUMNS)) is not None:
        kind = sheet.find("type", "kind", "member_type", "element_type")
        readers.append(_member_reader(data, sheet, member, kind))
    group, others = sheet.find(*_GROUP_COLUMNS), sheet.others([*taken, node, member, kind])
    if group is None and len(others) != 1:
        group = sheet.find("site", "site_id", "site_name", "pop", "location")
    if not readers or (group is None and len(others) != 1):
        raise InputError(f"{sheet.title}: cannot tell groups and links among {show_all(sheet.names)}; {_LAYOUT}.")
    return others[0] if group is None else group, readers


def _link_reader(data: GraphData, sheet: Sheet, is_file: bool) -> tuple[_Reader | None, list[int | None]]:
    """By own ids, positions or ends; and all the columns that name links."""
    own_name, circuit = data.columns.roles.get("id"), data.columns.roles.get("circuit")
    by_position, by_id = sheet.find(*_LINK_COLUMNS), sheet.find(*_ID_COLUMNS, *filter(None, [own_name]))
    ends = find_ends(sheet.names, loosely=True)
    if circuit and by_id is None and by_position is None and (ends is None or sheet.find(*_GROUP_COLUMNS) is not None):
        by_id = sheet.find(circuit, "circuit_id", "circuit", "circuits")  # else the circuits may be the groups
    taken = [by_position, by_id, *(ends or ())]
    if by_id is not None and (by_position is None or sheet.names[by_position] == own_name):
        if not (data.link_names or circuit):
            raise InputError(
                f'{sheet.title}: the links have no ids of their own; head the column "link" if it holds their '
                'positions, from 0, or name them by "tail" and "head".'
            )
        return _reader(sheet, by_id, partial(_links_with_ids, data)), taken
    if by_position is not None:
        for_id = ', or head the column "link_id"' if is_file and by_id is None else None
        return _reader(sheet, by_position, lambda text: _numbered(data, typed_links(data, text, for_id))), taken
    if ends is None:
        return None, taken
    tails, heads = (node_numbers(data.labels, sheet.column(end), sheet.place, optional=True) for end in ends)
    return lambda row: _between(data, int(tails[row]), int(heads[row])), taken


def _reader(sheet: Sheet, index: int, find: Callable[[str], list[int]]) -> _Reader:
    texts = sheet.column(index).texts()
    return lambda row: [member for text in listed(texts[row]) for member in find(text)]


def _member_reader(data: GraphData, sheet: Sheet, index: int, kind: int | None) -> _Reader:
    """For a column that holds both nodes and links, with or without another that says which."""
    finds = (_nodes_in, _link_or_node, _either)
    nodes, links, either = (_reader(sheet, index, partial(find, data)) for find in finds)
    if data.link_names:
        links = _reader(sheet, index, partial(_links_with_ids, data))
    readers = dict.fromkeys(_NODE_COLUMNS, nodes) | dict.fromkeys((*_LINK_COLUMNS, "circuit"), links)
    kinds = None if kind is None else sheet.column(kind).texts()
    return lambda row: (readers.get(kinds[row].lower(), either) if kinds else either)(row)


def _between(data: GraphData, tail: int, head: int) -> list[int]:
    if min(tail, head) < 0 <= max(tail, head):
        raise InputError("one end of the link is missing; fill it in.")
    return [] if tail < 0 else _numbered(data, [data.link_number(tuple(data.labels.pick([tail, head])))])


def _is_node(data: GraphData, text: str) -> bool:
    return data.labels.lookup.find(data.labels.typed(text)) >= 0


def _nodes_in(data: GraphData, text: str) -> list[int]:
    parts = [text] if _is_node(data, text) else listed(text.replace(",", ";"))
    return [data.labels.number(data.labels.typed(part)) for part in parts]


def _links_with_ids(data: GraphData, text: str) -> list[int]:
    try:
        return _numbered(data, data.links_with_id(text))
    except UnknownError:
        if "," not in text:
            raise
    return _numbered(data, [link for own in listed(text.replace(",", ";")) for link in data.links_with_id(own)])


def _link_or_node(data: GraphData, text: str) -> list[int]:
    try:
        return _numbered(data, typed_links(data, text))
    except UnknownError:
        if owners := data.own_id_owners(text):
            return _numbered(data, owners)
        if not _is_node(data, text):
            raise
    return _nodes_in(data, text)


def _either(data: GraphData, text: str) -> list[int]:
    """A node's label or a link's own id, and failing those any other name of a link."""
    owners, is_node = data.own_id_owners(text), _is_node(data, text)
    if is_node and (owners or (text.isdecimal() and not data.link_names)):
        raise InputError(f'{show(text)} could be a node or a link; add a column "type" that says "node" or "link".')
    if is_node or owners:
        return _nodes_in(data, text) if is_node else _numbered(data, owners)
    if "," in text:
        raise InputError(f'{show(text)} could be one link or several members; put ";" between members, or {_LAYOUT}.')
    return _link_or_node(data, text)
