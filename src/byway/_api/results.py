"""What an oracle returns besides plain distances."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Route:
    """A shortest route: its nodes' labels, the ids of the links between them, and its length."""

    nodes: list[Any]
    links: list[int]
    length: float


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
