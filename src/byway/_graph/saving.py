"""A graph's sections in an index file: plain arrays and JSON, never a pickle."""

import json
import zlib
from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from byway._errors import InputError, show, show_type
from byway._graph.adjacency import mirrored
from byway._graph.data import GraphData
from byway._graph.geo.geography import read_geography, write_geography
from byway._graph.labels import Labels
from byway._graph.link_columns import LinkColumns, Twins, Values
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
_COLUMN_TYPES = {"b": "?", "i": "<i8", "f": "<f8"}
_MAX_COLUMN_BYTES = 4_000_000_000


def write_graph(writer: ContainerWriter, data: GraphData) -> None:
    description: dict[str, Any] = {
        "labels": [_encode(label) for label in data.labels.values],
        "node_names": data.labels.names,
        "link_names": data.link_names,
        "decimals": data.scale.decimals,
        "name": data.name,
        "weight_name": data.weight_name,
        "geographic": data.geographic,
    }
    lopsided = not np.array_equal(data.reverse_weight, mirrored(data.weight, data.two_way))
    if lopsided:
        writer.add("graph reverse_weight", [data.reverse_weight.astype("<i8").tobytes()])
    optional = {
        "reverse_weight": lopsided,
        "aliases": data.labels.aliases,
        "weight_unit": data.weight_unit,
        "columns": _write_columns(writer, "graph", data.columns),
        "steps": data.scale.steps,
        "zones": data.zones,
        "lans": data.lans,
        "remarks": data.remarks,
        "roles": data.columns.roles,
        "geography": write_geography(writer, data.geography),
        "twins": _write_twins(writer, data.twins),
    }
    description |= {name: value for name, value in optional.items() if value}
    writer.add("graph", [json.dumps(description, sort_keys=True).encode()])
    for name, dtype in _ARRAYS.items():
        array = getattr(data, name)
        writer.add(f"graph {name}", [] if array is None else [array.astype(dtype).tobytes()])


def read_graph(container: Container) -> GraphData:
    description = json.loads(container.section("graph").tobytes())
    arrays = {name: container.section(f"graph {name}").view(dtype).copy() for name, dtype in _ARRAYS.items()}
    coordinates = arrays.pop("coordinates")
    labels = Labels(map(_decode, description["labels"]), description["node_names"], description.get("aliases"))
    links = len(arrays["tail"])
    if description.get("reverse_weight"):
        arrays["reverse_weight"] = container.section("graph reverse_weight").view("<i8").copy()
    else:
        arrays["reverse_weight"] = mirrored(arrays["weight"], arrays["two_way"])
    data = GraphData(
        labels,
        scale=Scale(int(description["decimals"]), float(description.get("steps", 0))),
        name=description["name"],
        weight_name=description["weight_name"],
        link_names=description["link_names"],
        coordinates=coordinates.reshape(len(labels), 2) if len(coordinates) else None,
        geographic=description["geographic"],
        weight_unit=str(description.get("weight_unit", "")),
        columns=_read_columns(container, "graph", description, links),
        twins=_read_twins(container, description, links),
        geography=read_geography(container, description.get("geography"), links),
        zones={zone: list(map(int, nodes)) for zone, nodes in dict(description.get("zones", {})).items()},
        lans=tuple(map(int, description.get("lans", ()))),
        remarks={title: list(map(str, texts)) for title, texts in dict(description.get("remarks", {})).items()},
        **arrays,
    )
    ends = np.concatenate([data.tail, data.head])
    if not (
        len(data.head) == len(data.weight) == len(data.reverse_weight) == len(data.two_way) == links
        and (not data.link_names or len(data.link_names) == links)
        and all(name in data.columns for name in data.columns.roles.values())
        and (labels.aliases is None or len(labels.aliases) == data.node_count)
        and len(data.transit) == data.node_count
        and all(nodes and min(nodes) >= 0 and max(nodes) < data.node_count for nodes in data.zones.values())
        and all(0 <= node < data.node_count for node in data.lans)
        and np.all((ends >= 0) & (ends < data.node_count))
        and all(np.all((side >= CLOSED) & (side <= MAX_TOTAL)) for side in (data.weight, data.reverse_weight))
        and 0 <= data.scale.steps < np.inf
        and abs(data.scale.decimals) <= MAX_DECIMALS
    ):
        container.refuse("its graph is not consistent")
    return data


def _write_twins(writer: ContainerWriter, twins: Twins | None) -> dict[str, Any] | None:
    if twins is None:
        return None
    writer.add("graph twins", [np.stack([twins.links, twins.turned, twins.leads_back]).astype("<i4").tobytes()])
    return {"names": twins.names, "columns": _write_columns(writer, "graph twins", twins.columns)}


def _read_twins(container: Container, description: dict[str, Any], link_count: int) -> Twins | None:
    if (own := description.get("twins")) is None:
        return None
    links, turned, leads_back = container.section("graph twins").view("<i4").astype(np.int64).reshape(3, -1)
    if (
        not np.all((links >= 0) & (links < link_count))
        or len(own["names"] or ()) != (len(links) if description["link_names"] else 0)
        or [name for name, _ in own["columns"]] != [name for name, _ in description.get("columns", ())]
    ):
        container.refuse("the twins of its links are not consistent")
    columns = _read_columns(container, "graph twins", own | {"roles": description.get("roles")}, len(links))
    return Twins(links, turned != 0, leads_back != 0, own["names"], columns)


def _write_columns(writer: ContainerWriter, prefix: str, columns: LinkColumns) -> list[tuple[str, str]]:
    """Each column is deflated: numbers as they lie in memory, and text as a JSON list."""
    kinds: list[tuple[str, str]] = []
    for number, (name, values) in enumerate(columns.items()):
        kind = values.dtype.kind if values.dtype.kind in _COLUMN_TYPES else "O"
        plain = json.dumps(values.tolist()).encode() if kind == "O" else values.astype(_COLUMN_TYPES[kind]).tobytes()
        writer.add(f"{prefix} column {number}", [zlib.compress(plain, 1)])
        kinds.append((name, kind))
    return kinds


def _read_columns(container: Container, prefix: str, description: dict[str, Any], links: int) -> LinkColumns:
    def unpack(packed: bytes, kind: str) -> Values:
        values: Values | None = None
        with suppress(zlib.error, ValueError, LookupError, TypeError, RecursionError):
            plain = zlib.decompressobj().decompress(packed, _MAX_COLUMN_BYTES)
            values = np.array(json.loads(plain), object) if kind == "O" else np.frombuffer(plain, _COLUMN_TYPES[kind])
        if values is None or values.shape != (links,):
            container.refuse("a column of its links is not consistent")
        return values

    columns = {
        str(name): partial(unpack, container.section(f"{prefix} column {number}").tobytes(), kind)
        for number, (name, kind) in enumerate(description.get("columns", ()))
    }
    return LinkColumns(columns, description.get("roles"))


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
