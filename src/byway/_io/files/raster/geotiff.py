"""A GeoTIFF as the cells whose value is above a threshold. Only the windows that are asked about are read."""

import math
import os
import struct
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import BywayError, InputError, check_installed, show, show_all, show_bytes
from byway._core.options import Option
from byway._graph.geo.crs import check_definition
from byway._io.files.isolation import Result, isolated
from byway._io.files.raster import windows
from byway._io.files.raster.companion import with_companion
from byway._io.files.raster.tags import crs_words
from byway._io.files.source import Source

_AS_TILES = "`gdal_translate -co TILED=YES -co COMPRESS=DEFLATE FILE depth.tif`"
_WINDOW_SIDE = 256
_MOST_BLOCK_BYTES = 1_000_000_000
_BYTES_PER_CALL = 256_000_000


class Raster:
    """Cells are given as rows of (row, column)."""

    def __init__(self, source: Source, band: str | int | None, threshold: float) -> None:
        check_installed("rasterio", "raster", source.name)
        self.name = source.name
        self._content = source.data if source.path is None else str(Path(source.path).absolute())
        header = self._header(source)
        self.shape, self.to_map, self.crs = np.array(header.shape), header.to_map, header.crs
        self._level = self._level_of(header, self._band(header, band), threshold)
        self._may_hide_gaps = header.kind == "uint8" and self._level.gap is None and not header.has_mask
        rows, columns = header.block
        columns *= math.ceil(_WINDOW_SIDE / columns)
        self.window = np.array([rows * math.ceil(_WINDOW_SIDE**2 / (rows * columns)), columns])
        """Whole blocks of the file, since GDAL decodes no less."""
        self._window_bytes = math.prod(self.window.tolist()) * np.dtype(header.kind).itemsize * len(header.scales)
        if self._window_bytes > _MOST_BLOCK_BYTES:
            size = show_bytes(self._window_bytes)
            raise InputError(f"{self.name} is stored in blocks of {size}; save it in tiles, with {_AS_TILES}.")
        if source.path is not None and os.path.exists(f"{source.path}.msk"):  # noqa: PTH110 (the name may be too long)
            raise InputError(
                f"{self.name} has a mask in a .msk file, which byway does not open; store the mask inside it, with "
                "`gdal_translate --config GDAL_TIFF_INTERNAL_MASK YES FILE depth.tif`."
            )

    def _header(self, source: Source) -> windows.Header:
        try:
            with windows.opened(self._content) as file:
                check_definition(crs_words(file), self.name)
        except BywayError:
            raise
        except (struct.error, OSError, OverflowError, ValueError):
            raise self._unreadable("its header is damaged or cut short") from None
        header = with_companion(self._call(0, windows.read_header, self._content), source)
        if header.pages > 1:
            raise InputError(
                f"{self.name} has {header.pages} pages; save the one that is meant, such as the second, with "
                "`gdal_translate GTIFF_DIR:2:FILE depth.tif`."
            )
        if header.kind.startswith("complex"):
            raise InputError(f"{self.name} holds complex numbers; give a raster of depths or other plain values.")
        is_flat = not np.all(np.abs(header.to_map) < 1e100) or abs(np.linalg.det(header.to_map[:, :2])) < 1e-100
        if is_flat or np.array_equal(header.to_map, np.eye(2, 3)):
            raise InputError(
                f"{self.name} does not say where its cells lie, and byway reads no .tfw file beside it; "
                "store its place inside it, in QGIS or with `gdalwarp FILE depth.tif`."
            )
        return header

    def _band(self, header: windows.Header, wanted: str | int | None) -> int:
        bands = header.bands.items()
        found = [band for band, name in bands if wanted is None or str(wanted).lower() in (str(band), name.lower())]
        if len(found) != 1:
            problem = "several bands" if found else f"no band {show(wanted)}"
            raise InputError(
                f"{self.name} has {problem}; choose among {show_all(name or band for band, name in bands)}, "
                f"by name or number, with {Option.threshold_column} or as in {Path(self.name).name}:1."
            )
        return found[0]

    def _level_of(self, header: windows.Header, band: int, threshold: float) -> windows.Level:
        """In decimals, so that 3 at a scale of 0.1 is not above 0.3."""
        try:
            scale, offset, value = (Fraction(str(number)) for number in (*header.scales[band - 1], threshold))
            return windows.Level(band, float((value - offset) / scale), scale > 0, header.gaps[band - 1])
        except (ValueError, ArithmeticError):
            raise self._unreadable("its scale or offset is no usable number") from None

    def above(self, cells: Longs) -> Flags:
        """Which of these cells have a value, and one above the threshold."""
        found = self._beyond(self._level, cells)
        if self._may_hide_gaps and self._beyond(windows.Level(self._level.band, 254, True, None), cells[found]).any():
            raise InputError(
                f"{self.name} has cells of 255, which may be water or no data; declare its value for no data, with "
                "`gdal_edit -a_nodata 255 FILE`, or with 0 there if they are water."
            )
        return found

    def _beyond(self, level: windows.Level, cells: Longs) -> Flags:
        keys = self.window_of(cells)
        order, found = np.argsort(keys, kind="stable"), np.zeros(len(cells), np.bool_)
        first = np.append(np.flatnonzero(np.diff(keys[order], prepend=-1)), len(cells))
        for batch in self._batches(len(first) - 1):
            starts = first[batch]
            own = order[starts[0] : first[batch.stop]]
            asked = cells[own].astype(np.int32), starts - starts[0]
            found[own] = self._call(len(starts), windows.probe, self._content, level, *asked)
        return found

    def window_of(self, cells: Longs) -> Longs:
        """A number for each cell's window."""
        keys: Longs = (cells[:, 0] // self.window[0]) << 32 | cells[:, 1] // self.window[1]
        return keys

    def picture(self, cells: Longs, low: Longs, high: Longs, step: int) -> Flags:
        """From `low` up to `high`, the squares of `step` cells that hold one above, in the windows of these cells."""
        corners = cells[np.unique(self.window_of(cells), return_index=True)[1]] // self.window * self.window
        boxes = np.stack([np.maximum(corners, low), np.minimum(corners + self.window, high)], axis=1)
        picture = np.zeros(-((low - high) // step), np.bool_)
        for own in map(boxes.__getitem__, self._batches(len(boxes))):
            picture = self._call(len(own), windows.paint, self._content, self._level, own, low, step, picture)
        return picture

    def traced(self, picture: Flags) -> list[list[Floats]]:
        """The rings of each of its patches, as columns and rows."""
        return isolated("rasterio.features", _BYTES_PER_CALL // 10, windows.trace, picture)

    def _batches(self, count: int) -> list[slice]:
        step = max(_BYTES_PER_CALL // self._window_bytes, 1)
        return [slice(start, min(start + step, count)) for start in range(0, count, step)]

    def _call(self, window_count: int, function: Callable[..., Result], *arguments: Any) -> Result:
        """Time and memory go by what is decoded, not by the file's size. GDAL raises errors of any class."""
        size = 1_000_000 + (window_count and window_count * self._window_bytes // 10)
        try:
            return isolated("rasterio", size, function, *arguments)
        except Exception as error:
            raise self._unreadable(str(error).rpartition("raster.tif")[2].strip("':, .")) from error

    def _unreadable(self, cause: str) -> InputError:
        return InputError(f"{self.name} is not a readable GeoTIFF ({show(cause)}); export it again.")
