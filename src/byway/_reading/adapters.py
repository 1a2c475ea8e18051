"""Graphs that are already in memory. The libraries that they come from are never imported."""

from typing import Any

import numpy as np

from byway._errors import ArgumentTypeError, InputError, show_type
from byway._graph.data import HOPS
from byway._graph.draft import Draft
from byway._graph.labels import Labels
from byway._reading.options import Options
from byway._reading.tables.attributed import Attributed
from byway._reading.tables.edge_table import finish_edge_table
from byway._reading.tables.nodes import is_lon_lat
from byway._reading.tables.opening import frame_sheet
from byway._reading.tables.slips import check_ids

AUTO = "auto"


def _need(value: object, attribute: str, expected: str) -> None:
    if not hasattr(value, attribute):
        raise ArgumentTypeError(f"expected {expected}, not an object {show_type(value)}.")


def _weight_options(weight: str | None) -> Options:
    return Options(weight=HOPS if weight is None else None if weight == AUTO else weight)


def from_networkx(graph: Any, weight: str | None) -> Draft:
    _need(graph, "is_multigraph", "a NetworkX graph")
    edges = list(graph.edges(data=True))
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
    network.directed, network.geographic = graph.is_directed(), is_lon_lat(str(graph.graph.get("crs", "")))
    if edges and {"osmid", "length"} <= set(edges[0][2]):
        network.follow_osmnx()
    return network.draft_as_given(_weight_options(weight))


def from_igraph(graph: Any, weight: str | None) -> Draft:
    _need(graph, "get_edgelist", "an igraph Graph")
    names = graph.vs["name"] if "name" in graph.vs.attributes() else []
    named = None not in names and len(set(map(repr, names))) == graph.vcount()
    ids, edges = names if named else list(range(graph.vcount())), graph.get_edgelist()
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
    return network.draft_as_given(_weight_options(weight))


def from_scipy(matrix: Any, directed: bool, nodes: Any) -> Draft:
    _need(matrix, "tocoo", "a SciPy sparse array, in which a zero weight differs from no link")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix has the shape {matrix.shape}; give a square one.")
    entries = matrix.tocoo()
    tail, head, weights = entries.row.astype(np.int32), entries.col.astype(np.int32), entries.data
    if not directed:  # two entries that mirror each other are one link
        upper = {
            entry for entry in zip(tail.tolist(), head.tolist(), weights.tolist(), strict=True) if entry[0] < entry[1]
        }
        keep = [entry not in upper for entry in zip(head.tolist(), tail.tolist(), weights.tolist(), strict=True)]
        tail, head, weights = tail[keep], head[keep], weights[keep]
    labels = Labels(range(matrix.shape[0])) if nodes is None else Draft.of_ends([], [], nodes).labels
    if len(labels) != matrix.shape[0]:
        raise InputError(
            f"the matrix has {matrix.shape[0]:,} rows, but there are {len(labels):,} nodes; give one for each."
        )
    return Draft(labels, tail, head, lambda link: f"entry ({tail[link]}, {head[link]})", weights, two_way=not directed)


def from_table(table: Any, options: Options) -> Draft:
    sheet = frame_sheet(table, "the table")
    ends = sheet.ends(options)
    tails, heads = (sheet.column(end).raw() for end in ends)
    draft = finish_edge_table(Draft.of_ends(tails, heads, place=sheet.place), sheet, ends, options)
    check_ids(draft)
    return draft
