"""The methods: which shelves each one keeps, and which kernels fill and read them."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from byway._failures.appendix import covered, stretches
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._methods import passes, runs
from byway._methods.bernstein_karger import BernsteinKargerEngine
from byway._methods.duan_zhang.build import DuanZhangPacker
from byway._methods.duan_zhang.direct import DirectEngine
from byway._methods.engine import Engine
from byway._methods.hubs import build as hubs
from byway._methods.hubs.cost import HubSurvey
from byway._methods.hubs.guide import HubGuide
from byway._methods.hubs.query import HubEngine
from byway._methods.loglog import LogLogEngine, LogLogPacker
from byway._methods.recipe import Recipe, Shelves, Survey
from byway._methods.sparse_table import SparseTableEngine, SparseTablePacker
from byway._methods.tables import packer
from byway._storage.shelf import Store, Tables
from byway._trees import forest, tree
from byway._work.job import Job

BUILDERS = ("sweep", "bernstein-karger", "deterministic")


class Method(NamedTuple):
    engine: Callable[[GraphData, Shelves, Recipe], Engine]
    shelves: Mapping[str, Tables]
    fill: Callable[[Job, Store, Recipe], Shelves]
    builders: tuple[str, ...] = BUILDERS
    independent: bool = False
    """Whether no block needs another, so that a cluster can build them."""
    survey: Callable[[Network, int], Survey] | None = None
    """Takes the seed. None for the methods with one block per source, which `_index/estimate.py` samples together."""
    whole: tuple[str, ...] = ()
    """Shelves that have no side, and that the engine trusts. They are checked even when the others are not."""
    optional: tuple[str, ...] = ()
    """Shelves that an index may lack."""


def _on_network(engine: Callable[[Network, Shelves, Recipe], Engine]) -> Callable[[GraphData, Shelves, Recipe], Engine]:
    return lambda data, shelves, recipe: engine(data.network, shelves, recipe)


_FILLED = {"trees": forest.TABLES, "tables": packer.TABLES}
METHODS = {
    "duan-zhang": Method(_on_network(DirectEngine), _FILLED, partial(passes.fill_tables, DuanZhangPacker)),
    "loglog": Method(_on_network(LogLogEngine), _FILLED, partial(passes.fill_tables, LogLogPacker)),
    "sparse-table": Method(_on_network(SparseTableEngine), _FILLED, partial(passes.fill_tables, SparseTablePacker)),
    "bernstein-karger": Method(
        _on_network(BernsteinKargerEngine),
        {"trees": tree.TABLES, "covers": covered.TABLES, "stretches": stretches.TABLES},
        passes.fill_bernstein_karger,
        builders=("bernstein-karger", "deterministic"),
    ),
    "runs": Method(
        _on_network(runs.RunsEngine), {"runs": runs.TABLES}, passes.fill_runs, builders=("sweep",), independent=True
    ),
    "hubs": Method(
        partial(HubEngine, HubGuide),
        hubs.SHELVES,
        hubs.fill,
        ("sweep",),
        True,
        HubSurvey,
        whole=("order", "fold"),
        optional=("fold",),
    ),
}
