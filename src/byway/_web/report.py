"""The rankings behind the page, and the report that holds them."""

from typing import Any

from byway._analysis.rank import rank
from byway._formats.demand import Demand
from byway._formats.graph import Graph, data_of
from byway._storage.atomic import replacing
from byway._web.content import network_content, ranking_content
from byway._web.html import page
from byway._work.progress import Progress


def rank_both(graph: Graph, demand: Demand | None, threads: int | None, progress: Progress) -> dict[str, Any]:
    nodes, links = (rank(graph, of, demand, threads=threads, progress=progress) for of in ("nodes", "links"))
    return ranking_content(data_of(graph), nodes, links, demand is not None)


def write_report(graph: Graph, path: str, demand: Demand | None, threads: int | None, progress: Progress) -> None:
    text = page(network_content(data_of(graph)), rank_both(graph, demand, threads, progress))
    with replacing(path) as file:
        file.write(text.encode())
