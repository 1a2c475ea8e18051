"""One small network, written in every format."""

import warnings

import byway
from byway._api.describe import graph_facts

from support.real import ROOT

FOLDER = ROOT / "tests" / "data" / "triangle"
CASES = ROOT / "tests" / "data" / "cases"
NAMES, NUMBERS = ("Köln", "Bonn", "Trier"), (1, 2, 3)
# Each file's labels, and whether each of its four links is directed.
FILES = {
    "links.csv": (NAMES, "0000"),
    "links.edges": (NAMES, "0000"),
    "networkx.edgelist": (NAMES, "0000"),
    "network.gr": (NUMBERS, "1111"),
    "small_net.tntp": (NUMBERS, "1111"),
    "gmns/link.csv": (NUMBERS, "1010"),
    "network.graphml": (NAMES, "0100"),
    "network.gml": (NAMES, "0000"),
    "network.json": (NAMES, "1111"),
    "sndlib.txt": (NAMES, "0000"),
    "repetita.graph": (NAMES, "1111"),
    "network.mtx": (NUMBERS, "1111"),
    "network.net": (NAMES, "1100"),
}


def links_of(graph):
    links = map(graph.link, range(graph.link_count))
    return [(link.tail, link.head, link.weight, link.directed) for link in links]


def arcs_of(graph):
    """Each link's weight from its tail to its head, and back."""
    return [(link.weight, link.reverse_weight) for link in map(graph.link, range(graph.link_count))]


def heard(call, *arguments, **options):
    """The result, and all that was said on the way."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", byway.BywayWarning)
        result = call(*arguments, **options)
    return result, "\n".join(str(notice.message) for notice in caught)


def told(graph):
    """What `byway info` says of it."""
    return "\n".join(f"{title}: {text}" for title, text in graph_facts(graph._data).items())


def expected_links(name="links.csv"):
    (a, b, c), directions = FILES[name]
    links = [(a, b, 1.5), (b, c, 0), (a, c, 2250.25), (a, b, 4)]
    return [(*link, direction == "1") for link, direction in zip(links, directions, strict=True)]
