"""Flags that say what closes and which trips count, and what they stand for."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from byway._cli.arguments import add_demand, add_failures

if TYPE_CHECKING:
    from byway._api.graph import Graph
    from byway._graph.data import GraphData
    from byway._scenario.areas import Area
    from byway._scenario.closures import Closures
    from byway._scenario.trips.trips import Trips


def add_area(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--without-area",
        metavar="FILE",
        action="append",
        default=[],
        help="polygons or a GeoTIFF, which close each link they touch",
    )
    parser.add_argument("--threshold", metavar="X", type=float, help="only cells or polygons whose value is above X")
    parser.add_argument("--threshold-column", metavar="NAME", help="the column or band that holds that value")
    parser.add_argument("--spare-bridges", action="store_true", help="keep an area's bridges open")


def add_closures(parser: ArgumentParser) -> None:
    add_failures(parser)
    add_area(parser)
    add_two_way(parser)


def add_two_way(parser: ArgumentParser) -> None:
    parser.add_argument("--two-way", action="store_true", help="close each one-way link together with its reverse")


def add_trips(parser: ArgumentParser) -> None:
    add_demand(parser)
    parser.add_argument(
        "--facilities",
        metavar="FILE",
        help="count trips to the nearest of these nodes or points; or an OpenStreetMap tag, such as amenity=hospital",
    )
    parser.add_argument(
        "--origins", metavar="FILE", help="nodes or points where those trips start (default: all nodes)"
    )
    parser.add_argument("--origin-weight", metavar="COLUMN", help="the origins' weight, such as their population")


def add_sample(parser: ArgumentParser) -> None:
    parser.add_argument("--sample", metavar="N", type=int, help="estimate from N sweeps, with standard errors")
    parser.add_argument("--seed", metavar="N", type=int, default=0, help="draws the sample (default: 0)")


def names_failures(options: Namespace) -> bool:
    return bool(options.without_node or options.without_link or options.without_link_id or options.without_area)


def open_closures(graph: "Graph", options: Namespace) -> "Closures":
    from byway._api.graph import data_of
    from byway._cli import inputs
    from byway._scenario.closures import Closures

    data = data_of(graph)
    nodes, links = inputs.typed_failures(data, options)
    return Closures.of(data, nodes, links, _open_areas(data, options), options.spare_bridges, options.two_way)


def _open_areas(data: "GraphData", options: Namespace) -> list["Area"]:
    above = {"threshold": options.threshold, "threshold_column": options.threshold_column}
    if not options.without_area and all(value is None for value in above.values()):
        return []
    from byway._cli import inputs
    from byway._scenario.areas import read_area, refuse_threshold

    if not options.without_area:
        refuse_threshold(**above)
    return [read_area(data, area, inputs.side_file_options(options), **above) for area in options.without_area]


def with_closed(graph: "Graph", closures: "Closures") -> "Graph":
    """The network in which further failures are tried."""
    from byway._api.graph import Graph, changes_of
    from byway._core.errors import notify

    if closures.areas and not closures.touched:
        notify("the area touches no link, so it closes nothing.")
    changes = changes_of(graph).closing(closures.nodes, closures.named)
    by_areas = sorted(set(closures.links).difference(closures.named).union(closures.touched))
    for area in closures.areas:
        changes = changes.covering(area, by_areas)
    return Graph(changes)


def open_trips(graph: "Graph", options: Namespace) -> "Trips":
    from byway._api.graph import data_of
    from byway._cli import inputs
    from byway._scenario.trips.trips import Trips

    given = options.demand, options.facilities, options.origins, options.origin_weight
    return Trips.read(data_of(graph), *given, inputs.side_file_options(options))
