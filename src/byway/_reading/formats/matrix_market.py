"""Matrix Market, in coordinate form. Entry (i, j) is a link from node i to node j, even if it is 0."""

import re

from byway._errors import show
from byway._graph.draft import Draft
from byway._reading.tables.direction import set_direction
from byway._reading.tables.nodes import check_count, numbered_nodes
from byway._reading.tables.weighting import set_only_weights
from byway._reading.text.cells import Rows
from byway._reading.text.columns import read_indices
from byway._reading.text.source import Source

_BANNER = re.compile(r"%%?matrixmarket matrix coordinate (real|double|integer|pattern) (general|symmetric)")


def read_matrix_market(source: Source) -> Draft:
    rows = Rows.split(source)
    opening = " ".join(rows.cells(0)) if len(rows) else ""
    banner = _BANNER.fullmatch(opening.lower())
    if banner is None:
        raise source.error(
            1,
            f'{show(opening)} is not a network; byway reads "%%MatrixMarket matrix coordinate", '
            "then real, integer or pattern, then general or symmetric",
        )
    line, rows = int(rows.line[0]), rows.without(b"%")
    line, size = next(iter(rows), (line, []))
    if len(size) != 3 or size[0] != size[1] or not all(re.fullmatch(r"[0-9]{1,18}", cell) for cell in size):
        found = show(" ".join(size))
        raise source.error(line, f'expected the size line of a square matrix, "NODES NODES LINKS", not {found}; add it')
    entries, weighted = rows[1:], banner[1] != "pattern"
    check_count(source.at(line), int(size[2]), len(entries), "entries")
    entries.need_width(2 + weighted, 2 + weighted, '"ROW COLUMN VALUE"' if weighted else '"ROW COLUMN"')
    ends = [read_indices(entries.column(end), entries.place) for end in range(2)]
    draft = numbered_nodes(source.name, int(size[0]), 1, ends, entries.place)
    set_only_weights(draft, entries.column(2) if weighted else None, source.options)
    set_direction(draft, source.options, banner[2] == "general")
    return draft
