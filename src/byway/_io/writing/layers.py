"""A result table as a layer: GeoJSON, GeoPackage, or a GeoDataFrame."""

import json
import math
import shutil
import tempfile
import warnings
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from byway._core.errors import FileError, InputError, notify, require, show
from byway._graph.columns import is_missing
from byway._graph.geo.crs import LON_LAT, system_of, transform
from byway._graph.geo.geography import Shapes
from byway._graph.geo.places import credit_of, file_crs, node_coordinates, node_crs
from byway._io.writing.antimeridian import cut_at_180, within_180
from byway._io.writing.existing_geopackage import adding_layer, unfinished
from byway._io.writing.features import Features, Figures

_OWN = "_input"
"""Ends the name of a user's column that a result's column has taken."""


def as_layer(results: Mapping[str, Any], features: Features | None) -> tuple[dict[str, NDArray[Any]], Features]:
    if features is None:
        raise InputError("this table's rows are not places, so it makes no layer; save it as .csv or .parquet.")
    node_coordinates(features.data, "a layer")
    return _layer_columns(results, features), features


def _layer_columns(results: Mapping[str, Any], features: Features) -> dict[str, NDArray[Any]]:
    """The results, then the user's own columns. A GeoPackage takes names that differ only in case for one."""
    columns: dict[str, NDArray[Any]] = {}
    for name, cells in [*results.items(), *features.own_columns().items()]:
        values = _uniform(cells)
        taken = {other.casefold() for other in columns}
        if name.casefold() == "fid" and (values.dtype.kind not in "iu" or len(np.unique(values)) < len(values)):
            taken.add("fid")  # whoever saves the layer again would have GDAL take it for a key, and fail
        if name not in columns or _texts(columns[name]) != _texts(values):
            columns[_unused(name, taken, _OWN)] = values
    return columns


def _unused(name: str, taken: Collection[str], ending: str) -> str:
    while name.casefold() in taken:
        name += ending
    return name


def _uniform(cells: Any) -> NDArray[Any]:
    """A column of one type. Integers with gaps stay objects, and labels that no one type holds become text."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf":
        return cells
    values = [cell.item() if isinstance(cell, np.generic) else cell for cell in cells]
    values = [None if is_missing(value) else value for value in values]
    kinds = set(map(type, values)) - {type(None)}
    if (
        float in kinds
        and kinds <= {int, float}
        and all(type(value) is not int or abs(value) <= 2**53 for value in values)
    ):
        return np.array(values, np.float64)
    if kinds in ({int}, {bool}) and all(value is None or abs(value) < 2**63 for value in values):
        return np.array(values, object if None in values else None)
    return np.array([None if value is None else str(value) for value in values], object)


def _texts(values: NDArray[Any]) -> list[str]:
    return ["" if is_missing(value) else str(value).removesuffix(".0") for value in values.tolist()]


def _figures(features: Features, count: int, crs: str) -> Figures:
    figures = features.figures(count)
    points = transform(figures.parts.points, node_crs(features.data), crs)
    figures = figures._replace(parts=Shapes(points, figures.parts.first))
    return cut_at_180(figures) if crs == LON_LAT or (crs and system_of(crs).is_geographic) else figures


def write_geojson(columns: Mapping[str, NDArray[Any]], features: Features, file: IO[str]) -> None:
    """Needs no extra, unless the nodes are in a projected system: GeoJSON is in longitude and latitude."""
    crs = LON_LAT if node_crs(features.data) else ""
    if not crs:
        notify(
            f"{features.data.name}: x and y are in no known system, and were written as they are; set it in the GIS."
        )
    credit = credit_of(features.data)
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), allow_nan=False).encode
    about = f'"description":{encode(credit)},"attribution":{encode(credit)},' if credit else ""
    file.write(f'{{"type":"FeatureCollection",{about}"features":[')
    figures = _figures(features, len(next(iter(columns.values()))), crs)
    geometries = _geojson_geometries(within_180(figures) if crs else figures)
    for row, (geometry, *cells) in enumerate(zip(geometries, *map(_json_cells, columns.values()), strict=True)):
        feature = {"type": "Feature", "properties": dict(zip(columns, cells, strict=True)), "geometry": geometry}
        file.write(("," if row else "") + "\n" + encode(feature))
    file.write("\n]}\n")


def _json_cells(values: NDArray[Any]) -> list[Any]:
    cells: list[Any] = values.tolist()
    return [cell if math.isfinite(cell) else None for cell in cells] if values.dtype.kind == "f" else cells


def _geojson_geometries(figures: Figures) -> Iterator[dict[str, Any] | None]:
    points, first = figures.parts.points, figures.parts.first.tolist()
    starts = figures.rows.searchsorted(np.arange(len(figures.grouped) + 1)).tolist()
    for row, grouped in enumerate(figures.grouped.tolist()):
        parts = [points[first[part] : first[part + 1]].tolist() for part in range(starts[row], starts[row + 1])]
        if not parts:
            yield None
        elif grouped:
            yield {"type": "MultiLineString", "coordinates": parts}
        elif len(parts[0]) == 1:
            yield {"type": "Point", "coordinates": parts[0][0]}
        else:
            yield {"type": "LineString", "coordinates": parts[0]}


def _geometries(features: Features, count: int, purpose: str) -> NDArray[Any]:
    """For shapely, in the system of the user's file."""
    shapely = require("shapely", "gis", purpose)
    parts, rows, grouped = _figures(features, count, file_crs(features.data))
    drawn, geometries = np.empty(len(parts), object), np.empty(count, object)
    lone, owners = parts.sizes == 1, parts.owners
    drawn[lone] = shapely.points(parts.points[parts.first[:-1][lone]])
    if not lone.all():
        shapely.linestrings(parts.points[~lone[owners]], indices=owners[~lone[owners]], out=drawn)
    members = grouped[rows]
    geometries[rows[~members]] = drawn[~members]
    if members.any():
        shapely.multilinestrings(drawn[members], indices=rows[members], out=geometries)
    return geometries


def to_geopandas(columns: Mapping[str, NDArray[Any]], features: Features) -> Any:
    geopandas = require("geopandas", "geopandas", "to_geopandas")
    cells = {_unused(name, ["geometry"], _OWN): values for name, values in columns.items()}
    geometries = _geometries(features, len(next(iter(columns.values()))), "to_geopandas")
    frame = geopandas.GeoDataFrame(cells, geometry=geometries, crs=file_crs(features.data) or None)
    if credit := credit_of(features.data):
        frame.attrs["attribution"] = credit
    return frame


def write_geopackage(columns: Mapping[str, NDArray[Any]], features: Features, path: str, file: IO[bytes]) -> None:
    """The layer is named after the file. Other layers in a GeoPackage of that name are kept."""
    pyogrio, shapely = (require(name, "gis", "GeoPackage") for name in ("pyogrio", "shapely"))
    geometries = _geometries(features, len(next(iter(columns.values()))), "GeoPackage")
    kinds = {geometry.geom_type for geometry in geometries if geometry is not None}
    fields = [_field(values) for values in columns.values()]
    taken, credit = [name.casefold() for name in columns], credit_of(features.data)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        draft = Path(folder, "layer.gpkg")
        with adding_layer(path, draft, _layer_name(path)) as layer:
            try:
                pyogrio.raw.write(
                    str(draft),
                    shapely.to_wkb(geometries),
                    [values for values, _ in fields],
                    list(columns),
                    field_mask=[gaps for _, gaps in fields],
                    layer=layer,
                    driver="GPKG",
                    geometry_type=kinds.pop() if len(kinds) == 1 else "Unknown",
                    crs=file_crs(features.data) or None,
                    layer_metadata={"attribution": credit} if credit else None,
                    dataset_options={"VERSION": "1.2"},  # an older QGIS warns of a newer one
                    layer_options={
                        "FID": _unused("fid", taken, "_"),
                        "GEOMETRY_NAME": _unused("geom", taken, "_"),
                        "DESCRIPTION": credit,
                    },
                )
            except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
                raise unfinished(path, draft, str(error)) from error
            except UnicodeError as error:
                raise FileError(
                    f"{path}: GDAL cannot write it ({show(str(error))}); write .geojson instead."
                ) from error
        with draft.open("rb") as written:
            shutil.copyfileobj(written, file)


def _layer_name(path: str) -> str:
    """GeoPackage keeps some beginnings for itself."""
    name = Path(path).stem.encode(errors="replace").decode()
    return (
        name if name[:1].isalnum() and not name.lower().startswith(("gpkg", "sqlite_", "rtree_")) else f"layer {name}"
    )


def _field(values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.bool_] | None]:
    """The values, and the gaps among integers or booleans."""
    present = next((value for value in values if value is not None), "") if values.dtype == object else ""
    if isinstance(present, str):
        return values, None
    gaps = np.array([value is None for value in values])
    return np.where(gaps, 0, values).astype(type(present)), gaps
