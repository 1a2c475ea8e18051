"""The report: the page with all its figures inside."""

import html
import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from byway._api.graph import Graph, LinkKey
from byway._api.oracle import Oracle
from byway._core.errors import check_path, notify, show_bytes
from byway._core.storage.atomic import replacing
from byway._core.storage.inputs import inputs_so_far, noting_inputs, refuse_input, refuse_other_kind
from byway._core.work.progress import Progress
from byway._core.work.resources import free_disk
from byway._core.work.threads import thread_count
from byway._core.work.workers import Workers
from byway._web.content import page_content
from byway._web.html import page
from byway._web.study import read_study
from byway._web.topics.closures import ClosureContent
from byway._web.topics.failures import failures_content
from byway._web.topics.load import load_content


@dataclass(frozen=True, repr=False)
class Report:
    """A page that needs no other file or host. `html` is its text, and a notebook shows it."""

    html: str
    _inputs: frozenset[str] = frozenset()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the page to `path`, as one HTML file."""
        with replacing(check_page_name(check_path(path), self._inputs)) as file:
            file.write(self.html.encode())

    def __repr__(self) -> str:
        return f"<byway report: {show_bytes(len(self.html.encode()))} of HTML>"

    def _repr_html_(self) -> str:
        """The sandbox gives the page an origin of its own, so neither it nor the notebook can reach the other."""
        return (
            '<iframe title="byway report" sandbox="allow-scripts" '
            'style="width: 100%; height: 720px; border: 1px solid #d5dae1; box-sizing: border-box" '
            f'srcdoc="{html.escape(self.html)}"></iframe>'
        )


def check_page_name(path: str, inputs: Iterable[str]) -> str:
    """A page replaces only a page."""
    refuse_input(path, inputs)
    if not os.path.realpath(path).lower().endswith((".html", ".htm")):
        refuse_other_kind(path, "a page", ".html")
    return path


@noting_inputs()
def report(
    graph: Graph | Oracle,
    path: str | os.PathLike[str] | None = None,
    *,
    demand: Any = None,
    facilities: Any = None,
    origins: Any = None,
    origin_weight: str | None = None,
    without_facility: Any = None,
    capacity: Any = None,
    peak: float | None = None,
    groups: Any = None,
    changes: Any = None,
    without_node: Hashable | None = None,
    without_link: LinkKey | None = None,
    without_link_id: Any = None,
    without_nodes: Iterable[Hashable] | None = None,
    without_links: Iterable[LinkKey] | None = None,
    without_area: Any = None,
    threshold: float | Sequence[float | None] | None = None,
    threshold_column: str | int | Sequence[str | int | None] | None = None,
    buffer: float | Sequence[float | None] | None = None,
    spare_bridges: bool | None = None,
    two_way: bool | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
    max_distance: float | None = None,
    sample: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = None,
) -> Report:
    """The map that `byway report` writes: the worst failures, and any closures and loads.

    A notebook shows the result. Its `html` is the page as text, and its `save(path)` writes it.

    Args:
        graph: A graph, or an oracle, whose graph is used.
        path: An HTML file to write the page to.
        demand, facilities, origins, origin_weight, without_facility: The trips that count, as for `rank`. "uniform" or
            "gravity" makes a demand up for the loads alone.
        capacity, peak, groups: As for `traffic`. With a demand, capacities add the loads to the page.
        changes, without_node, without_link, without_link_id, without_nodes, without_links, without_area: As for
            `Graph.changed`. The page is of the network with the `changes`, and shows the failures together.
        threshold, threshold_column, buffer, spare_bridges, two_way, encoding, decimal_mark: As for `Graph.changed`.
        max_distance: As for `Graph.nearest`, for every place that is given.
        sample, seed: As for `rank`. Left out, the ranking is exact, unless that would take over 3 minutes.
        threads, progress: As for `rank`.

    >>> import byway
    >>> square = byway.Graph.from_edges(["a", "b", "a", "c"], ["b", "d", "c", "d"])
    >>> page = report(square, "square.html", demand={("a", "d"): 12}, capacity=10, without_nodes=["b"])
    >>> page.html[:15]
    '<!doctype html>'
    """
    asked, workers = dict(locals()), Workers(thread_count(threads), progress)
    study = read_study(graph.graph if isinstance(graph, Oracle) else graph, asked, workers)
    inputs = inputs_so_far() | study.data.files
    if path is not None:
        free_disk(check_page_name(check_path(path), inputs))  # fails before the work, and not after it
    content = page_content(study) | {"ranking": failures_content(study, workers)}
    if study.traffic is not None:
        content["load"] = load_content(study.traffic, study.groups, workers)
    if study.scenario.has_failures:
        content["scenario"] = shown = ClosureContent(study, workers)(study.scenario)
        if "harm" not in shown["closures"]:
            notify("the harm of the closures to all trips would take too long for the page; `byway impact` gives it.")
    made = Report(page(content, live=False), inputs)
    if path is not None:
        made.save(path)
    return made
