"""Building an oracle."""

import os
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

from byway._api.graph import Graph, data_of
from byway._api.oracle import Oracle
from byway._core.errors import InputError, check_choice, check_path, check_whole
from byway._core.storage.container import check_index_name
from byway._core.storage.inputs import inputs_so_far, noting_inputs
from byway._core.work.progress import Progress
from byway._core.work.threads import thread_count
from byway._core.work.workers import Workers
from byway._graph.numbering import flat_labels
from byway._oracle.index.build import build_index
from byway._oracle.index.plan import AUTO, plan
from byway._oracle.methods.catalogue import METHODS
from byway._oracle.methods.recipe import Recipe
from byway._oracle.trees.sizes import PartSizes
from byway._scenario.scenario import Asked, file_options


def build(
    graph: Graph,
    *,
    method: str | None = None,
    builder: str = "auto",
    sources: Iterable[Hashable] | str | os.PathLike[str] | None = None,
    threads: int | None = None,
    seed: int | None = 0,
    path: str | os.PathLike[str] | None = None,
    progress: Progress = None,
    executor: Any = None,
) -> Oracle:
    """Preprocesses a graph into an `Oracle`. A build that cannot fit is refused before it starts.

    Args:
        method: "duan-zhang", "hubs", "runs", "loglog", "sparse-table" or "bernstein-karger". Left out, it is
            "duan-zhang" up to 1 GB or when a builder is named, and beyond that "hubs" if it is smaller, with a notice.
        builder: "auto", "sweep", "bernstein-karger" or "deterministic".
        sources: The only nodes that queries will start from, or a file of them. The method is then "runs".
        seed: The same graph and seed give the same bytes, for any number of threads.
        path: A file to write the index straight to, so that it may be larger than memory.
        threads: How many to use; None is all cores.
        progress: True for a bar, or a function of a stage's name, its steps done and its steps in all.
        executor: A Dask client or any `concurrent.futures` executor, for "hubs" and "runs".

    >>> import byway
    >>> build(byway.Graph.from_edges(["a", "b"], ["b", "c"], [1, 2]), sources=["a"]).distance("a", "c")
    3.0
    """
    workers = Workers(thread_count(threads), progress, executor)
    return build_oracle(graph, method, builder, sources, seed, path, workers)


@noting_inputs()
def build_oracle(
    graph: Graph,
    method: str | None,
    builder: str,
    sources: Iterable[Hashable] | str | os.PathLike[str] | None,
    seed: int | None,
    path: str | os.PathLike[str] | None,
    workers: Workers,
    files: Asked | None = None,
) -> Oracle:
    """`files` says how to read."""
    data = data_of(graph)
    if method is not None:
        check_choice("method", method, METHODS)
        if sources is not None and method != "runs":
            raise InputError(f'method "{method}" cannot serve chosen sources; use method "runs".')
        if workers.executor is not None and not METHODS[method].independent:
            raise InputError(
                f'method "{method}" needs all sources together, so it cannot be built on a cluster; '
                'use method "runs" or "hubs".'
            )
    if isinstance(sources, str | os.PathLike):
        from byway._scenario.points.node_lists import read_sources

        sources = read_sources(data, check_path(sources), file_options(files or {}))
        data = replace(data, files=data.files | inputs_so_far())
    chosen = None if sources is None else sorted({data.labels.number(node) for node in flat_labels(sources, "sources")})
    if chosen == []:
        raise InputError("the list of sources is empty; name at least one, or leave it out to serve all nodes.")
    sizes = PartSizes.for_graph(data.routed.node_count)
    file = None if path is None else check_index_name(check_path(path), data.files | inputs_so_far())
    recipe = Recipe(method or AUTO, builder, sizes, check_whole("seed", seed or 0, 0), chosen)
    return Oracle(build_index(data, plan(data, recipe, workers, file), workers, file))
