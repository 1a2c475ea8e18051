"""Mapping a file, or a part of it, under a limit on address space."""

import errno
import mmap
import os
from typing import BinaryIO

from byway._core.errors import TooLargeError, show_bytes


def map_from(file: BinaryIO, offset: int = 0) -> tuple[mmap.mmap, int]:
    """Maps the file read-only, from `offset` to its end. Also gives the place of that offset in the mapping."""
    size = os.fstat(file.fileno()).st_size
    start = max(min(offset, size - 1), 0) // mmap.ALLOCATIONGRANULARITY * mmap.ALLOCATIONGRANULARITY
    try:
        return mmap.mmap(file.fileno(), size - start, access=mmap.ACCESS_READ, offset=start), offset - start
    except OSError as error:
        if error.errno != errno.ENOMEM:
            raise
        raise TooLargeError(
            f"the index needs {show_bytes(size - start)} of address space, which this process does not have. "
            "Raise `ulimit -v`: it counts a mapped file in full, though only the pages that are read take memory."
        ) from None
