"""Real networks, which lie beside the checkout and not in it."""

import os
from pathlib import Path

import pytest

import byway

from support.reference import Net

ROOT = Path(__file__).parents[2]
DATA = Path(os.environ.get("BYWAY_DATA", ROOT.parent / "shared" / "data"))


def path(name):
    if not (DATA / name).exists():
        pytest.skip(f"{name} is not there; set BYWAY_DATA to a folder of real networks")
    return DATA / name


def read(name, **options):
    return byway.read(path(name), **options)


def net_of(graph):
    """The graph for the brute force, with nodes by position and weights in exact steps."""
    data = graph._data
    weights = [float("inf") if weight < 0 else weight for weight in data.weight.tolist()]
    links = zip(data.tail.tolist(), data.head.tolist(), weights, (~data.two_way).tolist(), strict=True)
    return Net(graph.node_count, list(links), frozenset((~data.transit).nonzero()[0].tolist()))
