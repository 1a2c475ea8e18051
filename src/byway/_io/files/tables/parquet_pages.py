"""What a Parquet file's pages hold. pyarrow decodes by their headers, but shows only the footer's claims."""

from collections.abc import Iterator
from typing import Any, NamedTuple

MAX_DEPTH = 32

_TRUE, _FALSE, _BYTE, _I16, _I32, _I64, _DOUBLE, _BINARY, _LIST, _SET, _MAP, _STRUCT = range(1, 13)
_DICTIONARY_PAGE, _DELTA_BYTE_ARRAY = 2, 7
_SLACK = 100
"""Old writers left a dictionary's header out of a column's size."""


class Page(NamedTuple):
    size: int
    """Unpacked."""
    values: int
    is_dictionary: bool
    shares_prefixes: bool


class _Thrift:
    """The compact protocol. A struct is a dict by field number."""

    def __init__(self, data: bytes, at: int) -> None:
        self._data, self.at = data, at

    def fields(self, depth: int = 0) -> Iterator[tuple[int, Any]]:
        number = 0
        while (head := self._byte()) & 15:
            number = number + (head >> 4) if head >> 4 else self._value(_I16, depth)
            yield number, head & 15 == _TRUE if head & 15 <= _FALSE else self._value(head & 15, depth + 1)

    def _byte(self) -> int:
        self.at += 1
        return self._data[self.at - 1]

    def _unsigned(self) -> int:
        value = 0
        for shift in range(0, 70, 7):
            byte = self._byte()
            value |= (byte & 127) << shift
            if byte < 128:
                return value
        raise ValueError("a number in a header has no end")

    def _value(self, kind: int, depth: int) -> Any:
        if depth > MAX_DEPTH or kind == _MAP or not _TRUE <= kind <= _STRUCT:
            raise ValueError("a header is damaged")
        if kind <= _BYTE:
            return self._byte()
        if kind <= _I64:
            value = self._unsigned()
            return (value >> 1) ^ -(value & 1)
        if kind == _STRUCT:
            return dict(self.fields(depth))
        if kind in (_LIST, _SET):
            head = self._byte()
            return [self._value(head & 15, depth + 1) for _ in range(head >> 4 if head < 240 else self._unsigned())]
        size = 8 if kind == _DOUBLE else self._unsigned()
        self.at += size
        return None


def check_schema(data: bytes) -> None:
    """pyarrow recurses once for each level of a schema."""
    start = len(data) - 8 - int.from_bytes(data[-8:-4], "little")
    if start < 4 or not data.endswith(b"PAR1"):
        raise ValueError("it is cut short, or encrypted")
    elements: list[Any] = next((value for number, value in _Thrift(data, start).fields() if number == 2), [])
    awaited: list[int] = []
    for element in elements:
        while awaited and awaited[-1] <= 0:
            awaited.pop()
        if awaited:
            awaited[-1] -= 1
        awaited.append(element.get(5, 0))
        if len(awaited) > MAX_DEPTH:
            raise ValueError(f"its columns are nested more than {MAX_DEPTH} deep")


def pages_of(data: bytes, chunk: Any) -> Iterator[Page]:
    start = chunk.data_page_offset
    if chunk.has_dictionary_page and 0 < chunk.dictionary_page_offset < start:
        start = chunk.dictionary_page_offset
    reader, seen = _Thrift(data, start), 0
    while seen < chunk.num_values:
        if reader.at > start + chunk.total_compressed_size + _SLACK:
            raise ValueError("a column is cut short")
        header = dict(reader.fields())
        first, second = header.get(5, {}), header.get(8, {})  # the two versions of a data page
        own = {0: first, 3: second}.get(header[1], {})
        values = own.get(1, 0)
        if min(start, header[2], header[3], values) < 0:
            raise ValueError("a page has a negative size")
        is_delta = _DELTA_BYTE_ARRAY in (first.get(2), second.get(4))
        yield Page(max(header[2], header[3]), values, header[1] == _DICTIONARY_PAGE, is_delta)
        reader.at += header[3]
        seen += values
