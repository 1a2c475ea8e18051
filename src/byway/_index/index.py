"""An index: a graph and the shelves of one method, in memory or in a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from byway._errors import BywayError, InputError, show
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._graph.saving import read_graph, write_graph
from byway._methods.tree_engine import Engine
from byway._methods.catalogue import METHODS
from byway._storage.atomic import replacing
from byway._storage.container import Container, ContainerWriter
from byway._storage.shelf import Shelf, TableSize, column_count
from byway._trees.sizes import PartSizes
from byway._work.job import shelf_name

Shelves = Mapping[str, Sequence[Shelf]]
"""By name, then by side."""


class Recipe(NamedTuple):
    """What decides an index's bytes, besides its graph."""

    method: str
    builder: str
    sizes: PartSizes
    seed: int = 0
    sources: Sequence[int] | None = None
    """Node numbers in ascending order; None for all nodes."""

    def roots(self, data: GraphData) -> Sequence[int]:
        return range(data.node_count) if self.sources is None else self.sources

    def manifest(self) -> dict[str, Any]:
        return self._asdict() | {"sizes": self.sizes._asdict()}


@dataclass(frozen=True)
class Index:
    data: GraphData
    recipe: Recipe
    shelves: Shelves

    def engine(self) -> Engine:
        roots = self.recipe.roots(self.data)
        block_of = np.full(self.data.node_count, -1, np.int32)
        block_of[np.array(roots, np.int64)] = np.arange(len(roots))
        network = Network(self.data.adjacency)
        return METHODS[self.recipe.method].engine(network, self.shelves, self.recipe.sizes, block_of)

    @property
    def nbytes(self) -> int:
        return sum(shelf.nbytes for sides in self.shelves.values() for shelf in sides)

    def table_sizes(self) -> dict[str, TableSize]:
        """The tables that hold anything, with both sides added up."""
        totals: dict[str, TableSize] = {}
        for name, tables in METHODS[self.recipe.method].shelves.items():
            for shelf in self.shelves[name]:
                for table, size in shelf.sizes(tables).items():
                    before = totals.get(table, TableSize(0, 0))
                    totals[table] = TableSize(before.values + size.values, before.bytes + size.bytes)
        return {table: size for table, size in totals.items() if size.values}

    def save(self, path: str) -> None:
        with replacing(path) as file:
            writer = ContainerWriter(file)
            write_graph(writer, self.data)
            for name, sides in self.shelves.items():
                for side, shelf in enumerate(sides):
                    writer.add_shelf(shelf_name(name, side), shelf)
            writer.finish(self.recipe.manifest())

    @classmethod
    def load(cls, path: str, verify: bool) -> "Index":
        container = Container(path)
        try:
            contents = container.contents()
            if contents["method"] not in METHODS:
                problem = f"was built with method {show(contents['method'])}, from a newer byway"
                raise InputError(f"{path} {problem}. Upgrade byway, or build the index again.")
            recipe = Recipe._make(contents[field] for field in Recipe._fields)
            recipe = recipe._replace(sizes=PartSizes(**contents["sizes"]))
            data = read_graph(container)
            roots = recipe.roots(data)
            shelves = {
                name: [
                    container.shelf(shelf_name(name, side), (len(roots), column_count(tables)), verify)
                    for side in range(2)
                    if not side or shelf_name(name, side) in contents["sections"]
                ]
                for name, tables in METHODS[recipe.method].shelves.items()
            }
            if not all(0 <= root < data.node_count for root in roots) or not all(0 < x < 2**31 for x in recipe.sizes):
                container.refuse("its manifest is not consistent")
        except BywayError:
            raise
        except (ValueError, TypeError, LookupError, RecursionError):
            container.refuse("its manifest does not describe its sections")
        return cls(data, recipe, shelves)
