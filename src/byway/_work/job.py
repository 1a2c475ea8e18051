"""One build's passes over its roots."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial

from byway._graph.network import Network
from byway._storage.shelf import Shelf, Store, Tables, column_count
from byway._work.progress import Progress, stage
from byway._work.threads import in_order

Packer = Callable[[int], bytes]
_NODES_PER_TASK = 20_000  # enough work to hide the cost of handing a task to a thread
_MAX_ROOTS_PER_TASK = 16


@dataclass(frozen=True)
class Job:
    network: Network
    roots: Sequence[int]
    threads: int
    progress: Progress

    def shelve(self, store: Store, name: str, tables: Tables, new_packer: Callable[[], Packer]) -> Shelf:
        """Packs one block per root, on all threads."""
        with closing(self._blocks(name, new_packer)) as blocks:
            return store.shelve(name, blocks, column_count(tables))

    def shelve_sides(self, store: Store, name: str, tables: Tables, new_packer: Callable[[int], Packer]) -> list[Shelf]:
        """One shelf for each side that the graph needs."""
        return [
            self.shelve(store, shelf_name(name, side), tables, partial(new_packer, side))
            for side in range(self.network.adjacency.side_count)
        ]

    def _blocks(self, name: str, new_packer: Callable[[], Packer]) -> Generator[bytes, None, None]:
        def new_worker() -> Callable[[Sequence[int]], list[bytes]]:
            packer = new_packer()
            return lambda roots: [packer(root) for root in roots]

        step = min(_NODES_PER_TASK // max(self.network.node_count, 1) + 1, _MAX_ROOTS_PER_TASK)
        tasks = (self.roots[start : start + step] for start in range(0, len(self.roots), step))
        results = in_order(new_worker, tasks, self.threads, self.network.cancel)
        with stage(self.progress, name, len(self.roots)) as advance, closing(results):
            for blocks in results:
                yield from blocks
                advance(len(blocks))


def shelf_name(name: str, side: int) -> str:
    return f"{('forward', 'reverse')[side]} {name}"
