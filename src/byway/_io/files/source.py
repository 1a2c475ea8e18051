"""A file's content, with its name, its kind and the files beside it."""

import json
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from byway._core.errors import BywayError, InputError, show
from byway._io.files.kinds import kind_of
from byway._io.files.options import Options
from byway._io.files.text.encoding import to_utf8
from byway._io.files.unpacking import COMPRESSED_SUFFIXES

Folder = Mapping[str, Callable[[], "Source"]]
"""What opens each file of a folder, on disk or in an archive, by its name in lower case."""


class Source:
    """One file's unpacked bytes, with the name that messages use for it. `open_file` makes one from a path.

    An archive or a folder of layers has no bytes of its own, but `parts`. A raster that stays on disk has a `path`.
    """

    def __init__(
        self,
        name: str,
        data: bytes,
        options: Options,
        folder: Callable[[], Folder] = dict,
        parts: Sequence["Source"] = (),
        path: str | None = None,
    ) -> None:
        self.name, self.data, self.options, self.parts = name, data, options, parts
        self.folder, self.path = folder, path

    @cached_property
    def kind(self) -> str:
        """One of those in `kinds`. A kind that byway does not read is refused by its name."""
        return self.parts[0].kind if self.parts else kind_of(self.name, self.plain_name.suffix.lower(), self.data)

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
        present = self.folder()
        wanted = (name.lower() + suffix for name in names for suffix in ("", *COMPRESSED_SUFFIXES))
        return next((present[name]() for name in wanted if name in present), None)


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


@contextmanager
def parsing_json(source: Source) -> Iterator[None]:
    try:
        yield
    except json.JSONDecodeError as error:
        problem = f"this is not valid JSON ({error.msg}); correct it, or export it again"
        raise source.error(error.lineno, problem) from None
    except BywayError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{source.name} is nested too deeply, or has a huge number; export it again.") from None


def parse_json(source: Source) -> Any:
    with parsing_json(source):
        return json.loads(source.utf8)
