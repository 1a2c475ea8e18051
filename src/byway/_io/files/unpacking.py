"""Compressed files and zip archives. Bytes are counted as they come out, whatever sizes are declared."""

import copy
import importlib
import io
import sys
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from byway._core.errors import BywayError, InputError, show
from byway._io.files.limits import Allowance

ZIP = b"PK\x03\x04"
COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")
STEP = 4 << 20

_CODECS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma"} | {b"BZh%d1AY" % level: "bz2" for level in range(1, 10)}
_HELD_ON_TRUST = 256 << 20
_MAX_MEMBERS = 10_000

Chunks = Iterator[tuple[int, bytes]]
"""How many more packed bytes were read, and what came of them."""


def is_compressed(data: bytes) -> bool:
    return data.startswith(tuple(_CODECS))


def decompress(name: str, data: bytes, allowance: Allowance) -> bytes:
    codec = importlib.import_module(next(module for magic, module in _CODECS.items() if data.startswith(magic)))

    def pieces() -> Chunks:
        packed = io.BytesIO(data)
        with codec.open(packed) as file:
            yield from _stream(file, packed)

    with _unpacking(name):
        return _gather(pieces, allowance)


class _Sipped(io.BytesIO):
    """zipfile undoes all the bzip2 or LZMA that it has read in one step, and 40 bytes of bzip2 can hold 45 MB."""

    sip: int | None = None

    def read(self, size: int | None = -1) -> bytes:
        return super().read(min(size, self.sip) if size and self.sip else size)


class Archive:
    """The files of a zip archive, by name, less those that a file manager hides."""

    def __init__(self, name: str, data: bytes, allowance: Allowance) -> None:
        self._name, self._allowance, self._packed = name, allowance, _Sipped(data)
        with _unpacking(name):
            self._zip = zipfile.ZipFile(self._packed)
        listed = self._zip.infolist()
        if len(listed) > _MAX_MEMBERS:
            raise InputError(f"{name} holds over {_MAX_MEMBERS:,} files, byway's limit; unpack the one that it needs.")
        self._members: dict[str, zipfile.ZipInfo] = {}
        for member in listed:
            path = member.filename.replace("\\", "/").removeprefix("./")
            if not path.endswith("/") and self._members.setdefault(path, member) is not member:
                raise InputError(f"{name} holds several files named {show(path)}; unpack it, and name the right one.")
        self.names = [path for path in self._members if not path.rpartition("/")[2].startswith(".")]

    def read(self, path: str) -> bytes:
        with _unpacking(self._name):
            return _gather(lambda: self._pieces(self._members[path]), self._allowance)

    def check(self) -> None:
        """After this, a library that trusts the declared sizes may read the archive."""
        with _unpacking(self._name):
            for member in self._members.values():
                for packed, piece in self._pieces(member):
                    self._allowance.spend(packed, len(piece))

    def _pieces(self, member: zipfile.ZipInfo) -> Chunks:
        if member.flag_bits & 1:
            raise InputError(f"{self._name} needs a password; unpack it yourself first.")
        unbounded, size = copy.copy(member), 0
        unbounded.file_size = sys.maxsize  # zipfile would hide what lies beyond the declared size
        self._packed.sip = None
        with self._zip.open(unbounded) as file:
            self._packed.sip = 64 if member.compress_type == zipfile.ZIP_BZIP2 else 4096
            for packed, piece in _stream(file, self._packed):
                if (size := size + len(piece)) > member.file_size:
                    raise ValueError(f"{member.filename} is larger than it declares")
                yield packed, piece


def _stream(file: IO[bytes], packed: IO[bytes]) -> Chunks:
    before = packed.tell()
    while piece := file.read(STEP):
        yield packed.tell() - before, piece
        before = packed.tell()


def _gather(pieces: Callable[[], Chunks], allowance: Allowance) -> bytes:
    """Large content is counted to its end before it is held, so that a refusal takes little memory."""
    content, size = io.BytesIO(), 0
    for packed, piece in pieces():
        allowance.spend(packed, len(piece))
        size += len(piece)
        if size <= _HELD_ON_TRUST:
            content.write(piece)
    if size > _HELD_ON_TRUST:
        content.seek(0)
        content.writelines(piece for _, piece in pieces())
    return content.getvalue()


@contextmanager
def _unpacking(name: str) -> Iterator[None]:
    """Each codec has its own classes of error."""
    try:
        yield
    except (BywayError, MemoryError):
        raise
    except NotImplementedError:
        raise InputError(f"{name} is packed by a method that byway lacks; unpack it yourself first.") from None
    except Exception as error:
        cause = show(str(error))
        raise InputError(f"{name}: the compressed data is damaged or cut short ({cause}); copy it again.") from None
