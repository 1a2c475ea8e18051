"""A graph's changes in an index file, beside the graph as it was read. Opening the file makes them again."""

import json
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

from numpy.typing import NDArray

from byway._core.storage.container import Container, ContainerWriter
from byway._graph.data import GraphData
from byway._graph.saving import are_within, read_graph, write_graph
from byway._graph.weights import CLOSED, MAX_DECIMALS, MAX_TOTAL
from byway._scenario.changes.additions import Additions
from byway._scenario.changes.changes import Changes, Cover, Weights

_AREA = ("links", "corners", "ring sizes", "polygon sizes")


def write_changed_graph(writer: ContainerWriter, data: GraphData) -> None:
    write_graph(writer, data.as_read)
    if data.original is None:
        return
    changes = Changes.of(data)
    additions, areas = Additions.of(changes), []
    arrays: dict[str, Any] = {"reweighted": changes.weights.links, "weights": changes.weights.values}
    arrays |= {"nodes": changes.nodes, "closed": changes.closed, "opened": changes.opened}
    arrays |= {"new ends": additions.ends, "new weights": additions.weights, "new two_way": additions.two_way}
    arrays["capacities"] = additions.capacities
    for number, cover in enumerate(changes.covers):
        from byway._scenario.areas.touching import as_arrays

        parts = zip(_AREA, (cover.links, *as_arrays(changes.base, cover.area)), strict=True)
        arrays |= {f"area {number} {name}": array for name, array in parts}
        areas.append([PurePath(cover.area.title).name, cover.area.crs, cover.area.threshold])
    about = {"digits": additions.digits, "ids": additions.ids, "counts_bits": additions.counts_bits, "areas": areas}
    writer.add("changes", [json.dumps(about, sort_keys=True).encode()])
    for name, array in arrays.items():
        writer.add(f"changes {name}", [array.astype(_type_of(name)).tobytes()])


def read_changed_graph(container: Container, files: frozenset[str]) -> GraphData:
    original = read_graph(container, files)
    if "changes" not in container:
        return original
    about = json.loads(container.section("changes").tobytes())
    ids, digits = tuple(map(str, about["ids"])), int(about["digits"])
    most = {"node": original.node_count - 1, "link": original.link_count + len(ids) - 1}

    def array(name: str, kind: str = "") -> NDArray[Any]:
        values = container.section(f"changes {name}").view(_type_of(name))
        if kind and not (are_within(values, 0, most[kind]) if kind in most else are_within(values, CLOSED, MAX_TOTAL)):
            container.refuse("its changes are not consistent")
        return values

    ends, weights = (
        array(f"new {name}", kind).reshape(len(ids), 2) for name, kind in (("ends", "node"), ("weights", "weight"))
    )
    two_way, capacities = array("new two_way").reshape(len(ids)) != 0, array("capacities").reshape(-1, 2)
    if (
        not 0 <= digits <= min(MAX_DECIMALS - original.scale.decimals, 18)
        or original.longest_route * 10**digits > MAX_TOTAL
    ):
        container.refuse("its changes are not consistent")
    additions = Additions(digits, ends, weights, two_way, ids, capacities, bool(about["counts_bits"]))
    links, covers = array("reweighted", "link"), []
    for number, described in enumerate(about["areas"]):
        parts = [array(f"area {number} {name}") for name in _AREA[1:]]
        covers.append(Cover(array(f"area {number} links", "link"), partial(_area, described, *parts)))
    changes = Changes(
        original, Weights(links, array("weights", "weight").reshape(len(links), 2)), array("nodes", "node")
    )
    changes = replace(changes, closed=array("closed", "link"), opened=array("opened", "link"), covers=tuple(covers))
    return replace(
        changes, base=additions.applied_to(original) if digits or ids or len(capacities) else original
    ).apply()


def _type_of(name: str) -> str:
    return "<f8" if name.endswith(("capacities", "corners")) else "<i8"


def _area(described: list[Any], *arrays: NDArray[Any]) -> Any:
    """Only points on roads need an area's shape, and shapely with it."""
    from byway._scenario.areas.touching import of_arrays

    return of_arrays(*described, *arrays)
