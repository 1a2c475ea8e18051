"""A text file as rows of cells."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Flags, Longs
from byway._core.errors import show
from byway._io.files.source import Source
from byway._io.files.text.columns import TextColumn, span_sizes
from byway._io.files.text.scanner import ScanError, Scanner
from byway._io.files.text.values import read_texts


@dataclass(frozen=True)
class Rows:
    """Some of a file's rows. Row k has the cells `spans[first[k]]` to `spans[first[k] + width[k] - 1]`."""

    source: Source
    delimiter: str | None
    text: bytes
    spans: Longs
    first: Longs
    width: Longs
    line: Longs

    @classmethod
    def split(cls, source: Source, delimiter: str | None = None, text: bytes | None = None) -> "Rows":
        """A delimiter of None splits at runs of blanks. `text` stands in for the file's, line for line."""
        text = source.utf8 if text is None else text
        try:
            spans, first, line = Scanner(delimiter).split(text)
        except ScanError as error:
            raise source.error(*error.args) from None
        return cls(source, delimiter, text, spans, first[:-1], np.diff(first), line)

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, which: slice | Flags | Longs) -> "Rows":
        return replace(self, first=self.first[which], width=self.width[which], line=self.line[which])

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        return ((int(self.line[row]), self.cells(row)) for row in range(len(self)))

    def cells(self, row: int) -> list[str]:
        return read_texts(self.text, self.spans[self.first[row] : self.first[row] + self.width[row]])

    def filled_width(self) -> Longs:
        """Of each row, without the empty cells at its end."""
        if not len(self):
            return self.width
        filled = np.flatnonzero(span_sizes(self.spans))  # every row has one
        return filled[np.searchsorted(filled, self.first + self.width) - 1] + 1 - self.first

    def place(self, row: int) -> str:
        return self.source.at(self.line[row])

    def starting_with(self, characters: bytes) -> Flags:
        """Which rows begin with one of these characters, outside quotes."""
        text: NDArray[np.uint8] = np.frombuffer(self.text, np.uint8)
        if not any(character in self.text for character in characters):
            return np.zeros(len(self), np.bool_)
        starts = self.spans[self.first] >> 32
        wanted = np.zeros(256, np.bool_)
        wanted[list(characters)] = True
        found: Flags = wanted[text[starts]]
        found[found] = (starts[found] == 0) | (text[starts[found] - 1] != ord('"'))
        return found

    def without(self, comment_marks: bytes) -> "Rows":
        return self[~self.starting_with(comment_marks)]

    def column(self, index: int) -> TextColumn:
        """A row that is too short has an empty cell."""
        if self.width.min(initial=index + 1) > index:
            spans = self.spans[index:].take(self.first)
        else:
            present = self.width > index
            spans = self.spans[self.first + index * present] * present
        return TextColumn(self.text, spans, self.delimiter, self.source.options.decimal_mark)

    def block(self, columns: slice) -> TextColumn:
        """Several columns, row by row."""
        offsets = np.arange(columns.start, columns.stop)
        present = offsets < self.width[:, None]
        spans = self.spans[self.first[:, None] + offsets * present] * present
        return TextColumn(self.text, spans.reshape(-1), self.delimiter, self.source.options.decimal_mark)

    def need_width(self, least: int, most: int, form: str) -> None:
        odd = np.flatnonzero((self.width < least) | (self.width > most))
        if len(odd):
            found = " ".join(self.cells(odd[0]))
            raise self.source.error(self.line[odd[0]], f"{show(found)} is not of the form {form}; correct the line")
