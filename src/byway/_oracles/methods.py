"""The methods: which shelves each one keeps, and which kernels fill and read them."""

from collections.abc import Mapping
from typing import NamedTuple

from byway._oracles.duan_zhang.build import DuanZhangPacker
from byway._oracles.duan_zhang.query import DuanZhangEngine
from byway._oracles.engine import Engine
from byway._oracles.tables import packer
from byway._oracles.tables.packer import TablePacker
from byway._storage.shelf import Tables
from byway._trees import forest


class Method(NamedTuple):
    engine: type[Engine]
    shelves: Mapping[str, Tables]
    packer: type[TablePacker] | None = None
    """Fills the tables from any builder's profiles."""


_FILLED = {"trees": forest.TABLES, "tables": packer.TABLES}
METHODS = {
    "duan-zhang": Method(DuanZhangEngine, _FILLED, DuanZhangPacker),
}
