"""The objects of an OpenStreetMap file, as arrays.

Handing each way to Python would cost more than all of libosmium's own work. So libosmium filters the file,
places the ways' nodes and writes the result as text, which a kernel scans.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import InputError, check_installed
from byway._graph.geo.geography import Shapes, spans
from byway._io.files.isolation import StoppedError, isolated, scratch_folder
from byway._io.files.kinds import is_pbf
from byway._io.files.osm import libosmium
from byway._io.files.osm.libosmium import Wanted
from byway._io.files.osm.opl import OplScanner, has_kind, keys_of
from byway._io.files.osm.overpass import Extents, in_whole_words, json_elements, to_opl, xml_elements
from byway._io.files.osm.xml_text import has_own_places, plain_xml
from byway._io.files.source import Source

CREDIT = "Map data © OpenStreetMap contributors, under the ODbL: openstreetmap.org/copyright"
Tags = dict[str, str]
Relation = tuple[int, Tags, list[int]]
"""Its id, its tags and its ways."""
Member = tuple[str, str, int]
"""Its kind, "n" or "w"; its role; and its id."""

_STEP = 1 << 18
_ESCAPE = re.compile(r"%([0-9a-f]+)%")
_JSON = re.compile(rb"\s*[{\[]")


@dataclass(frozen=True, eq=False)
class Objects:
    """Nodes or ways. A node is a line of one point."""

    ids: Longs
    lines: Shapes
    """NaN for a node that the file lacks."""
    nodes: Longs
    """The id of each point."""
    codes: Longs
    """By object and by group of keys."""
    written: list[list[bytes]]

    def tags(self, group: int) -> list[Tags]:
        """By code."""
        return [parse_tags(text) for text in self.written[group]]


def parse_tags(text: bytes) -> Tags:
    pairs = (tag.partition("=") for tag in text.decode(errors="replace").split(",") if tag)
    return {key: _unescape(value) for key, _, value in pairs}


def _unescape(text: str) -> str:
    if "%" not in text:
        return text
    if text.count("%") == 2 * text.count("%20%"):
        return text.replace("%20%", " ")
    return _ESCAPE.sub(lambda code: chr(min(int(code[1], 16), 0x10FFFF)), text)


@contextmanager
def open_osm(source: Source) -> Iterator["OsmFile"]:
    check_installed("osmium", "osm", source.name)
    with scratch_folder() as folder:
        yield OsmFile(source, folder)


class OsmFile:
    """`select` picks objects out of the file, and the other methods read those."""

    def __init__(self, source: Source, folder: Path) -> None:
        self._name, self._folder = source.name, folder
        self._selection, self._late, self._more = (folder / f"{name}.opl" for name in ("selection", "late", "more"))
        self._wanted_ways: Wanted = ()
        self._may_repeat = True
        self.extents: Extents = {}
        with self._refusing():
            suffix, content = self._readable(source)
        self._file = folder / f"map.{suffix}"
        self._size = self._file.write_bytes(content)

    def _readable(self, source: Source) -> tuple[str, bytes]:
        if is_pbf(source.data):
            return "pbf", source.data
        if _JSON.match(source.utf8):
            elements = json_elements(source)
        elif has_own_places(text := plain_xml(source)):
            elements = xml_elements(text)
        else:
            return "osm", text
        text, self.extents = to_opl(elements)
        return "opl", text

    def select(self, nodes: Wanted = (), ways: Wanted = (), relations: Wanted = ()) -> None:
        ids = self._folder / "ids" if self._may_repeat else None
        self._wanted_ways, self._may_repeat = ways, False
        self._call(libosmium.select, self._file, self._selection, (nodes, ways, relations), ids, self._late)
        if ids and (twice := _repeated(ids)):  # a filter may have let an older version through
            self._call(libosmium.select, self._file, self._more, (None, None, None), None, None)
            self._file = self._folder / "latest.opl"
            self._call(libosmium.keep_latest, self._more, self._file, twice)
            self.select(nodes, ways, relations)

    def nodes(self, *groups: Sequence[str]) -> Objects:
        return _scan(self._selection, "n", groups)

    def ways(self, *groups: Sequence[str]) -> Objects:
        ways = _scan(self._selection, "w", groups)
        for find in (self._later_nodes, self._new_nodes, self._nodes_on_ways):
            gaps = np.flatnonzero(np.isnan(ways.lines.points[:, 0]))
            if len(gaps) and (found := find(ways, ways.nodes[gaps])) is not None:
                ways.lines.points[gaps] = _look_up(found, ways.nodes[gaps])
        return ways

    def relations(self, *left_out: str) -> Iterator[Relation]:
        """Without the ways whose role starts with one of these words."""
        for own, tags, members in self.members():
            yield own, tags, [way for kind, role, way in members if kind == "w" and not role.startswith(left_out)]

    def members(self) -> Iterator[tuple[int, Tags, list[Member]]]:
        """Of each relation, after its id and its tags."""
        for text in _pieces(self._selection, "r"):
            for line in re.findall(rb"\nr([^\n]*)", b"\n" + text):
                own, _, visible, tags, members = line.split(b" ")
                found = re.findall(r"[M,]([nw])(-?[0-9]+)@([^,]*)", members.decode(errors="replace"))
                if visible == b"dV":
                    yield int(own), parse_tags(tags[1:]), [(kind, role, int(number)) for kind, number, role in found]

    def _later_nodes(self, ways: Objects, missing: Longs) -> Objects:
        return _scan(self._late, "w", ())

    def _new_nodes(self, ways: Objects, missing: Longs) -> Objects | None:
        """An editor gives new nodes negative ids, which libosmium's index leaves out."""
        return self._again("n", (None, (), ())) if missing.min() < 0 else None

    def _nodes_on_ways(self, ways: Objects, missing: Longs) -> Objects | None:
        """Some files have their places in the ways, and few nodes or none."""
        return self._again("w", ((), self._wanted_ways, ())) if 2 * len(missing) > len(ways.nodes) else None

    def _again(self, kind: str, wanted: tuple[Wanted, Wanted, Wanted]) -> Objects:
        self._call(libosmium.select, self._file, self._more, wanted, None, None)
        return _scan(self._more, kind, ())

    def _call(self, function: Callable[..., None], *arguments: Any) -> None:
        with self._refusing():
            isolated("osmium", self._size, function, *arguments, folder=self._folder)

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except StoppedError as error:
            raise InputError(
                f"{self._name} is no ordinary map: {error}. Download it again; or if you trust it, convert it to XML "
                "first, with: osmium cat MAP.osm.pbf -o MAP.osm"
            ) from None
        except (RuntimeError, ValueError, IndexError, OverflowError, ExpatError) as error:
            if "No space left" in str(error):
                raise OSError(str(error)) from error
            cause = "it is nested too deeply" if isinstance(error, RecursionError) else in_whole_words(error)
            raise InputError(
                f"{self._name} is not a readable OpenStreetMap file ({cause}); download or export it again."
            ) from None


def _repeated(ids: Path) -> set[int]:
    """The keys that occur twice or more, without a sign."""
    keys = np.concatenate([keys_of(text) for text in _pieces(ids)])
    if np.any(keys[1:] < keys[:-1]):
        keys.sort()
    return set(keys[1:][keys[1:] == keys[:-1]].view(np.uint64).tolist())


def _pieces(path: Path, kind: str = "") -> Iterator[bytes]:
    """Whole lines, in pieces that stay in cache, but for those with no object of this kind. The last is empty."""
    with path.open("rb") as file:
        while text := file.read(_STEP):
            text += file.readline()
            if not kind or has_kind(text, ord(kind)):
                yield text
    yield b""


def _scan(path: Path, kind: str, groups: Sequence[Sequence[str]]) -> Objects:
    scanner = OplScanner(kind, groups)
    rows, nodes, points = map(np.concatenate, zip(*map(scanner.scan, _pieces(path, kind)), strict=True))
    lines = Shapes.of_sizes(points, rows[:, 3])
    if not rows[:, 2].all():
        kept = np.flatnonzero(rows[:, 2])
        rows, nodes, lines = rows[kept], nodes[spans(lines.first[kept], lines.sizes[kept])], lines.take(kept)
    return Objects(rows[:, 0].copy(), lines, nodes, rows[:, 4:].copy(), [list(codes) for codes in scanner.codes])


def _look_up(found: Objects, wanted: Longs) -> Floats:
    placed = np.flatnonzero(~np.isnan(found.lines.points[:, 0]))
    if not len(placed):
        return np.full((len(wanted), 2), np.nan)
    order = placed[np.argsort(found.nodes[placed])]
    rows = order[np.minimum(found.nodes[order].searchsorted(wanted), len(order) - 1)]
    return np.where((found.nodes[rows] == wanted)[:, None], found.lines.points[rows], np.nan)
