"""One build's passes over its roots."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import chain

from byway._core.storage.shelf import Shelf, Store, Tables, column_count
from byway._core.work.workers import Workers
from byway._graph.network import Network

Packer = Callable[[int], bytes]


@dataclass(frozen=True)
class Job:
    network: Network
    roots: Sequence[int]
    workers: Workers

    def shelve(self, store: Store, name: str, tables: Tables, new_packer: Callable[[Network], Packer]) -> Shelf:
        """Packs one block per root."""
        with closing(self.workers.share(self.network, name, partial(_packing, new_packer), self.roots)) as results:
            return store.shelve(name, chain.from_iterable(results), column_count(tables))

    def shelve_sides(
        self, store: Store, name: str, tables: Tables, packer: Callable[..., Packer], *arguments: object
    ) -> list[Shelf]:
        """One shelf for each side that the graph needs, from `packer(network, *arguments, side)`."""

        def shelve(side: int) -> Shelf:
            return self.shelve(store, shelf_name(name, side), tables, lambda network: packer(network, *arguments, side))

        return [shelve(side) for side in range(self.network.adjacency.side_count)]


def _packing(new_packer: Callable[[Network], Packer], network: Network) -> Callable[[list[int]], list[bytes]]:
    packer = new_packer(network)
    return lambda roots: [packer(root) for root in roots]


def shelf_name(name: str, side: int) -> str:
    return f"{('forward', 'reverse')[side]} {name}"
