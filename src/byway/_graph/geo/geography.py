"""Where a network lies: the shapes of its links, its coordinate system, and whom the map is by."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from byway._core.arrays import Flags, Floats, Ints, Longs
from byway._core.storage.container import Container, ContainerWriter

EARTH_RADIUS = 6_371_008.8
"""The mean radius, in metres."""


@dataclass(frozen=True, eq=False)
class Shapes:
    """Lines, end to end in one array: line k is `points[first[k] : first[k + 1]]`."""

    points: Floats
    first: Longs

    @classmethod
    def of_sizes(cls, points: Floats, sizes: Longs | Ints) -> "Shapes":
        return cls(points, np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)]))

    def __len__(self) -> int:
        return len(self.first) - 1

    @property
    def sizes(self) -> Longs:
        return np.diff(self.first)

    @property
    def owners(self) -> Longs:
        """The line of each point."""
        return np.repeat(np.arange(len(self)), self.sizes)

    def take(self, lines: Longs | Ints) -> "Shapes":
        sizes = self.sizes[lines]
        return Shapes.of_sizes(self.points.take(spans(self.first[lines], sizes), axis=0), sizes)

    def turned(self, lines: Flags) -> "Shapes":
        """With these lines running the other way."""
        starts, sizes, points = self.first[:-1][lines], self.sizes[lines], self.points.copy()
        positions = spans(starts, sizes)
        points[positions] = self.points[np.repeat(2 * starts + sizes - 1, sizes) - positions]
        return Shapes(points, self.first)

    def lengths(self, steps: Floats) -> Floats:
        """From the distance between each point and the next, in whichever line. No line may be empty."""
        steps = np.append(steps, 0.0)
        steps[self.first[1:] - 1] = 0
        return np.add.reduceat(steps, self.first[:-1]) if len(self) else steps[:0]


def in_degrees(points: Floats) -> Flags:
    """Which points could be a longitude and a latitude."""
    return (np.abs(points[:, 0]) <= 360) & (np.abs(points[:, 1]) <= 90)


def in_space(points: Floats) -> Floats:
    """Longitudes and latitudes as metres from the centre of a round Earth."""
    longitude, latitude = np.radians(points).T
    across = EARTH_RADIUS * np.cos(latitude)
    return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), EARTH_RADIUS * np.sin(latitude)])


def on_sphere(points: Floats) -> Floats:
    """Metres from each longitude and latitude to the next, by the haversine formula."""
    longitude, latitude = np.radians(points.T, order="C")
    across = np.cos(latitude)
    haversine = np.sin(np.diff(latitude) / 2) ** 2 + across[1:] * across[:-1] * np.sin(np.diff(longitude) / 2) ** 2
    metres: Floats = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
    return metres


def spans(starts: Longs, sizes: Longs) -> Longs:
    """The ranges from each start, of each size, one after another."""
    positions: Longs = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
    return positions


@dataclass(frozen=True, eq=False)
class Geography:
    shapes: Shapes | None = None
    """One line per link, from its tail to its head, in the coordinates of the nodes. An empty one is straight."""
    crs: str = ""
    """The system of the user's file, as WKT or a code. The nodes are in it, unless the graph is `geographic`."""
    credit: str = ""
    """What results must say of the map's makers."""
    facts: dict[str, str] = field(default_factory=dict)
    """What the reader found and assumed, by topic."""
    osm_file: str = ""
    """Where to look for facilities by their tags. An index does not keep it."""

    def take(self, links: Longs | Ints) -> "Geography":
        """For a graph that keeps only these links."""
        return self if self.shapes is None else replace(self, shapes=self.shapes.take(links))


def write_geography(writer: ContainerWriter, geography: Geography | None) -> dict[str, Any] | None:
    """Adds the sections, and returns what `read_geography` needs beside them."""
    if geography is None:
        return None
    if geography.shapes is not None:
        writer.add("graph shape points", [geography.shapes.points.astype("<f8").tobytes()])
        writer.add("graph shape first", [geography.shapes.first.astype("<i8").tobytes()])
    shaped = geography.shapes is not None
    return {"shapes": shaped, "crs": geography.crs, "credit": geography.credit, "facts": list(geography.facts.items())}


def read_geography(container: Container, description: dict[str, Any] | None, link_count: int) -> Geography | None:
    if description is None:
        return None
    shapes = None
    if description["shapes"]:
        flat, first = container.section("graph shape points").view("<f8"), container.section("graph shape first")
        shapes = Shapes(flat.reshape(-1, 2), first.view("<i8"))
        ends = shapes.first[[0, -1]].tolist() if len(shapes) == link_count else None
        if ends != [0, len(shapes.points)] or np.any(shapes.sizes < 0) or np.any(shapes.sizes == 1):
            container.refuse("the shapes of its links are not consistent")
    return Geography(shapes, str(description["crs"]), str(description["credit"]), dict(description["facts"]))
