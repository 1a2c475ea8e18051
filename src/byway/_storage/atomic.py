"""Replacing a file so that a kill or a full disk leaves the old one whole."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from byway._errors import FileError, check_path, file_errors


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Writes a sibling file, syncs it, then renames it. Readers of the old file keep the old file."""
    name = check_path(path)
    with file_errors(name, "write", "nothing was changed; check the folder, its permissions and its free space"):
        target = Path(os.path.realpath(name))
        if target.exists() and not target.is_file():
            raise FileError(f"{name} is a folder or a device; name a file to write.")
        sibling = target.with_name(f".{target.name[:48]}.{secrets.token_hex(4)}.partial")
        try:
            with sibling.open("x+b") as file:
                with suppress(FileNotFoundError):
                    shutil.copymode(target, sibling)
                yield file
                file.flush()
                os.fsync(file.fileno())
            sibling.replace(target)
        finally:
            with suppress(OSError):
                sibling.unlink()
    _sync_folder(target.parent)


def _sync_folder(folder: Path) -> None:
    """Makes the rename survive a power cut, on systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
