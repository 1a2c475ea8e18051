"""Which format a text file has. What the content shows counts for more than the name."""

import re

from byway._core.errors import InputError
from byway._core.options import Option
from byway._io.files.kinds import TEXT
from byway._io.files.source import Source

_START_BYTES = 1 << 16
# Each pattern is tried at the first line that is not blank or a comment.
_OPENINGS = {
    "sndlib": rb"\?SNDlib|(?:META|NODES) *\(",
    "tntp": rb"<(?:NUMBER OF|FIRST THRU|TOTAL OD|END OF META|ORIGINAL HEAD)",
    "graphml": rb"<(?:\?xml|!DOCTYPE|!--|graphml)",
    "json": rb'\{\s*["}]|\[\s*[{\[]',
    "gml": rb"(?:(?:Creator|Version)[ \t][^\r\n]*\s+){0,2}graph\s*\[",
    "networkx-edgelist": rb"\S++ \S++ \{[}']",
    "pajek": rb"\*(?:vertices|network)\b",
    "repetita": rb"(?:NODES|DEMANDS)[ \t]+[0-9]+\s",
    "dimacs": rb"(?:c(?:[ \t][^\r\n]*)?[\r\n]\s*+)*+"
    rb"(?:p[ \t]+[a-z]+[ \t]+[0-9]+[ \t]+[0-9]+\s|(?:a(?:[ \t]+[0-9.]+){3}\s+){2})",
}
_SUFFIXES = {
    ".gr": "dimacs",
    ".dimacs": "dimacs",
    ".tntp": "tntp",
    ".graphml": "graphml",
    ".gml": "gml",
    ".json": "json",
    ".mtx": "matrix-market",
    ".parquet": "parquet",
    ".xlsx": "xlsx",
}
# Files that could pass for an edge list, and be misread as one.
_FOREIGN_SUFFIXES = {
    ".adjlist": "an adjacency list",
    ".lgl": "an adjacency list",
    ".metis": "an adjacency list",
    ".sif": "a Cytoscape SIF file",
}
SCOPES = {"isis": "level", "ospf": "area"}
"""The formats of link-state databases, and the option that chooses among each one's parts."""
_LOG_BYTES = 1 << 22  # other commands' output may come first
_DATABASES = {
    "isis": (
        rb"IS-?IS (?:[Ll]evel[- ][12]|\S+ \(Level-[12]\)) [Ll]ink[- ][Ss]tate [Dd]atabase",
        rb"\.00-00[ \t*]++(?:[0-9]++[ \t]++|Sequence: )?0x[0-9a-fA-F]++,?[ \t]",
    ),
    "ospf": (
        rb"OSPF(?:v?3)? (?:Router with (?:ID|id) ?\(|(?:link state )?database, [Aa]rea [0-9])",
        rb"Link States ?\(Area [0-9]",
        rb"LS Seq Number: (?:0x)?[0-9a-fA-F]{8}\s",
    ),
}


def is_records(source: Source) -> bool:
    """Whether this text is a table in JSON: a list with an object for each row."""
    return re.match(rb'\s*+\[\s*+\{\s*+"', source.utf8) is not None


def is_telnet_log(data: bytes) -> bool:
    """Whether this is a dump with NULs in it, which telnet and serial lines send after a carriage return."""
    return data.find(b"\0", 0, _LOG_BYTES) >= 0 and bool(_protocols(data))


def _protocols(text: bytes) -> list[str]:
    start = text[:_LOG_BYTES]
    if not any(word in start for word in (b"LS ", b"LS\xc2", b"atabase", b"OSPF", b".00-00")):
        return []
    start = start.replace("\xa0".encode(), b" ")  # as in a mail or a web page
    start = re.sub(rb"\n[#%][^\r\n]*+", b"", b"\n" + start)  # a table's remarks may say where it came from
    return [name for name, patterns in _DATABASES.items() if any(re.search(own, start) for own in patterns)]


def _link_state_format(source: Source, text: bytes) -> str | None:
    found = _protocols(text)
    found = [name for name in found if getattr(source.options, SCOPES[name]) is not None] or found
    if len(found) > 1:
        raise InputError(f"{source.name} holds both IS-IS and OSPF; give {Option.format:isis} or {Option.format:ospf}.")
    return next(iter(found), None)


def detect_format(source: Source) -> str:
    """The file's kind; or, if that is text, its format."""
    if source.kind != TEXT:
        return source.kind
    if is_telnet_log(source.data) and (protocol := _link_state_format(source, source.data)):
        return protocol
    start = source.utf8[:_START_BYTES].lstrip()
    if start.lower().startswith((b"%%matrixmarket", b"%matrixmarket")):
        return "matrix-market"
    start = re.sub(rb"\A(?:[#%~][^\r\n]*+\s*+)*+", b"", start)
    if what := _FOREIGN_SUFFIXES.get(source.plain_name.suffix.lower()):
        raise InputError(f"{source.name} is {what}, which byway cannot read; export it as CSV.")
    if is_records(source):
        return "csv"
    for name, pattern in _OPENINGS.items():
        if re.match(pattern, start, re.IGNORECASE):
            return name
    if protocol := _link_state_format(source, source.utf8):
        return protocol
    name = source.plain_name.name.lower()
    if name.endswith("link.csv") and b"from_node_id" in start.lower():
        return "gmns"
    return _SUFFIXES.get(source.plain_name.suffix.lower(), "csv")
