"""Replacing a file so that a kill, a power cut or a full disk leaves the old one whole."""

import gc
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from byway._core.errors import FileError, ForbiddenFileError, check_path, file_errors

_OPEN_FILES_ARE_LOCKED = sys.platform == "win32"
_PAUSES = (0, 0.1, 0.4, 1.5)  # seconds; virus scanners hold a new file for a moment
_RELEASE = "close the program that has it open, or delete the oracle that was loaded from it"


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Writes a sibling file, syncs it, then renames it. Readers of the old file keep the old file.

    Windows cannot replace a file that is open or mapped. That is refused before anything is written.
    If it turns out only at the end, the new file is kept under another name.
    """
    name = check_path(path)
    with file_errors(name, "write", "nothing was changed; check the folder, its permissions and its free space"):
        target = Path(os.path.realpath(name))
        if target.exists() and not target.is_file():
            raise FileError(f"{name} is a folder or a device; name a file to write.")
        if _OPEN_FILES_ARE_LOCKED and target.exists() and not _rename(target, target):
            raise ForbiddenFileError(f"{name} is in use and cannot be replaced; {_RELEASE}, or choose another name.")
        token = os.urandom(4).hex()
        sibling = target.with_name(f".{target.name[:48]}.{token}.partial")
        try:
            with sibling.open("x+b") as file:
                with suppress(FileNotFoundError):
                    shutil.copymode(target, sibling)
                yield file
                file.flush()
                _sync(file.fileno())
            replaced = _rename(sibling, target)
        except BaseException:
            with suppress(OSError):
                sibling.unlink()
            raise
        if not replaced:
            spare = target.with_name(f"{target.stem[:48]}.{token}{target.suffix[:12]}")
            raise ForbiddenFileError(
                f"{name} is in use or protected, and cannot be replaced. The new file is complete, as "
                f"{spare if _rename(sibling, spare) else sibling}; {_RELEASE}, then rename the new one."
            )
    _sync_folder(target.parent)


def _rename(old: Path, new: Path) -> bool:
    """False if the system forbids it."""
    for pause in _PAUSES if _OPEN_FILES_ARE_LOCKED else ():
        with suppress(PermissionError):
            old.replace(new)
            return True
        gc.collect()  # a mapping that nothing uses any more still locks its file
        time.sleep(pause)
    with suppress(PermissionError):
        old.replace(new)
        return True
    return False


def _sync(descriptor: int) -> None:
    """On macOS, fsync leaves the data in the drive's cache. Some file systems there offer no more than that."""
    with suppress(ImportError, OSError):
        import fcntl

        if hasattr(fcntl, "F_FULLFSYNC"):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def _sync_folder(folder: Path) -> None:
    """Makes the rename survive a power cut, on systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            _sync(descriptor)
        finally:
            os.close(descriptor)
