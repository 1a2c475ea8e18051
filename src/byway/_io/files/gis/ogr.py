"""The calls to pyogrio, which run in the process of `isolation`."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Longs
from byway._core.errors import InputError
from byway._io.files.limits import check_size


class RawLayer(NamedTuple):
    names: list[str]
    columns: list[NDArray[Any]]
    fids: Longs
    shapes: NDArray[Any] | None
    """As WKB."""
    crs: str | None
    credit: str
    complaints: list[str]


def list_layers(path: str) -> list[tuple[str, str | None]]:
    import pyogrio

    with warnings.catch_warnings(action="ignore"):
        return [(name, kind) for name, kind in pyogrio.list_layers(path).tolist()]


def read_rows(path: str, size: int, title: str, options: dict[str, Any]) -> RawLayer:
    import pyogrio

    with warnings.catch_warnings(record=True, action="always") as caught:
        about = pyogrio.read_info(path, **options)
        if about["driver"] == "ESRI Shapefile" and about["encoding"] != "UTF-8" and not options["encoding"]:
            raise UnicodeError  # GDAL does not know what it declares, and pyogrio would assume Latin-1
        if (declared := about["features"]) > size:
            raise InputError(f"{title} declares {declared:,} features, more than it can hold; export it again.")
        check_size(title, 8 * declared * len(about["fields"]), size)
        read = partial(pyogrio.raw.read, path, datetime_as_string=True, **options)
        found, fids, shapes, columns = read(return_fids=True)
        if len(fids) < declared and about["driver"] != "ESRI Shapefile":  # which counts deleted rows too
            raise InputError(f"{title} ends after {len(fids):,} of its {declared:,} features; export it again.")

        def read_again(name: str, rows: Longs) -> Any:
            return read(columns=[name], fids=fids[rows], read_geometry=False)[3][0]

        names = found["fields"].tolist()
        columns = [
            _exact(values, str(kind), partial(read_again, name))
            for name, kind, values in zip(names, found["dtypes"], columns, strict=True)
        ]
    complaints = [str(item.message) for item in caught if item.category is RuntimeWarning]
    credit = (about["layer_metadata"] or {}).get("attribution", "")
    return RawLayer(names, columns, fids, shapes, found["crs"], credit, complaints)


def _exact(values: NDArray[Any], declared: str, read_again: Callable[[Longs], Any]) -> NDArray[Any]:
    """pyogrio makes floats of integers and booleans that have gaps. Those too large for a float are read again."""
    if declared.startswith("list"):
        return np.array([None if cell is None else "; ".join(map(str, cell)) for cell in values], object)
    if values.dtype.kind != "f" or not declared.startswith(("int", "bool")):
        return values
    rows, cells = np.flatnonzero(~np.isnan(values)), np.full(len(values), None)
    is_rounded = np.abs(values[rows]).max(initial=0) >= 2**53
    cells[rows] = (read_again(rows) if is_rounded else values[rows].astype(declared)).tolist()
    return cells


def straight_shapes(path: str) -> NDArray[Any]:
    """As WKB, from a CSV file's column "shape" of WKT or hexadecimal WKB. None for one that is unreadable."""
    import pyogrio

    options = {"GEOM_POSSIBLE_NAMES": "shape", "KEEP_GEOM_COLUMNS": "NO", "HEADERS": "YES", "MAX_LINE_SIZE": -1}
    with warnings.catch_warnings(action="ignore"):
        shapes: NDArray[Any] = pyogrio.raw.read(f"CSV:{path}", columns=[], **options)[2]
    return shapes


def matching_rows(folder: str, columns: dict[str, NDArray[Any]], condition: str) -> Longs | None:
    """None if GDAL rejects the condition. Each row gets a point, since FlatGeobuf keeps no feature without a shape."""
    import pyogrio

    values, path = list(columns.values()), f"{folder}/rows.fgb"
    points = np.array([b"\1\1" + bytes(19)] * len(values[0]), object)
    masks = [own.mask if isinstance(own, np.ma.MaskedArray) else None for own in values]
    with warnings.catch_warnings(action="ignore"):
        pyogrio.raw.write(
            path,
            points,
            [np.asarray(own) for own in values],
            list(columns),
            field_mask=masks,
            driver="FlatGeobuf",
            geometry_type="Point",
            SPATIAL_INDEX="NO",
        )
        try:
            rows: Longs = pyogrio.raw.read(path, where=condition, read_geometry=False, return_fids=True)[1]
        except ValueError:
            return None
    return rows
