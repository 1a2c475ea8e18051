"""A text for each node or link, as an index has them: end to end in UTF-8, and decoded when they are asked for."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from byway._core.arrays import Longs
from byway._core.storage.table_set import Bytes

_ERRORS = "surrogatepass"


class Texts(Sequence[str]):
    """Text k is the characters from `first[k]` up to `first[k + 1]`."""

    def __init__(self, encoded: Bytes, first: Longs) -> None:
        self._joined, self._first = str(encoded.data, "utf-8", _ERRORS), first
        if first[0] != 0 or first[-1] != len(self._joined) or np.any(first[1:] < first[:-1]):
            raise ValueError("the texts do not match their bounds")

    @staticmethod
    def encode(texts: Sequence[str]) -> tuple[bytes, Longs]:
        return "".join(texts).encode("utf-8", _ERRORS), np.cumsum([0, *map(len, texts)], dtype=np.int64)

    def __len__(self) -> int:
        return len(self._first) - 1

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice) or "_all" in self.__dict__ or not 0 <= index < len(self):
            return self._all[index]
        return self._joined[self._first.item(index) : self._first.item(index + 1)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self._all,)

    @cached_property
    def _all(self) -> list[str]:
        return [self._joined[start:stop] for start, stop in pairwise(self._first.tolist())]
