"""Node-link JSON, as NetworkX, D3 and topohub write it."""

import warnings
from typing import Any

from byway._core.errors import InputError, show, show_all
from byway._graph.builder import GraphBuilder
from byway._graph.data import HOPS
from byway._io.files.open import TOPOHUB
from byway._io.files.options import Options
from byway._io.files.source import Source, parse_json
from byway._io.files.tables.sheet import Sheet
from byway._io.networks.tables.attributed import Attributed, Record


def read_node_link(source: Source) -> GraphBuilder:
    document = parse_json(source)
    nodes, links = _records(source, document, "nodes"), _records(source, document, "edges", "links")
    network = Attributed(
        source.name,
        lambda index: f"{source.name}, node {index}",
        lambda index: f"{source.name}, link {index}",
        nodes=nodes,
        links=links,
    )
    if source.name.startswith(TOPOHUB):
        network.prefer_names, network.usual_weight, network.units = True, "dist", {"dist": "km"}
    if links and not {"source", "target"} <= set(links[0]):
        raise InputError(
            f'{source.name}, link 0: its keys are {show_all(links[0])}; name its ends "source" and "target".'
        )
    network.tails, network.heads = ([link.pop(end, None) for link in links] for end in ("source", "target"))
    if any("id" in node for node in nodes):
        network.ids = [node.get("id") for node in nodes]
    elif all(isinstance(tail, int) for tail in network.tails):  # D3 refers to nodes by position
        network.ids = list(range(len(nodes)))
    else:
        network.ids = [node.get("name") for node in nodes]
    network.directed = document.get("directed")
    if not isinstance(network.directed, bool | None):
        raise InputError(f'{source.name}: "directed" is {show(network.directed)}; write true or false.')
    return network.builder(source.options)


def _records(source: Source, document: Any, *keys: str) -> list[Record]:
    found = [document[key] for key in keys if key in document] if isinstance(document, dict) else []
    if len(found) != 1 or not isinstance(found[0], list) or not all(isinstance(item, dict) for item in found[0]):
        raise InputError(
            f"{source.name} is not node-link JSON: it needs one list of objects named "
            f"{' or '.join(map(show, keys))}. For a table, give a list with an object for each row, or CSV."
        )
    return found[0]


def read_node_link_demand(source: Source) -> Sheet:
    """topohub keeps demand as {source id: {target id: amount}}, among the graph's attributes."""
    document = parse_json(source)
    try:
        demands = document["graph"]["demands"]
        with warnings.catch_warnings(action="ignore"):
            labels = read_node_link(Source(source.name, source.utf8, Options(weight=HOPS))).labels.values
        label_of = {str(node["id"]): label for node, label in zip(document["nodes"], labels, strict=True)}
        records = [
            {"source": label_of[start], "target": label_of[stop], "demand": amount}
            for start, amounts in demands.items()
            for stop, amount in amounts.items()
        ]
    except (LookupError, TypeError, AttributeError):
        records = []
    if not records:
        raise InputError(f"{source.name} holds no demand; give a table of source, target and demand.")
    return Sheet.of_records(source.name, records, lambda index: f"{source.name}, demand {index}", source.options)
