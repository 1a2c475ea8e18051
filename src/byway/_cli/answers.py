"""One answer, in words."""

import math
from typing import Any

from byway._api.table import Table, table_text
from byway._core.errors import printable
from byway._graph.data import GraphData
from byway._scenario.closures import describe


def in_words(data: GraphData, answer: dict[str, Any], has_changes: bool = False) -> str:
    nodes, links = list(map(data.labels.number, answer["without_nodes"])), answer["without_links"]
    distance, intact = answer["distance"], answer["intact"]
    line = f"{answer['source']} to {answer['target']}"
    if nodes or links or has_changes:
        causes = ["with the changes"] * has_changes + [f"without {describe(data, nodes, links, most=20)}"] * bool(
            nodes or links
        )
        line += f" {', and '.join(causes)}: {_length(distance)} (intact: {_length(intact)}"
        line += f", {round(distance - intact, data.scale.decimals):+.15g})" if math.isfinite(distance - intact) else ")"
    else:
        line += f": {_length(distance)}"
    lines = [line]
    if answer.get("route"):
        lines.append("route: " + " -> ".join(map(str, answer["route"])))
        lines.append("links: " + ", ".join(map(data.link_id, answer["links"])))
    text = "\n".join(map(printable, lines))
    steps = answer.get("profile")
    if steps:
        failed = [f"node {step['node']}" if "node" in step else data.describe_link(step["link"]) for step in steps]
        text += "\n\n" + table_text(
            Table({"without": failed, "distance": [_length(step["distance"]) for step in steps]})
        )
    return text


def _length(distance: float) -> str:
    return f"{distance:.15g}" if math.isfinite(distance) else "cut off"
