"""A command's flags, from the table of options."""

from argparse import SUPPRESS, ArgumentParser
from typing import Any

from byway._core.options import CHANGES, READING, Option

_OPPOSITES = {
    Option.directed: "every link is two-way",
    Option.two_way: "each direction fails alone",
    Option.spare_bridges: "an area closes bridges too",
    Option.turns: "ignore them",
}


def add_options(parser: Any, *options: Option, **settings: Any) -> None:
    """An option that is not given is None, which leaves it to Python's default."""
    for option in options:
        common = {"dest": option.keyword, "default": None, **settings}
        if option.metavar:
            action = "append" if option.repeats else "store"
            parser.add_argument(
                option.flag(), action=action, metavar=option.metavar, type=option.kind, help=option.help, **common
            )
        elif option in _OPPOSITES:
            either = parser.add_mutually_exclusive_group()
            either.add_argument(option.flag(), action="store_true", help=option.help, **common)
            either.add_argument(option.flag(False), action="store_false", help=_OPPOSITES[option], **common)
        else:
            parser.add_argument(option.flag(), action="store_true", help=option.help, **common)


def add_network(parser: ArgumentParser, *options: Option, takes_index: bool = False) -> None:
    what = "a network file or topohub:NAME"
    if takes_index:
        parser.add_argument("network", metavar="INDEX|GRAPH", help=f"an index, {what}")
        parser.add_argument("--no-verify", action="store_false", dest="verify", help="skip the index's checksums")
    else:
        parser.add_argument("network", metavar="GRAPH", help=what)
    parser.add_argument("--notes", action="store_true", help=SUPPRESS)  # every notice is shown anyway
    add_options(parser, *CHANGES, *options, Option.max_distance)
    add_options(parser.add_argument_group("reading a graph"), *READING)


def add_table_output(parser: ArgumentParser) -> None:
    what = "write a .csv, .json, .parquet, .geojson or .gpkg file; - is CSV on standard output"
    parser.add_argument("-o", "--output", metavar="FILE", help=what)
