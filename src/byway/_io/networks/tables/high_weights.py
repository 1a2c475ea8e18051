"""What a huge weight means. Road data writes one for "closed"; to a router it is a last resort."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Flags
from byway._core.errors import counted, notify
from byway._graph.builder import GraphBuilder
from byway._graph.weights import Place
from byway._io.files.tables.headers import key, words
from byway._io.files.tables.sheet import Sheet
from byway._io.networks.tables.direction_codes import AGAINST, ALONG, Ways

_NO_REAL_WEIGHT = 1e17
_ROUND_NUMBER = re.compile(r"10{5,16}|9{4,16}|65535|1677721[45]|2147483647|4294967295")
_ISIS_OUT = 2**24 - 1
_ISIS_RULE = f"in IS-IS, the metric {_ISIS_OUT} takes a direction out of routing (RFC 5305, section 3)"
_GREATEST_USABLE = (2**16 - 1, _ISIS_OUT - 1)  # in OSPF and in IS-IS
_METRICS = frozenset("metric metrics igp ospf isis te".split())
_MEASURES = re.compile(
    r"time|length|dist|duration|impedance|minutes|seconds|miles|met(?:er|re)s|\b(?:len|km|mins?|[sm])\b"
)
_OF_ROADS = frozenset("osm osmid kmh mph clazz highway fclass oneway lanes maxspeed geom street road".split())
_OF_ROUTERS = _METRICS | frozenset(
    "capacity bandwidth bw gbps mbps circuit srlg srlgs interface router device latency delay rtt".split()
)
_PGROUTING = (["cost", "reversecost"], ["cost", "rcost"])


def open_ways(sheet: Sheet, names: Sequence[str], along: NDArray[Any], against: NDArray[Any], is_map: bool) -> Ways:
    """For a pair of columns. A weight closes its direction if it is negative, blank, infinite or stands for that."""
    both = np.stack([along, against])
    is_open = (both >= 0) & (both < _NO_REAL_WEIGHT)
    if both.max(initial=0, where=is_open) == _ISIS_OUT:
        is_open &= both != _ISIS_OUT
        _note_isis_rule(sheet.place, (both == _ISIS_OUT).any(axis=0))
    if huge := _stand_in(both[is_open]):
        rows = np.flatnonzero((both == huge).any(axis=0))
        if _means_closed(huge, both, names, sheet.names, is_map):
            is_open &= both != huge
            verdict = 'was taken to mean closed, as in road data. If it is a last resort, call the weights "metric"'
        else:
            verdict = "was read as a last resort, as a router would. If it means closed, write -1"
        notify(f"{sheet.place(rows[0])}: weight {huge:.0f} ({counted(len(rows), 'such link')}) {verdict}.")
    ways: Ways = ALONG * is_open[0] + AGAINST * is_open[1]
    return ways.astype(np.uint8)


def close_by_isis_rule(builder: GraphBuilder) -> None:
    """For a lone column whose name says that it may hold a router's metrics."""
    weights = builder.weights
    if not isinstance(weights, np.ndarray) or not (_METRICS | {"cost"}).intersection(words(builder.weight_name)):
        return
    if weights.dtype.kind in "iuf" and weights.max(initial=0, where=weights < np.inf) == _ISIS_OUT:
        is_out = weights == _ISIS_OUT
        builder.closed = (builder.closed[0] | is_out, builder.closed[1] | is_out)
        _note_isis_rule(builder.place, is_out)


def note_stand_in(builder: GraphBuilder) -> None:
    """A lone column's huge weight may be meant: a router takes such a link when there is no other."""
    if isinstance(builder.weights, np.ndarray) and (huge := _stand_in(builder.weights)):
        rows = np.flatnonzero(builder.weights == huge)
        rule = f"; {_ISIS_RULE}" if huge == _ISIS_OUT else ""
        notify(
            f"{builder.place(rows[0])}: weight {huge:.0f} dwarfs the others ({counted(len(rows), 'such link')}), and "
            f"was read as it stands. If it means closed, write inf{rule}."
        )


def _note_isis_rule(place: Place, is_out: Flags) -> None:
    notify(
        f"{place(int(is_out.argmax()))}: {_ISIS_RULE}, so it was read as closed "
        f"({counted(int(is_out.sum()), 'such link')}). For a last resort, write {_ISIS_OUT - 1}."
    )


def _means_closed(huge: float, both: NDArray[Any], names: Sequence[str], header: Sequence[str], is_map: bool) -> bool:
    """By the first evidence that there is: the pair's names, its values, the table's other columns."""
    own, others = words(names[0]), {word for name in header for word in words(name)}
    if huge > _ISIS_OUT:  # no router has such a metric
        return True
    if _METRICS.intersection(own):
        return False
    if _MEASURES.search(" ".join(own)):
        return True
    if huge in _GREATEST_USABLE:
        return False
    if is_map or others & _OF_ROADS or np.any(both < 0) or np.any(both[np.isfinite(both)] % 1):
        return True
    marks_one_ways = not np.any((both == huge).all(axis=0))
    return list(map(key, names)) in _PGROUTING and marks_one_ways and not others & _OF_ROUTERS


def _stand_in(values: NDArray[Any]) -> float | None:
    """A number such as 999999 or 1000000, far above all the others."""
    if values.dtype.kind not in "iuf":
        return None
    largest = float(values.max(initial=0, where=values < np.inf))
    if not _ROUND_NUMBER.fullmatch(f"{largest:.17g}"):
        return None
    return largest if 0 < 100 * float(values.max(initial=0, where=values < largest)) < largest else None
