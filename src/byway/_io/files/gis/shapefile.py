"""A Shapefile and its companions, checked and handed to GDAL."""

import codecs
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from byway._core.errors import InputError, show
from byway._core.options import Option
from byway._graph.geo.crs import check_definition
from byway._io.files.gis.gdal import gdal_layers
from byway._io.files.gis.offer import Offer
from byway._io.files.source import Source

_NEEDED = {".shx": "the index of its shapes", ".dbf": "its columns, such as which streets are one-way"}
_HEADER = 100
_FIELD = 32
_NAME = 11
_CODE_PAGE = 29


def shapefile_layers(source: Source, folder: Path) -> list[Offer]:
    found = {ending: source.sibling(source.plain_name.stem + ending) for ending in (".shx", ".dbf", ".prj", ".cpg")}
    files = {ending: file.data for ending, file in found.items() if file is not None} | {".shp": source.data}
    for ending, holds in _NEEDED.items():
        if ending not in files:
            remedy = "keep the .shp, .shx, .dbf and .prj together"
            raise InputError(f"{source.name}: its {ending} file is missing, which holds {holds}; {remedy}.")
    index = files[".shx"][_HEADER:]
    words = np.frombuffer(index, ">u4", len(index) // 8 * 2)[1::2]
    if 2 * words.sum(dtype=np.int64) > len(source.data):  # it could list one large shape a million times
        raise InputError(f"{source.name} holds less than its .shx file lists; copy them again, or export them again.")
    check_definition(files.get(".prj", b"").decode(errors="replace"), source.name)
    files[".dbf"], encoding = _decodable(source, files[".dbf"], files.get(".cpg", b""))
    if (rows := int.from_bytes(files[".dbf"][4:8], "little")) != len(words):
        problem = f"it has {len(words):,} shapes, but its .dbf file has {rows:,} rows"
        raise InputError(f"{source.name}: {problem}; check that the two belong together, or export them again.")
    for ending, content in files.items():
        (folder / f"layer{ending}").write_bytes(content)
    size = sum(map(len, files.values()))
    return gdal_layers(source, str(folder), size, encoding=encoding, adjust_type=True)  # wide integers stay integers


def _decodable(source: Source, table: bytes, code_page: bytes) -> tuple[bytes, str | None]:
    """The table and its encoding, or None for the one that it declares.

    UTF-8 goes before the header's byte for a code page, which many writers set whatever they write. They also cut names
    and cells at a count of bytes, so each may end in part of a letter, which is dropped.
    """
    given = source.options.encoding
    declared = given or code_page.decode(errors="replace").strip()
    is_utf8 = declared.lower().replace("-", "").replace("_", "") in ("utf8", "65001")
    if declared and not is_utf8:
        return table, given or (None if any(_foreign_cells(table)) else "utf-8")
    mended, has_letters, doubtful = bytearray(table), is_utf8, b""
    for start, cell in _foreign_cells(table):
        decoder, doubtful = codecs.getincrementaldecoder("utf-8")(), cell
        try:
            has_letters |= not decoder.decode(cell).isascii()
        except UnicodeError:
            break
        cut = len(decoder.getstate()[0])
        mended[start + len(cell) - cut : start + len(cell)] = (b"\0" if start < _first_row(table) else b" ") * cut
    else:
        if has_letters or not doubtful:
            return bytes(mended), "utf-8"
    if is_utf8 or not any(table[_CODE_PAGE : _CODE_PAGE + 1]):
        raise InputError(
            f"{source.name}: {show(doubtful.decode(errors='replace'))} in its .dbf file is not UTF-8, and no other "
            f"encoding is declared; give it, as in {Option.encoding:cp1252} for Western Europe, or in a .cpg file."
        )
    return table, None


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
