"""The ranking of all nodes and links."""

from typing import Any

import numpy as np

from byway._analysis.common.duration import show_duration
from byway._analysis.common.harm import Harms
from byway._analysis.ranking.exact import exact_seconds
from byway._analysis.ranking.rank import find_harms
from byway._arrays import Floats, Longs
from byway._errors import notify
from byway._graph.reverse_links import reverse_links
from byway._web.study import PATIENCE, Study
from byway._work.workers import Workers

_SWEEPS = 1000
_WORTH_A_WORD = 30  # seconds
_MOST_LISTED = 100_000
_QUANTILES = (0.4, 0.7, 0.9, 0.98)
_COLUMNS = ("cut_off", "lengthened", "added_distance", "worst_added", "worst_source", "worst_target")
_ERRORS = ("cut_off_error", "added_distance_error")


def failures_content(study: Study, workers: Workers) -> dict[str, Any]:
    sample = _own_sample(study, workers) if study.sample is None else study.sample
    reverse = reverse_links(study.data) if study.two_way else None
    nodes, links = find_harms(study.trips, ["nodes", "links"], workers, sample, study.seed, reverse)
    return {"sweeps": nodes.sweeps, "nodes": _harms(nodes), "links": _harms(links)}


def _own_sample(study: Study, workers: Workers) -> int | None:
    """None unless the exact ranking would take too long."""
    sources = len(study.trips.sources)
    seconds = exact_seconds(study.trips, workers.threads) if sources > 2 * _SWEEPS else 0
    if seconds <= PATIENCE:
        if seconds > _WORTH_A_WORD:
            notify(
                f"the exact ranking will take about {show_duration(seconds)}; --sample {_SWEEPS} estimates it sooner."
            )
        return None
    notify(
        f"the exact ranking would take about {show_duration(seconds)}, so the page shows an estimate from a sample of "
        f"{_SWEEPS:,} sweeps. --sample sets their number, and --sample {sources} is exact."
    )
    return _SWEEPS


def _harms(harms: Harms) -> dict[str, Any]:
    """Every failure has its shade and says whether it cuts. The other columns have a row for each one in `ids`."""
    ids, steps = _listed(harms), _steps(harms.added_distance)
    shades = np.where(harms.added_distance > 0, 1 + steps.searchsorted(harms.added_distance, "right"), 0)
    columns = {name: getattr(harms, name)[ids] for name in (*_COLUMNS, *(_ERRORS if harms.sweeps else ()))}
    return {"steps": steps, "shades": shades, "cuts": harms.cut_off > 0, "ids": ids, **columns}


def _listed(harms: Harms) -> Longs:
    """In the ranking's order: all, or of very many the worst cut-offs and the worst delays."""
    if len(harms.order) <= _MOST_LISTED:
        return harms.order
    kept = np.zeros(len(harms.order), np.bool_)
    kept[harms.order[: _MOST_LISTED // 4]] = True
    kept[np.argsort(-harms.added_distance, kind="stable")[: _MOST_LISTED // 4]] = True
    return harms.order[kept[harms.order]]


def _steps(added: Floats) -> Floats:
    """Where one shade ends and the next starts."""
    positive = np.sort(added[added > 0])
    steps = [float(f"{positive[int(share * len(positive))]:.2g}") for share in _QUANTILES if len(positive)]
    return np.unique(np.array([step for step in steps if step <= positive[-1]], np.float64))
