"""Origins, each of which travels to its nearest facility."""

from typing import Any, NamedTuple

import numpy as np

from byway._core.arrays import Flags, Longs
from byway._core.errors import InputError
from byway._core.options import Option
from byway._graph.data import GraphData
from byway._graph.geo.points import Points
from byway._graph.weights import Scale, make_exact
from byway._io.files.options import Options
from byway._scenario.points.closed import named_facilities
from byway._scenario.points.reading import read_points
from byway._scenario.points.roadside import as_facilities


class Access(NamedTuple):
    facilities: Points
    origins: Points
    amounts: Longs
    """What each origin weighs, exactly."""
    scale: Scale | None
    """That of the amounts, or None if each origin counts 1."""
    shut: Flags | bool = False
    """By facility: it closes by name, in a comparison of before and after."""

    def closing(self, data: GraphData, names: Any, compares: bool) -> "Access":
        """Where nothing is compared, those facilities are gone from the start."""
        shut = named_facilities(data, self.facilities, names)
        if compares:
            return self._replace(shut=shut)
        if shut.all():
            raise InputError(f"no facility is left; name fewer in {Option.without_facility}.")
        return self._replace(facilities=self.facilities.take(np.flatnonzero(~shut)))


def read_access(data: GraphData, facilities: Any, origins: Any, weight: str | None, options: Options | None) -> Access:
    """Without origins, every node but a LAN is one."""
    sites = read_points(data, facilities, options, noun="facility", snap=as_facilities)
    if origins is None:
        starts = Points(np.flatnonzero(data.is_end), "origin {}".format)
    else:
        starts = read_points(data, origins, options, weighted=True, weight=weight)
    if starts.weights is None:
        return Access(sites, starts, np.ones(len(starts), np.int64), None)
    return Access(sites, starts, *make_exact(starts.weights, len(starts), starts.place, noun="origin weight"))
