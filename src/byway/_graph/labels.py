"""The user's node labels: finding them, and suggesting what was meant."""

import difflib
import heapq
import itertools
import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Longs
from byway._core.errors import InputError, UnknownError, show, show_all, show_type
from byway._graph.columns import plain_array
from byway._graph.lookup import MISSING, Lookup

PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_R_NUMBER = re.compile(r"[1-9](?:\.[0-9]{1,13})?e\+(?:0[5-9]|1[0-4])")
_SUGGESTIONS = 3


class Labels:
    """Node v has the label `values[v]`, and may also have a name, which is for display.

    It also answers to `aliases[v]`, unless that is a label.
    """

    def __init__(
        self, values: Iterable[Hashable], names: Sequence[str] | None = None, aliases: Sequence[str] | None = None
    ) -> None:
        self.values = tuple(values)
        self.names, self.aliases = names, aliases

    def __len__(self) -> int:
        return len(self.values)

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self.values, self.names, self.aliases)

    @cached_property
    def lookup(self) -> Lookup:
        return Lookup(self.values, self.aliases or ())

    def pick(self, numbers: Iterable[int]) -> list[Any]:
        return [self.values[number] for number in numbers]

    def take(self, numbers: NDArray[Any]) -> list[Any]:
        """`pick` for a long array, in which -1 gives None."""
        labels: list[Any] = self._objects[numbers].tolist()
        return labels

    @cached_property
    def _objects(self) -> NDArray[Any]:
        return np.fromiter((*self.values, None), object, len(self) + 1)

    def number(self, label: object) -> int:
        number = self.lookup.find(label)
        return number if number >= 0 else self.refuse(label)

    def numbers(self, labels: NDArray[Any], optional: bool = False) -> Longs:
        """Looks up a flat array. With `optional`, None and NaN give -1."""
        if labels.dtype.kind != "b" and np.can_cast(labels.dtype, np.int64):
            found = self.lookup.find_integers(labels)
        else:
            found = self.lookup.find_array(labels)
        if found.min(initial=0) < (MISSING if optional else 0):
            self.refuse(labels[found.argmin(), ...].item())
        return found

    def as_array(self, labels: Any) -> NDArray[Any]:
        """One label or many, with no label changed: NumPy alone would turn [1, "a"] into text."""
        if hasattr(labels, "__array__") and self.lookup.find(labels) < 0:
            return plain_array(labels)
        if isinstance(labels, str | bytes) or not isinstance(labels, Iterable) or self.lookup.find(labels) >= 0:
            single = np.empty((), object)
            single[()] = labels
            return single
        items = list(labels)
        if items and isinstance(items[0], list | np.ndarray):
            rows = [self.as_array(item).astype(object) for item in items]
            if len({row.shape for row in rows}) > 1:
                raise InputError("the rows of a nested list of nodes differ in length; make them equal.")
            return np.stack(rows)
        return np.fromiter(items, object, len(items))

    def typed(self, text: str) -> Hashable:
        """The label that is written this way in a file or on a command line, or else the text itself."""
        if self.lookup.find(text) >= 0:
            return text
        whole = typed_integer(text)
        if whole is not None and self.lookup.find(whole) >= 0:
            return whole
        return self._by_text.get(unicodedata.normalize("NFC", text), text)

    @cached_property
    def _by_text(self) -> dict[str, Hashable]:
        return {unicodedata.normalize("NFC", str(label)): label for label in self.values}

    def refuse(self, label: object, place: str = "") -> NoReturn:
        similar = self._similar(label)
        if isinstance(label, list | set):
            hint = "Give one node; `distances` takes many questions, and `without` several failures."
        elif isinstance(label, bool | np.bool_):
            hint = "A mask of true and false names no nodes; give the labels that it marks, as in nodes[mask]."
        elif not similar:
            hint = f"Its nodes are {show_all(self.values, 5)}." if self.values else "It has no nodes."
        elif str(self.values[similar[0]]) == str(label):
            match = self.values[similar[0]]
            hint = f"Did you mean {show(match)}, {show_type(match)}?"
        else:
            hint = f"Did you mean {' or '.join(map(self._describe, similar))}?"
        raise UnknownError(f"{place}{': ' if place else ''}the graph has no node {show(label)}. {hint}")

    def _describe(self, number: int) -> str:
        name = self.names[number] if self.names else ""
        return show(self.values[number]) + (f" (named {show(name)})" if name else "")

    def _similar(self, label: object) -> list[int]:
        same = [number for number, value in enumerate(self.values) if str(value) == str(label)]
        if same:
            return same
        wanted = _fold(str(label)[:100])
        letters = set(wanted)
        texts = [
            (_fold(str(text)[:100]), number)
            for number, text in itertools.chain(enumerate(self.values), enumerate(self.names or ()))
        ]
        # A cheap filter comes first, so that a typo in a graph of a million nodes is still answered soon.
        likely = heapq.nsmallest(500, texts, key=lambda item: len(letters.symmetric_difference(item[0])))
        likely += itertools.islice((item for item in texts if wanted and wanted in item[0]), 100)
        scores: dict[int, float] = {}
        for text, number in likely:
            score = difflib.SequenceMatcher(None, text, wanted).ratio() + 0.5 * (len(wanted) > 2 and wanted in text)
            scores[number] = max(score, scores.get(number, 0))
        best = heapq.nlargest(_SUGGESTIONS, scores, key=scores.__getitem__)
        return [number for number in best if scores[number] >= max(0.6, scores[best[0]] - 0.15)]


class IntegerLabels(Labels):
    """64-bit integers in an array, as an index has them. A few questions make no object for each."""

    def __init__(self, integers: Longs, names: Sequence[str] | None, aliases: Sequence[str] | None) -> None:
        self._integers, self.names, self.aliases = integers, names, aliases

    @cached_property
    def values(self) -> tuple[Hashable, ...]:  # type: ignore[override]
        return tuple(self._integers.tolist())

    def __len__(self) -> int:
        return len(self._integers)

    @cached_property
    def lookup(self) -> Lookup:
        return Lookup(self._integers, self.aliases or ())

    def pick(self, numbers: Iterable[int]) -> list[Any]:
        return list(map(self._integers.item, numbers))

    @cached_property
    def _by_text(self) -> dict[str, Hashable]:
        """`typed` finds every integer without it."""
        return {}


def typed_integer(text: str) -> int | None:
    """pandas writes 7 as 7.0 in a column with gaps. That is trusted only where a float is exact. R writes 1e+05."""
    if _R_NUMBER.fullmatch(text) and float(text).is_integer():
        return int(float(text))
    digits = text.removesuffix(".0") if len(text) <= 17 else text
    return int(digits) if PLAIN_INTEGER.fullmatch(digits) else None


def _fold(text: str) -> str:
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
