"""The report: the page with all its figures inside."""

import html
import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from byway._api.graph import Graph, LinkKey, data_of
from byway._api.oracle import Oracle
from byway._core.errors import check_path, notify, show_bytes
from byway._core.storage.atomic import replacing
from byway._core.storage.inputs import inputs_so_far, noting_inputs, refuse_input, refuse_other_kind
from byway._core.work.progress import Progress
from byway._core.work.resources import free_disk
from byway._core.work.threads import thread_count
from byway._core.work.workers import Workers
from byway._graph.numbering import flat_labels
from byway._scenario.changes.alignment import steps_per_step
from byway._web.choices import Choices, read_study
from byway._web.content import page_content
from byway._web.html import page
from byway._web.study import Study
from byway._web.topics.closures import ClosureContent
from byway._web.topics.failures import failures_content
from byway._web.topics.load import load_content, load_under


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
    if not path.lower().endswith((".html", ".htm")):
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
    capacity: Any = None,
    peak: float | None = None,
    groups: Any = None,
    changes: Any = None,
    without_node: Hashable | None = None,
    without_link: LinkKey | None = None,
    without_nodes: Iterable[Hashable] | None = None,
    without_links: Iterable[LinkKey] | None = None,
    without_area: Any = None,
    threshold: float | None = None,
    threshold_column: str | int | None = None,
    spare_bridges: bool = False,
    two_way: bool = False,
    sample: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = None,
) -> Report:
    """The map that `byway report` writes: the worst failures, and any closures and loads.

    A notebook shows the result. Its `html` is the page as text, and its `save(path)` writes it.

    - `graph`: a graph, or an oracle, whose graph is used.
    - `path`: an HTML file to write the page to.
    - `demand`: the trips that count, as for `rank`; by default all pairs. "uniform" or "gravity" makes one up
      for the loads alone.
    - `facilities`: nodes or points, as for `rank`. A trip then goes from an origin to the nearest one.
    - `origins`: where those trips start; by default at every node.
    - `origin_weight`: the origins' column of weights, such as their population.
    - `capacity`: a link column's name, one number or rate, or one per link; by default the file's own.
      With a demand, capacities add the loads to the page.
    - `peak`: scales the demand so that the fullest intact link has this utilisation.
    - `groups`: links and nodes that fail together, as for `rank`. They count towards each link's worst load.
    - `changes`: a graph from `graph.changed`, or a file or a table that it takes. The page is of that network.
    - `without_node`, `without_link`, `without_nodes`, `without_links`: failures to show together, as for `impact`.
    - `without_area`: polygons or a raster, which also close the links that `Graph.links_in` finds.
    - `threshold`: only cells or polygons whose value is above it close links.
    - `threshold_column`: the band or column that holds that value.
    - `spare_bridges`: keeps the area's bridges open.
    - `two_way`: a one-way link fails with its reverse, in the ranking and in the closures.
    - `sample`: estimates the ranking from this many sources. By default it is exact, unless that would take
      over 3 minutes.
    - `seed`: draws the sample.
    - `threads`: how many to use; by default all cores.
    - `progress`: True for a bar, or a function that takes a stage's name, its steps done and its steps in all.

    >>> import byway
    >>> square = byway.Graph.from_edges(["a", "b", "a", "c"], ["b", "d", "c", "d"])
    >>> page = report(square, "square.html", demand={("a", "d"): 12}, capacity=10, without_nodes=["b"])
    >>> page.html[:15]
    '<!doctype html>'
    """
    data = data_of(_changed(graph.graph if isinstance(graph, Oracle) else graph, changes))
    if path is not None:
        free_disk(check_page_name(check_path(path), data.files))  # fails before the work, and not after it
    failed = [] if without_nodes is None else list(flat_labels(without_nodes, "without_nodes"))
    links = [] if without_links is None else data.link_numbers(without_links, "without_links")
    chosen = Choices(
        demand=demand,
        facilities=facilities,
        origins=origins,
        origin_weight=origin_weight,
        capacity=capacity,
        peak=peak,
        groups=groups,
        nodes=[data.labels.number(node) for node in (failed if without_node is None else [*failed, without_node])],
        links=links if without_link is None else [*links, data.link_number(without_link)],
        areas=[] if without_area is None else [without_area],
        threshold=threshold,
        threshold_column=threshold_column,
        spare_bridges=spare_bridges,
        two_way=two_way,
        sample=sample,
        seed=seed,
    )
    workers = Workers(thread_count(threads), progress)
    made = report_of(read_study(data, chosen, workers), workers)
    if path is not None:
        made.save(path)
    return made


def _changed(graph: Graph, changes: Any) -> Graph:
    data = data_of(graph)
    if isinstance(changes, Graph):
        steps_per_step(data, data_of(changes))  # refuses another network
        return changes
    return graph if changes is None else graph.changed(changes)


def report_of(study: Study, workers: Workers) -> Report:
    content = page_content(study) | {"ranking": failures_content(study, workers)}
    if study.traffic is not None:
        content["load"] = load_content(study.traffic, study.groups, workers)
    if study.has_closures:
        content["scenario"] = scenario = {"closures": ClosureContent(study.trips, workers)(study.closures)}
        if "harm" not in scenario["closures"]:
            notify("the harm of the closures to all trips would take too long for the page; `byway impact` gives it.")
        if study.traffic is not None:
            scenario["load"] = load_under(study.traffic, study.closures.nodes, study.closures.links)
    return Report(page(content, live=False), inputs_so_far() | study.data.files)
