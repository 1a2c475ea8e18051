"""Unpacking a PBF file within the limits. libosmium is given only what has been counted here."""

import zlib
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import IO

import numpy as np

from byway._core.arrays import Longs
from byway._core.errors import InputError
from byway._io.files.limits import MAX_RATIO, check_size
from byway._io.files.osm.census import BlockCensus, unpack_lz4
from byway._io.files.source import Source

_MAX_HEADER, _MAX_BLOCK = 1 << 16, 1 << 25  # the format's own limits
_MAX_FIELDS = 16
_AHEAD = 4
_RAW, _ZLIB, _LZ4 = 1, 3, 6
_UNKNOWN_FIELD = 15 << 3 | 2  # the head of a run of bytes that no object or group has
_UNREAD = {4: "LZMA", 5: "bzip2", 7: "Zstandard"}


def unpack_pbf(source: Source, file: IO[bytes], words: tuple[bytes, ...] | None = None) -> Longs:
    """Writes the same map with no compression, and gives the keys of its objects.

    With `words`, even none, what `BlockCensus` finds spare is marked so that libosmium skips it.
    """
    keys = [np.empty(0, np.int64)]
    size = packed_size = 0
    for kind, blob_size, block in _blocks(source):
        census = BlockCensus(block if kind == b"OSMData" else b"", words or ())
        size, packed_size = size + max(len(block), census.size), packed_size + blob_size
        _check_size(source.name, size, packed_size)
        if size <= MAX_RATIO * packed_size:  # so that padding earns nothing for the blocks after it
            size = packed_size = 0
        keys.append(census.keys)
        content = np.frombuffer(block, np.uint8).copy()
        if words is not None:
            content[census.spare] = _UNKNOWN_FIELD
        start = b"\x0a" + _varint(len(block))
        header = b"\x0a" + _varint(len(kind)) + kind + b"\x18" + _varint(len(start) + len(block))
        file.writelines([len(header).to_bytes(4), header, start, content.data])
    return np.concatenate(keys)


def _check_size(name: str, size: int, packed_size: int) -> None:
    try:
        check_size(name, size, packed_size)
    except InputError:
        raise InputError(
            f"{name} unpacks to more than {MAX_RATIO} times its size, which no real map does; "
            "if you trust it, convert it to XML first, with: osmium cat MAP.osm.pbf -o MAP.osm"
        ) from None


def _blocks(source: Source) -> Iterator[tuple[bytes, int, bytes]]:
    """Each one's kind, packed size and content. A few are unpacked ahead, while the caller counts."""
    waiting: deque[tuple[bytes, int, Future[bytes]]] = deque()
    with ThreadPoolExecutor(_AHEAD) as pool:
        for kind, blob in _blobs(memoryview(source.data)):
            waiting.append((kind, len(blob), pool.submit(_unpack, source.name, blob)))
            if len(waiting) > _AHEAD:
                first, size, block = waiting.popleft()
                yield first, size, block.result()
    yield from ((kind, size, block.result()) for kind, size, block in waiting)


def _blobs(data: memoryview) -> Iterator[tuple[bytes, memoryview]]:
    while data:
        start = 4 + int.from_bytes(data[:4])
        if start > min(len(data), 4 + _MAX_HEADER):
            raise ValueError("a block's header is damaged or cut short")
        numbers, parts = _fields(data[4:start])
        end = start + numbers.get(3, 0)
        if not start < end <= len(data):
            raise ValueError("it is cut short")
        yield bytes(parts.get(1, b"")), data[start:end]
        data = data[end:]


def _unpack(name: str, blob: memoryview) -> bytes:
    _, parts = _fields(blob)
    if _RAW in parts and len(parts[_RAW]) <= _MAX_BLOCK:
        return bytes(parts[_RAW])
    if _LZ4 in parts:
        return unpack_lz4(bytes(parts[_LZ4]), _MAX_BLOCK)
    if _ZLIB in parts:
        stream = zlib.decompressobj()
        block = stream.decompress(parts[_ZLIB], _MAX_BLOCK)
        if stream.eof:
            return block
    for field in _UNREAD.keys() & parts.keys():
        raise InputError(f"{name} is packed with {_UNREAD[field]}; export it with zlib, as is usual for PBF.")
    raise ValueError("a block is damaged, or larger than the format allows")


def _fields(message: memoryview) -> tuple[dict[int, int], dict[int, memoryview]]:
    """The numbers and the runs of bytes in a Protocol Buffers message, by field."""
    numbers: dict[int, int] = {}
    parts: dict[int, memoryview] = {}
    for _ in range(_MAX_FIELDS):
        if not message:
            return numbers, parts
        head, message = _take_varint(message)
        value, message = _take_varint(message)
        if head & 7 == 0:
            numbers[head >> 3] = value
        elif head & 7 == 2 and value <= len(message):
            parts[head >> 3], message = message[:value], message[value:]
        else:
            break
    raise ValueError("a block is damaged")


def _take_varint(data: memoryview) -> tuple[int, memoryview]:
    value = 0
    for at, byte in enumerate(data[:10]):
        value |= (byte & 127) << 7 * at
        if byte < 128:
            return value, data[at + 1 :]
    raise ValueError("a block is damaged")


def _varint(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + _varint(value >> 7)
