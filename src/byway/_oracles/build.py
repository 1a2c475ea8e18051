"""Building an oracle."""

import itertools
import os
from collections.abc import Hashable, Iterable

from byway._errors import check_path, check_whole
from byway._graph.data import GraphData
from byway._graph.graph import Graph, data_of
from byway._graph.network import Network
from byway._graph.saving import write_graph
from byway._oracles.index import Index, Recipe
from byway._oracles.oracle import Oracle
from byway._oracles.passes import fill_shelves
from byway._storage.atomic import replacing
from byway._storage.container import ContainerWriter
from byway._storage.shelf import MemoryStore
from byway._trees.forest import TieError
from byway._work.job import Job
from byway._work.progress import Progress
from byway._work.threads import thread_count


def build_index(
    data: GraphData,
    recipe: Recipe,
    threads: int,
    path: str | None = None,
    progress: Progress = None,
) -> Index:
    """Draws new link tags until they leave no two routes tied, so that correctness does not rest on luck."""
    for attempt in itertools.count():
        job = Job(Network(data.adjacency, [recipe.seed, attempt]), recipe.roots(data), threads, progress)
        try:
            if path is None:
                return Index(data, recipe, fill_shelves(job, MemoryStore(), recipe))
            with replacing(path) as file:
                writer = ContainerWriter(file)
                write_graph(writer, data)
                fill_shelves(job, writer, recipe)
                writer.finish(recipe.manifest())
            return Index.load(path, verify=False)
        except TieError:
            continue
    raise AssertionError
