"""Parquet files, through pyarrow, one column at a time."""

import io
from functools import cache
from typing import Any

from byway._core.errors import InputError, require
from byway._io.files.limits import check_size
from byway._io.files.source import Source, parsing
from byway._io.files.tables.parquet_pages import Page, check_schema, pages_of
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import Column, ValueColumn

_PANDAS_INDEX = "__index_level_0__"
_BATCH_BYTES = 128_000_000
_VALUE_BYTES, _LIST_BYTES = 8, 64
"""What a value counts as, and each list around it."""


def read_parquet(source: Source) -> Sheet:
    arrow, parquet = (require(name, "parquet", source.name) for name in ("pyarrow", "pyarrow.parquet"))
    with parsing(source, "Parquet file"):
        check_schema(source.data)
        metadata = parquet.ParquetFile(io.BytesIO(source.data)).metadata
        leaves = [metadata.schema.column(number) for number in range(metadata.num_columns)]
        pages = _checked_pages(source, metadata, leaves)
        # Text stays in its dictionary until its full size is known.
        coded = [
            leaf.path
            for leaf, own in zip(leaves, pages, strict=True)
            if leaf.physical_type == "BYTE_ARRAY" and any(page.is_dictionary for page in own)
        ]
        file = parquet.ParquetFile(io.BytesIO(source.data), read_dictionary=coded)
        names = file.schema_arrow.names
    # A value that shares a prefix with the one before it can be as long as its whole page.
    longest = max((page.size for own in pages for page in own if page.shares_prefixes), default=0)
    batch_rows = max(_BATCH_BYTES // longest if longest else metadata.num_rows, 1)
    decoded = 0

    def column(index: int) -> Column:
        nonlocal decoded
        with parsing(source, "Parquet file"):
            chunks = []
            for group in range(metadata.num_row_groups):
                for batch in file.iter_batches(batch_rows, [group], [names[index]], use_threads=False):
                    chunks.append(batch.column(0))
                    decoded += _decoded_size(chunks[-1])
                    check_size(source.name, decoded, len(source.data))
            values = arrow.chunked_array(chunks, file.schema_arrow.types[index])
            if len(values) != metadata.num_rows:
                raise ValueError(f"a column has {len(values):,} rows of {metadata.num_rows:,}")
            if str(values.type).startswith("dictionary"):
                values = values.cast(values.type.value_type)
            is_plain = not values.null_count and str(values.type).startswith(("int", "uint", "float", "double"))
            return ValueColumn(values.to_numpy() if is_plain else values.to_pylist(), source.options.decimal_mark)

    shown = ["" if name == _PANDAS_INDEX else name for name in names]
    return Sheet(source.name, shown, cache(column), lambda row: f"{source.name}, row {row + 1}")


def _checked_pages(source: Source, metadata: Any, leaves: list[Any]) -> list[list[Page]]:
    """Of each column of plain values."""
    pages: list[list[Page]] = [[] for _ in leaves]
    unread = len(source.data)
    for group in map(metadata.row_group, range(metadata.num_row_groups)):
        for number, own in enumerate(pages):
            chunk = group.column(number)
            if chunk.file_path:
                raise InputError(f"{source.name} keeps its rows in other files; give one file that holds them all.")
            unread -= chunk.total_compressed_size
            if chunk.total_compressed_size < 0 or unread < 0:
                raise ValueError("its columns overlap")
            own.extend(pages_of(source.data, chunk))
    sizes = [_VALUE_BYTES * metadata.num_rows, sum(page.size for own in pages for page in own)]
    for leaf, own in zip(leaves, pages, strict=True):
        each = max(leaf.length, _VALUE_BYTES) + _LIST_BYTES * leaf.max_repetition_level
        sizes.append(each * sum(page.values for page in own))
        if leaf.max_repetition_level:  # a batch of one row may hold them all
            sizes.append(sum(page.size * page.values for page in own if page.shares_prefixes))
    check_size(source.name, max(sizes), len(source.data))
    return pages


def _decoded_size(array: Any) -> int:
    kind = str(array.type)
    if kind.startswith("dictionary") and str(array.type.value_type).endswith(("string", "binary")):
        lengths = require("pyarrow.compute", "parquet", "Parquet").binary_length(array.dictionary)
        return int(lengths.take(array.indices).sum().as_py() or 0)
    if kind.startswith("struct"):
        return sum(map(_decoded_size, array.flatten()))
    return _decoded_size(array.values) if hasattr(array, "values") else int(array.nbytes)
