"""What people are shown of a result table. On a street map that is a road once, names beside the ids, and units."""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any

from byway._graph.data import GraphData
from byway._io.writing.fitting import ShownColumn, plain_column
from byway._io.writing.streets import Streets, one_line
from byway._io.writing.tables import Columns, as_list, rows_of
from byway._io.writing.units import show_added, show_amount, show_length

_CHUNK = 1000
_LENGTHS = {"added_distance", "added_distance_error", "saved_distance", "worst_added", "intact", "distance"}
_LINKS = {"link", "other_link", "fullest_link"}
_NODES = {"source", "target", "worst_source", "worst_target", "facility_before", "facility_after"}
_REPEATED = re.compile(r"(other_|fullest_|failure_)?(tail|head|link_id|key|name|twin_ids|reverse_link|ends)|kind")
_SPARE = (
    ("link_id", "key", "twin_ids", "reverse_link", "failure_ends"),
    ("worst_source", "worst_target"),
    ("end_failed", "capacity", "facility_before", "facility_after"),
    ("load", "worst_load", "intact_load"),
    ("where",),
    ("failure_name", "fullest_road", "name_before"),
    ("worst_added", "intact"),
    ("cut_off_error", "added_distance_error", "reverse_weight", "name_after"),
    ("lengthened", "shortened", "overloaded", "distance", "status"),
)
"""The first are the first to be left out, after any column of zeros."""
_MENTION = re.compile(r"\blink (\d+)(?: \[.*?\])? \(-?\d+ (?:-|->|<-) -?\d+\)|\bnode (-?\d+)\b")


def street_summary(streets: Streets, summary: str) -> str:
    """With names for the links and nodes that it mentions."""
    data = streets.data

    def named(found: re.Match[str]) -> str:
        if found[1]:
            return streets.mention_link(int(found[1])) if data.is_position(int(found[1])) else found[0]
        node = data.labels.lookup.find(int(found[2]))
        return found[0] if node < 0 else streets.mention_node(node)

    return _MENTION.sub(named, summary)


def extent(streets: Streets | None, table: Columns) -> str:
    """Which rows `first_of_each` gives."""
    if streets is None or not _ranks_roads(table):
        return "A link and its reverse once:" if "reverse_link" in table and "other_link" not in table else "The first"
    what = "pair of roads" if "other_link" in table else "junction" if "node" in table else "road"
    return f"Each {what} {'by its longest detour' if 'detour' in table else 'at its worst'}:"


def _ranks_roads(table: Columns) -> bool:
    """Whether its rows are links or nodes, and not trips or groups."""
    return "link" in table or "node" in table


def first_of_each(streets: Streets | None, table: Columns) -> Iterator[int]:
    """The rows to show: the first of each road, or else all. A link and a reverse that fails with it are one."""
    if not _ranks_roads(table) or (streets is None and ("reverse_link" not in table or "other_link" in table)):
        yield from range(len(next(iter(table.values()))))
        return
    names = [name for name in ("kind", "failure", "node", "link", "other_link", "reverse_link") if name in table]
    seen: set[Hashable] = set()
    for start in range(0, len(table[names[0]]), _CHUNK):
        for at, cells in enumerate(rows_of({name: table[name][start : start + _CHUNK] for name in names}), start):
            if (road := _road(streets, dict(zip(names, cells, strict=True)))) not in seen:
                seen.add(road)
                yield at


def _road(streets: Streets | None, row: Mapping[str, Any]) -> Hashable:
    if streets and "other_link" in row:
        return frozenset((streets.road(row["link"]), streets.road(row["other_link"])))
    kind = row.get("kind") or ("node" if "node" in row else "link")
    failed = row["failure" if "kind" in row else kind]
    failed = failed if row.get("reverse_link") is None else min(failed, row["reverse_link"])
    if streets and kind in ("link", "node"):
        return kind, streets.road(failed) if kind == "link" else streets.junction(streets.data.labels.number(failed))
    return kind, failed


def shown_columns(data: GraphData, streets: Streets | None, table: Columns) -> list[ShownColumn]:
    """For the few rows that are shown."""
    cells, own_id = {name: as_list(table[name]) for name in table}, data.columns.roles.get("id")
    if streets is None and "load" in cells:
        ids = [name for name in cells if name == own_id or name.endswith(("link_id", "key", "reverse_link"))]
        columns = [
            plain_column(name, _rounded(name, own)) for name, own in cells.items() if name not in ids or name == "link"
        ]
    elif streets is None:
        columns = [plain_column(name, own) for name, own in cells.items()]
    else:
        if "failure" in cells:  # the link is then the fullest
            cells = {"fullest_link" if name == "link" else name: values for name, values in cells.items()}
        columns = [
            column
            for name in cells
            if name in _LINKS or not (_REPEATED.fullmatch(name) or own_id in (name, name.partition("_")[2]))
            for column in _shown(streets, name, cells)
        ]
    spare = {title: len(_SPARE) - rank for rank, titles in enumerate(_SPARE) for title in titles}
    zeros = [name for name in (*_LENGTHS, *spare) if set(cells.get(name, ())) == {0}]
    spare |= dict.fromkeys(zeros, len(_SPARE) + 1)
    return [column._replace(spare=spare.get(column.title, 0)) for column in columns]


def _rounded(name: str, cells: list[Any]) -> list[Any]:
    """Loads go to significant digits, but never more coarsely than to whole numbers."""
    digits = 4 if name.endswith("utilisation") else 6
    return [
        float(f"{cell:.{'0f' if cell >= 10**digits else f'{digits}g'}}") if isinstance(cell, float) else cell
        for cell in cells
    ]


def _shown(streets: Streets, name: str, table: Mapping[str, list[Any]]) -> list[ShownColumn]:
    """What stands for one of the table's columns."""
    cells, labels, unit = table[name], streets.data.labels, streets.data.weight_unit

    def column(show: Callable[[Any], str], title: str = name, is_text: bool = False) -> ShownColumn:
        return ShownColumn(title, ["" if cell is None else show(cell) for cell in cells], is_text)

    def node_name(label: Hashable) -> str:
        return streets.node_name(labels.number(label))

    if name in _LINKS:
        columns = [column(str), column(streets.link_name, name.replace("link", "road"), True)]
        return [*columns, _where(streets, table)] if name == "link" and "other_link" not in table else columns
    if name == "node":
        return [column(str), column(node_name, "junction", True)]
    if name in _NODES:
        return [column(node_name, name, True), *[column(str, f"{name}_node")] * (name in ("source", "target"))]
    if name == "failure":
        return _failures(streets, list(zip(table["kind"], cells, strict=True)), name, "name")
    if name == "worst_failure":
        return _failures(streets, [(cell or "").partition(" ")[::2] for cell in cells], name, "failure_name")
    if name.endswith(("weight", "detour")) and "detour" in table:
        return [_detour_column(name, table, unit)]
    if name in _LENGTHS or name == "added":
        return [column(lambda length: (show_added if name == "added" else show_length)(length, unit))]
    if name.endswith("utilisation"):
        return [column(lambda share: f"{share:,.1%}")]
    if any(isinstance(cell, str) for cell in cells) or name in ("origin", "group", "name_before", "name_after"):
        return [column(lambda text: one_line(str(text)), name, True)]
    return [column(show_amount)]


def _where(streets: Streets, table: Mapping[str, list[Any]]) -> ShownColumn:
    """A row of loads is about one direction, whose tail may be the link's head."""
    data, links = streets.data, table["link"]
    turned = [data.labels.number(tail) != data.tail[link] for link, tail in zip(links, table["tail"], strict=True)]
    return ShownColumn(
        "where", [streets.where(link, way or None) for link, way in zip(links, turned, strict=True)], True
    )


def _failures(
    streets: Streets, failures: Sequence[tuple[str, Any]], id_title: str, name_title: str
) -> list[ShownColumn]:
    """Each is a kind, and a link, a node, a group's name or a scenario in words."""

    def name(kind: str, failed: Any) -> str:
        if kind == "node":
            return streets.node_name(streets.data.labels.number(int(failed)))
        return streets.link_name(int(failed)) if kind == "link" else street_summary(streets, one_line(str(failed)))

    ids = [f"{kind} {failed}" if kind in ("link", "node") else kind for kind, failed in failures]
    return [ShownColumn(id_title, ids), ShownColumn(name_title, [name(*failure) for failure in failures], True)]


def _detour_column(name: str, table: Mapping[str, list[Any]], unit: str) -> ShownColumn:
    """A closed direction is blank."""
    pairs = zip(table[name], table[name.replace("detour", "weight")], strict=True)
    return ShownColumn(name, [show_length(length, unit) if weight < float("inf") else "" for length, weight in pairs])
