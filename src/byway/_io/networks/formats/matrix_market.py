"""Matrix Market, whose entry (i, j) is a link from node i to node j. In coordinate form, a 0 is one too."""

import re

import numpy as np

from byway._core.errors import remark, show
from byway._graph.builder import GraphBuilder
from byway._io.files.source import Source
from byway._io.files.tables.matrix import Matrix
from byway._io.files.text.cells import Rows
from byway._io.files.text.columns import read_indices
from byway._io.networks.tables.direction import set_direction
from byway._io.networks.tables.matrix_links import read_matrix
from byway._io.networks.tables.nodes import check_count, numbered_nodes
from byway._io.networks.tables.weighting import set_only_weights

_BANNER = re.compile(
    r"%%?matrixmarket matrix (coordinate|array) (real|double|(?:unsigned-)?integer|pattern) (general|symmetric)"
)


def read_matrix_market(source: Source) -> GraphBuilder:
    rows = Rows.split(source)
    opening = " ".join(rows.cells(0)) if len(rows) else ""
    banner = _BANNER.fullmatch(opening.lower())
    if banner is None:
        raise source.error(
            1,
            f'{show(opening)} is not a network; byway reads "%%MatrixMarket matrix", '
            "then coordinate or array, then real, integer or pattern, then general or symmetric",
        )
    line, rows = int(rows.line[0]), rows.without(b"%")
    line, size = next(iter(rows), (line, []))
    is_symmetric = banner[3] == "symmetric"
    if banner[1] == "array" and len(size) == 2 and size[0] == size[1] and re.fullmatch(r"[0-9]{1,9}", size[0]):
        return _read_array(rows[1:], int(size[0]), is_symmetric, source.at(line))
    if len(size) != 3 or size[0] != size[1] or not all(re.fullmatch(r"[0-9]{1,18}", cell) for cell in size):
        found = show(" ".join(size))
        raise source.error(line, f'expected the size line of a square matrix, "NODES NODES LINKS", not {found}; add it')
    entries, weighted = rows[1:], banner[2] != "pattern"
    check_count(source.at(line), int(size[2]), len(entries), "entries")
    entries.need_width(2 + weighted, 2 + weighted, '"ROW COLUMN VALUE"' if weighted else '"ROW COLUMN"')
    ends = [read_indices(entries.column(end), entries.place) for end in range(2)]
    builder = numbered_nodes(source.name, int(size[0]), 1, ends, entries.place)
    set_only_weights(builder, entries.column(2) if weighted else None, source.options)
    if is_symmetric and source.options.directed:
        remark("direction", "two-way, as each entry of a symmetric matrix stands for both directions")
        builder.two_way = True
    else:
        set_direction(builder, source.options, not is_symmetric)
    return builder


def _read_array(rows: Rows, size: int, is_symmetric: bool, place: str) -> GraphBuilder:
    """The values come column by column; of a symmetric matrix, only the lower triangle."""
    check_count(place, size * (size + 1) // 2 if is_symmetric else size * size, len(rows), "entries")
    rows.need_width(1, 1, '"VALUE"')
    numbers = rows.column(0).numbers(rows.place, "value")
    values = np.zeros((size, size), numbers.dtype)
    column, row = np.triu_indices(size) if is_symmetric else np.divmod(np.arange(size * size), max(size, 1))
    values[column, row] = values[row, column] = numbers
    return read_matrix(
        Matrix(rows.source.name, values, lambda at: f"{rows.source.name}, row {at + 1}"), rows.source.options
    )
