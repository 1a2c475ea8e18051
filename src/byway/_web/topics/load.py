"""The load on each direction of each link."""

from typing import Any

from byway._core.errors import notify
from byway._core.work.workers import Workers
from byway._routing.ecmp.model import Traffic
from byway._scenario.contingencies.contingencies import Contingencies
from byway._web.study import TooSlowError, impatient


def load_content(traffic: Traffic, groups: Contingencies | None, workers: Workers) -> dict[str, Any]:
    """Intact, and at its worst unless that takes too long. Failures are numbered as in a `WorstCase`."""
    content: dict[str, Any] = {
        "link": traffic.directions.link,
        "backward": traffic.directions.backward,
        "capacity": traffic.capacity,
        "load": traffic.load,
        "model": traffic.model,
        "factor": traffic.factor,
        "capacitySource": traffic.capacity_source,
    }
    try:
        with impatient(workers) as hurried:
            worst = traffic.worst_case(groups, hurried)
    except TooSlowError as error:
        notify(f"the worst loads would take {error}, so the page shows the intact ones; `byway traffic` gives both.")
        return content
    members = [] if groups is None else list(map(groups.parts, range(len(groups.names))))
    return content | {
        "worst_load": worst.worst_load,
        "worst_failure": worst.worst_failure,
        "groups": [] if groups is None else [str(name) for name in groups.names],
        "members": [links.tolist() for _, links in members],
        "member_nodes": [nodes.tolist() for nodes, _ in members],
    }
