"""What some closures do: to the network, and to each origin."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from byway._analysis.impact.impact import impact_of
from byway._analysis.impact.pairs import takes_at_most
from byway._analysis.impact.result import Impact
from byway._core.arrays import Longs
from byway._core.work.workers import Workers
from byway._scenario.scenario import Scenario
from byway._scenario.trips.trips import Trips
from byway._web.study import Study, TooSlowError, impatient

_STATUS = {"open": 0, "stranded": 1, "closed": 2}
_QUICK_SECONDS = 6


class ClosureContent:
    def __init__(self, study: Study, workers: Workers) -> None:
        self._trips, self._traffic, self._workers = study.trips, study.traffic, workers

    @cached_property
    def is_quick(self) -> bool:
        """Whether the harm to all trips can be found while somebody waits."""
        return takes_at_most(_QUICK_SECONDS, self._trips)

    def __call__(self, scenario: Scenario, at_once: bool = False) -> dict[str, Any]:
        content = {"closures": self._closures(scenario, at_once)}
        if self._traffic is not None:
            load, outcome = self._traffic.under(scenario.nodes, scenario.links)
            content["load"] = {"load": load, "cut_off": outcome.cut_off, "end_failed": outcome.end_failed}
        return content

    def _closures(self, scenario: Scenario, at_once: bool) -> dict[str, Any]:
        """It lacks `harm` where that would take too long."""
        content: dict[str, Any] = {
            "links": np.array(scenario.links, np.int64),
            "nodes": np.array(scenario.nodes, np.int64),
            "closed": np.flatnonzero(scenario.closed),
            "stranded": np.flatnonzero(scenario.stranded),
            "hasArea": bool(scenario.areas),
        }
        if at_once and not self.is_quick:
            return content
        try:
            with impatient(self._workers) as workers:
                return content | {"harm": self._harm(impact_of(self._numbered, scenario, workers, 0))}
        except TooSlowError:
            return content

    @cached_property
    def _numbered(self) -> Trips:
        """With the points named by their positions, since several may share a node or a name."""
        access = self._trips.access
        if access is None:
            return self._trips
        origins, sites = (replace(own, names=list(range(len(own)))) for own in (access.origins, access.facilities))
        return replace(self._trips, access=access._replace(origins=origins, facilities=sites))

    def _harm(self, impact: Impact) -> dict[str, Any]:
        """`ids` are origins if there are facilities, and otherwise nodes."""
        table = impact.by_origin
        rows = {"status": np.array([_STATUS[status] for status in table["status"]], np.int64)}
        if self._trips.access is None:
            rows["ids"], names = self._numbers(table["source"]), ["cut_off", "lengthened", "worst_added"]
        else:
            rows["ids"], names = np.array(table["origin"], np.int64), ["intact", "distance", "added"]
            for when in ("before", "after"):
                sites = [-1 if site is None else site for site in table[f"name_{when}"]]
                rows[f"site_{when}"] = np.array(sites, np.int64)
                rows[f"facility_{when}"] = self._numbers(table[f"facility_{when}"])
        totals = np.array([impact.cut_off, impact.lengthened, impact.added_distance], np.float64)
        return {"totals": totals, **rows, **{name: np.array(table[name], np.float64) for name in names}}

    def _numbers(self, labels: list[Any]) -> Longs:
        """-1 for None."""
        return np.asarray(self._trips.data.labels.lookup.find_objects(labels), np.int64)
