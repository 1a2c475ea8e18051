"""The first pass of every all-pairs method: each root's tree, its marks and its level ancestors."""

import cython
from cython.cimports.byway._core.native.core import i64
from cython.cimports.byway._core.storage.columns import BlockWriter
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.trees.ancestors import AncestorWriter
from cython.cimports.byway._oracle.trees.partition import Partition
from cython.cimports.byway._oracle.trees.tree import Tree

from byway._oracle.trees import ancestors, tree
from byway._oracle.trees.sizes import PartSizes

TABLES = tree.TABLES | ancestors.TABLES


class TieError(Exception):
    """Two routes are equal in length, hops and tags, so the tags must be drawn again."""


@cython.final
@cython.cclass
class TreePacker:
    """Called with a root, returns its packed block. Without `sizes`, that holds the routes alone."""

    _tree: Tree
    _partition: Partition
    _ancestors: AncestorWriter
    _writer: BlockWriter
    _side: i64

    def __init__(self, network: Network, sizes: PartSizes | None, side: int) -> None:
        self._tree, self._side = Tree(network), side
        self._writer = BlockWriter(tree.TABLES if sizes is None else TABLES)
        if sizes is not None:
            self._partition = Partition(self._tree, sizes.fine, sizes.coarse)
            self._ancestors = AncestorWriter(self._partition, sizes.low)

    def __call__(self, root: int) -> bytes:
        packed = self.pack(root)
        if self._tree.tied:
            raise TieError
        return packed

    def pack(self, root: i64) -> bytes:
        with cython.nogil:
            self._tree.grow(self._side, root)
            self._tree.store(self._writer)
            if self._partition is not None:
                self._partition.split()
                self._ancestors.store(self._writer)
        packed: bytes = self._writer.pack()
        return packed
