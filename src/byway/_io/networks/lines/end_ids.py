"""Lines whose ends have ids of their own. The ids say what meets what, and the lines where it lies."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from byway._core.arrays import Flags, Floats, Ints, Longs
from byway._core.errors import InputError, counted, remark, show
from byway._graph.builder import GraphBuilder
from byway._graph.geo.geography import Geography, Shapes
from byway._io.files.gis.layer import without_columns
from byway._io.files.options import Options
from byway._io.files.osm.objects import CREDIT
from byway._io.files.tables.headers import find_ends, words
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NULL_WORDS, Column, ValueColumn, is_number, read_labels
from byway._io.networks.lines.noding import vertex_ids
from byway._io.networks.tables.object_ends import builder_of_objects, end_texts

_SURE_WORDS = set("source src tail u id node vertex junction bus".split())
_PLAIN_WORDS = _SURE_WORDS | set("target tgt dst from to head start end origin destination v a b f t i j 0 1 2".split())
_ENOUGH_TO_JUDGE = 20
_WORST_FIT = 0.4
_LINESTRING = re.compile(r"\s*LINESTRING\s*\(([^()]*)\)\s*", re.IGNORECASE)


def choose_ends(sheet: Sheet, options: Options, shapes: Shapes) -> tuple[int, int] | None:
    """The columns of the ends, if any: of the pairs that are named so, the one that best fits the lines.

    Pairs such as from_house and to_house do not fit at all, and ids from an earlier state of the layer fit badly.
    """
    if options.source_column is not None or options.target_column is not None:
        return sheet.ends(options)
    names = list(sheet.names)
    fitting: list[tuple[bool, float, int, tuple[int, int]]] = []
    rejected = []
    while (ends := find_ends(names, loosely=True) or _plainest(names)) is not None:
        texts = _end_ids(sheet, ends)
        filled = np.array([bool(tail and head) for tail, head in zip(*texts, strict=True)], np.bool_)
        is_plain = all(_PLAIN_WORDS.issuperset(words(names[end])) for end in ends)
        misfit = _misfit(texts, filled & (shapes.sizes > 0), shapes)
        is_sure = is_plain and not _SURE_WORDS.isdisjoint(words(names[ends[0]]))
        is_excused = is_sure and len(shapes) < _ENOUGH_TO_JUDGE and len({*texts[0], *texts[1]} - {""}) > 1
        if (misfit < _WORST_FIT or is_excused) and (filled.all() or (is_sure and filled.any())):
            fitting.append((not filled.all(), misfit, len(fitting), ends))
        else:
            rejected.append(" and ".join(show(names[end]) for end in ends))
        names[ends[0]] = names[ends[1]] = ""
    if rejected and not fitting:
        remark("joined", f"at shared vertices, as columns {rejected[0]} do not match where the lines meet")
    return min(fitting)[-1] if fitting else None


def _end_ids(sheet: Sheet, ends: tuple[int, int]) -> list[list[str]]:
    """Empty for words such as NULL, through which unrelated lines would meet. Among names, None is one too."""
    texts = [end_texts(sheet.column(end)) for end in ends]
    distinct = {*texts[0], *texts[1]}
    if distinct.isdisjoint(NULL_WORDS):
        return texts
    are_numbers = all(map(is_number, distinct - NULL_WORDS - {""}))
    gaps = NULL_WORDS if are_numbers else NULL_WORDS - {"None"}
    return [["" if text in gaps else text for text in side] for side in texts]


def _plainest(names: list[str]) -> tuple[int, int] | None:
    """Where several pairs leave `find_ends` in doubt."""
    plain = [name if _PLAIN_WORDS.issuperset(words(name)) else "" for name in names]
    return find_ends(plain, loosely=True)


def _misfit(texts: list[list[str]], usable: Flags, shapes: Shapes) -> float:
    """The share of equal ids that lie apart, or else that of ends which meet and have different ids."""
    rows = np.flatnonzero(usable)
    codes: dict[str, int] = {}
    tail, head = (np.array([codes.setdefault(side[row], len(codes)) for row in rows], np.int64) for side in texts)
    if not len(rows):
        return 1
    starts, stops = _end_points(shapes, rows)
    size = np.median(np.hypot(*(stops - starts).T))
    turned = _drawn_backwards(tail, head, starts, stops)[:, None]
    points = np.concatenate([np.where(turned, stops, starts), np.where(turned, starts, stops)])
    nodes, vertices = np.concatenate([tail, head]), vertex_ids(points)
    somewhere = np.zeros(len(codes), np.int64)
    somewhere[nodes] = np.arange(len(nodes))
    shared = np.bincount(nodes)[nodes] > 1
    scattered = np.hypot(*(points - points[somewhere[nodes]]).T) > size / 2
    meeting = vertices != np.arange(len(nodes))
    parted = nodes[vertices] != nodes
    return float(max(scattered.sum() / max(shared.sum(), 1), parted.sum() / max(meeting.sum(), 1)))


def _end_points(shapes: Shapes, rows: Longs) -> tuple[Floats, Floats]:
    return shapes.points[shapes.first[rows]], shapes.points[shapes.first[rows + 1] - 1]


def _drawn_backwards(tail: Longs | Ints, head: Longs | Ints, starts: Floats, stops: Floats) -> Flags:
    """A node lies where most of its links have an end, whichever end that is."""
    start, stop = vertex_ids(np.concatenate([starts, stops])).reshape(2, -1)
    pairs = [node.astype(np.int64) * 2 * len(tail) + vertex for node in (tail, head) for vertex in (start, stop)]
    _, numbers, counts = np.unique(np.concatenate(pairs), return_inverse=True, return_counts=True)
    votes = counts[numbers].reshape(4, -1)
    turned: Flags = votes[1] + votes[2] > votes[0] + votes[3]
    return turned


def builder_of_ends(sheet: Sheet, ends: tuple[int, int], as_given: bool) -> GraphBuilder:
    """A data frame's ids are taken `as_given`, and a file's by the rule for files."""
    if (builder := builder_of_objects(sheet, ends)) is not None:
        return builder
    columns = [sheet.column(end) for end in ends]
    if any(column.integers() is None for column in columns):
        for ids in (ids for ids in _end_ids(sheet, ends) if "" in ids):
            raise InputError(f"{sheet.place(ids.index(''))}: a node's id is missing; fill it in, or remove the entry.")
    tails, heads = [own.raw() for own in columns] if as_given else read_labels(*((own, sheet.place) for own in columns))
    return GraphBuilder.of_ends(tails, heads, place=sheet.place)


def place_by_lines(builder: GraphBuilder, shapes: Shapes) -> tuple[Shapes, Flags]:
    """Puts the nodes at the ends of their links. Returns the lines, each from tail to head, and which were not."""
    rows = np.flatnonzero(shapes.sizes)
    turned = np.zeros(len(shapes), np.bool_)
    turned[rows] = _drawn_backwards(builder.tail[rows], builder.head[rows], *_end_points(shapes, rows))
    shapes = shapes.turned(turned)
    builder.coordinates = np.full((len(builder.labels), 2), np.nan)
    builder.coordinates[builder.tail[rows]], builder.coordinates[builder.head[rows]] = _end_points(shapes, rows)
    return shapes, turned


def follow_drawing(builder: GraphBuilder, turned: Flags) -> None:
    """Exports of undirected graphs list the ends in any order, and then "one-way" means as the line is drawn.

    The file does not say which it means, so the reading that connects more of the network wins. In a tie the drawing
    does, unless all links are one-way, as in a list of arcs.
    """
    along = np.broadcast_to(np.logical_not(builder.closed[0]), len(turned))
    against = np.broadcast_to(np.logical_and(builder.two_way, np.logical_not(builder.closed[1])), len(turned))
    doubtful = turned & (along != against)
    if builder.reverse_weights is not None or not doubtful.any():
        return
    drawn = replace(builder, two_way=builder.two_way | doubtful, closed=(along == doubtful, against == doubtful))
    by_ends, by_lines = (int(np.sum(replace(own, weights=None).finish().components == 0)) for own in (builder, drawn))
    as_drawn = by_lines > by_ends or (by_lines == by_ends and np.any(along & against))
    if as_drawn:
        builder.two_way, builder.closed = drawn.two_way, drawn.closed
    choice = "as they are drawn" if as_drawn else "by their ends"
    choice += ", which connects more of the network" if by_lines != by_ends else ""
    remark("drawn backwards", f"{counted(int(doubtful.sum()), 'one-way line')}, directed {choice}")


def graph_geography(builder: GraphBuilder, links: Sheet, crs: str = "") -> tuple[Sheet, Geography | None]:
    """For graphs with placed nodes, as OSMnx writes them: the columns less "geometry", and the shapes from it."""
    credit = CREDIT if "osmid" in links.names else ""
    crs = crs if builder.geographic is False and builder.coordinates is not None else ""
    shapes = None
    if "geometry" in links.names and builder.coordinates is not None:
        index = list(links.names).index("geometry")
        if (shapes := _plain_lines(links.column(index))) is not None:
            links, shapes = without_columns(links, index), _between_nodes(builder, builder.coordinates, shapes)
    return links, Geography(shapes, crs, credit) if shapes is not None or crs or credit else None


def _plain_lines(column: Column) -> Shapes | None:
    """Lines, as WKT or from shapely. The graph needs no extra, so its shapes should not."""
    lines: list[Any] = []
    for cell in column.raw() if isinstance(column, ValueColumn) else column.texts():
        found = _LINESTRING.fullmatch(cell) if isinstance(cell, str) else None
        coords = getattr(cell, "coords", ()) if getattr(cell, "geom_type", None) == "LineString" else None
        points = [point.split()[:2] for point in found[1].split(",")] if found else []
        lines.append(points if coords is None else [point[:2] for point in coords])
    try:
        points_array = np.array([point for line in lines for point in line], np.float64)
    except ValueError:
        return None
    sizes = np.array(list(map(len, lines)), np.int64)
    is_sound = points_array.shape[1:] == (2,) and np.all(np.abs(points_array) < 1e100) and not np.any(sizes == 1)
    return Shapes.of_sizes(points_array, sizes) if is_sound else None


def _between_nodes(builder: GraphBuilder, coordinates: Floats, shapes: Shapes) -> Shapes | None:
    """Each line from its tail to its head. None if the lines are somewhere else, as in another system."""
    rows = np.flatnonzero(shapes.sizes)
    starts, stops = _end_points(shapes, rows)
    tails, heads = coordinates[builder.tail[rows]], coordinates[builder.head[rows]]
    along, against = (
        np.hypot(*(a - tails).T) + np.hypot(*(b - heads).T) for a, b in ((starts, stops), (stops, starts))
    )
    if not np.median(np.nan_to_num(np.minimum(along, against))) <= np.ptp(shapes.points, axis=0).max() / 4:
        return None
    turned = np.zeros(len(shapes), np.bool_)
    turned[rows] = against < along
    return shapes.turned(turned)
