"""Columns as text for people to read."""

from typing import Any

from byway._core.errors import (
    printable,
)
from byway._io.writing.tables import Columns, as_list


def show_cell(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:,.0f}" if 1e9 <= abs(cell) < 1e21 else f"{cell:,.10g}"
    return "" if cell is None else printable(str(cell))


def as_text(table: Columns) -> str:
    """Aligned for a terminal, with numbers to the right."""
    columns = []
    for name in table:
        cells = as_list(table[name])
        texts = [name, *map(show_cell, cells)]
        width = max(map(len, texts))
        is_text = any(isinstance(cell, str) for cell in cells)
        columns.append([text.ljust(width) if is_text else text.rjust(width) for text in texts])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))
