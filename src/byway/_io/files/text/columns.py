"""Columns, from text or from values in memory, read as labels or as numbers."""

import copy
import math
import re
import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Number
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Floats, Ints, Longs
from byway._core.errors import InputError, show
from byway._graph.columns import is_missing
from byway._graph.labels import PLAIN_INTEGER
from byway._graph.weights import Place
from byway._io.files.text.codes import CellCodes
from byway._io.files.text.decimal_marks import NUMBER, FileMarks, choose_mark, shown_mark
from byway._io.files.text.measures import SIZES, ratio, split_measure
from byway._io.files.text.values import read_floats, read_integers, read_texts

_SAMPLE = 200
NO_VALUE = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "<na>", "<null>", "(null)", "\\n"}
NULL_WORDS = frozenset({"nan", "None", "NULL", "<NA>", "<Null>"})
"""What exports make of a gap in a column of text."""
ERROR_CELLS = set(
    """#N/A #REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #CALC! #ERROR! #NV #BEZUG! #WERT! #ZAHL! #VALEUR! #NOM?
    #N/D #N/B #¡REF! #¡VALOR! Err:502 Err:504""".split()
)
PLAIN_DIGITS = {0x2212: "-"} | {ord(plain) + 0xFEE0: plain for plain in "0123456789+-.,"}
"""For the minus sign, and the full-width forms that East Asian keyboards type."""
_CODE = re.compile(r"^(?:[0+][0-9]+|-?[0-9]{16,})$", re.MULTILINE)  # digits that would not survive as a float
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")
_WHOLE_LINES = re.compile(r"(?:(?:0|-?[1-9][0-9]{0,17})(?:\n(?!\Z)|\Z))++")


def is_number(text: str) -> bool:
    text = text if text.isascii() else text.translate(PLAIN_DIGITS)
    return any(pattern.fullmatch(text) for pattern in NUMBER.values())


def _loose_number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


def rounded(amounts: NDArray[Any]) -> Floats:
    """To 15 digits, after a change of unit, so that 1.1 km is 1100 m exactly."""
    distinct, rows = np.unique(amounts, return_inverse=True)
    return np.array([float(f"{amount:.15g}") for amount in distinct.tolist()], np.float64)[rows].reshape(amounts.shape)


def span_sizes(spans: Longs) -> Longs:
    return (spans & 0xFFFFFFFF) - (spans >> 32)


class Column(ABC):
    delimiter: str | None = None
    decimal_mark: str | None = None
    """As the user gave it."""
    file_marks: FileMarks | None = None

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def texts(self, rows: slice = slice(None)) -> list[str]:
        """Empty where a value is missing."""

    @abstractmethod
    def integers(self) -> Longs | None:
        """The values, if all are plain integers that fit a word."""

    @abstractmethod
    def _plain_numbers(self) -> NDArray[Any] | None: ...

    @abstractmethod
    def take(self, rows: Longs) -> "Column": ...

    def within(self, file_marks: FileMarks | None) -> Self:
        """The same cells, as a column of the first table that they were part of."""
        column = copy.copy(self)
        column.file_marks = self.file_marks or file_marks
        return column

    def written(self, rows: slice = slice(None)) -> list[str]:
        """The texts, but empty where a cell is a number already, and so has no decimal mark."""
        return self.texts(rows)

    def gaps(self) -> Longs:
        """The rows whose cell is empty."""
        return np.flatnonzero([not text for text in self.texts()])

    def coded(self) -> tuple[list[str], NDArray[Any]]:
        """The distinct texts, and each row's place among them."""
        codes: dict[str, int] = {}
        rows = np.array([codes.setdefault(text, len(codes)) for text in self.texts()], np.int64)
        return list(codes), rows

    def loose_numbers(self) -> Floats:
        """NaN where a cell cannot be read: for coordinates, where that only costs a node its place on the map."""
        return np.array(list(map(_loose_number, self.texts())), np.float64)

    def raw(self) -> Sequence[Any] | NDArray[Any]:
        """The values as they were given."""
        return self.texts()

    def sample(self) -> list[str]:
        return self.texts(slice(None, None, len(self) // _SAMPLE + 1))

    def is_numeric(self) -> bool:
        """Whether most cells are numbers. A few typos do not hide a column; they are errors later."""
        sample = self.sample()
        return 2 * sum(is_number(split_measure(text)[0]) for text in sample) >= len(sample)

    @property
    def unit(self) -> str:
        """Of cells such as "10.5 km", and else empty. Of several it is the smallest, which keeps numbers exact."""
        return min({split_measure(text)[1] for text in self.sample()} - {""}, key=SIZES.__getitem__, default="")

    def measures(self, place: Place, unit: str = "", noun: str = "weight") -> NDArray[Any]:
        """As `numbers`, but a cell may have a unit. All come in `unit`, that of plain cells; or else in `self.unit`."""
        if (plain := self._plain_numbers()) is not None:
            return plain
        texts, rows = self.coded()
        parts, target = list(map(split_measure, texts)), unit or self.unit
        if not any(own for _, own in parts):
            return self.numbers(place, noun)
        factors = np.ones(len(texts))
        for code, (text, own) in enumerate(parts):
            if own or (not unit and target and is_number(text) and re.match("[^-]*[1-9]", text)):
                if (factor := ratio(own, target)) is None:
                    others = f"the column is in {target}" if target else "the others have no unit"
                    problem = f"{noun} {show(texts[code])} {f'is in {own}' if own else 'has no unit'}, but {others}"
                    raise InputError(f"{place(int((rows == code).argmax()))}: {problem}; write them all one way.")
                factors[code] = factor
        cells = zip(rows.tolist(), self.raw(), strict=True)
        bare = self.holding([parts[code][0] if parts[code][1] else cell for code, cell in cells])
        return rounded(bare.numbers(place, noun) * factors[rows])

    def holding(self, values: Sequence[Any]) -> "ValueColumn":
        """Other cells, whose numbers are written as this column's are."""
        column = ValueColumn(values, self.decimal_mark).within(self.file_marks)
        column.delimiter = self.delimiter
        return column

    def numbers(self, place: Place, noun: str = "weight") -> NDArray[Any]:
        """NaN where a value is missing. One decimal mark holds for the whole column."""
        plain = self._plain_numbers()
        if plain is not None:
            return plain
        texts = [text if text.isascii() else text.translate(PLAIN_DIGITS) for text in self.written()]
        mark = choose_mark(texts, self.file_marks or FileMarks(), self.decimal_mark, self.delimiter, place, noun)
        floats = np.full(len(texts), math.nan)
        for row, text in enumerate(texts):
            if NUMBER[mark].fullmatch(text):
                floats[row] = float(digits := re.sub(rf"[^-+\w{mark}]", "", text).replace(",", "."))
                # R and Excel round the largest float up, when they write it for "closed".
                if math.isinf(floats[row]) and "inf" not in text.lower() and not digits.startswith("1.79769"):
                    raise InputError(f"{place(row)}: {noun} {show(text)} is too large; use larger units.")
            elif is_number(text):
                problem = f'{noun} {show(text)} does not have the decimal mark "{mark}" of the other rows'
                raise InputError(f"{place(row)}: {problem}; write them all one way.")
            elif text.lower() not in NO_VALUE:
                raise InputError(f"{place(row)}: {noun} {show(text)} is not a number; give a plain one, such as 2.5.")
        return floats

    def verbatim(self) -> NDArray[Any]:
        """For ids and names: integers if all are plain ones, and else text, with None for a gap."""
        integers = self.integers()
        if integers is not None:
            return integers
        texts, rows = self.coded()
        if any(texts) and all(not text or (_INTEGER.fullmatch(text) and abs(int(text)) < 2**63) for text in texts):
            values = np.array([int(text) if text else None for text in texts], np.int64 if all(texts) else object)
            return values.take(rows)
        return np.array([text or None for text in texts], object).take(rows)

    def typed(self) -> NDArray[Any]:
        """As a spreadsheet would have it: numbers if all are, and else text, with None for a gap."""
        integers = self.integers()
        if integers is not None:
            return integers
        texts, rows = self.coded()
        if all(text.lower() in NO_VALUE or is_number(text) for text in texts[:_SAMPLE]):
            lines = "\n".join(texts)
            if _WHOLE_LINES.fullmatch(lines) and lines.count("\n") < len(texts):
                return np.array(texts, np.int64).take(rows)
            if not _CODE.search(lines) and any(map(is_number, texts)):
                with suppress(InputError), warnings.catch_warnings(action="ignore"):
                    return self.numbers(str).astype(np.float64)
        return np.array([text or None for text in texts], object).take(rows)


class TextColumn(Column):
    def __init__(self, text: bytes, spans: Longs, delimiter: str | None, decimal_mark: str | None) -> None:
        self._text, self._spans = text, spans
        self.delimiter, self.decimal_mark = delimiter, decimal_mark

    def __len__(self) -> int:
        return len(self._spans)

    def texts(self, rows: slice = slice(None)) -> list[str]:
        return read_texts(self._text, np.ascontiguousarray(self._spans[rows]))

    def integers(self) -> Longs | None:
        return read_integers(self._text, self._spans)

    def take(self, rows: Longs) -> "TextColumn":
        return TextColumn(self._text, self._spans[rows], self.delimiter, self.decimal_mark).within(self.file_marks)

    def gaps(self) -> Longs:
        halves = np.ascontiguousarray(self._spans).view(np.int32)
        return np.flatnonzero(halves[0::2] == halves[1::2])

    def coded(self) -> tuple[list[str], NDArray[Any]]:
        rows, firsts = CellCodes()(self._text, np.ascontiguousarray(self._spans))
        return self.take(firsts).texts(), rows

    def loose_numbers(self) -> Floats:
        floats = read_floats(self._text, self._spans, ".")
        odd = np.flatnonzero(np.isnan(floats) & (span_sizes(self._spans) > 0))
        floats[odd] = Column.loose_numbers(self.take(odd))
        return floats

    def is_verbatim(self, texts: list[str]) -> bool:
        """Whether reading the cells as these texts took nothing off them."""
        return len("".join(texts).encode()) == int(span_sizes(self._spans).sum())

    def distinct_with(self, other: "TextColumn") -> tuple["TextColumn", Longs, Ints]:
        """Goes through two columns row by row: the distinct cells, the row of each, and every cell's code."""
        spans = np.stack([self._spans, other._spans], axis=1).reshape(-1)
        codes, firsts = CellCodes()(self._text, spans)
        return TextColumn(self._text, spans[firsts], self.delimiter, None), firsts // 2, codes

    def _plain_numbers(self) -> NDArray[Any] | None:
        integers = self.integers()
        if integers is not None:
            return integers
        mark = shown_mark(self.sample()) or (self.file_marks and self.file_marks.sure) or self.decimal_mark
        if mark is None and (self.delimiter == ";" or (self.file_marks and self.file_marks.shown)):
            return None
        if self.decimal_mark not in (None, mark):
            return None
        floats = read_floats(self._text, self._spans, mark or ".")
        odd = np.flatnonzero(np.isnan(floats))
        return None if len(odd) and not all(text.lower() in NO_VALUE for text in self.take(odd).coded()[0]) else floats


class ValueColumn(Column):
    """Values that a parser or a library has typed already. None is a missing one."""

    def __init__(self, values: Sequence[Any] | NDArray[Any], decimal_mark: str | None = None) -> None:
        self.values, self.decimal_mark = values, decimal_mark

    def __len__(self) -> int:
        return len(self.values)

    def raw(self) -> Sequence[Any] | NDArray[Any]:
        return self.values

    def typed(self) -> NDArray[Any]:
        array = self._array_of("bf")
        if array is not None:
            return array
        typed = super().typed()
        if typed.dtype == object and all(type(value) is int or is_missing(value) for value in self.values):
            return self.verbatim()  # too large for floats
        return typed

    def take(self, rows: Longs) -> "ValueColumn":
        values = self.values
        taken = values[rows] if isinstance(values, np.ndarray) else [values[row] for row in rows.tolist()]
        column = copy.copy(self)
        column.values = taken
        return column

    def written(self, rows: slice = slice(None)) -> list[str]:
        if self._array_of("iuf") is not None:
            return [""] * len(self.values[rows])
        return ["" if _is_amount(value) else as_text(value) for value in self.values[rows]]

    def numbers(self, place: Place, noun: str = "weight") -> NDArray[Any]:
        numbers = super().numbers(place, noun)
        if numbers is not self.values and numbers.dtype.kind == "f" and numbers.ndim == 1:
            for row in np.flatnonzero(np.isnan(numbers)).tolist():
                if _is_amount(value := self.values[row]):
                    numbers[row] = float(str(value))  # so that a float32 0.1 is 0.1
        return numbers

    def gaps(self) -> Longs:
        if self._array_of("biuf") is not None:
            return np.flatnonzero(self.values != self.values)
        return np.flatnonzero([not value if type(value) is str else is_missing(value) for value in self.values])

    def coded(self) -> tuple[list[str], NDArray[Any]]:
        if (array := self._array_of("biuf")) is None:
            return super().coded()
        distinct, rows = np.unique(array, return_inverse=True)
        return ValueColumn(distinct).texts(), rows

    def loose_numbers(self) -> Floats:
        array = self._array_of("iuf")
        return super().loose_numbers() if array is None else array.astype(np.float64)

    def _array_of(self, kinds: str) -> NDArray[Any] | None:
        values = self.values
        return values if isinstance(values, np.ndarray) and values.dtype.kind in kinds and values.ndim == 1 else None

    def texts(self, rows: slice = slice(None)) -> list[str]:
        values = self.values[rows]
        return list(map(as_text, values.tolist() if isinstance(values, np.ndarray) else values))

    def integers(self) -> Longs | None:
        if isinstance(self.values, np.ndarray) and self.values.dtype.kind == "i":
            return self.values.astype(np.int64)
        return None

    def _plain_numbers(self) -> NDArray[Any] | None:
        if isinstance(self.values, np.ndarray) and self.values.dtype.kind in "iufmM":
            return self.values
        kinds = set(map(type, self.values))
        if all(issubclass(kind, Number) and not issubclass(kind, bool) for kind in kinds):
            array = np.array(self.values)
            return array if array.dtype.kind in "iuf" else None
        return None


def _is_amount(value: Any) -> bool:
    """Larger integers, and other kinds of number, are checked as text."""
    return isinstance(value, float | np.floating | np.integer | Decimal) or (type(value) is int and abs(value) < 2**64)


def as_text(value: object) -> str:
    if type(value) is str:
        return value.strip()
    if is_missing(value):
        return ""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value).strip()


def read_labels(*columns: tuple[Column, Place]) -> list[Any]:
    """A file's ids, from columns that name the same nodes: integers when all are plain ones, else text."""
    integers = [column.integers() for column, _ in columns]
    if all(values is not None for values in integers):
        return integers
    texts = [column.texts() for column, _ in columns]
    for values, (_, place) in zip(texts, columns, strict=True):
        if "" in values:
            raise InputError(f"{place(values.index(''))}: a node's id is missing; fill it in, or remove the entry.")
    if all(all(map(PLAIN_INTEGER.fullmatch, values)) for values in texts):
        return [list(map(int, values)) for values in texts]
    return texts


def read_indices(column: Column, place: Place, what: str = "node") -> Longs:
    """For formats whose ids must be whole numbers of 0 or more."""
    integers = column.integers()
    if integers is not None and integers.min(initial=0) >= 0:
        return integers
    texts = column.texts()
    for row, text in enumerate(texts):
        if not re.fullmatch(r"[0-9]{1,18}", text):
            raise InputError(f"{place(row)}: {what} {show(text)} is not a whole number of 0 or more; correct it.")
    return np.array(texts, np.int64)
