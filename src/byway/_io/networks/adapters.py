"""Graphs that are already in memory. The libraries that they come from are never imported."""

from functools import partial
from typing import Any

import numpy as np

from byway._core.errors import ArgumentTypeError, InputError, remark, show_type
from byway._graph.builder import GraphBuilder
from byway._graph.labels import Labels, typed_integer
from byway._io.files.options import Options
from byway._io.files.tables.margins import without_margins
from byway._io.files.tables.matrix import Matrix, find_matrix
from byway._io.files.tables.opening import frame_matrix, frame_sheet
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import as_text
from byway._io.networks.lines.network import read_table_or_lines
from byway._io.networks.lines.twins import merge_twins, refuse_keep_twins
from byway._io.networks.tables.attributed import Attributed
from byway._io.networks.tables.ends import clean_ends
from byway._io.networks.tables.matrix_links import matrix_draft, read_matrix
from byway._io.networks.tables.meaning import Known, read_columns
from byway._io.networks.tables.object_ends import builder_of_objects
from byway._io.networks.tables.plausibility import check_ids
from byway._io.networks.tables.point_ends import read_point_ends

AUTO = "auto"


def _need(value: object, attribute: str, expected: str) -> None:
    if not hasattr(value, attribute):
        raise ArgumentTypeError(f"expected {expected}, not an object {show_type(value)}.")


def _options(weight: str | None, reverse_weight: str | None, ignored: Any) -> Options:
    chosen = None if weight == AUTO else weight
    return Options(chosen, reverse_weight=reverse_weight, ignore_columns=ignored, counts_hops=weight is None)


def from_networkx(graph: Any, weight: str | None, reverse_weight: str | None, ignored: Any) -> GraphBuilder:
    _need(graph, "is_multigraph", "a NetworkX graph")
    if graph.is_multigraph():
        edges = [(tail, head, {"key": key, **own}) for tail, head, key, own in graph.edges(keys=True, data=True)]
    else:
        edges = [(tail, head, dict(own)) for tail, head, own in graph.edges(data=True)]
    network = Attributed(
        "the NetworkX graph",
        "node {}".format,
        lambda index: f"link {index} {edges[index][:2]}",
        list(graph.nodes),
        [attributes for _, attributes in graph.nodes(data=True)],
        [tail for tail, _, _ in edges],
        [head for _, head, _ in edges],
        [attributes for _, _, attributes in edges],
    )
    network.directed, network.crs = graph.is_directed(), str(graph.graph.get("crs", ""))
    if edges and {"osmid", "length"} <= set(edges[0][2]):
        network.follow_osmnx()
    return network.draft_as_given(_options(weight, reverse_weight, ignored))


def from_igraph(graph: Any, weight: str | None, reverse_weight: str | None, ignored: Any) -> GraphBuilder:
    _need(graph, "get_edgelist", "an igraph Graph")
    ids, edges = _igraph_ids(graph), graph.get_edgelist()
    network = Attributed(
        "the igraph graph",
        "node {}".format,
        "link {}".format,
        ids,
        [vertex.attributes() for vertex in graph.vs],
        [ids[tail] for tail, _ in edges],
        [ids[head] for _, head in edges],
        [edge.attributes() for edge in graph.es],
        directed=graph.is_directed(),
    )
    return network.draft_as_given(_options(weight, reverse_weight, ignored))


def _igraph_ids(graph: Any) -> list[Any]:
    """The names; or the ids that the graph came with, if an index could be mistaken for one; or the indices."""
    indices = list(range(graph.vcount()))
    for attribute in (name for name in ("name", "_nx_name", "id") if name in graph.vs.attributes()):
        ids = graph.vs[attribute]
        if None in ids or len(set(map(repr, ids))) < len(ids):
            continue
        if attribute == "name":
            return list(ids)
        numbers = [typed_integer(as_text(own)) for own in ids]
        if numbers != indices and not set(numbers).isdisjoint(indices):
            remark("ids", f'the attribute "{attribute}", not the index')
            return list(ids if None in numbers or attribute == "_nx_name" else numbers)
    return indices


def from_scipy(matrix: Any, directed: bool, nodes: Any) -> GraphBuilder:
    _need(matrix, "tocoo", "a SciPy sparse array (for a dense one, use Graph.from_matrix)")
    labels = _row_labels(matrix.shape, nodes)
    entries = matrix.tocoo()
    tail, head, weights = entries.row.astype(np.int32), entries.col.astype(np.int32), entries.data
    if getattr(matrix, "format", "") == "bsr" and matrix.blocksize != (1, 1) and not weights.all():  # padding
        tail, head, weights = (part[weights != 0] for part in (tail, head, weights))
    if not directed:  # two entries that mirror each other are one link
        upper = {
            entry for entry in zip(tail.tolist(), head.tolist(), weights.tolist(), strict=True) if entry[0] < entry[1]
        }
        keep = [entry not in upper for entry in zip(head.tolist(), tail.tolist(), weights.tolist(), strict=True)]
        tail, head, weights = tail[keep], head[keep], weights[keep]
    return GraphBuilder(
        labels, tail, head, lambda link: f"entry ({tail[link]}, {head[link]})", weights, two_way=not directed
    )


def from_matrix(matrix: Any, directed: bool | None, nodes: Any) -> GraphBuilder:
    if hasattr(matrix, "tocoo"):
        raise ArgumentTypeError("the matrix is sparse, so its zeros may be links; use Graph.from_scipy.")
    if hasattr(matrix, "iloc") and nodes is None and set(matrix.index) == set(matrix.columns):
        nodes, matrix = matrix.index, matrix[matrix.index]
    try:
        values: Any = np.ma.asarray(matrix)
        if values.dtype.kind not in "iu" or np.ma.is_masked(values):
            values = (
                values.astype(str if values.dtype == np.float32 else values.dtype).astype(np.float64).filled(np.nan)
            )
    except (TypeError, ValueError):
        raise ArgumentTypeError(f"the matrix is {show_type(matrix)}; give a square array of numbers.") from None
    labels = _row_labels(values.shape, nodes).values
    return matrix_draft(
        Matrix("the matrix", np.asarray(values), "row {}".format, labels, labels), Options(directed=directed)
    )


def _row_labels(shape: tuple[int, ...], nodes: Any) -> Labels:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"the matrix has the shape {shape}; give a square one.")
    labels = Labels(range(shape[0])) if nodes is None else GraphBuilder.of_ends([], [], nodes).labels
    if len(labels) != shape[0]:
        raise InputError(f"the matrix has {shape[0]:,} rows, but there are {len(labels):,} nodes; give one for each.")
    return labels


def from_table(table: Any, options: Options) -> GraphBuilder:
    sheet = frame_sheet(table, "the table", options.decimal_mark)
    if not options.names_columns and (matrix := frame_matrix(table, sheet, find_matrix)):
        refuse_keep_twins(sheet.title, options)
        are_typed = hasattr(table, "iloc") and list(matrix.rows or [None])[:1] == list(table.index[:1])
        return (matrix_draft if are_typed else read_matrix)(matrix, options)
    return merge_twins(read_table_or_lines(sheet, options, table, partial(_from_sheet, options=options)), options)


def _from_sheet(sheet: Sheet, options: Options, known: Known | None = None) -> GraphBuilder:
    if (placed := read_point_ends(sheet, options, known or Known())) is not None:
        return placed
    ends = sheet.ends(options)
    sheet = without_margins(sheet, ends)
    tails, heads = (sheet.column(end).raw() for end in ends)
    builder = builder_of_objects(sheet, ends) or GraphBuilder.of_ends(tails, heads, place=sheet.place)
    clean_ends(builder, sheet, ends, are_typed=True)
    read_columns(builder, sheet, options, ends, known or Known())
    check_ids(builder)
    return builder
