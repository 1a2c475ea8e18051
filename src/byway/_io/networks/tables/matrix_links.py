"""A matrix as a network: which cells are links, and which way they go."""

from difflib import SequenceMatcher
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.errors import InputError, remark, show
from byway._graph.builder import GraphBuilder
from byway._io.files.options import Options
from byway._io.files.tables.matrix import MAX_CELLS, Matrix
from byway._io.files.text.columns import ValueColumn, read_labels
from byway._io.networks.tables.weighting import set_only_weights


def read_matrix(matrix: Matrix, options: Options) -> GraphBuilder:
    """For a file, whose ids follow the rule for files. A bare matrix numbers its nodes from 1."""
    if matrix.rows is None or matrix.columns is None:
        rows = columns = list(range(1, len(matrix.values) + 1))
        remark("ids", f"numbered from 1 to {len(rows)}, as the matrix names none")
    else:
        rows, columns = read_labels(
            (ValueColumn(matrix.rows), matrix.place), (ValueColumn(matrix.columns), matrix.place)
        )
    return matrix_draft(Matrix(matrix.title, matrix.values, matrix.place, rows, columns), options)


def matrix_draft(matrix: Matrix, options: Options) -> GraphBuilder:
    """Links are numbered row by row. Two cells that mirror each other are one link, unless the graph is directed."""
    rows, columns = list(matrix.rows or ()), list(matrix.columns or ())
    for side in (rows, columns):
        GraphBuilder.of_ends([], [], side, node_place=lambda _: matrix.title)
    known = set(rows)
    labels = GraphBuilder.of_ends([], [], rows + [label for label in columns if label not in known]).labels
    _refuse_misspelling(matrix.title, rows, columns)
    column_nodes = labels.lookup.find_objects(columns)
    is_link, meaning = _link_cells(matrix.values, np.arange(len(rows))[:, None] != column_nodes)
    tail, column = np.nonzero(is_link)
    head, weights = column_nodes[column], matrix.values[tail, column]
    square = np.full((len(labels), len(labels)) if len(labels) ** 2 <= 4 * MAX_CELLS else (0, 0), np.nan, np.float64)
    if len(square) < len(labels):
        raise InputError(f"{matrix.title}: a matrix of {len(labels):,} nodes is too large; list its links, one a row.")
    square[tail, head] = weights
    back = square[head, tail]
    is_symmetric, is_triangle = np.array_equal(back, weights), bool(np.all(tail < head) or np.all(tail > head))
    directed = not (is_symmetric or is_triangle) if options.directed is None else options.directed
    if not directed:
        kept = np.isnan(back) | (tail < head)
        tail, head, weights = tail[kept], head[kept], np.fmin(weights, back)[kept]
    builder = GraphBuilder(
        labels, tail.astype(np.int32), head.astype(np.int32), name=matrix.title, two_way=not directed
    )
    builder.place = lambda link: f"{matrix.place(int(tail[link]))}, to {show(labels.values[head[link]])}"
    set_only_weights(builder, ValueColumn(weights), options)
    lesser = "; the lesser of two cells serves both ways" * (not directed and not (is_symmetric or is_triangle))
    remark("matrix", f"links lead from row to column; {meaning}" if directed else f"{meaning}{lesser}")
    return builder


def _refuse_misspelling(title: str, rows: list[Any], columns: list[Any]) -> None:
    """Rows and columns in the same order, but for a name that is nearly the same. A pivot table's may well differ."""
    odd = [pair for pair in zip(rows, columns, strict=False) if pair[0] != pair[1]]
    if len(rows) != len(columns) or not 0 < 2 * len(odd) <= len(rows) or odd[0][0] in columns or odd[0][1] in rows:
        return
    row, column = (str(name)[:200].casefold() for name in odd[0])
    if SequenceMatcher(None, row, column).ratio() > 0.6:
        raise InputError(
            f"{title}: {show(odd[0][0])} has no column, and {show(odd[0][1])} has no row. If they are one node, spell "
            "them alike; if they are two, give each a row and a column."
        )


def _link_cells(values: NDArray[Any], off_diagonal: NDArray[np.bool_]) -> tuple[NDArray[np.bool_], str]:
    """Where inf or -1 marks the missing links, 0 is free to be a weight."""
    is_marked = off_diagonal & ((values == np.inf) | (values == -1))
    is_link = off_diagonal & ~is_marked & ~np.isnan(values)
    if is_marked.any():
        return is_link, "a blank, inf or -1 means no link, and a 0 off the diagonal is a link of weight 0"
    return is_link & (values != 0), "a 0 or a blank means no link"
