"""What an oracle returns besides distances and routes."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Profile:
    """The distance without each inner node, by label, and without each link, by id, in route order."""

    intact: float
    nodes: dict[Any, float]
    links: dict[int, float]


@dataclass(frozen=True)
class Bottleneck:
    """The inner node whose failure lengthens a route most, and the distance without it."""

    node: Any
    distance: float
