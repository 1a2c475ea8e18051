"""Building an oracle."""

import itertools
import os

from byway._errors import check_choice, check_path, check_whole
from byway._formats.graph import Graph, data_of
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._graph.saving import write_graph
from byway._oracles.index import Index, Recipe
from byway._oracles.methods import METHODS
from byway._oracles.oracle import Oracle
from byway._oracles.passes import fill_shelves
from byway._oracles.plan import plan
from byway._storage.atomic import replacing
from byway._storage.container import ContainerWriter
from byway._storage.shelf import MemoryStore
from byway._trees.forest import TieError
from byway._trees.sizes import PartSizes
from byway._work.job import Job
from byway._work.progress import Progress
from byway._work.threads import thread_count
from byway._work.workers import Workers


def build(
    graph: Graph,
    *,
    method: str | None = None,
    builder: str = "auto",
    threads: int | None = None,
    seed: int | None = 0,
    path: str | os.PathLike[str] | None = None,
    progress: Progress = None,
) -> Oracle:
    """Preprocesses a graph, on all cores unless `threads` says otherwise.

    The same graph and `seed` give the same bytes for any number of threads. With `path`, the index
    is written straight to that file and may be larger than memory. `progress` is True for a bar, or
    a function of a stage's name, its steps done and its steps in all. A build that cannot fit is
    refused before it starts.
    """
    data = data_of(graph)
    method = "duan-zhang" if method is None else method
    check_choice("method", method, METHODS)
    recipe = Recipe(method, builder, PartSizes.for_graph(data.node_count), check_whole("seed", seed or 0, 0))
    workers, file = Workers(thread_count(threads), progress), None if path is None else check_path(path)
    return Oracle(build_index(data, plan(data, recipe, workers.threads, file), workers, file))


def build_index(
    data: GraphData,
    recipe: Recipe,
    workers: Workers,
    path: str | None = None,
) -> Index:
    """Draws new link tags until they leave no two routes tied, so that correctness does not rest on luck."""
    for attempt in itertools.count():
        job = Job(Network(data.adjacency, [recipe.seed, attempt]), recipe.roots(data), workers)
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
