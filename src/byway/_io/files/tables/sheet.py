"""A table with named or numbered columns, wherever it came from."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from byway._core.errors import InputError, show, show_all
from byway._core.options import Option
from byway._graph.weights import Place
from byway._io.files.options import Options
from byway._io.files.tables.headers import find_ends, key
from byway._io.files.text.columns import NO_VALUE, NULL_WORDS, PLAIN_DIGITS, Column, ValueColumn
from byway._io.files.text.decimal_marks import FileMarks

MAX_ATTRIBUTES = 1000
_JUDGED_COLUMNS, _JUDGED_ROWS = 100, 1000


@dataclass(frozen=True)
class Sheet:
    title: str
    names: Sequence[str]
    column: Callable[[int], Column]
    place: Place
    has_header: bool = True
    remarks: str = ""
    """The comments and title rows above the data."""

    def __post_init__(self) -> None:
        """Lets each column judge its decimal mark by the others too."""
        column = self.column
        marks = FileMarks(partial(_samples, self.names, column, 0 if self.has_header else 2))
        object.__setattr__(self, "column", lambda index: column(index).within(marks))

    @classmethod
    def of_records(
        cls,
        title: str,
        records: Sequence[Mapping[str, object]],
        place: Place,
        options: Options,
        defaults: Mapping[str, object] | None = None,
    ) -> "Sheet":
        fallback = defaults or {}
        names = list(dict.fromkeys(name for record in (*records, fallback) for name in record))
        if len(names) > MAX_ATTRIBUTES:
            raise InputError(f"{title} has over {MAX_ATTRIBUTES:,} kinds of attribute; drop those that are not needed.")

        def column(index: int) -> Column:
            name = names[index]
            return ValueColumn([record.get(name, fallback.get(name)) for record in records], options.decimal_mark)

        return cls(title, [str(name) for name in names], cache(column), place)

    def find(self, *wanted: str) -> int | None:
        """The column with the first of these names that there is, in any case and spacing."""
        for name in wanted:
            for fold in (str, key):
                found = [index for index, own in enumerate(self.names) if fold(own) == fold(name)]
                if len(found) > 1:
                    raise InputError(f"{self.title}: {len(found)} columns are named {show(name)}; rename all but one.")
                if found:
                    return found[0]
        return None

    def named(self, *wanted: str) -> Column | None:
        index = self.find(*wanted)
        return None if index is None else self.column(index)

    def choose(self, choice: str | int, flag: str) -> int:
        """The column that a user gave, by name or by number from 1."""
        index = self.find(str(choice))
        numbers = [str(number) for number in range(1, len(self.names) + 1)]
        if index is None and str(choice) not in numbers:
            there = f"its columns are {show_all(self.names, 40)}" if self.names else "it has none"
            raise InputError(f"{self.title} has no column {show(choice)}; {there}. Correct {flag}.")
        return numbers.index(str(choice)) if index is None else index

    def ends(self, options: Options, flags: bool = True) -> tuple[int, int]:
        """The columns of the sources and of the targets. `flags` says whether the user can name them."""
        end_flags = options.end_flags or (f"{Option.source_column}", f"{Option.target_column}")
        found = find_ends(self.names, loosely=True) if self.has_header else (0, 1)
        source, target = found or (None, None)
        if options.source_column is not None:
            source = self.choose(options.source_column, end_flags[0])
        if options.target_column is not None:
            target = self.choose(options.target_column, end_flags[1])
        if source is None or target is None or source == target or max(source, target) >= len(self.names):
            remedy = ", or give " + " and ".join(end_flags) if flags else "; for a matrix, leave its first cell empty"
            raise InputError(
                f"{self.title}: cannot tell which columns hold the two ends, among {show_all(self.names, 40)}. "
                f'Head them "source" and "target"{remedy}.'
            )
        if not self.has_header and len(self.names) > 2 and self.column(source).texts(slice(1)) == [""]:
            raise InputError(
                f"{self.place(0)}: a node's id is missing; fill it in. If this is a matrix, give each row and each "
                "column the name of a node, and remove all else."
            )
        return source, target

    def without_rows(self, rows: Sequence[int], count: int) -> "Sheet":
        kept = np.delete(np.arange(count), rows)
        return replace(
            self, column=lambda index: self.column(index).take(kept), place=lambda row: self.place(int(kept[row]))
        )

    def is_filled(self, index: int) -> bool:
        column = self.column(index)
        if set(column.sample()) - NULL_WORDS - {""}:
            return True
        return len(column.gaps()) < len(column) and bool(set(column.coded()[0]) - NULL_WORDS - {""})

    def others(self, taken: Collection[int | None]) -> list[int]:
        return [index for index in range(len(self.names)) if index not in taken]


def _samples(names: Sequence[str], column: Callable[[int], Column], first: int) -> Iterator[tuple[str, list[str]]]:
    for index in range(first, min(len(names), _JUDGED_COLUMNS)):
        with suppress(InputError):  # a column that nobody needs may be unreadable
            cells = column(index)
            texts = set(cells.written(slice(None, None, len(cells) // _JUDGED_ROWS + 1)))
            yield names[index], sorted(text.translate(PLAIN_DIGITS) for text in texts if text.lower() not in NO_VALUE)
