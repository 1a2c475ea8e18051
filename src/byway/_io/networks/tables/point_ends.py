"""Links whose ends are given only as coordinates. Each distinct point is a node, as where lines are joined."""

import numpy as np

from byway._core.arrays import Floats
from byway._core.errors import InputError, remark, show, show_all
from byway._graph.builder import GraphBuilder
from byway._graph.geo.geography import Geography, Shapes
from byway._graph.labels import Labels
from byway._io.files.options import Options
from byway._io.files.tables.axes import end_columns, ends_beside, is_longitude, read_coordinates
from byway._io.files.tables.margins import without_margins
from byway._io.files.tables.sheet import Sheet
from byway._io.networks.lines.noding import vertex_ids
from byway._io.networks.tables.meaning import Known, read_columns
from byway._io.networks.tables.nodes import set_coordinates


def read_point_ends(sheet: Sheet, options: Options, known: Known) -> GraphBuilder | None:
    """None unless coordinates are all that the table says of the ends."""
    is_named = options.source_column is not None or options.target_column is not None
    axes = end_columns(sheet.names) if sheet.has_header and not is_named else None
    if axes is None or ends_beside(sheet.names, axes) is not None:
        return None
    columns = [*axes[0], *axes[1]]
    sheet = without_margins(sheet, (axes[0][0], axes[1][0]))
    points = _points(sheet, columns)
    firsts, nodes = np.unique(vertex_ids(points), return_inverse=True)
    builder = GraphBuilder(
        Labels(range(len(firsts))), nodes[0::2].astype(np.int32), nodes[1::2].astype(np.int32), sheet.place
    )
    set_coordinates(builder, points[firsts, 0], points[firsts, 1], is_longitude(sheet.names[columns[0]]) or None)
    remark("ids", f"the points in {show_all(sheet.names[index] for index in columns)}, numbered from 0")
    read_columns(builder, sheet, options, columns, known)
    if builder.coordinates is not None:
        builder.geography = Geography(Shapes(points, np.arange(0, len(points) + 1, 2)))
    return builder


def _points(sheet: Sheet, columns: list[int]) -> Floats:
    """Each link's tail, and then its head."""
    values = [read_coordinates(sheet.column(index), sheet.place) for index in columns]
    if len(set(map(len, values))) > 1 or not len(values[0]):
        raise InputError(f"{sheet.title}: it has no rows, or its columns differ in length; give each link two points.")
    table = np.column_stack(values) + 0.0  # -0.0 is 0.0
    limits = [360, 90] * 2 if is_longitude(sheet.names[columns[0]]) else 1e100
    for row, column in np.argwhere(~(np.abs(table) <= limits))[:1].tolist():
        problem = "is missing" if np.isnan(table[row, column]) else "is out of range"
        remedy = "give degrees under lon and lat, or other units under x and y"
        raise InputError(f"{sheet.place(row)}: {show(sheet.names[columns[column]])} {problem}; {remedy}.")
    return table.reshape(-1, 2)
