"""What a map's rules say of a layer's lines, whichever map it is from."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Floats, Longs
from byway._graph.data import GraphData
from byway._graph.turns import Restriction
from byway._io.files.gis.layer import Layer, take_features, with_column
from byway._io.files.options import Options
from byway._io.files.tables.sheet import Sheet
from byway._io.networks.osm.profiles import Passage
from byway._io.networks.tables.direction_codes import AGAINST, ALONG, DirectionColumn, Ways
from byway._io.networks.tables.meaning import Known
from byway._io.networks.tables.uses import check_usable


@dataclass(frozen=True)
class Roads:
    """Each array has an entry for each of the layer's rows."""

    layer: Layer
    direction: DirectionColumn | None = None
    passages: Floats | None = None
    """For the mode, if there is one: the fields of `Passage`."""
    ruled: Collection[str] = ()
    """The columns that the rules have read."""
    added: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """Columns for what the layer keeps in lists or among other tags."""
    roles: Mapping[str, str] = field(default_factory=dict)
    shares: Floats | None = None
    """If features were cut into several rows, each one's share of the length."""
    ends: tuple[int, int] | None = None
    """The columns of the ends, if the rules have made them."""
    others: int = 0
    """How many rows are neither road nor path, such as rivers and railways."""
    turns: Callable[[GraphData], Sequence[Restriction]] | None = None
    """As in `GraphBuilder`."""

    def for_mode(self, options: Options) -> "Roads":
        """Without the lines that are closed to it."""
        if self.passages is None:
            return self
        rows = np.flatnonzero(ways_of(self.passages))
        count = max(len(self.passages) - self.others, len(rows))
        check_usable(self.layer.sheet.title, options, len(rows), count, "roads and paths")
        return self if len(rows) == len(self.passages) else self.take(rows)

    def take(self, rows: Longs) -> "Roads":
        direction = self.direction
        if direction is not None and direction.ways is not None:
            direction = direction._replace(ways=direction.ways[rows])
        return replace(
            self,
            layer=take_features(self.layer, rows),
            direction=direction,
            passages=None if self.passages is None else self.passages[rows],
            added={name: values[rows] for name, values in self.added.items()},
            shares=None if self.shares is None else self.shares[rows],
        )

    def describe(self, sheet: Sheet, known: Known, rows: Longs, is_timed: bool) -> tuple[Sheet, Known]:
        """Adds to what is known of the links, which come from these rows."""
        own = self.take(rows)
        for name, values in own.added.items():
            sheet = with_column(sheet, name, values)
        known = replace(known, direction=own.direction, ruled=self.ruled, roles={**known.roles, **self.roles})
        if own.shares is not None:
            known = replace(known, shares=own.shares if known.shares is None else own.shares * known.shares)
        if is_timed and own.passages is not None and known.lengths is not None:
            whole, seconds = np.bincount(rows, known.lengths)[rows], own.passages[:, 2]
            timetabled = np.divide(3.6 * whole, seconds, out=np.zeros(len(rows)), where=seconds > 0)[:, None]
            speeds = np.where(timetabled > 0, timetabled, own.passages[:, :2])
            known = replace(known, speeds=np.where(speeds > 0, speeds, speeds[:, ::-1]))
        return sheet, known


def as_array(passages: list[Passage]) -> Floats:
    return np.array(passages, np.float64).reshape(-1, len(Passage()))


def ways_of(passages: Floats) -> Ways:
    return np.asarray(ALONG * (passages[:, 0] > 0) + AGAINST * (passages[:, 1] > 0), np.uint8)
