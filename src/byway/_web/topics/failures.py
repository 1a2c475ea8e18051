"""The ranking of all nodes and links."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from byway._analysis.ranking.rank import find_harms
from byway._core.arrays import Floats, Longs
from byway._core.errors import notify, show_duration
from byway._core.options import Option
from byway._core.work.workers import Workers
from byway._routing.shortest.exact import exact_seconds
from byway._routing.shortest.harms import Harms
from byway._scenario.changes.directions import reverse_links
from byway._web.study import PATIENCE, Study

_SWEEPS = 1000
_QUICK_WORK = 3_000_000  # sweeps times nodes and links: a second or two
_FEWEST_SWEEPS = 8
_GROWTH = 4  # an estimate is worth its time if the next ranking takes at least this many times as many sweeps
_LIVE_PATIENCE = 3600  # seconds
_WORTH_A_WORD = 30  # seconds
_MOST_LISTED = 100_000
_QUANTILES = (0.4, 0.7, 0.9, 0.98)
_COLUMNS = ("cut_off", "lengthened", "added_distance", "worst_added", "worst_source", "worst_target")
_ERRORS = ("cut_off_error", "added_distance_error")


def failures_content(study: Study, workers: Workers) -> dict[str, Any]:
    if study.sample is not None:
        return _ranking(study, workers, study.sample)
    seconds = _exact_seconds(study, workers)
    if _WORTH_A_WORD < seconds <= PATIENCE:
        notify(
            f"the exact ranking will take about {show_duration(seconds)}; {Option.sample:{_SWEEPS}} estimates it "
            "sooner."
        )
    return _ranking(study, workers, _own_sample(study, seconds, PATIENCE))


def improving_rankings(study: Study, workers: Workers) -> Iterator[dict[str, Any]]:
    """For a page that is in use meanwhile: a quick estimate, a closer one, and the ranking that was asked for."""
    sources = len(study.trips.sources)
    quick = max(_QUICK_WORK // max(study.data.node_count + study.data.link_count, 1), _FEWEST_SWEEPS)
    last = study.sample
    if _GROWTH * quick <= min(last or sources, sources):
        yield _ranking(study, workers, quick)
    if last is None:
        last = _own_sample(study, _exact_seconds(study, workers), _LIVE_PATIENCE)
    if _GROWTH * quick <= _SWEEPS <= min(last or sources, sources) // _GROWTH:
        yield _ranking(study, workers, _SWEEPS)
    yield _ranking(study, workers, last)


def _ranking(study: Study, workers: Workers, sample: int | None) -> dict[str, Any]:
    reverse = reverse_links(study.scenario.before, study.two_way)
    nodes, links = find_harms(study.trips, ["nodes", "links"], workers, sample, study.seed, reverse)
    return {"sweeps": nodes.sweeps, "nodes": _harms(nodes), "links": _harms(links)}


def _exact_seconds(study: Study, workers: Workers) -> float:
    """0 if a sample would save little."""
    return exact_seconds(study.trips, workers.threads) if len(study.trips.sources) > 2 * _SWEEPS else 0


def _own_sample(study: Study, seconds: float, patience: float) -> int | None:
    """None unless the exact ranking, which needs these `seconds`, would take too long."""
    if seconds <= patience:
        return None
    sources = len(study.trips.sources)
    notify(
        f"the exact ranking would take about {show_duration(seconds)}, so the page shows an estimate from a sample of "
        f"{_SWEEPS:,} sweeps. {Option.sample} sets their number, and {Option.sample:{sources}} is exact."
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
