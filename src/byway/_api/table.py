"""The table of results that users hold."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, overload

import numpy as np

from byway._core.errors import (
    NoSuchRowError,
    UnknownError,
    check_path,
    counted,
    require,
    show,
    show_all,
)
from byway._core.storage.inputs import inputs_so_far, refuse_input
from byway._graph.data import GraphData
from byway._io.writing.fitting import fitted, plain_column, show_cell
from byway._io.writing.tables import Cells, Columns, as_list, rows_of, to_arrow

if TYPE_CHECKING:
    from byway._graph.geo.points import Points

_SHOWN_ROWS = 10


class Table:
    """Named columns of equal length. `table["name"]` is a column, `table[0]` a row; iteration gives rows."""

    def __init__(self, _columns: Mapping[str, Cells], _summary: str = "", /) -> None:
        from byway._io.writing.features import Features

        self._columns = dict(_columns)
        self._summary = _summary
        self._features: Features | None = None
        self._inputs = inputs_so_far()

    @property
    def columns(self) -> list[str]:
        """Their names, in order."""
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
        return as_list(self._columns[key])

    def __contains__(self, column: object) -> bool:
        return column in self.columns

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self._columns, row, strict=True)) for row in rows_of(self._columns))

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
        part._features, part._inputs = self._features and self._features.take(rows), self._inputs
        return part

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """Arrow's stream interface, by which Polars, DuckDB and pyarrow take a table."""
        return to_arrow(self._columns, table_credit(self)).__arrow_c_stream__(requested_schema)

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
        from byway._io.writing import layers

        return layers.to_geopandas(*layers.as_layer(self._columns, self._features))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes CSV, JSON, Parquet, GeoJSON or GeoPackage, by the suffix.

        In CSV, text that a spreadsheet would run as a formula gets a leading apostrophe. In JSON and
        GeoJSON, an infinite number is null. A layer has the rows' shapes and the input's own columns.
        A file that the table or its graph was read from is never replaced.
        """
        from byway._io.writing.save import save_table

        refuse_input(check_path(path), self._inputs)
        save_table(self._columns, self._features, check_path(path))

    def __repr__(self) -> str:
        return "\n".join(
            filter(None, [self._summary, table_text(self[:_SHOWN_ROWS]), self._rest(), table_credit(self)])
        )

    def _repr_html_(self) -> str:
        import html

        head = "".join(f"<th>{html.escape(name)}</th>" for name in self._columns)
        rows = (
            "".join(f"<td>{html.escape(show_cell(cell))}</td>" for cell in row)
            for row in rows_of(self[:_SHOWN_ROWS]._columns)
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
    points: "Points | None" = None,
    pairs: tuple[Cells, Cells] | None = None,
) -> _AnyTable:
    """Tells a table what its rows are, by one number or entry per row.

    Kinds may mix: a row that is no node or no link has -1 there, and one that is no group of links has None.
    `backward` rows follow their link from head to tail. `pairs` are sources and targets, joined by straight lines.
    """
    from byway._io.writing.features import Features

    first, second, sources, targets = (
        None if numbers is None else np.asarray(numbers, np.int64) for numbers in (nodes, links, *(pairs or [None] * 2))
    )
    turned = None if backward is None else np.asarray(backward, np.bool_)
    table._features = Features(data, first, second, turned, groups, points, sources, targets)
    table._inputs |= data.files
    return table


def columns_of(table: Table) -> Columns:
    return table._columns


def summary_of(table: Table) -> str:
    return table._summary


def data_behind(table: Table) -> GraphData:
    assert table._features is not None
    return table._features.data


def table_text(table: Table) -> str:
    return fitted([plain_column(name, table[name]) for name in table.columns])[0] or "  ".join(table.columns)


def table_credit(table: Table) -> str:
    return table._features.credit if table._features else ""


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
