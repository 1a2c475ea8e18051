"""Building an index, in memory or straight into its file."""

import itertools

from byway._core.storage.atomic import replacing
from byway._core.storage.container import ContainerWriter
from byway._core.storage.table_set import MemoryStore
from byway._core.work.workers import Workers
from byway._graph.data import GraphData
from byway._oracle.index.index import Index
from byway._oracle.methods.catalogue import METHODS
from byway._oracle.methods.job import Job
from byway._oracle.methods.recipe import Recipe
from byway._oracle.trees.forest import TieError
from byway._scenario.changes.saving import write_changed_graph


def build_index(
    data: GraphData,
    recipe: Recipe,
    workers: Workers,
    path: str | None = None,
) -> Index:
    """Draws new link tags until they leave no two routes tied, so that correctness does not rest on luck."""
    fill, routed = METHODS[recipe.method].fill, data.routed
    for attempt in itertools.count():
        job = Job(routed.network.retagged((recipe.seed, attempt)), recipe.roots(routed.node_count), workers)
        try:
            if path is None:
                return Index(data, recipe._replace(groundwork=None), fill(job, MemoryStore(), recipe))
            with replacing(path) as file:
                writer = ContainerWriter(file)
                write_changed_graph(writer, data)
                fill(job, writer, recipe)
                writer.finish(recipe.manifest())
            return Index.load(path, False, data.files)
        except TieError:
            continue
    raise AssertionError
