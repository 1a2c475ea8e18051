"""The one table of options. It gives the flags, the HTTP parameters, and their spelling in messages.

A message names one as f"{Option.weight}", or with a value as f"{Option.weight:hops}". That reads `--weight hops` on
the command line, and `weight="hops"` in Python. Python's signatures are explicit, and a test holds them to the table.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum
from typing import Any

_command_lines: list[None] = []  # for all threads
answering_request: ContextVar[bool] = ContextVar("answering_request", default=False)


class Typed(str):
    """Text from a command line or an address, where 7 may be a number, and A,B a link."""


class Option(Enum):
    """Each is its help, what stands for its value there, and what reads that value. A switch has only its help."""

    weight = "a column or attribute, or hops, or geodesic", "NAME"
    reverse_weight = "the weight from head to tail; negative is closed", "COLUMN"
    directed = "a bare directed graph: every link is one-way, and fails alone"
    format = "the file's format (default: detected)", "NAME"
    decimals = "round weights to N decimals", "N", int
    source_column = "a table's column of tails, by name or number", "NAME"
    target_column = "a table's column of heads, by name or number", "NAME"
    encoding = "the encoding of text files, such as cp1250", "NAME"
    decimal_mark = '"." or ","', "MARK"
    sheet = "the sheet of a workbook", "NAME"
    no_transit = "nodes that routes may start or end at, but never pass", "FILE"
    mode = "for a road map: car (the default), bike, foot, or all of a layer's lines", "MODE"
    layer = "the layer of a file that has several", "NAME"
    crs = "a layer's coordinate system, such as EPSG:4326", "CRS"
    snap = "join a layer's lines across gaps this wide (default: 1)", "METRES", float
    direction_column = "the column that says which way a link goes", "NAME"
    direction_codes = "its codes; any other is two-way", "FORWARD,BACKWARD"
    speed_column = "weigh by seconds at this speed, in km/h or as named", "NAME"
    where = "only these features of a layer, in GDAL's syntax", "CONDITION"
    ignore_columns = "read the links as if they lacked these columns", "NAME,NAME"
    keep_twins = "keep coincident lines apart"
    turns = "obey turn restrictions (default)"
    level = "the level of an IS-IS database (default: 2)", "N", int
    area = "the area of an OSPF database (default: 0)", "ID"

    changes = "a table of closures, new weights, capacities and new links", "FILE"
    two_way = "a link that is listed once for each direction fails both ways (default, but for a bare directed graph)"
    max_distance = "refuse a place that is farther from any road (default on a map: 5000)", "METRES", float
    without_node = "a node that fails", "NODE", Typed
    without_link = "a link that fails: its position in the input, from 0; TAIL,HEAD; or a street's name", "LINK", Typed
    without_link_id = "a link that fails, by the file's own id", "ID"
    without_area = "polygons, lines, points or a GeoTIFF, which close each link they touch", "FILE"
    threshold = "only cells or polygons whose value is above X (default: 0); once, or once for each area", "X", float
    threshold_column = "the column or band that holds that value", "NAME"
    buffer = "an area's lines and points close the links within this distance", "METRES", float
    spare_bridges = "keep an area's bridges open (default for an area of depths)"
    reopen = "lift the failures that the server was started with"

    demand = "a table, a matrix, TNTP, SNDlib, REPETITA or topohub:NAME; or uniform or gravity, to make one up", "FILE"
    facilities = "count trips to the nearest of these nodes or points; or a tag, such as amenity=hospital", "FILE"
    origins = "nodes or points where those trips start (default: all nodes)", "FILE"
    without_facility = "a facility that is closed, by its name or id", "NAME"
    origin_weight = "the origins' weight, such as their population; or none", "COLUMN"
    capacity = "each way, such as 100G (default: the file's)", "COLUMN|NUMBER"
    peak = "scale the demand to this highest utilisation of the unchanged network", "U", float

    of = "what fails, or what a row is; pairs: two links at once", "KIND"
    groups = "links and nodes that fail together, such as ducts or sites: a table, or a link column", "FILE|COLUMN"
    further = "with the failures down, try each further one"
    sample = "estimate from N sweeps, with standard errors", "N", int
    seed = "decides random draws and ties (default: 0)", "N", int
    top = "keep the first N rows (default: 20 shown, all written)", "N", int

    method = "duan-zhang, hubs, runs, loglog, sparse-table or bernstein-karger (default: chosen by size)", "M"
    builder = "auto (the default), sweep, bernstein-karger or deterministic", "B"
    sources = "answer only from these nodes, listed one per line", "FILE"
    threads = "threads to use (default: all cores)", "N", int
    scheduler = "do the work on the Dask cluster at this address", "ADDRESS"

    def __init__(self, help: str, metavar: str = "", kind: Callable[[str], Any] = str) -> None:
        self.help, self.metavar, self.kind = help, metavar, kind

    @property
    def repeats(self) -> bool:
        return self.name.startswith("without_") or self in PER_AREA

    @property
    def keyword(self) -> str:
        """The one that takes all its values."""
        return self.name + "s" * (self in (Option.without_node, Option.without_link))

    def flag(self, value: bool = True) -> str:
        return f"--{'' if value else 'un' if self is Option.directed else 'no-'}{self.name.replace('_', '-')}"

    def __format__(self, value: str) -> str:
        if answering_request.get() and self in IN_REQUESTS:
            return f"{self.name}={value}" if value else self.name
        if _command_lines:
            return f"{self.flag()} {value}".strip() if self.metavar else self.flag(value != "False")
        is_bare = not value or value[0] in '"-0123456789' or not self.metavar
        return f"{self.name}=" + ((value or "True" * (not self.metavar)) if is_bare else f'"{value}"')


def _from(first: Option, last: Option) -> tuple[Option, ...]:
    options = tuple(Option)
    return options[options.index(first) : options.index(last) + 1]


READING = _from(Option.weight, Option.area)
OF_ANY_FILE = (Option.encoding, Option.decimal_mark)
CHANGES = _from(Option.changes, Option.two_way)
FAILURES = _from(Option.without_node, Option.spare_bridges)
PER_AREA = _from(Option.threshold, Option.buffer)
TRIPS = _from(Option.demand, Option.origin_weight)
LOADS = (Option.capacity, Option.peak, Option.groups)
SAMPLE = (Option.sample, Option.seed)
IN_REQUESTS = (*CHANGES, *FAILURES, Option.reopen, Option.top)


@contextmanager
def on_command_line() -> Iterator[None]:
    """Within this, messages name flags."""
    _command_lines.append(None)
    try:
        yield
    finally:
        _command_lines.pop()
