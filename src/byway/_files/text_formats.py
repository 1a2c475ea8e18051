"""Which format a text file has. What the content shows counts for more than the name."""

import re

from byway._errors import InputError
from byway._files.kinds import TEXT
from byway._files.source import Source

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
_FOREIGN = {
    "a Graphviz file": rb"(?:strict\s+)?(?:di)?graph\s*(?:\w+|\"[^\"]*\")?\s*\{",
    "a web page, perhaps from a failed download": rb"<(?:!DOCTYPE )?html\b",
    "a Git LFS pointer, not the data": rb"version https://git-lfs\.",
}
_FOREIGN_SUFFIXES = {
    ".adjlist": "an adjacency list",
    ".lgl": "an adjacency list",
    ".metis": "an adjacency list",
    ".sif": "a Cytoscape SIF file",
}


def detect_format(source: Source) -> str:
    """The file's kind; or, if that is text, its format."""
    if source.kind != TEXT:
        return source.kind
    start = source.utf8[:_START_BYTES].lstrip()
    if start.lower().startswith((b"%%matrixmarket", b"%matrixmarket")):
        return "matrix-market"
    start = re.sub(rb"\A(?:[#%~][^\r\n]*+\s*+)*+", b"", start)
    foreign = [what for what, pattern in _FOREIGN.items() if re.match(pattern, start, re.IGNORECASE)]
    if what := next(iter(foreign), _FOREIGN_SUFFIXES.get(source.plain_name.suffix.lower())):
        raise InputError(f"{source.name} is {what}, which byway cannot read; get the network as CSV or GraphML.")
    for name, pattern in _OPENINGS.items():
        if re.match(pattern, start, re.IGNORECASE):
            return name
    name = source.plain_name.name.lower()
    if name.endswith("link.csv") and b"from_node_id" in start.lower():
        return "gmns"
    return _SUFFIXES.get(source.plain_name.suffix.lower(), "csv")
