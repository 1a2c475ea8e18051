"""Flags that several commands share."""

from argparse import ArgumentParser

READING = (
    "weight",
    "directed",
    "format",
    "decimals",
    "source_column",
    "target_column",
    "encoding",
    "decimal_mark",
    "sheet",
    "reverse_weight",
    "no_transit",
    "mode",
    "layer",
    "crs",
    "snap",
    "direction_column",
    "direction_codes",
    "speed_column",
    "where",
    "keep_twins",
    "level",
    "area",
)


def add_network(parser: ArgumentParser, metavar: str = "GRAPH") -> None:
    what = "a network file or topohub:NAME"
    parser.add_argument("network", metavar=metavar, help=f"an index, {what}" if "INDEX" in metavar else what)
    if "INDEX" in metavar:
        parser.add_argument("--no-verify", action="store_false", dest="verify", help="skip the index's checksums")
    else:
        parser.set_defaults(verify=False)  # of an index, only the graph is used, and that is always checked
    parser.add_argument("--changes", metavar="FILE", help="a table of closures, new weights, capacities and new links")
    parser.add_argument("--notes", action="store_true", help="show routine notices whole on a terminal too")
    group = parser.add_argument_group("reading a graph")
    group.add_argument("--weight", metavar="NAME", help="a column or attribute, or hops, or geodesic")
    group.add_argument("--reverse-weight", metavar="COLUMN", help="the weight from head to tail; negative is closed")
    direction = group.add_mutually_exclusive_group()
    direction.add_argument("--directed", action="store_true", default=None, help="every link is one-way")
    direction.add_argument("--undirected", action="store_false", dest="directed", help="every link is two-way")
    group.add_argument("--format", metavar="NAME", help="the file's format (default: detected)")
    group.add_argument("--decimals", metavar="N", type=int, help="round weights to N decimals")
    group.add_argument("--source-column", metavar="NAME", help="a table's column of tails, by name or number")
    group.add_argument("--target-column", metavar="NAME", help="a table's column of heads, by name or number")
    group.add_argument("--encoding", metavar="NAME", help="the encoding of text files, such as cp1250")
    group.add_argument("--decimal-mark", metavar="MARK", help='"." or ","')
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument("--no-transit", metavar="FILE", help="nodes that routes may start or end at, but never pass")
    group.add_argument("--mode", metavar="MODE", help="for a road map: car (OpenStreetMap's default), bike or foot")
    group.add_argument("--layer", metavar="NAME", help="the layer of a file that has several")
    group.add_argument("--crs", metavar="CRS", help="a layer's coordinate system, such as EPSG:4326")
    group.add_argument("--snap", metavar="METRES", type=float, help="join a layer's lines across gaps this wide")
    group.add_argument("--direction-column", metavar="NAME", help="the column that says which way a link goes")
    group.add_argument("--direction-codes", metavar="FORWARD,BACKWARD", help="its codes; any other is two-way")
    group.add_argument("--speed-column", metavar="NAME", help="weigh by seconds at this speed, in km/h or as named")
    group.add_argument("--where", metavar="CONDITION", help="only these features of a layer, in GDAL's syntax")
    group.add_argument("--keep-twins", action="store_true", default=None, help="keep coincident lines apart")
    group.add_argument("--level", metavar="N", type=int, help="the level of an IS-IS database (default: 2)")
    group.add_argument("--area", metavar="ID", help="the area of an OSPF database (default: 0)")


def add_threads(parser: ArgumentParser) -> None:
    parser.add_argument("--threads", metavar="N", type=int, help="threads to use (default: all cores)")


def add_table_output(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="write a .csv, .json, .parquet, .geojson or .gpkg file")


def add_failures(parser: ArgumentParser) -> None:
    parser.add_argument("--without-node", metavar="NODE", action="append", default=[], help="a node that fails")
    parser.add_argument(
        "--without-link",
        metavar="ID",
        action="append",
        default=[],
        help="a link that fails: its position in the input, from 0, or TAIL,HEAD",
    )
    parser.add_argument(
        "--without-link-id", metavar="ID", action="append", default=[], help="a link that fails, by the file's own id"
    )


def add_demand(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--demand",
        metavar="FILE",
        help="a table of source, target and demand; or TNTP, SNDlib, REPETITA or topohub:NAME",
    )


def add_scheduler(parser: ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help="do the work on the Dask cluster at this address")


def add_top(parser: ArgumentParser) -> None:
    parser.add_argument("--top", metavar="N", type=int, help="keep the first N rows (default: 20 shown, all written)")
