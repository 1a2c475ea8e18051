"""The report: the page with its ranking inside."""

from byway._graph.data import GraphData
from byway._reading.demand import Demand
from byway._storage.atomic import replacing
from byway._web.content import network_content, ranking_content
from byway._web.html import page
from byway._work.workers import Workers


def write_report(data: GraphData, path: str, demand: Demand | None, workers: Workers) -> None:
    text = page(network_content(data), ranking_content(data, demand, workers))
    with replacing(path) as file:
        file.write(text.encode())
