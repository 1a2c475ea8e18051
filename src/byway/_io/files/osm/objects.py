"""The objects of an OpenStreetMap file, as arrays.

Handing each way to Python would cost more than all of libosmium's own work. So libosmium filters the file,
places the ways' nodes and writes the result as text, which a kernel scans.
"""

import re
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import InputError, file_errors, require
from byway._graph.geo.geography import Shapes, spans
from byway._io.files.kinds import is_pbf
from byway._io.files.osm.census import xml_census
from byway._io.files.osm.opl import OplScanner, has_kind
from byway._io.files.osm.overpass import Extents, in_whole_words, json_elements, to_opl, xml_elements
from byway._io.files.osm.pbf import unpack_pbf
from byway._io.files.osm.versions import latest_lines, repeated
from byway._io.files.osm.xml_text import plain_xml
from byway._io.files.source import Source

CREDIT = "Map data © OpenStreetMap contributors, under the ODbL: openstreetmap.org/copyright"
Tags = dict[str, str]
Relation = tuple[int, Tags, list[int]]
"""Its id, its tags and its ways."""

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
def open_osm(source: Source, words: Sequence[str] = ()) -> Iterator["OsmFile"]:
    """With `words`, ways and relations that have none of them as a key or a value may be left out, to save time."""
    osmium = require("osmium", "osm", source.name)
    with (
        file_errors(tempfile.gettempdir(), "write to", "free some space, or set TMPDIR to another folder"),
        tempfile.TemporaryDirectory() as folder,
    ):
        yield OsmFile(osmium, source, Path(folder), tuple(word.encode() for word in words))


class OsmFile:
    """`select` picks objects out of the file, and the other methods read those."""

    def __init__(self, osmium: Any, source: Source, folder: Path, words: tuple[bytes, ...]) -> None:
        self.osmium, self._name, self._folder = osmium, source.name, folder
        self._selection = folder / "selection.opl"
        self._filters: list[Any] = []
        self._locations: Any = None
        self.extents: Extents = {}
        with self._refusing():
            self._file, keys = self._prepare(source, folder / "map", words)
        if twice := repeated(keys):
            if is_pbf(source.data):  # every version counts, whatever its tags
                with self._refusing():
                    self._prepare(source, folder / "map", None)
            self._write(self._selection, self._file)
            with (folder / "map").open("wb") as file:
                file.writelines(latest_lines(self._selection, twice))
            self._file = osmium.io.File(str(folder / "map"), "opl")

    def _prepare(self, source: Source, path: Path, words: tuple[bytes, ...] | None) -> tuple[Any, Longs]:
        """A file that libosmium can read, and the keys among which some may repeat."""
        if is_pbf(source.data):
            with path.open("wb") as file:
                return self.osmium.io.File(str(path), "pbf"), unpack_pbf(source, file, words)
        if _JSON.match(source.utf8):
            elements = json_elements(source)
        else:
            keys, has_places, has_asides = xml_census(source.utf8)
            text = plain_xml(source, has_asides)
            if not has_places:
                path.write_bytes(text)
                return self.osmium.io.File(str(path), "osm"), keys
            elements = xml_elements(text)
        text, self.extents = to_opl(elements)
        path.write_bytes(text)
        return self.osmium.io.File(str(path), "opl"), np.empty(0, np.int64)

    def select(self, nodes: Any = None, ways: Any = None, relations: Any = None) -> None:
        """Takes one of pyosmium's filters for each kind of object that is wanted."""
        osmium, bits = self.osmium, self.osmium.osm
        wanted = {bits.NODE: nodes, bits.WAY: ways, bits.RELATION: relations}
        self._filters = [
            (osmium.filter.EntityFilter(bits.NOTHING) if own is None else own).enable_for(kind)
            for kind, own in wanted.items()
        ]
        self._locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        self._locations.ignore_errors()
        self._write(self._selection, self._file, self._locations, *self._filters)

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
        roles = tuple(role.encode() for role in left_out)
        for text in _pieces(self._selection, "r"):
            for line in re.findall(rb"\nr([^\n]*)", b"\n" + text):
                own, _, visible, tags, members = line.split(b" ")
                ways = re.findall(rb"[M,]w(-?[0-9]+)@([^,]*)", members)
                if visible == b"dV":
                    yield int(own), parse_tags(tags[1:]), [int(way) for way, role in ways if not role.startswith(roles)]

    def _later_nodes(self, ways: Objects, missing: Longs) -> Objects:
        """Nodes may follow their ways, as from Overpass. The index has them by now, and places a way of them all."""
        line = "w1 N" + ",".join(f"n{node}" for node in np.unique(missing).tolist()) + "\n"
        return self._again("w", self.osmium.io.FileBuffer(line.encode(), "opl"), self._locations)

    def _new_nodes(self, ways: Objects, missing: Longs) -> Objects | None:
        """An editor gives new nodes negative ids, which the index leaves out."""
        only_nodes = self.osmium.filter.EntityFilter(self.osmium.osm.NODE)
        return self._again("n", self._file, only_nodes) if missing.min() < 0 else None

    def _nodes_on_ways(self, ways: Objects, missing: Longs) -> Objects | None:
        """Some files have their places in the ways, and few nodes or none."""
        return self._again("w", self._file, *self._filters) if 2 * len(missing) > len(ways.nodes) else None

    def _again(self, kind: str, file: Any, *handlers: Any) -> Objects:
        self._write(self._folder / "more.opl", file, *handlers)
        return _scan(self._folder / "more.opl", kind, ())

    def _write(self, path: Path, file: Any, *handlers: Any) -> None:
        osmium = self.osmium
        output = osmium.io.File(str(path), "opl,add_metadata=version,locations_on_ways=true")
        with (
            self._refusing(),
            osmium.io.Reader(file) as reader,
            osmium.SimpleWriter(output, _STEP, overwrite=True) as writer,
        ):
            if reader.header().has_multiple_object_versions:
                raise ValueError("it is a history or a change file, not a map")
            osmium.apply(reader, *handlers, writer)

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        faults = RuntimeError, ValueError, IndexError, OverflowError, ExpatError, zlib.error
        try:
            yield
        except InputError:
            raise
        except (*faults, self.osmium.InvalidLocationError) as error:
            if "No space left" in str(error):
                raise OSError(str(error)) from error
            cause = "it is nested too deeply" if isinstance(error, RecursionError) else in_whole_words(error)
            raise InputError(
                f"{self._name} is not a readable OpenStreetMap file ({cause}); download or export it again."
            ) from None


def _pieces(path: Path, kind: str) -> Iterator[bytes]:
    """Whole lines, in pieces that stay in cache, but for those with no object of this kind. The last is empty."""
    with path.open("rb") as file:
        while text := file.read(_STEP):
            text += file.readline()
            if has_kind(text, ord(kind)):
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
