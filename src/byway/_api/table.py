"""A table of results, and the files it can be written to."""

import csv
import html
import io
import json
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO, Any, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from byway._api import layers
from byway._api.sites import Sites
from byway._errors import (
    InputError,
    NoSuchRowError,
    UnknownError,
    check_path,
    counted,
    printable,
    require,
    show,
    show_all,
)
from byway._graph.data import GraphData
from byway._graph.geo.places import credit_of, node_coordinates
from byway._graph.geo.points import Points
from byway._storage.atomic import replacing

LAYER_SUFFIXES = (".geojson", ".gpkg")
SUFFIXES = (".csv", ".json", ".parquet", *LAYER_SUFFIXES)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_SHOWN_ROWS = 10
Cells = Sequence[Any] | NDArray[Any]


class Table:
    """Named columns of equal length. `table["name"]` is a column, `table[0]` a row; iteration gives rows."""

    def __init__(self, _columns: Mapping[str, Cells], _summary: str = "", /) -> None:
        self._columns = dict(_columns)
        self._summary = _summary
        self._sites: Sites | None = None

    @property
    def columns(self) -> list[str]:
        return list(self._columns)

    def __len__(self) -> int:
        return len(next(iter(self._columns.values())))

    @overload
    def __getitem__(self, key: str) -> list[Any]: ...
    @overload
    def __getitem__(self, key: int) -> dict[str, Any]: ...
    @overload
    def __getitem__(self, key: slice) -> "Table": ...
    def __getitem__(self, key: str | int | slice) -> "list[Any] | dict[str, Any] | Table":
        if isinstance(key, slice):
            return self._part({name: cells[key] for name, cells in self._columns.items()}, key)
        if isinstance(key, int | np.integer):
            if not -len(self) <= key < len(self):
                raise NoSuchRowError(f"there is no row {key}; the table has {counted(len(self), 'row')}.")
            return next(iter(self[key : key + 1 or None]))
        if not isinstance(key, str) or key not in self._columns:
            raise UnknownError(f"there is no column {show(key)}; choose one of {show_all(self._columns)}.")
        cells = self._columns[key]
        return cells.tolist() if isinstance(cells, np.ndarray) else list(cells)

    def __contains__(self, column: object) -> bool:
        return column in self.columns

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self._columns, row, strict=True)) for row in self._rows())

    def _take(self, rows: list[int]) -> "Table":
        columns = self._columns.items()
        return self._part(
            {
                name: cells[rows] if isinstance(cells, np.ndarray) else [cells[row] for row in rows]
                for name, cells in columns
            },
            rows,
        )

    def _part(self, columns: Mapping[str, Cells], rows: slice | list[int]) -> "Table":
        part = Table(columns)
        part._sites = self._sites and self._sites.take(rows)
        return part

    def _rows(self) -> Iterator[tuple[Any, ...]]:
        for start in range(0, len(self), 1 << 16):
            piece = self[start : start + (1 << 16)]
            yield from zip(*(piece[name] for name in self._columns), strict=True)

    def to_pandas(self) -> Any:
        """A DataFrame. A column of labels with gaps holds objects, so that no label turns into a float."""
        pandas = require("pandas", "pandas", "to_pandas")
        return pandas.DataFrame(
            {
                name: cells
                if isinstance(cells, np.ndarray)
                else pandas.Series(cells, dtype=object if None in cells else None)
                for name, cells in self._columns.items()
            }
        )

    def to_geopandas(self) -> Any:
        """A GeoDataFrame of the rows' points or lines, with the input's own columns, in its coordinate system."""
        return layers.to_geopandas(*self._layer())

    def _layer(self) -> tuple[dict[str, NDArray[Any]], Sites]:
        if self._sites is None:
            raise InputError("this table's rows are not places, so it makes no layer; save it as .csv or .parquet.")
        node_coordinates(self._sites.data, "a layer")
        return layers.layer_columns(self._columns, self._sites), self._sites

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes CSV, JSON, Parquet, GeoJSON or GeoPackage, by the suffix.

        In CSV, text that a spreadsheet would run as a formula gets a leading apostrophe. In JSON and
        GeoJSON, an infinite number is null. A layer has the rows' shapes and the input's own columns.
        """
        suffix = check_suffix(check_path(path))
        with replacing(path) as file:
            if suffix == ".parquet":
                self._write_parquet(file)
                return
            if suffix == ".gpkg":
                layers.write_geopackage(*self._layer(), check_path(path), file)
                return
            # Excel reads a CSV file as UTF-8 only after a byte-order mark, which plain ASCII does not need.
            marked = suffix == ".csv" and not all(map(_is_ascii, self._columns.values()))
            text = io.TextIOWrapper(file, "utf-8-sig" if marked else "utf-8", "backslashreplace", newline="")
            if suffix == ".geojson":
                layers.write_geojson(*self._layer(), text)
            else:
                (write_csv if suffix == ".csv" else write_json)(self, text)
            text.detach()

    def _write_parquet(self, file: IO[bytes]) -> None:
        arrow = require("pyarrow", "parquet", "Parquet")
        columns = {name: _for_arrow(cells) for name, cells in self._columns.items()}
        about = {"attribution": table_credit(self)} if table_credit(self) else None
        require("pyarrow.parquet", "parquet", "Parquet").write_table(arrow.table(columns, metadata=about), file)

    def __repr__(self) -> str:
        return "\n".join(filter(None, [self._summary, as_text(self[:_SHOWN_ROWS]), self._rest(), table_credit(self)]))

    def _repr_html_(self) -> str:
        head = "".join(f"<th>{html.escape(name)}</th>" for name in self._columns)
        rows = (
            "".join(f"<td>{html.escape(show_cell(cell))}</td>" for cell in row) for row in self[:_SHOWN_ROWS]._rows()
        )
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        below = html.escape(" ".join(filter(None, [self._rest(), table_credit(self)])))
        return f"<p>{html.escape(self._summary)}</p>{table}<p>{below}</p>"

    def _rest(self) -> str:
        return f"... {len(self):,} rows in all" if len(self) > _SHOWN_ROWS else ""


_AnyTable = TypeVar("_AnyTable", bound=Table)


def on_map(
    table: _AnyTable,
    data: GraphData,
    *,
    nodes: Cells | None = None,
    links: Cells | None = None,
    backward: Cells | None = None,
    groups: Sequence[Any] | None = None,
    points: Points | None = None,
    pairs: tuple[Cells, Cells] | None = None,
) -> _AnyTable:
    """Tells a table what its rows are, by one number or entry per row.

    Kinds may mix: a row that is no node or no link has -1 there, and one that is no group of links has None.
    `backward` rows follow their link from head to tail. `pairs` are sources and targets, joined by straight lines.
    """
    first, second, sources, targets = (
        None if numbers is None else np.asarray(numbers, np.int64) for numbers in (nodes, links, *(pairs or [None] * 2))
    )
    turned = None if backward is None else np.asarray(backward, np.bool_)
    table._sites = Sites(data, first, second, turned, groups, points, sources, targets)
    return table


def table_credit(table: Table) -> str:
    return printable(credit_of(table._sites.data)) if table._sites else ""


def check_suffix(path: str) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: the suffix picks the format; end the name in one of {', '.join(SUFFIXES)}.")
    if suffix == ".parquet":
        require("pyarrow", "parquet", "Parquet")
    if suffix == ".gpkg":
        require("pyogrio", "gis", "GeoPackage")
    return suffix


def route_table(data: GraphData, answer: Mapping[str, Any]) -> Table:
    """One row per link of the "route" and "links" of an answer, as it is travelled. No route has no rows."""
    stops, links = answer["route"] or [], np.array(answer["links"] or [], np.int64)
    backward = data.tail[links] != np.array([data.labels.number(stop) for stop in stops[:-1]], np.int64)
    weights = np.where(backward, data.reverse_weight[links], data.weight[links])
    columns: dict[str, Cells] = {"link": links, "tail": stops[:-1], "head": stops[1:]}
    columns |= {"weight": data.scale.to_floats(weights), "distance": data.scale.to_floats(np.cumsum(weights))}
    if data.link_names:
        columns["link_id"] = [data.link_names[link] for link in links.tolist()]
    if (names := data.columns.role("name")) is not None:
        columns["name"] = names[links].tolist()
    return on_map(Table(columns), data, links=links, backward=backward)


def write_csv(table: Table, file: IO[str]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(table.columns)
    writer.writerows(map(_for_spreadsheet, row) for row in table._rows())


def write_json(table: Table, file: IO[str]) -> None:
    file.write("[")
    for number, row in enumerate(table):
        file.write(("," if number else "") + "\n" + to_json(row))
    file.write("\n]\n")


def to_json(value: Any) -> str:
    """Strict JSON, in which "cut off" is null."""
    return json.dumps(_finite(value), ensure_ascii=False, default=str)


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _for_spreadsheet(cell: Any) -> Any:
    if isinstance(cell, str):
        return ("'" + cell if cell.startswith(_FORMULA_STARTS) else cell).replace("\r", "\n")
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53 else cell


def _is_ascii(cells: Cells) -> bool:
    is_numeric = isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf"
    return is_numeric or all(cell.isascii() for cell in cells if isinstance(cell, str))


def _for_arrow(cells: Cells) -> Cells:
    """Labels that no one Arrow type holds become text."""
    if isinstance(cells, np.ndarray) or all(
        cell is None or (type(cell) is int and abs(cell) < 2**63) for cell in cells
    ):
        return cells
    return [None if cell is None else str(cell) for cell in cells]


def show_cell(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:,.0f}" if 1e9 <= abs(cell) < 1e21 else f"{cell:,.10g}"
    return "" if cell is None else printable(str(cell))


def as_text(table: Table) -> str:
    """Aligned for a terminal, with numbers to the right."""
    columns = []
    for name in table.columns:
        cells = table[name]
        texts = [name, *map(show_cell, cells)]
        width = max(map(len, texts))
        is_text = any(isinstance(cell, str) for cell in cells)
        columns.append([text.ljust(width) if is_text else text.rjust(width) for text in texts])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))
