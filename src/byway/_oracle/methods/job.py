"""One build's passes over its roots."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import chain

from byway._core.storage.table_set import Store, Tables, TableSet, column_count
from byway._core.work.workers import Workers
from byway._graph.network import Network

Packer = Callable[[int], bytes]


@dataclass(frozen=True)
class Job:
    network: Network
    roots: Sequence[int]
    workers: Workers

    def add_blocks(self, store: Store, name: str, tables: Tables, new_packer: Callable[[Network], Packer]) -> TableSet:
        """Packs one block per root."""
        with closing(self.workers.share(self.network, name, partial(_packing, new_packer), self.roots)) as results:
            return store.add_blocks(name, chain.from_iterable(results), column_count(tables))

    def shelve_sides(
        self, store: Store, name: str, tables: Tables, packer: Callable[..., Packer], *arguments: object
    ) -> list[TableSet]:
        """One table set for each side that the graph needs, from `packer(network, *arguments, side)`."""

        def add_blocks(side: int) -> TableSet:
            return self.add_blocks(
                store, table_set_name(name, side), tables, lambda network: packer(network, *arguments, side)
            )

        return [add_blocks(side) for side in range(self.network.adjacency.side_count)]


def _packing(new_packer: Callable[[Network], Packer], network: Network) -> Callable[[list[int]], list[bytes]]:
    packer = new_packer(network)
    return lambda roots: [packer(root) for root in roots]


def table_set_name(name: str, side: int) -> str:
    return f"{('forward', 'reverse')[side]} {name}"
