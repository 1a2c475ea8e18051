"""The methods: which shelves each one keeps, and which kernels fill and read them."""

from collections.abc import Mapping
from typing import NamedTuple

from byway._failures.appendix import covered, stretches
from byway._methods import runs
from byway._methods.bernstein_karger import BernsteinKargerEngine
from byway._methods.duan_zhang.build import DuanZhangPacker
from byway._methods.duan_zhang.query import DuanZhangEngine
from byway._methods.tree_engine import Engine
from byway._methods.loglog import LogLogEngine, LogLogPacker
from byway._methods.sparse_table import SparseTableEngine, SparseTablePacker
from byway._methods.tables import packer
from byway._methods.tables.packer import TablePacker
from byway._storage.shelf import Tables
from byway._trees import forest, tree

BUILDERS = ("sweep", "bernstein-karger", "deterministic")


class Method(NamedTuple):
    engine: type[Engine]
    shelves: Mapping[str, Tables]
    """The first holds the routes, and the last the link failures."""
    packer: type[TablePacker] | None = None
    """Fills the tables from any builder's profiles."""
    builders: tuple[str, ...] = BUILDERS


_FILLED = {"trees": forest.TABLES, "tables": packer.TABLES}
METHODS = {
    "duan-zhang": Method(DuanZhangEngine, _FILLED, DuanZhangPacker),
    "loglog": Method(LogLogEngine, _FILLED, LogLogPacker),
    "sparse-table": Method(SparseTableEngine, _FILLED, SparseTablePacker),
    "bernstein-karger": Method(
        BernsteinKargerEngine,
        {"trees": tree.TABLES, "covers": covered.TABLES, "stretches": stretches.TABLES},
        builders=("bernstein-karger", "deterministic"),
    ),
    "runs": Method(runs.RunsEngine, {"runs": runs.TABLES}, builders=("sweep",)),
}
