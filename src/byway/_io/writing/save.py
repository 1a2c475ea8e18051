"""Saving a table in the format that its file's suffix names."""

import io
from pathlib import Path

from byway._core.errors import (
    InputError,
    require,
)
from byway._core.storage.atomic import replacing
from byway._io.writing import layers
from byway._io.writing.features import Features
from byway._io.writing.tables import Columns, is_ascii, to_arrow, write_csv, write_json

LAYER_SUFFIXES = (".geojson", ".gpkg")
SUFFIXES = (".csv", ".json", ".parquet", *LAYER_SUFFIXES)


def check_suffix(path: str) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: the suffix picks the format; end the name in one of {', '.join(SUFFIXES)}.")
    if suffix == ".gpkg":
        require("pyogrio", "gis", "GeoPackage")
    return suffix


def save_table(columns: Columns, features: Features | None, path: str) -> None:
    suffix = check_suffix(path)
    with replacing(path) as file:
        if suffix == ".parquet":
            from pyarrow import parquet

            parquet.write_table(to_arrow(columns, features.credit if features else ""), file)
            return
        if suffix == ".gpkg":
            layers.write_geopackage(*layers.as_layer(columns, features), path, file)
            return
        # Excel reads a CSV file as UTF-8 only after a byte-order mark, which plain ASCII does not need.
        marked = suffix == ".csv" and not all(map(is_ascii, columns.values()))
        text = io.TextIOWrapper(file, "utf-8-sig" if marked else "utf-8", "backslashreplace", newline="")
        if suffix == ".geojson":
            layers.write_geojson(*layers.as_layer(columns, features), text)
        else:
            (write_csv if suffix == ".csv" else write_json)(columns, text)
        text.detach()
