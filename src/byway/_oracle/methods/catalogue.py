"""The methods: which table sets each one keeps, and which kernels fill and read them."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from byway._core.storage.table_set import Store, Tables
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._oracle.failures.appendix import covered, stretches
from byway._oracle.methods import passes, runs
from byway._oracle.methods.bernstein_karger import BernsteinKargerEngine
from byway._oracle.methods.duan_zhang.build import DuanZhangPacker
from byway._oracle.methods.duan_zhang.direct import DirectEngine
from byway._oracle.methods.engine import Engine
from byway._oracle.methods.hubs import build as hubs
from byway._oracle.methods.hubs.cost import HubCostModel
from byway._oracle.methods.hubs.guide import HubGuide
from byway._oracle.methods.hubs.query import HubEngine
from byway._oracle.methods.job import Job
from byway._oracle.methods.loglog import LogLogEngine, LogLogPacker
from byway._oracle.methods.recipe import CostModel, Recipe, TableSets
from byway._oracle.methods.sparse_table import SparseTableEngine, SparseTablePacker
from byway._oracle.methods.tables import packer
from byway._oracle.trees import forest, tree

BUILDERS = ("sweep", "bernstein-karger", "deterministic")


class Method(NamedTuple):
    engine: Callable[[GraphData, TableSets, Recipe], Engine]
    table_sets: Mapping[str, Tables]
    fill: Callable[[Job, Store, Recipe], TableSets]
    builders: tuple[str, ...] = BUILDERS
    independent: bool = False
    """Whether no block needs another, so that a cluster can build them."""
    survey: Callable[[Network, int], CostModel] | None = None
    """Takes the seed. None for the methods with one block per source, which the index's estimator samples together."""
    whole: tuple[str, ...] = ()
    """Table sets that have no side, and that the engine trusts. They are checked even when the others are not."""
    optional: tuple[str, ...] = ()
    """Table sets that an index may lack."""


def _on_network(
    engine: Callable[[Network, TableSets, Recipe], Engine],
) -> Callable[[GraphData, TableSets, Recipe], Engine]:
    return lambda data, table_sets, recipe: engine(data.network, table_sets, recipe)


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
        HubCostModel,
        whole=("order", "fold"),
        optional=("fold",),
    ),
}
