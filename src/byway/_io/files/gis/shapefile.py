"""A Shapefile and its companions, checked and handed to GDAL."""

import codecs
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from byway._core.errors import InputError, notify, show
from byway._core.options import Option
from byway._graph.geo.crs import check_definition
from byway._io.files.gis.gdal import gdal_layers
from byway._io.files.gis.offer import Offer
from byway._io.files.source import Source

_HEADER = 100
_FIELD = 32
_NAME = 11


def shapefile_layers(source: Source, folder: Path) -> list[Offer]:
    found = {ending: source.sibling(source.plain_name.stem + ending) for ending in (".shx", ".dbf", ".prj", ".cpg")}
    files = {ending: file.data for ending, file in found.items() if file is not None} | {".shp": source.data}
    if ".shx" not in files:
        raise InputError(f"{source.name}: its .shx file is missing; keep the .shp, .shx, .dbf and .prj together.")
    index = files[".shx"][_HEADER:]
    words = np.frombuffer(index, ">u4", len(index) // 8 * 2)[1::2]
    if 2 * words.sum(dtype=np.int64) > len(source.data):  # it could list one large shape a million times
        raise InputError(f"{source.name} holds less than its .shx file lists; copy them again, or export them again.")
    check_definition(files.get(".prj", b"").decode(errors="replace"), source.name)
    encoding = source.options.encoding
    if ".dbf" in files:
        files[".dbf"], encoding = _decodable(source, files[".dbf"], files.get(".cpg"))
        if (rows := int.from_bytes(files[".dbf"][4:8], "little")) != len(words):
            problem = f"it has {len(words):,} shapes, but its .dbf file has {rows:,} rows"
            raise InputError(f"{source.name}: {problem}; check that the two belong together, or export them again.")
    for ending, content in files.items():
        (folder / f"layer{ending}").write_bytes(content)
    size = sum(map(len, files.values()))
    offers = gdal_layers(source, str(folder), size, encoding=encoding, adjust_type=True)  # wide integers stay integers
    if ".dbf" not in files:
        notify(f"{source.name}: its .dbf file is missing, so it has no columns, and no one-way streets.")
    return offers


def _decodable(source: Source, table: bytes, code_page: bytes | None) -> tuple[bytes, str | None]:
    """The table and its encoding, or None for the one that it declares.

    Without a .cpg file GDAL assumes Latin-1, though text that is valid UTF-8 hardly ever is. Writers cut names and
    cells at a count of bytes, so each may end in part of a letter, which is dropped.
    """
    given = source.options.encoding
    declared = given or (code_page or b"").decode(errors="replace").strip()
    is_utf8 = declared.lower().replace("-", "").replace("_", "") in ("utf8", "65001")
    if declared and not is_utf8:
        return table, given
    mended, has_letters = bytearray(table), False
    for start, cell in _foreign_cells(table):
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            has_letters |= not decoder.decode(cell).isascii()
        except UnicodeError:
            return table, given or _assumed(source, table, cell, declared)
        cut = len(decoder.getstate()[0])
        mended[start + len(cell) - cut : start + len(cell)] = (b"\0" if start < _first_row(table) else b" ") * cut
    if has_letters or is_utf8:
        return bytes(mended), "utf-8"
    return table, next((_assumed(source, table, cell, "") for _, cell in _foreign_cells(table)), None)


def _assumed(source: Source, table: bytes, cell: bytes, declared: str) -> str | None:
    if not declared and not table[29]:  # that byte may name a code page too
        said = f"it declares no encoding, so it was read as Latin-1, which gives {show(cell.decode('latin-1'))}"
        notify(f"{source.name}: {said}. If that is wrong, give {Option.encoding}.")
        return "ISO-8859-1"
    return None


def _first_row(table: bytes) -> int:
    return int.from_bytes(table[8:10], "little")


def _foreign_cells(table: bytes) -> Iterator[tuple[int, bytes]]:
    """Where each name and cell that is not ASCII starts, and its bytes without the padding."""
    first, stride = min(_first_row(table), len(table)), max(int.from_bytes(table[10:12], "little"), 1)
    widths = [1]  # a row starts with its mark of deletion
    for start in range(_FIELD, first - _FIELD + 1, _FIELD):
        if table[start] == ord("\r"):
            break
        widths.append(table[start + 16])
        if not (name := table[start : start + _NAME].partition(b"\0")[0]).isascii():
            yield start, name
    rows, places = np.divmod(np.flatnonzero(np.frombuffer(table, np.int8)[first:] < 0), stride)
    edges = np.cumsum([0, *widths])
    inside = places < edges[-1]
    cells = np.unique(rows[inside] * len(edges) + edges.searchsorted(places[inside], "right") - 1)
    for row, field in zip(*(part.tolist() for part in np.divmod(cells, len(edges))), strict=True):
        start = first + row * stride + int(edges[field])
        yield start, table[start : start + widths[field]].rstrip(b" \0")
