"""Parquet files, through pyarrow, one column at a time."""

import io
from functools import cache
from typing import Any

from byway._errors import require
from byway._files.source import Source, check_size, parsing
from byway._files.tables.sheet import Sheet
from byway._files.text.columns import Column, ValueColumn

_PANDAS_INDEX = "__index_level_0__"


def read_parquet(source: Source) -> Sheet:
    parquet = require("pyarrow.parquet", "parquet", source.name)
    with parsing(source, "Parquet file"):
        metadata = parquet.ParquetFile(io.BytesIO(source.data)).metadata
        groups = [metadata.row_group(number) for number in range(metadata.num_row_groups)]
        chunks = [group.column(number) for group in groups for number in range(group.num_columns)]
        values = sum(
            c.num_values * max(metadata.schema.column(k % metadata.num_columns).length, 8) for k, c in enumerate(chunks)
        )
        check_size(source.name, sum(group.total_byte_size for group in groups), len(source.data))
        check_size(source.name, max(8 * metadata.num_rows, values // max(metadata.num_columns, 1)), len(source.data))
        # Text stays in its dictionary until its full size is known.
        coded = {c.path_in_schema for c in chunks if c.physical_type == "BYTE_ARRAY" and c.has_dictionary_page}
        file = parquet.ParquetFile(io.BytesIO(source.data), read_dictionary=list(coded))
        names = file.schema_arrow.names

    def column(index: int) -> Column:
        with parsing(source, "Parquet file"):
            values = file.read([names[index]], use_threads=False).column(0)
            check_size(source.name, sum(map(_decoded_size, values.chunks)), len(source.data))
            if str(values.type).startswith("dictionary"):
                values = values.cast(values.type.value_type)
            is_plain = not values.null_count and str(values.type).startswith(("int", "uint", "float", "double"))
            return ValueColumn(values.to_numpy() if is_plain else values.to_pylist(), source.options.decimal_mark)

    shown = ["" if name == _PANDAS_INDEX else name for name in names]
    return Sheet(source.name, shown, cache(column), lambda row: f"{source.name}, row {row + 1}")


def _decoded_size(array: Any) -> int:
    kind = str(array.type)
    if kind.startswith("dictionary") and str(array.type.value_type).endswith(("string", "binary")):
        lengths = require("pyarrow.compute", "parquet", "Parquet").binary_length(array.dictionary)
        return int(lengths.take(array.indices).sum().as_py() or 0)
    if kind.startswith("struct"):
        return sum(map(_decoded_size, array.flatten()))
    return _decoded_size(array.values) if hasattr(array, "values") else int(array.nbytes)
