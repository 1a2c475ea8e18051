"""A table goes to other libraries."""

import polars
import pyarrow

import byway


def test_a_table_is_an_arrow_stream():
    graph = byway.Graph.from_edges(["a", "b", "a", "c"], ["b", "c", "c", 4], [1, 1, 2.5, 1], directed=False)
    for table in (
        byway.rank(graph),
        byway.detours(graph),
        byway.impact(graph, without_links=[0]),
        byway.rank(graph)[:0],
    ):
        for rows in (pyarrow.table(table).to_pylist(), polars.DataFrame(table).to_dicts()):
            assert [{name: str(cell) for name, cell in row.items()} for row in rows] == [
                {name: str(cell) for name, cell in row.items()} for row in table
            ]
    assert polars.DataFrame(byway.detours(graph))["detour"].to_list() == [3.5, 3.5, 2, float("inf")]
