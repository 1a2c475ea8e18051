"""Groups of links that fail together: a duct, a bridge with several carriageways, a whole street."""

import os
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from byway._arrays import Longs
from byway._errors import (
    ArgumentTypeError,
    BywayError,
    InputError,
    MissingFileError,
    UnknownError,
    check_path,
    notify,
    show,
    show_all,
    show_type,
)
from byway._files.open import open_file
from byway._files.options import Options
from byway._files.tables.headers import find_ends, key
from byway._files.tables.opening import frame_sheet, read_table
from byway._files.tables.sheet import Sheet
from byway._files.text.columns import NO_VALUE
from byway._graph.columns import is_missing
from byway._graph.data import GraphData
from byway._inputs.references import node_numbers, typed_link

_GROUP_COLUMNS = ("group", "groups", "srlg", "group_name", "group_id", "srlg_id")
_LINK_COLUMNS = ("link", "links", "edge", "edges")
_ID_COLUMNS = ("link_id", "link_ids", "edge_id")
_SEPARATOR = ";"
_NO_NAME = NO_VALUE - {"na"}  # which may be North America
_LAYOUT = 'head the columns "group", and "link" for positions, "link_id" for own ids, or "tail" and "head"'


class Groups(NamedTuple):
    """Group g is `links[first[g] : first[g + 1]]`, in ascending order. A link may be in several."""

    names: list[Any]
    first: Longs
    links: Longs

    @classmethod
    def of(cls, names: list[Any], groups: Longs, links: Longs) -> "Groups":
        """From each member's group and link, in any order and with repeats."""
        width = int(links.max(initial=0)) + 1
        groups, links = np.divmod(np.unique(groups * width + links), width)
        return cls(names, groups.searchsorted(np.arange(len(names) + 1)).astype(np.int64), links)

    def members(self, group: int) -> Longs:
        return self.links[self.first[group] : self.first[group + 1]]

    def with_reverses(self, reverse: Longs) -> "Groups":
        """`reverse` holds the link that closes with each link, or -1."""
        groups = np.tile(np.repeat(np.arange(len(self.names)), np.diff(self.first)), 2)
        links = np.concatenate([self.links, reverse[self.links]])
        return self.of(self.names, groups[links >= 0], links[links >= 0])


def read_groups(data: GraphData, given: Any, options: Options | None = None) -> Groups:
    """From a dict of names to links, a link column's name, or a file or data frame with a row for each member."""
    if isinstance(given, Groups):
        return given
    if isinstance(given, Mapping):
        members = {name: _listed(data, name, links) for name, links in given.items()}
    elif isinstance(given, str) and data.columns.find(given) and not Path(check_path(given)).is_file():
        members = _from_column(data, given)
    elif isinstance(given, str | os.PathLike):
        members = _from_sheet(data, _open(data, check_path(given), options or Options()))
    elif hasattr(given, "columns"):
        members = _from_sheet(data, frame_sheet(given, "the groups"))
    else:
        raise ArgumentTypeError(
            f"groups is {show_type(given)}; give a dict of names to lists of links, a file, or a link column's name."
        )
    groups = np.repeat(np.arange(len(members)), np.array([len(links) for links in members.values()], np.int64))
    return Groups.of(list(members), groups, np.array([link for links in members.values() for link in links], np.int64))


def _listed(data: GraphData, name: object, links: Any) -> list[int]:
    if isinstance(links, str | bytes) or not isinstance(links, Iterable):
        raise ArgumentTypeError(f"group {show(name)} is {show(links)}; give a list of links, even of one.")
    try:
        return list(data.link_numbers(links))
    except BywayError as error:
        raise _placed(error, f"group {show(name)}") from None


def _from_column(data: GraphData, column: str) -> dict[Any, list[int]]:
    members: dict[Any, list[int]] = {}
    cells = list(enumerate(data.column(column).tolist()))
    if (twins := data.twins) is not None:
        cells += zip(twins.links.tolist(), twins.columns[data.columns.need(column)].tolist(), strict=True)
    for link, cell in cells:
        for name in _group_names(cell):
            members.setdefault(name, []).append(link)
    if not members:
        raise InputError(f"the links' column {show(column)} is empty; choose one that names their groups.")
    return members


def _names_in(cell: object) -> list[Any]:
    """A link in no group has an empty cell, and one in several has "duct 7; bridge 2"."""
    if isinstance(cell, str):
        return [name for part in cell.split(_SEPARATOR) if (name := part.strip()).lower() not in _NO_NAME]
    return [] if is_missing(cell) else [int(cell) if isinstance(cell, float) and cell.is_integer() else cell]


def _group_names(cell: object) -> list[Any]:
    """Names that look the same are one group, whatever their blanks and however their accents are encoded."""
    return _names_in(" ".join(unicodedata.normalize("NFC", cell).split()) if isinstance(cell, str) else cell)


def _open(data: GraphData, path: str, options: Options) -> Sheet:
    def is_header(cells: Sequence[str]) -> bool:
        known = set(map(key, _GROUP_COLUMNS + _LINK_COLUMNS + _ID_COLUMNS))
        return any(key(cell) in known for cell in cells) or find_ends(cells, loosely=False) is not None

    try:
        return read_table(open_file(path, options), is_header)
    except MissingFileError:
        there = f"their columns are {show_all(data.columns, 40)}" if len(data.columns) else "they have no others"
        raise MissingFileError(f"{show(path)} is neither a file nor a column of the links; {there}.") from None


def _from_sheet(data: GraphData, sheet: Sheet) -> dict[Any, list[int]]:
    group, used, are_own = _columns_of(data, sheet)
    members: dict[Any, list[int]] = {}
    if len(used) == 2:
        ends = (data.labels.pick(node_numbers(data.labels, sheet.column(end), sheet.place).tolist()) for end in used)
        cells: list[Any] = list(zip(*ends, strict=True))
    else:
        cells = sheet.column(used[0]).texts()
    for row, (names, cell) in enumerate(zip(map(_group_names, sheet.column(group).texts()), cells, strict=True)):
        try:
            links = _links_in(data, cell, are_own)
        except BywayError as error:
            raise _placed(error, sheet.place(row)) from None
        if bool(names) != bool(links):
            raise InputError(
                f"{sheet.place(row)}: the {'link' if names else 'group'} is missing; fill it in, or remove the row."
            )
        for name in names:
            members.setdefault(name, []).extend(links)
    if not members:
        raise InputError(f"{sheet.title} names no group; give a row for each link of each group.")
    return members


def _columns_of(data: GraphData, sheet: Sheet) -> tuple[int, tuple[int, ...], bool]:
    """The groups' column; the links' column or their two ends'; and whether those are the links' own ids."""
    if not sheet.has_header:
        if len(sheet.names) != 2:
            raise InputError(f"{sheet.title} has no header, and not two columns; {_LAYOUT}.")
        notify(f"{sheet.title} has no header, so each row was read as a group and then a link.")
        return 0, (1,), False
    own_name = data.columns.roles.get("id")
    by_position, by_id = sheet.find(*_LINK_COLUMNS), sheet.find(*_ID_COLUMNS, *filter(None, [own_name]))
    ends = find_ends(sheet.names, loosely=True)
    are_own = by_id is not None and (by_position is None or sheet.names[by_position] == own_name)
    single = by_id if are_own else by_position
    used = ends if single is None else (single,)
    group, others = sheet.find(*_GROUP_COLUMNS), sheet.others([by_position, by_id, *(ends or ())])
    if used is None or (group is None and len(others) != 1):
        raise InputError(f"{sheet.title}: cannot tell groups and links among {show_all(sheet.names)}; {_LAYOUT}.")
    if are_own and not data.link_names:
        notify(f"{sheet.title}: the links have no ids of their own, so its ids were read as positions, from 0.")
    return others[0] if group is None else group, used, are_own and bool(data.link_names)


def _links_in(data: GraphData, cell: Any, are_own: bool) -> list[int]:
    if isinstance(cell, tuple):
        return [data.link_number(cell)]
    if are_own:
        return [link for own in _names_in(cell) for link in data.links_with_id(own)]
    return [typed_link(data, text) for text in _names_in(cell)]


def _placed(error: BywayError, place: str) -> BywayError:
    return (UnknownError if isinstance(error, KeyError) else InputError)(f"{place}: {error}")
