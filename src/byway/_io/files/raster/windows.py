"""The calls to rasterio, which run in the process of `isolation`."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Flags, Floats, Longs

Content = str | bytes
"""A file's path, or else its bytes."""

_NAME = "raster.tif"
_FILLS = (9999, 99_999, 999_999, 9_999_999, 32_767, 32_768, 65_535)
_SETTINGS = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_GEOREF_SOURCES": "INTERNAL",
    "GDAL_CACHEMAX": 64_000_000,
    "GDAL_NUM_THREADS": "1",
    "GTIFF_IGNORE_READ_ERRORS": "NO",
}


class Header(NamedTuple):
    shape: tuple[int, int]
    """Rows and columns, as in `block`."""
    block: tuple[int, int]
    to_map: Floats
    """x and y are this matrix times (column, row, 1)."""
    crs: str | None
    kind: str
    bands: dict[int, str]
    """The names of those that hold values, by number from 1."""
    scales: list[tuple[float, float]]
    """Each band's scale and offset."""
    gaps: list[float | None]
    """Each band's value for no data."""
    has_mask: bool
    pages: int


class Level(NamedTuple):
    """Cells count if what they store in this band is beyond `limit`: above it, or below if the scale is negative."""

    band: int
    limit: float
    is_upward: bool
    gap: float | None


def is_fill(values: NDArray[Any]) -> Flags:
    """The values that models write for no data, whether or not they declare them. None is a depth in any unit."""
    sizes = np.abs(values.astype(np.float64))
    fills: Flags = np.isin(sizes, _FILLS) | (sizes >= 2**31 - 1)
    return fills


def opened(content: Content) -> IO[bytes]:
    return io.BytesIO(content) if isinstance(content, bytes) else Path(content).open("rb")


@contextmanager
def _dataset(content: Content) -> Iterator[Any]:
    """GDAL gets one driver, and a file system that holds this one file."""
    import rasterio

    def opener(name: str, mode: str = "rb") -> IO[bytes]:
        if name != _NAME:
            raise FileNotFoundError(name)
        return opened(content)

    with (
        warnings.catch_warnings(action="ignore"),
        rasterio.Env(**_SETTINGS),
        rasterio.open(_NAME, driver="GTiff", opener=opener) as dataset,
    ):
        if dataset.tags(ns="OVERVIEWS"):  # GDAL would open that file as soon as it looks for a mask
            raise ValueError("it points to another file for its overviews")
        try:
            yield dataset
        except rasterio.errors.RasterioIOError:
            raise ValueError("its cells are damaged or cut short") from None


def read_header(content: Content) -> Header:
    with _dataset(content) as dataset:
        alpha = _alpha(dataset)
        return Header(
            dataset.shape,
            dataset.block_shapes[0],
            np.reshape(dataset.transform[:6], (2, 3)),
            dataset.crs.to_wkt(version="WKT2_2019") if dataset.crs else None,
            dataset.dtypes[0],
            {band: name or "" for band, name in enumerate(dataset.descriptions, 1) if band != alpha},
            list(zip(dataset.scales, dataset.offsets, strict=True)),
            list(dataset.nodatavals),
            any(flag.name == "per_dataset" for flag in dataset.mask_flag_enums[0]),
            len(dataset.subdatasets),
        )


def _alpha(dataset: Any) -> int | None:
    """GDAL labels the last of any four bands of bytes as alpha. Like GDAL, let a value for no data overrule that."""
    is_data = dataset.count == 1 or (dataset.count == 4 and dataset.nodata is not None)
    return None if is_data or dataset.colorinterp[-1].name != "alpha" else int(dataset.count)


def _above(dataset: Any, level: Level, low: Longs, high: Longs) -> Flags:
    """The cells from one (row, column) up to another. GDAL's mask heeds only one of the ways to mark a gap."""
    window = tuple(zip(low.tolist(), high.tolist(), strict=True))
    cells = dataset.read(level.band, window=window)
    stored = cells.dtype.type if cells.dtype.kind == "f" else np.float64  # 0.3 in 32 bits is not above 0.3
    above: Flags = cells > stored(level.limit) if level.is_upward else cells < stored(level.limit)
    if above.any():
        above &= dataset.read_masks(level.band, window=window) > 0
        above[above] = ~is_fill(cells[above])
        if level.gap is not None:
            above &= cells != stored(level.gap)
        if alpha := _alpha(dataset):
            above &= dataset.read(alpha, window=window) > 0
    return above


def probe(content: Content, level: Level, cells: NDArray[Any], first: Longs) -> Flags:
    """Which cells count. They are rows and columns, and those of each window begin at `first`."""
    found = []
    with _dataset(content) as dataset:
        for own in np.split(cells, first[1:]):
            low = own.min(axis=0)
            found.append(_above(dataset, level, low, own.max(axis=0) + 1)[tuple((own - low).T)])
    return np.concatenate(found)


def paint(content: Content, level: Level, windows: Longs, corner: Longs, step: int, picture: Flags) -> Flags:
    """Marks each square of `step` cells a side, from `corner` on, in which a cell of these windows counts."""
    with _dataset(content) as dataset:
        for low, high in windows:
            above, squares = _above(dataset, level, low, high), []
            for axis in range(2):
                own, first = np.unique((np.arange(low[axis], high[axis]) - corner[axis]) // step, return_index=True)
                above = np.logical_or.reduceat(above, first, axis)
                squares.append(own)
            picture[np.ix_(*squares)] |= above
    return picture


def trace(picture: Flags) -> list[list[Floats]]:
    """The rings of each marked patch, as columns and rows."""
    from rasterio.features import shapes

    with warnings.catch_warnings(action="ignore"):
        patches = shapes(picture.astype(np.uint8), picture)
        return [[np.array(ring) for ring in patch["coordinates"]] for patch, _ in patches]
