"""The calls to pyosmium, which run in the process of `isolation`. It starts sooner without NumPy.

The suffix of a map is its format. Results are files of OPL, or of bare ids such as w7.
"""

import re
from collections.abc import Collection
from contextlib import ExitStack
from pathlib import Path
from typing import Any

Wanted = Collection[str] | Collection[tuple[str, str]] | Collection[int] | None
"""The objects with one of these keys, tags or ids. None is all."""

_BUFFER = 1 << 18
_UNPLACED = re.compile(rb"n[0-9]+(?=xy)")


def select(
    file: Path, target: Path, wanted: tuple[Wanted, Wanted, Wanted], ids: Path | None, late: Path | None
) -> None:
    """Writes the wanted nodes, ways and relations to `target`, and the ids of all objects to `ids`.

    With `late`, ways get the places of their nodes. Nodes may follow their ways, as from Overpass: one way of all
    those is written there.
    """
    import osmium

    kinds = osmium.osm.NODE, osmium.osm.WAY, osmium.osm.RELATION
    filters = [_filter(osmium, own).enable_for(kind) for kind, own in zip(kinds, wanted, strict=True)]
    if late is None:
        return _write(osmium, file, target, filters, ids)
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    _write(osmium, file, target, [locations, *filters], ids)
    with target.open("rb") as lines:
        missing = {node for line in lines if b"xy" in line for node in _UNPLACED.findall(line)}
    late.write_bytes(b"")
    if missing:
        _write(osmium, osmium.io.FileBuffer(b"w1 N" + b",".join(missing) + b"\n", "opl"), late, [locations])


def _filter(osmium: Any, wanted: Any) -> Any:
    first = next(iter(wanted or ()), None)
    if isinstance(first, str | tuple):
        return (osmium.filter.KeyFilter if isinstance(first, str) else osmium.filter.TagFilter)(*wanted)
    # The filter takes 4 MB for each run of 2**25 ids that has a member. Without it, the caller gets too many.
    if wanted and min(wanted) > 0 and max(wanted) < 2**34 and len({own >> 25 for own in wanted}) <= 64:
        return osmium.filter.IdFilter(wanted)
    return osmium.filter.EntityFilter(osmium.osm.ALL if wanted or wanted is None else osmium.osm.NOTHING)


def _write(osmium: Any, file: Any, target: Path, handlers: list[Any], ids: Path | None = None) -> None:
    with ExitStack() as stack:

        def writer(path: Path, form: str) -> Any:
            return stack.enter_context(osmium.SimpleWriter(osmium.io.File(str(path), form), _BUFFER, overwrite=True))

        reader = stack.enter_context(osmium.io.Reader(file))
        if reader.header().has_multiple_object_versions:
            raise ValueError("it is a history or a change file, not a map")
        first = [writer(ids, "ids")] if ids else []
        osmium.apply(reader, *first, *handlers, writer(target, "opl,add_metadata=version,locations_on_ways=true"))


def keep_latest(everything: Path, target: Path, keys: set[int]) -> None:
    """Copies OPL with the nodes first, and with only the latest version of the objects that have these keys.

    Overpass repeats objects without their tags, so such a copy loses a tie.
    """
    best: dict[bytes, tuple[int, bool, int]] = {}
    with everything.open("rb") as file, target.open("wb") as copy:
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
                        copy.write(start + b" " + places.replace(b"xy", b""))  # libosmium cannot read "no place"
