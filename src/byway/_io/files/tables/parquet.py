"""Parquet files, which pyarrow decodes in the process of `isolation`."""

import json
from functools import cache
from typing import Any

from byway._core.errors import InputError
from byway._io.files.isolation import isolated
from byway._io.files.limits import check_size
from byway._io.files.source import Source, parsing
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import Column, ValueColumn

_PANDAS_INDEX = "__index_level_0__"
_MAX_DEPTH = 16
_VALUE_BYTES, _NEST_BYTES = 8, 64
"""What Python takes for a value, and for each list or record."""


def read_parquet(source: Source) -> Sheet:
    with parsing(source, "Parquet file"):
        table = isolated("pyarrow.parquet", len(source.data), _decoded, source.name, source.data)

    def column(index: int) -> Column:
        with parsing(source, "Parquet file"):
            values = table.column(index)
            is_plain = not values.null_count and str(values.type).startswith(("int", "uint", "float", "double"))
            return ValueColumn(values.to_numpy() if is_plain else values.to_pylist(), source.options.decimal_mark)

    names = ["" if name == _PANDAS_INDEX else name for name in table.column_names]
    return Sheet(source.name, names, cache(column), lambda row: f"{source.name}, row {row + 1}")


def geoparquet_column(source: Source) -> tuple[str, dict[str, Any]] | None:
    """The name of the shapes, and what GeoParquet says of them, or else Parquet's own types."""
    with parsing(source, "GeoParquet file"):
        return isolated("pyarrow.parquet", len(source.data), _described, source.data)


def _described(data: bytes) -> tuple[str, dict[str, Any]] | None:
    file = _opened(data)
    metadata = file.metadata.metadata or {}
    if metadata.get(b"geo"):
        about = json.loads(metadata[b"geo"])
        return about["primary_column"], dict(about["columns"][about["primary_column"]])
    for column in map(file.schema.column, range(file.metadata.num_columns)):
        if str(column.logical_type).startswith(("Geometry", "Geography")):
            crs = json.loads(column.logical_type.to_json()).get("crs") or "OGC:CRS84"
            form, _, rest = crs.partition(":")
            crs = metadata[rest.encode()].decode() if form == "projjson" else f"EPSG:{rest}" if form == "srid" else crs
            return column.path, {"crs": None if crs == "EPSG:0" else crs}
    return None


def _opened(data: bytes) -> Any:
    import pyarrow.parquet

    return pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))


def _decoded(name: str, data: bytes) -> Any:
    file = _opened(data)
    groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
    if any(group.column(number).file_path for group in groups for number in range(group.num_columns)):
        raise InputError(f"{name} keeps its rows in other files; give one file that holds them all.")
    table = file.read(use_threads=False)
    table.validate(full=True)
    if len(table) != file.metadata.num_rows:
        raise ValueError(f"it has {len(table):,} rows of {file.metadata.num_rows:,}")
    sizes = [sum(map(_size_in_python, column.chunks)) for column in table.columns]
    check_size(name, max([*sizes, sum(sizes) // _VALUE_BYTES]), len(data))  # many columns may be nearly empty
    return table


def _size_in_python(array: Any, depth: int = 0) -> int:
    if depth > _MAX_DEPTH:
        raise ValueError(f"its columns are nested more than {_MAX_DEPTH} deep")
    array = getattr(array, "storage", array)
    array = array.dictionary_decode() if hasattr(array, "dictionary") else array
    size = _VALUE_BYTES * len(array)
    if not array.type.num_fields:
        return int(max(size, array.nbytes))
    parts = [array.values] if hasattr(array, "values") else map(array.field, range(array.type.num_fields))
    return int(
        size + _NEST_BYTES * (len(array) - array.null_count) + sum(_size_in_python(own, depth + 1) for own in parts)
    )
