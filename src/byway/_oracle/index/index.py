"""An index: a graph and the table sets of one method, in memory or in a file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from byway._core.errors import BywayError, InputError, show
from byway._core.storage.container import Container, ContainerWriter
from byway._core.storage.inputs import note_input, noting_inputs
from byway._core.storage.table_set import TableSet, TableSize, column_count
from byway._graph.data import GraphData
from byway._oracle.methods.catalogue import METHODS, Method
from byway._oracle.methods.engine import Engine
from byway._oracle.methods.job import table_set_name
from byway._oracle.methods.recipe import Recipe, TableSets
from byway._scenario.changes.saving import read_changed_graph, write_changed_graph

Verify = bool | Literal["as read"]
"""Whether to check the tables: now, never, or only the blocks that have been read, in `check_reads`."""


@dataclass(frozen=True)
class Index:
    data: GraphData
    recipe: Recipe
    table_sets: TableSets
    container: Container | None = None
    """The file that it was opened from."""

    def __post_init__(self) -> None:
        if "order" in self.table_sets:
            _lend_order(self.table_sets["order"][0], self.data)

    @property
    def roots(self) -> Sequence[int]:
        return self.recipe.roots(self.data.node_count)

    @cached_property
    def engine(self) -> Engine:
        return METHODS[self.recipe.method].engine(self.data.routed, self.table_sets, self.recipe)

    @property
    def nbytes(self) -> int:
        return sum(table_set.nbytes for sides in self.table_sets.values() for table_set in sides)

    def table_sizes(self) -> dict[str, TableSize]:
        """The tables that hold anything, with both sides added up."""
        totals: dict[str, TableSize] = {}
        for name, tables in METHODS[self.recipe.method].table_sets.items():
            for table_set in self.table_sets[name]:
                for table, size in table_set.sizes(tables).items():
                    before = totals.get(table, TableSize(0, 0))
                    totals[table] = TableSize(before.values + size.values, before.bytes + size.bytes)
        return {table: size for table, size in totals.items() if size.values}

    def save(self, path: str) -> None:
        from byway._core.storage.atomic import replacing

        with replacing(path) as file:
            writer = ContainerWriter(file)
            write_changed_graph(writer, self.data)
            for name, sides in self.table_sets.items():
                for side, table_set in enumerate(sides):
                    writer.add_table_set(_section(METHODS[self.recipe.method], name, side), table_set)
            writer.finish(self.recipe.manifest())

    def check_reads(self) -> None:
        if self.container is not None:
            self.container.check_used()

    @classmethod
    def load(cls, path: str, verify: Verify, files: frozenset[str] | None = None) -> "Index":
        """An index that has just been built there keeps its graph's `files`, and is no input of the run."""
        with _opened(path) as (container, recipe):
            data, method = (
                read_changed_graph(container, _as_input(path) if files is None else files),
                METHODS[recipe.method],
            )
            roots = recipe.roots(data.routed.node_count)
            inside = recipe.sources is None or all(0 <= root < data.node_count for root in roots)
            if (
                not inside
                or recipe.layout not in range(1, container.version + 1)
                or not all(0 < size < 2**31 for size in recipe.sizes)
            ):
                container.refuse("its manifest is not consistent")
            blocks = len(roots) if method.survey is None else -1
            table_sets = {
                name: [
                    container.table_set(
                        _section(method, name, side), (blocks, column_count(tables)), name in method.whole or verify
                    )
                    for side in range(2)
                    if _has_side(container, method, name, side)
                ]
                for name, tables in method.table_sets.items()
            }
            index = cls(data, recipe, table_sets, container)
            index.engine  # noqa: B018 (an engine checks that its table sets match the graph)
        return index


def load_graph(path: str) -> GraphData:
    """An index's graph, with the order that it lends. No table is read."""
    with _opened(path) as (container, _):
        data = read_changed_graph(container, _as_input(path))
        if "order" in container:
            _lend_order(container.table_set("order", (-1, 1), True), data)
    return data


def _as_input(path: str) -> frozenset[str]:
    with noting_inputs() as files:
        note_input(path)
    return frozenset(files)


@contextmanager
def _opened(path: str) -> Iterator[tuple[Container, Recipe]]:
    """Whatever does not fit while the file is read is damage."""
    container = Container(path)
    try:
        contents = container.contents()
        if contents["method"] not in METHODS:
            problem = f"was built with method {show(contents['method'])}, from a newer byway"
            raise InputError(f"{path} {problem}. Upgrade byway, or build the index again.")
        yield container, Recipe.of_manifest(contents, container.version)
    except BywayError:
        raise
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
        container.refuse("its manifest does not describe its sections")


def _lend_order(order: TableSet, data: GraphData) -> None:
    """A hub index lends its order to the graph's contraction hierarchy. It is in preorder, so the top comes first."""
    nodes = order.array().astype(np.int32).reshape(2, -1)[0, ::-1]
    if np.any(nodes >= data.routed.node_count) or np.bincount(nodes).max(initial=0) > 1:
        raise ValueError("this is not an order of the nodes")
    if data.original is None:  # an order for what is left open might not suit all links
        data.routed.caches.top_nodes = nodes.copy


def _section(method: Method, name: str, side: int) -> str:
    return name if name in method.whole else table_set_name(name, side)


def _has_side(container: Container, method: Method, name: str, side: int) -> bool:
    if side:
        return name not in method.whole and table_set_name(name, side) in container
    return name not in method.optional or _section(method, name, side) in container
