"""Opening an input file, compressed or not, within limits."""

import importlib
import io
import os
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import IO

from byway._errors import BywayError, InputError, file_errors, show, show_bytes
from byway._files.options import Options
from byway._files.text.encoding import to_utf8

MAX_BYTES = 2_000_000_000
FREE_BYTES = 64_000_000
MAX_RATIO = 200
"""Beyond FREE_BYTES, data may unpack to this many times its packed size. Real networks stay below 50."""

COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma"} | {b"BZh%d1AY" % level: "bz2" for level in range(1, 10)}
_STEP = 4 << 20


class Source:
    """One file's unpacked bytes, with the name that messages use for it."""

    def __init__(self, name: str, data: bytes, options: Options) -> None:
        self.name, self.data, self.options = name, data, options

    @classmethod
    def open(cls, path: str, options: Options) -> "Source":
        with file_errors(path, "read"), Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size  # 0 for a pipe
            check_size(path, size, size)
            data = file.read(size) + _drain(path, file, None)
        for magic, module in _COMPRESSIONS.items():
            if data.startswith(magic):
                return cls(path, _unpack(path, data, module), options)
        return cls(path, data, options)

    @cached_property
    def plain_name(self) -> Path:
        """The file's name without its folder and without the suffix of a compression."""
        path = Path(Path(self.name).name)
        return Path(path.stem) if path.suffix.lower() in COMPRESSED_SUFFIXES else path

    @cached_property
    def utf8(self) -> bytes:
        return to_utf8(self.data, self.name, self.options.encoding)

    def at(self, line: int) -> str:
        return f"{self.name}, line {line}"

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.at(line)}: {message}.")

    def sibling(self, *names: str) -> "Source | None":
        """The first of these files that lies in the same folder, in any case and with any compression."""
        present = {path.name.lower(): path for path in sorted(Path(self.name).parent.glob("*"))}
        for name in names:
            for suffix in ("", *COMPRESSED_SUFFIXES):
                path = present.get(name.lower() + suffix)
                if path is not None and path.is_file():
                    return Source.open(str(path), self.options)
        return None


@contextmanager
def parsing(source: Source, kind: str) -> Iterator[None]:
    """Other people's parsers raise errors of any class on a damaged file."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except (BywayError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{source.name} is not a readable {kind} ({show(str(error))}); export it again.") from error


def _unpack(name: str, data: bytes, module: str) -> bytes:
    codec = importlib.import_module(module)
    packed = io.BytesIO(data)
    try:
        with codec.open(packed) as file:
            return _drain(name, file, packed)
    except (OSError, EOFError, zlib.error, getattr(codec, "LZMAError", OSError)) as error:
        raise InputError(f"{name}: the compressed data is damaged or cut short ({error}); copy it again.") from None


def _drain(name: str, file: IO[bytes], packed: IO[bytes] | None) -> bytes:
    data = io.BytesIO()
    while piece := file.read(_STEP):
        data.write(piece)
        check_size(name, data.tell(), packed.tell() if packed else MAX_BYTES)
    return data.getvalue()


def check_size(name: str, size: int, packed_size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name} holds more than {show_bytes(MAX_BYTES)}, byway's limit; drop what it does not need.")
    if size > FREE_BYTES + MAX_RATIO * packed_size:
        raise InputError(
            f"{name} unpacks to more than {MAX_RATIO} times its size, which no real network does; "
            "if you trust it, unpack it yourself first."
        )
