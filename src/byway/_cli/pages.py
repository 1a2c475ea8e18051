"""The flags that `report` and `serve` share, and what they stand for."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from byway._cli import scope
from byway._cli.arguments import add_threads
from byway._cli.traffic import add_capacity, typed_capacity

if TYPE_CHECKING:
    from byway._api.graph import Graph
    from byway._core.work.workers import Workers
    from byway._web.study import Study


def add_study(parser: ArgumentParser) -> None:
    scope.add_trips(parser)
    scope.add_sample(parser)
    scope.add_closures(parser)
    add_capacity(parser)
    parser.add_argument(
        "--groups", metavar="FILE|COLUMN", help="links and nodes that fail together, for the worst load"
    )
    add_threads(parser)


def open_study(graph: "Graph", options: Namespace, workers: "Workers") -> "Study":
    from byway._api.graph import data_of
    from byway._cli import inputs
    from byway._web.choices import Choices, read_study

    data = data_of(graph)
    nodes, links = inputs.typed_failures(data, options)
    read = {"nodes": nodes, "links": links, "areas": options.without_area, "capacity": typed_capacity(data, options)}
    flags = {name: getattr(options, name) for name in Choices._fields if name not in read}
    return read_study(data, Choices(**read, **flags), workers, inputs.side_file_options(options))
