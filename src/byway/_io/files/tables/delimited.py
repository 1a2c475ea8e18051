"""Tables in text: finding the delimiter, the header and the comments."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from byway._core.arrays import Flags
from byway._core.errors import InputError, counted, remark, show
from byway._io.files.source import Source
from byway._io.files.tables.axes import end_columns
from byway._io.files.tables.headers import find_ends, key
from byway._io.files.tables.matrix import Grid, trimmed
from byway._io.files.tables.second_table import is_heading, refuse_second_table
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.cells import Rows
from byway._io.files.text.columns import ERROR_CELLS, Column, is_number

IsHeader = Callable[[Sequence[str]], bool]
SAMPLE_ROWS = 200
_SAMPLE_BYTES = 1 << 18
_COMMENTS = b"#%"
_NUMBERED = re.compile(r"#[0-9]")
_RARE_DELIMITERS = "#^~:$@!"
_EXCEL_HINT = re.compile(rb'"?sep=([,;|\t])"?(?=[\r\n])')


def names_ends(cells: Sequence[str]) -> bool:
    """Even if it is unclear which of several columns they are."""
    return find_ends(cells, loosely=False) is not None or any(
        {source, target} <= set(map(key, cells)) for source, target in (("source", "target"), ("from", "to"))
    )


def read_delimited(source: Source, is_header: IsHeader = names_ends) -> Sheet:
    return DelimitedText(source, is_header).sheet()


class DelimitedText:
    def __init__(self, source: Source, is_header: IsHeader) -> None:
        hint = _EXCEL_HINT.match(source.utf8)
        if hint:
            rows = Rows.split(source, hint[1].decode(), source.utf8[hint.end() :])
        else:
            rows = Rows.split(source, _find_delimiter(source, is_header))
        rows = _without_fences(rows)
        self._source, self._is_header, self._rows = source, is_header, rows
        self._commented = _comments(rows)
        self._plain = np.flatnonzero(~self._commented)
        if not len(self._plain):
            raise InputError(f"{source.name} has no rows of data; check that it is the right file.")
        self._top = [rows.cells(row) for row in self._plain[:SAMPLE_ROWS]]

    def grid(self) -> Grid:
        rows, plain = self._rows, self._plain

        def block(which: slice, columns: slice) -> Column:
            return rows[plain[which]].block(columns)

        return Grid(
            self._source.name, self._top, len(plain), block, lambda row: rows.place(plain[row]), rows.width[plain]
        )

    def sheet(self) -> Sheet:
        rows, commented, top = self._rows, self._commented, self._top
        skipped, names = find_header(top, self._is_header)
        start, most = self._plain[skipped] + (names is not None), len(top[skipped])
        if names is None and start and commented[start - 1]:
            names = _commented_header(rows.cells(start - 1), most, self._is_header)
        width = len(names) if names else Counter(len(trimmed(cells)) for cells in top[skipped:]).most_common(1)[0][0]
        body = rows[start:][~commented[start:]] if commented[start:].any() else rows[start:]
        if names and most > width:  # the header ends in empty cells, which may stand over filled ones
            width = max(width, int(body.filled_width()[body.width <= most].max(initial=0)))
        _check_one_table(body, names or [], width)
        _check_widths(body, width, names is not None)
        remarks = "\n".join(" ".join(cells) for _, cells in rows[: min(start, SAMPLE_ROWS)])
        column = lru_cache(4)(body.column)
        return Sheet(self._source.name, headings(names, width), column, body.place, names is not None, remarks)


def headings(names: list[str] | None, width: int) -> list[str]:
    """Columns beyond the header, or with none, go by their numbers."""
    named = names or []
    return named + [str(number + 1) for number in range(len(named), width)]


def find_header(top: Sequence[list[str]], is_header: IsHeader) -> tuple[int, list[str] | None]:
    """How many title rows come first, and the header's names if one follows them."""
    top = [trimmed(cells) for cells in top]
    width = Counter(map(len, reversed(top))).most_common(1)[0][0]
    for row, cells in enumerate(top[:50]):
        below = top[row + 1 :]
        # "source target 5" is a link, if those words come up again as nodes.
        repeats = any(map(is_number, cells)) and any(set(cells[:2]) & set(other[:2]) for other in below)
        is_title = any(len(other) > len(cells) and is_header(other) for other in below[:5])
        if is_header(cells) and not repeats and not is_title:
            is_data = row and _is_headed_by(top[row - 1], cells, is_header)
            return (row - 1, top[row - 1]) if is_data else (row, cells)
        if len(cells) >= width and all(map(is_number, cells[-1:])):
            break
    row = 0
    while len(top[row]) < width and not is_number(top[row][0]) and (len(top[row]) == 1 or row + 2 < len(top)):
        if len(top[row]) > 1 and not _stands_out(top[row + 1], top[row + 2 :]):
            break
        row += 1
    if row:
        remark("skipped", f"the title {show(' '.join(top[0]))}")
    return row, top[row] if _stands_out(top[row], top[row + 1 :]) else None


def _is_headed_by(above: list[str], cells: list[str], is_header: IsHeader) -> bool:
    """Whether a row has just one word of a header, as "1, closed" has, and stands below as many words."""
    known = [cell for cell in cells if is_header([cell]) or is_heading(cell)]
    are_words = len(above) >= len(cells) > 1 and any(map(is_heading, above)) and not any(map(is_number, above))
    return are_words and len(known) == 1 and is_header(known)


def _stands_out(cells: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether a row of words heads a column of numbers, and none of its words comes up again."""
    if any(map(is_number, cells)) or any(set(cells[:2]) & set(other[:2]) for other in below):
        return False
    columns = ([other[index] for other in below if index < len(other)] for index in range(len(cells)))
    return any(2 * sum(map(is_number, column)) > len(below) for column in columns)


def _commented_header(cells: list[str], width: int, is_header: IsHeader) -> list[str] | None:
    first = cells[0].lstrip("#% ")
    names = [first, *cells[1:]] if first or len(cells) == width else cells[1:]
    return names if len(names) == width and is_header(names) else None


def _find_delimiter(source: Source, is_header: IsHeader) -> str | None:
    """The delimiter that reveals a header, or else the one that splits rows evenly. None stands for blanks."""
    text = source.utf8[:_SAMPLE_BYTES]
    if len(text) < len(source.utf8):
        text = text[: max(text.rfind(b"\n"), text.rfind(b"\r"))]
    samples = {delimiter: _sample(source, delimiter, text) for delimiter in ("\t", ";", "|", ",", None)}
    even = {delimiter: rows for delimiter, rows in samples.items() if _evenness(rows) >= 0.5}
    for delimiter, rows in (*even.items(), *samples.items()):
        if any(len(cells) > 1 and is_header(cells) for cells in rows[:50]) and (delimiter or len(even) <= 1):
            return delimiter
    for rare in _RARE_DELIMITERS:
        rows = _sample(source, rare, text) if rare.encode() in text else []
        if _evenness(rows) >= 0.9 and (is_header(rows[0]) or (not even and _numeric_share(rows) > 0.5)):
            return rare
    best = max((delimiter for delimiter in even if delimiter), key=lambda d: _evenness(even[d]), default=None)
    is_csv = source.plain_name.suffix.lower() in (".csv", ".tsv")
    if best is None:
        return "," if is_csv and None not in even else None
    if _evenness(samples[None]) == 1:  # Rocketfuel's names hold commas, and only blanks set its numbers apart
        numbers = _numeric_share(samples[None])
        delimited = _numeric_share(even[best])
        if delimited < numbers and (numbers == 1 or not (is_csv or delimited)):
            return None
        if best == "\t" and all(len(cells) == 2 and " " in cells[0] and is_number(cells[1]) for cells in even[best]):
            return None
    return best


def _sample(source: Source, delimiter: str | None, text: bytes) -> list[list[str]]:
    for attempt in (text, text.replace(b'"', b"")):  # the sample may end inside quotes
        try:
            return [cells for _, cells in Rows.split(source, delimiter, attempt).without(_COMMENTS)[:SAMPLE_ROWS]]
        except InputError:
            continue
    return []


def _evenness(rows: list[list[str]]) -> float:
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    return max(widths.values()) / len(rows) if widths else 0


def _numeric_share(rows: list[list[str]]) -> float:
    cells = [cell for row in rows for cell in row]
    return sum(is_number(cell) and " " not in cell for cell in cells) / len(cells)


def _without_fences(rows: Rows) -> Rows:
    """A table that was pasted from Markdown stands between lines of backticks."""
    is_fenced = len(rows) > 2 and rows.cells(0)[0].startswith("```") and rows.cells(len(rows) - 1) == ["```"]
    return rows[1:-1] if is_fenced else rows


def _comments(rows: Rows) -> Flags:
    """Which rows are comments. One that starts with # or %, but has the form of the others, may be data.

    It is, if other rows name its first cell, or if that is such as "#1 Depot". It is a row that was struck out, if they
    name that cell without the mark.
    """
    marked = rows.starting_with(_COMMENTS)
    if not marked.any() or marked.all():
        return marked
    plain = rows[~marked]
    model = plain.cells(len(plain) // 2)
    least = min(2, len(model)) if rows.delimiter else len(model)
    alike = [
        (row, cells)
        for row in np.flatnonzero(marked & (rows.width >= least)).tolist()
        if (cells := rows.cells(row))[0][1:2] not in " \t#%" and (rows.delimiter or len(cells) == least)
        if all(is_number(own) or not own for own, other in zip(cells[1:], model[1:], strict=False) if is_number(other))
    ]
    if not alike:
        return marked
    named = ERROR_CELLS.union(plain.column(0).coded()[0], rows.column(1).coded()[0])
    are_numbers = len(plain) > 1 and plain[1:].column(0).is_numeric()
    for row, (first, *rest) in alike:
        is_struck_out = first[1:] in named or (are_numbers and is_number(first[1:]))
        is_numbered = _NUMBERED.match(first) and not is_struck_out
        is_prose = not any(map(is_number, rest)) and (rows.line[row] < plain.line[0] or len(rest) + 1 != len(model))
        is_struck_out &= len(alike) <= len(plain)  # where most rows have the mark, it may be part of their ids
        if first in named or (is_numbered and rows.delimiter):
            marked[row] = False
        elif is_numbered or (rows.delimiter and not is_struck_out and not is_prose):
            problem = f"{show(first)} could start a row or a comment"
            raise rows.source.error(rows.line[row], f"{problem}; put it in quotes, or put a blank after the {first[0]}")
    return marked


def _check_one_table(rows: Rows, names: list[str], width: int) -> None:
    """Looks at the first rows, at those after a blank line, and at those of another width."""
    breaks = (np.flatnonzero(np.diff(rows.line) > 1) + 1, np.flatnonzero(rows.width != width))
    starts = [row for some in breaks for row in some[:SAMPLE_ROWS].tolist()]
    refuse_second_table(names, rows.cells, len(rows), rows.place, [*range(SAMPLE_ROWS), *starts])


def _check_widths(rows: Rows, width: int, has_header: bool) -> None:
    """A cell too many, or too few between blanks, would shift the columns. Empty cells at the end are harmless."""
    rows = rows[np.flatnonzero(rows.width != width)]
    is_short = (rows.width < width) & (not (has_header and rows.delimiter))
    for line, cells in rows[is_short | (rows.filled_width() > width)]:
        expected = "the header has" if has_header else "the other rows have"
        remedy = "put quotes round a cell that holds the delimiter" if len(cells) > width else "fill in the rest"
        raise rows.source.error(line, f"{counted(len(cells), 'cell')}, but {expected} {width}; {remedy}")


def names_pairs(cells: Sequence[str]) -> bool:
    """Whether a row heads a table of sources and targets, as nodes or as coordinates."""
    return any(map(str.isalpha, "".join(cells))) and (names_ends(cells) or end_columns(cells) is not None)
