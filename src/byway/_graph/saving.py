"""A graph's sections in an index file: plain arrays and JSON, never a pickle. Arrays are read where they lie."""

import json
import zlib
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from byway._core.errors import InputError, show, show_type
from byway._core.storage.container import Container, ContainerWriter
from byway._core.storage.table_set import Bytes
from byway._core.storage.texts import Texts
from byway._graph.adjacency import mirrored
from byway._graph.data import GraphData
from byway._graph.geo.geography import read_geography, write_geography
from byway._graph.labels import IntegerLabels, Labels
from byway._graph.link_columns import LinkColumns, Twins, Values
from byway._graph.turns import MOST_ARCS, Restriction
from byway._graph.weights import CLOSED, MAX_DECIMALS, MAX_TOTAL, Scale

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
_IN_SECTIONS = "sections"
"""In the description, in place of a list."""


def write_graph(writer: ContainerWriter, data: GraphData) -> None:
    description: dict[str, Any] = {
        "labels": _write_labels(writer, data.labels),
        "node_names": _write_texts(writer, "node_names", data.labels.names),
        "link_names": _write_texts(writer, "link_names", data.link_names),
        "decimals": data.scale.decimals,
        "name": data.name,
        "weight_name": data.weight_name,
        "geographic": data.geographic,
        "bare": data.is_bare,
    }
    lopsided = not np.array_equal(data.reverse_weight, mirrored(data.weight, data.two_way))
    if lopsided:
        writer.add("graph reverse_weight", [data.reverse_weight.astype("<i8").tobytes()])
    optional = {
        "reverse_weight": lopsided,
        "aliases": _write_texts(writer, "aliases", data.labels.aliases),
        "weight_unit": data.weight_unit,
        "columns": _write_columns(writer, "graph", data.columns),
        "steps": data.scale.steps,
        "zones": data.zones,
        "lans": data.lans,
        "turns": data.turns,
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


def read_graph(container: Container, files: frozenset[str]) -> GraphData:
    description = json.loads(container.section("graph").tobytes())
    arrays: dict[str, Any] = {name: container.section(f"graph {name}").view(dtype) for name, dtype in _ARRAYS.items()}
    coordinates = arrays.pop("coordinates")
    labels = _read_labels(container, description)
    links = len(arrays["tail"])
    if description.get("reverse_weight"):
        arrays["reverse_weight"] = container.section("graph reverse_weight").view("<i8")
    else:
        arrays["reverse_weight"] = mirrored(arrays["weight"], arrays["two_way"])
    data = GraphData(
        labels,
        scale=Scale(int(description["decimals"]), float(description.get("steps", 0))),
        name=description["name"],
        weight_name=description["weight_name"],
        link_names=_read_texts(container, "link_names", description["link_names"]),
        coordinates=coordinates.reshape(len(labels), 2) if len(coordinates) else None,
        geographic=description["geographic"],
        weight_unit=str(description.get("weight_unit", "")),
        columns=_read_columns(container, "graph", description, links),
        twins=_read_twins(container, description, links),
        geography=read_geography(container, description.get("geography"), links),
        zones={zone: list(map(int, nodes)) for zone, nodes in dict(description.get("zones", {})).items()},
        lans=tuple(map(int, description.get("lans", ()))),
        remarks={title: list(map(str, texts)) for title, texts in dict(description.get("remarks", {})).items()},
        turns=tuple(Restriction(tuple(map(int, arcs)), bool(only)) for arcs, only in description.get("turns", ())),
        files=files,
        **arrays,
    )
    if not (
        len(data.head) == len(data.weight) == len(data.reverse_weight) == len(data.two_way) == links
        and (not data.link_names or len(data.link_names) == links)
        and all(name in data.columns for name in data.columns.roles.values())
        and (labels.aliases is None or len(labels.aliases) == data.node_count)
        and (not labels.names or len(labels.names) == data.node_count)
        and len(data.transit) == data.node_count
        and all(nodes and min(nodes) >= 0 and max(nodes) < data.node_count for nodes in data.zones.values())
        and all(0 <= node < data.node_count for node in data.lans)
        and all(are_within(ends, 0, data.node_count - 1) for ends in (data.tail, data.head))
        and all(are_within(side, CLOSED, MAX_TOTAL) for side in (data.weight, data.reverse_weight))
        and all(_is_way(data, own.arcs) for own in data.turns)
        and 0 <= data.scale.steps < np.inf
        and abs(data.scale.decimals) <= MAX_DECIMALS
    ):
        container.refuse("its graph is not consistent")
    return replace(data, is_bare=bool(description["bare"]) if container.version > 3 else _seems_bare(data))


def _is_way(data: GraphData, arcs: Sequence[int]) -> bool:
    fits = 2 <= len(arcs) <= MOST_ARCS and all(0 <= arc < 2 * data.link_count for arc in arcs)
    return fits and all(data.arc_head(one) == data.arc_head(other ^ 1) for one, other in pairwise(arcs))


def _seems_bare(data: GraphData) -> bool:
    """Before format 4, an index tells how its graph was made only by the file's name, and by what came with it."""
    is_file_of_links = "." in data.name and {"gr", "mtx", "net"}.isdisjoint(data.name.lower().split(".")[1:])
    return not (is_file_of_links or data.is_map or data.lans or data.remarks)


def are_within(values: Values, least: int, most: int) -> bool:
    return not len(values) or bool(least <= values.min() and values.max() <= most)


def _write_labels(writer: ContainerWriter, labels: Labels) -> list[Any] | str:
    values = [_encode(label) for label in labels.values]
    if not all(type(label) is int and -(2**63) <= label < 2**63 for label in values):
        return values
    writer.add("graph labels", [np.array(values, "<i8").tobytes()])
    return _IN_SECTIONS


def _read_labels(container: Container, description: dict[str, Any]) -> Labels:
    names, aliases = (_read_texts(container, name, description.get(name)) for name in ("node_names", "aliases"))
    values = description["labels"]
    if values == _IN_SECTIONS:
        return IntegerLabels(container.section("graph labels").view("<i8"), names, aliases)
    return Labels(map(_decode, values) if {list, dict} & set(map(type, values)) else values, names, aliases)


def _write_texts(writer: ContainerWriter, name: str, texts: Sequence[str] | None) -> list[str] | str | None:
    if not texts or not all(isinstance(text, str) for text in texts):
        return None if texts is None else list(texts)
    encoded, first = Texts.encode(texts)
    writer.add(f"graph {name}", [encoded])
    writer.add(f"graph {name} first", [first.astype("<i8").tobytes()])
    return _IN_SECTIONS


def _read_texts(container: Container, name: str, described: list[str] | str | None) -> Sequence[str] | None:
    if described != _IN_SECTIONS:
        return described
    return Texts(container.section(f"graph {name}"), container.section(f"graph {name} first").view("<i8"))


def _write_twins(writer: ContainerWriter, twins: Twins | None) -> dict[str, Any] | None:
    if twins is None:
        return None
    writer.add("graph twins", [np.vstack([twins.links, twins.turned, twins.sides]).astype("<i4").tobytes()])
    return {
        "names": _write_texts(writer, "twins names", twins.names),
        "columns": _write_columns(writer, "graph twins", twins.columns),
    }


def _read_twins(container: Container, description: dict[str, Any], link_count: int) -> Twins | None:
    if (own := description.get("twins")) is None:
        return None
    rows = container.section("graph twins").view("<i4").astype(np.int64).reshape(6 if container.version > 3 else 3, -1)
    links, turned, sides = rows[0], rows[1] != 0, rows[2:] != 0
    if container.version <= 3:  # which kept only whether a twin leads back
        are_alike = ~np.isin(links, links[sides[0]])
        sides = np.stack([~sides[0], sides[0] | are_alike, np.ones_like(are_alike), are_alike])
    names = _read_texts(container, "twins names", own["names"])
    if (
        not np.all((links >= 0) & (links < link_count))
        or len(names or ()) != (len(links) if description["link_names"] else 0)
        or [name for name, _ in own["columns"]] != [name for name, _ in description.get("columns", ())]
    ):
        container.refuse("the twins of its links are not consistent")
    columns = _read_columns(container, "graph twins", own | {"roles": description.get("roles")}, len(links))
    return Twins(links, turned, sides, names, columns)


def _write_columns(writer: ContainerWriter, prefix: str, columns: LinkColumns) -> list[tuple[str, str]]:
    kinds: list[tuple[str, str]] = []
    for number, (name, values) in enumerate(columns.items()):
        kind, plain = _column_bytes(values)
        writer.add(f"{prefix} column {number}", [zlib.compress(plain, 1)])
        kinds.append((name, kind))
    return kinds


def _column_bytes(values: Values) -> tuple[str, bytes]:
    """Numbers as they lie in memory; text as each link's place in a JSON list, then that list; the rest as JSON."""
    if values.dtype.kind in _COLUMN_TYPES:
        return values.dtype.kind, values.astype(_COLUMN_TYPES[values.dtype.kind]).tobytes()
    cells = values.tolist()
    if not set(map(type, cells)) <= {str, type(None)}:
        return "O", json.dumps(cells).encode()
    places = {text: place for place, text in enumerate(dict.fromkeys(cells))}
    return "T", np.array([places[text] for text in cells], "<u4").tobytes() + json.dumps(list(places)).encode()


def _column_values(kind: str, plain: bytes, links: int) -> Values:
    if kind == "T":
        return np.array(json.loads(plain[4 * links :]), object).take(np.frombuffer(plain, "<u4", links), axis=0)
    return np.array(json.loads(plain), object) if kind == "O" else np.frombuffer(plain, _COLUMN_TYPES[kind])


def _read_columns(container: Container, prefix: str, description: dict[str, Any], links: int) -> LinkColumns:
    def unpack(packed: Bytes, kind: str) -> Values:
        values: Values | None = None
        with suppress(zlib.error, ValueError, LookupError, TypeError, RecursionError):
            values = _column_values(kind, zlib.decompressobj().decompress(packed.data, _MAX_COLUMN_BYTES), links)
        if values is None or values.shape != (links,):
            container.refuse("a column of its links is not consistent")
        return values

    columns = {
        str(name): partial(unpack, container.section(f"{prefix} column {number}"), kind)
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
