"""The index file: a header, named sections, and a JSON manifest, with a checksum over every byte.

The manifest comes last, so a build can stream its blocks to the file. docs/index-format.md has the layout.
"""

import json
import mmap
import os
import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO, Literal, NoReturn

import numpy as np
import xxhash
from numpy.typing import NDArray

from byway._core.errors import InputError, file_errors
from byway._core.storage.directory import fits
from byway._core.storage.inputs import refuse_input, refuse_other_kind
from byway._core.storage.mapping import map_from
from byway._core.storage.table_set import COLUMN, BlockSplitter, Bytes, Directory, TableSet

MAGIC = b"\x89BYWAY\r\n"
VERSION = 4
# Magic, version, and the manifest's offset, size and checksum. The header's own checksum follows.
_HEADER = struct.Struct("<8sQQQQ16x")
_HEADER_SIZE = 64
_ALIGNMENT = 64
_CHECK_STEP = 64 << 20
_HUGE_PAGE = 2 << 20


def is_index(path: str) -> bool:
    try:
        if not Path(path).is_file():
            return False
        with Path(path).open("rb") as file:
            return file.read(len(MAGIC)) == MAGIC
    except (OSError, ValueError):
        return False


def check_index_name(path: str, inputs: Iterable[str]) -> str:
    """An index replaces only an index: one that starts as such, or a damaged one that is named so."""
    refuse_input(path, inputs)
    if not os.path.realpath(path).lower().endswith(".byway") and not is_index(path):
        refuse_other_kind(path, "an index", ".byway")
    return path


class ContainerWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._sections: dict[str, dict[str, int]] = {}
        file.write(bytes(_HEADER_SIZE))

    def add(self, name: str, pieces: Iterable[Any]) -> None:
        """Appends a section made of buffers, padded so that the next one starts on a cache line."""
        offset, checksum = self._file.tell(), xxhash.xxh3_64()
        for piece in _in_huge_pages(pieces, offset):
            checksum.update(piece)
            self._file.write(piece)
        size = self._file.tell() - offset
        padding = bytes(-size % _ALIGNMENT)
        checksum.update(padding)
        self._file.write(padding)
        self._sections[name] = {"offset": offset, "size": size, "checksum": checksum.intdigest()}

    def add_table_set(self, name: str, table_set: TableSet) -> None:
        self.add(
            name,
            (slab[at : at + _HUGE_PAGE] for slab in table_set.slabs for at in range(0, len(slab), _HUGE_PAGE)),
        )
        self._add_directory(name, table_set.directory, map(xxhash.xxh3_64_intdigest, table_set.blocks()))

    def add_blocks(self, name: str, blocks: Iterable[bytes], column_count: int) -> TableSet:
        """Streams blocks to the file, and maps them back for later passes to read."""
        splitter = BlockSplitter(column_count)
        checksums: list[int] = []

        def summed() -> Iterator[memoryview]:
            for block in splitter.split(blocks):
                checksums.append(xxhash.xxh3_64_intdigest(block))
                yield block

        self.add(name, summed())
        directory = splitter.directory()
        self._add_directory(name, directory, checksums)
        self._file.flush()
        offset = self._sections[name]["offset"]
        return TableSet(directory, [_map(self._file, offset)[: splitter.size]])

    def _add_directory(self, name: str, directory: Directory, checksums: Iterable[int]) -> None:
        self.add(f"{name} directory", [directory.reshape(-1).view(np.uint8)])
        self.add(f"{name} checksums", [np.fromiter(checksums, "<u8").view(np.uint8)])

    def finish(self, contents: dict[str, Any]) -> None:
        manifest = json.dumps({**contents, "sections": self._sections}, sort_keys=True).encode()
        header = _HEADER.pack(MAGIC, VERSION, self._file.tell(), len(manifest), xxhash.xxh3_64_intdigest(manifest))
        self._file.write(manifest)
        self._file.seek(0)
        self._file.write(header + _seal(header))


class Container:
    """An index file, mapped read-only. Opening it checks the header and the manifest."""

    def __init__(self, path: str) -> None:
        self._path = path
        with file_errors(path, "open"), Path(path).open("rb") as file:
            header = file.read(_HEADER_SIZE)
            if not header or not header.startswith(MAGIC[: len(header)]):
                raise InputError(f"{path} is not a byway index; make one with `byway build GRAPH -o INDEX`.")
            if len(header) < _HEADER_SIZE:
                self.refuse("it is cut short")
            self._bytes, self._file = _map(file), os.fstat(file.fileno())
        if _seal(header[: _HEADER.size]) != header[_HEADER.size :]:
            self.refuse("its header does not match its checksum")
        _, version, offset, size, checksum = _HEADER.unpack_from(header)
        if version > VERSION:
            raise InputError(
                f"{path} has format version {version}, from a newer byway; this one reads up to "
                f"version {VERSION}. Upgrade byway, or build the index again."
            )
        self.version: int = version
        if offset + size != len(self._bytes):
            cause = "it is cut short" if offset + size > len(self._bytes) else "something was appended"
            self.refuse(f"{cause}: it has {len(self._bytes):,} bytes, not {offset + size:,}")
        self._manifest = self._bytes[offset:].tobytes()
        if xxhash.xxh3_64_intdigest(self._manifest) != checksum:
            self.refuse("its manifest does not match its checksum")
        self._sections: dict[str, dict[str, int]] = {}
        self._watched: list[tuple[str, TableSet, NDArray[np.uint64]]] = []

    def is_at(self, path: str) -> bool:
        """Whether the name still leads to the very file that is mapped."""
        with suppress(OSError):
            return os.path.samestat(self._file, Path(path).stat())
        return False

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self._path} is damaged ({cause}); copy it again, or rebuild it with `byway build`.")

    def contents(self) -> dict[str, Any]:
        contents: dict[str, Any] = json.loads(self._manifest)
        self._sections = contents["sections"]
        return contents

    def __contains__(self, name: str) -> bool:
        return name in self._sections

    def section(self, name: str, verify: bool = True) -> Bytes:
        entry = self._sections[name]
        offset, size = entry["offset"], entry["size"]
        if offset % _ALIGNMENT or not 0 <= offset <= offset + size <= len(self._bytes):
            self.refuse(f'its section "{name}" is out of place')
        padded = self._bytes[offset : offset + size + -size % _ALIGNMENT]
        if verify:
            checksum = xxhash.xxh3_64()
            for start in range(0, len(padded), _CHECK_STEP):  # in steps, so that Ctrl-C gets through
                checksum.update(padded[start : start + _CHECK_STEP].data)
            if checksum.intdigest() != entry["checksum"]:
                self.refuse(f'its section "{name}" does not match its checksum')
        return padded[:size]

    def table_set(self, name: str, shape: tuple[int, int], verify: bool | Literal["as read"]) -> TableSet:
        """A table set that is checked "as read" waits for `check_used`. Format 1 has no checksums for that."""
        watched = verify == "as read" and f"{name} checksums" in self._sections
        checksums = (
            self.section(f"{name} checksums", bool(verify)).view("<u8")
            if f"{name} checksums" in self._sections
            else None
        )
        data = self.section(name, bool(verify) and not watched)
        directory = self.section(f"{name} directory").view(COLUMN).reshape(shape)
        if not fits(directory, len(data)) or (checksums is not None and len(checksums) != len(directory)):
            self.refuse(f'the directory of "{name}" points outside it')
        table_set = TableSet(directory, [data])
        if watched and checksums is not None:
            table_set.used = np.zeros(len(directory) + 1, np.uint8)
            self._watched.append((name, table_set, checksums))
        return table_set

    def check_used(self) -> None:
        for name, table_set, checksums in self._watched:
            assert table_set.used is not None
            roots = np.flatnonzero(table_set.used[:-1])
            if list(map(xxhash.xxh3_64_intdigest, table_set.blocks(roots))) != checksums[roots].tolist():
                self.refuse(f'a block of "{name}" does not match its checksum')


def _in_huge_pages(pieces: Iterable[Any], offset: int) -> Iterator[bytearray]:
    """Recuts pieces to end on the file's huge pages. Linux caches a file as it was written, and maps it as cached."""
    held = bytearray()
    for piece in pieces:
        held += memoryview(piece)
        whole = len(held) - (offset + len(held)) % _HUGE_PAGE
        if whole > 0:
            rest = held[whole:]
            del held[whole:]
            yield held
            held, offset = rest, offset + whole
    yield held


def _seal(header: bytes) -> bytes:
    return xxhash.xxh3_64_intdigest(header).to_bytes(8, "little")


def _map(file: BinaryIO, offset: int = 0) -> Bytes:
    mapped, place = map_from(file, offset)
    if hasattr(mmap, "MADV_HUGEPAGE"):
        with suppress(OSError):
            mapped.madvise(mmap.MADV_HUGEPAGE)
    return np.frombuffer(mapped, np.uint8)[place:]
