"""The one way from a path to its content, for networks and for all that goes with them."""

import difflib
import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path, PurePosixPath

from byway._core.errors import InputError, MissingFileError, check_path, file_errors, require, show, show_all
from byway._core.storage.container import is_index
from byway._core.storage.inputs import note_input
from byway._io.files.foreign import refuse_foreign_archive
from byway._io.files.kinds import GEODATABASE_CATALOGUE, LAYERS, TIFF, WORKBOOK, is_pbf
from byway._io.files.limits import MAX_BYTES, Allowance, check_size
from byway._io.files.options import Options
from byway._io.files.source import Folder, Source
from byway._io.files.unpacking import STEP, ZIP, Archive, decompress, is_compressed

TOPOHUB = "topohub:"

_MAX_DEPTH = 4
"""Of archives and compressions inside each other."""
_LAYER = re.compile(rf"\.(?:gpkg|shp|geojson|fgb|kml)\Z|(?:\A|/){GEODATABASE_CATALOGUE}\Z", re.IGNORECASE)
_MAIN_FILE = re.compile(r"(?:link\.csv|_net\.tntp|\.gr)(?:\.gz|\.bz2|\.xz)?\Z", re.IGNORECASE)
_NOT_DATA = re.compile(
    r"(?:\A|/)(?:readme|licen[cs]e|copying)[^/]*\Z|\.(?:md|pdf|html?|png|jpe?g|tfw|ovr|prj|qml|aux\.xml)\Z",
    re.IGNORECASE,
)


def open_file(path: str, options: Options, is_network: bool = False) -> Source:
    """A file, a File Geodatabase, "topohub:NAME", a layer as in city.gpkg:roads, or a member as in data.zip/a.csv.

    For a network, a folder or an archive of GMNS, TNTP or DIMACS files stands for its main one.
    """
    if path.startswith(TOPOHUB):
        return _open_topohub(path, options)
    name, layer = split_part(path)
    if layer is not None:
        source = open_file(name, replace(options, layer=layer), is_network)
        if source.kind == WORKBOOK:
            source.options = replace(options, sheet=layer)
        elif source.kind not in LAYERS:
            raise InputError(f"{name} has no layers; leave out :{layer}.")
        return source
    if is_index(path):
        remedy = "open it with byway.load, and take its .graph" if is_network else "here a table or a layer is needed"
        raise InputError(f"{path} is an index; {remedy}.")
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        return _open_folder(path, options, is_network)
    outer, member = _split_member(path)
    return _open_on_disk(outer, options, member, is_network)


def _split_member(path: str) -> tuple[str, str]:
    for parent in () if os.path.exists(path) else Path(path).parents:  # noqa: PTH110
        if os.path.isfile(parent):  # noqa: PTH113
            return str(parent), Path(path).relative_to(parent).as_posix()
    return path, ""


def _open_folder(path: str, options: Options, is_network: bool) -> Source:
    folder = Source(path, b"", options, partial(_on_disk, Path(path), options))
    if (catalogue := folder.sibling(GEODATABASE_CATALOGUE)) is not None:
        return Source(path, b"", options, parts=[catalogue])
    if not is_network:
        raise InputError(f"{path} is a folder, but no File Geodatabase; name a file in it.")
    if (links := folder.sibling("link.csv")) is None:
        raise InputError(f"{path} is a folder with no link.csv; name a network file, or a GMNS or .gdb folder.")
    return links


def _on_disk(folder: Path, options: Options) -> Folder:
    files = (path for path in sorted(folder.glob("*")) if path.is_file())
    return {path.name.lower(): partial(_open_on_disk, str(path), options) for path in files}


def _open_on_disk(path: str, options: Options, member: str = "", is_network: bool = False) -> Source:
    note_input(path)
    folder = cache(partial(_on_disk, Path(path).parent, options))
    with file_errors(path, "read"), Path(path).open("rb") as file:
        size = os.fstat(file.fileno()).st_size  # 0 for a pipe
        if size and file.peek(4).startswith(TIFF):  # a raster may be larger than memory, and is read by windows
            return Source(path, file.read(4), options, folder, path=path)
        check_size(path, size, size)
        pieces = [file.read(size)]
        while piece := file.read(STEP):
            pieces.append(piece)
            check_size(path, size := size + len(piece), MAX_BYTES)
    source = Source(path, b"".join(pieces), options, folder)
    return _Unpacker(Allowance(path, len(source.data)), is_network).unpacked(source, member)


class _Unpacker:
    def __init__(self, allowance: Allowance, is_network: bool, depth: int = 0) -> None:
        self._allowance, self._is_network, self._depth = allowance, is_network, depth

    def unpacked(self, source: Source, member: str = "") -> Source:
        if not is_compressed(source.data) and not source.data.startswith(ZIP):
            if member:
                raise MissingFileError(f"{source.name} is no folder or zip archive, so it holds no {show(member)}.")
            if self._depth and (is_pbf(source.data) or source.data.startswith((b"PAR1", *TIFF))):
                self._allowance.check_packed_twice()
            return source
        if self._depth == _MAX_DEPTH:
            raise InputError(f"{source.name} is packed over {_MAX_DEPTH} times; unpack it yourself first.")
        inner = _Unpacker(self._allowance, self._is_network, self._depth + 1)
        if source.data.startswith(ZIP):
            return inner._from_archive(source, Archive(source.name, source.data, self._allowance), member)
        data = decompress(source.name, source.data, self._allowance)
        return inner.unpacked(Source(source.name, data, source.options, source.folder), member)

    def _from_archive(self, source: Source, archive: Archive, wanted: str) -> Source:
        def open_member(path: str) -> Source:
            own = Source(f"{source.name}/{path}", archive.read(path), source.options, partial(beside, path))
            return self.unpacked(own)

        def beside(path: str) -> dict[str, Callable[[], Source]]:
            folder = PurePosixPath(path).parent
            members = (name for name in archive.names if PurePosixPath(name).parent == folder)
            return {PurePosixPath(name).name.lower(): partial(open_member, name) for name in members}

        if wanted in archive.names:
            return open_member(wanted)
        names = [name for name in archive.names if name.startswith(f"{wanted}/") or not wanted]
        if not names:
            there = f"its files are {show_all(archive.names)}" if archive.names else "it is empty"
            raise MissingFileError(f"{source.name} holds no file{f' {show(wanted)}' * bool(wanted)}; {there}.")
        refuse_foreign_archive(source.name, names)
        if any(name.startswith("xl/") for name in names):
            archive.check()
            return source
        layers = list(filter(_LAYER.search, names))
        if layers and not (self._is_network and any(name.lower().endswith("_net.tntp") for name in names)):
            return Source(source.name, b"", source.options, parts=list(map(open_member, layers)))
        return open_member(self._choose(source.name, names))

    def _choose(self, archive: str, names: list[str]) -> str:
        data = [name for name in names if not _NOT_DATA.search(name)] or names
        main = list(filter(_MAIN_FILE.search, data)) if self._is_network and len(data) > 1 else data
        if len(main) != 1:
            example = f"{Path(archive).name}/{(main or data)[0]}"
            raise InputError(f"{archive} holds several files: {show_all(data)}. Name one, as in {show(example)}.")
        return main[0]


def _open_topohub(name: str, options: Options) -> Source:
    folder = Path(require("topohub", "topohub", name).__file__).parent / "data"
    known = {path.relative_to(folder).with_suffix("").as_posix(): path for path in folder.rglob("*.json")}
    key = name.removeprefix(TOPOHUB)
    if key not in known:
        close = [own for own in known if key and key.lower() in own.lower()][:3] or difflib.get_close_matches(
            key, known
        )
        raise MissingFileError(f"topohub has no network {show(key)}; try {show_all(close or ['sndlib/germany50'])}.")
    return Source(name, known[key].read_bytes(), options)


def split_part(given: str | os.PathLike[str]) -> tuple[str, str | None]:
    """FILE:PART names a layer or a tag in a file, unless a file has that whole name."""
    name = check_path(given)
    if not os.path.exists(name):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        for at in (at for at, letter in enumerate(name[:4096]) if letter == ":"):
            if os.path.exists(_split_member(name[:at])[0]):  # noqa: PTH110
                return name[:at], name[at + 1 :]
    return name, None
