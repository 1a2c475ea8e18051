"""A graph's sections in an index file: plain arrays and JSON, never a pickle."""

import json
from collections.abc import Hashable
from typing import Any

import numpy as np

from byway._errors import InputError, show, show_type
from byway._graph.data import GraphData
from byway._graph.labels import Labels
from byway._graph.weights import CLOSED, MAX_DECIMALS, MAX_TOTAL, Scale
from byway._storage.container import Container, ContainerWriter

_ARRAYS = {
    "tail": "<i4",
    "head": "<i4",
    "weight": "<i8",
    "two_way": "?",
    "transit": "?",
    "coordinates": "<f8",
}


def write_graph(writer: ContainerWriter, data: GraphData) -> None:
    description = {
        "labels": [_encode(label) for label in data.labels.values],
        "node_names": data.labels.names,
        "link_names": data.link_names,
        "decimals": data.scale.decimals,
        "name": data.name,
        "weight_name": data.weight_name,
        "geographic": data.geographic,
    }
    writer.add("graph", [json.dumps(description, sort_keys=True).encode()])
    for name, dtype in _ARRAYS.items():
        array = getattr(data, name)
        writer.add(f"graph {name}", [] if array is None else [array.astype(dtype).tobytes()])


def read_graph(container: Container) -> GraphData:
    description = json.loads(container.section("graph").tobytes())
    arrays = {name: container.section(f"graph {name}").view(dtype).copy() for name, dtype in _ARRAYS.items()}
    coordinates = arrays.pop("coordinates")
    labels = Labels(map(_decode, description["labels"]), description["node_names"])
    data = GraphData(
        labels,
        scale=Scale(int(description["decimals"])),
        name=description["name"],
        weight_name=description["weight_name"],
        link_names=description["link_names"],
        coordinates=coordinates.reshape(len(labels), 2) if len(coordinates) else None,
        geographic=description["geographic"],
        **arrays,
    )
    ends = np.concatenate([data.tail, data.head])
    if not (
        len(data.head) == len(data.weight) == len(data.two_way) == data.link_count
        and len(data.transit) == data.node_count
        and np.all((ends >= 0) & (ends < data.node_count))
        and np.all((data.weight >= CLOSED) & (data.weight <= MAX_TOTAL))
        and abs(data.scale.decimals) <= MAX_DECIMALS
    ):
        container.refuse("its graph is not consistent")
    return data


def _encode(label: Hashable) -> Any:
    if isinstance(label, np.generic):
        label = label.item()
    if label is None or isinstance(label, str | int | float):
        return label
    if isinstance(label, tuple):
        return [_encode(part) for part in label]
    if isinstance(label, bytes):
        return {"bytes": label.hex()}
    if isinstance(label, frozenset):
        return {"set": sorted(map(_encode, label), key=json.dumps)}
    raise InputError(
        f"node {show(label)} is {show_type(label)}, which an index file cannot hold; "
        "label the nodes with numbers, text or tuples of them."
    )


def _decode(label: Any) -> Any:
    if isinstance(label, list):
        return tuple(map(_decode, label))
    if isinstance(label, dict):
        return bytes.fromhex(label["bytes"]) if "bytes" in label else frozenset(map(_decode, label["set"]))
    return label
