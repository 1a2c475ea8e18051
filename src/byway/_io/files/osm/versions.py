"""Keeping each object's latest version. This comes before any filter, which would let an older one through."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from byway._core.arrays import Longs


def repeated(keys: Longs) -> set[int]:
    """Those of a census's keys that occur twice or more, without a sign."""
    if np.all(keys[1:] > keys[:-1]):
        return set()
    keys = np.sort(keys)
    return set(np.unique(keys[1:][keys[1:] == keys[:-1]]).view(np.uint64).tolist())


def latest_lines(path: Path, keys: set[int]) -> Iterator[bytes]:
    """Of an OPL file, with the nodes first. Overpass repeats objects without their tags, so such a copy loses a tie."""
    best: dict[bytes, tuple[int, bool, int]] = {}
    with path.open("rb") as file:
        for row, line in enumerate(file):
            own, version, visible, tags = line.split(b" ", 4)[:4]
            if (("nwr".find(chr(own[0])) << 60) + int(own[1:])) % 2**64 in keys:
                rank = int(version[1:]), tags != b"T" or visible == b"dD", row
                best[own] = max(rank, best.get(own, rank))
        for kinds in (b"n", b"wr"):
            file.seek(0)
            for row, line in enumerate(file):
                if line[0] in kinds:
                    own, _, visible, _ = line.split(b" ", 3)
                    if visible == b"dV" and (own not in best or best[own][2] == row):
                        start, _, places = line.rpartition(b" ")
                        yield start + b" " + places.replace(b"xy", b"")  # libosmium cannot read its own "no place"
