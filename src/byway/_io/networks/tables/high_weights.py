"""What a huge weight means. Road data writes one for "closed"; to a router it is a last resort."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Flags
from byway._core.errors import InputError, counted, notify, remark, show
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._graph.weights import Place
from byway._io.files.tables.headers import key, words
from byway._io.files.tables.sheet import Sheet
from byway._io.networks.tables.direction_codes import AGAINST, ALONG, Ways

_NO_REAL_WEIGHT = 1e17
_ROUND_NUMBER = re.compile(r"10{5,16}|9{4,16}|65535|1677721[45]|2147483647|4294967295")
_ISIS_OUT = 2**24 - 1  # takes a direction out of routing: RFC 5305, section 3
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


def open_ways(
    sheet: Sheet, names: Sequence[str], along: NDArray[Any], against: NDArray[Any], is_map: bool, is_meant: bool
) -> Ways:
    """For a pair of columns. A weight closes its direction if it is negative, blank, infinite or stands for that."""
    both = np.stack([along, against])
    is_open = (both >= 0) & (both < _NO_REAL_WEIGHT)
    if both.max(initial=0, where=is_open) == _ISIS_OUT:
        is_open &= both != _ISIS_OUT
        remark("huge weights", f"{_ISIS_OUT} is closed, as in IS-IS")
    if huge := _stand_in(both[is_open]):
        is_closed = _means_closed(huge, both, names, sheet.names, is_map)
        _settle(sheet.place, (both == huge).any(axis=0), huge, is_closed, None if is_meant else names[0])
        is_open &= (both != huge) | (not is_closed)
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
        remark("huge weights", f"{_ISIS_OUT} is closed, as in IS-IS")


def check_stand_in(builder: GraphBuilder, is_meant: bool) -> None:
    """For a lone column. `is_meant` says that the user or the format has named it as the weight."""
    if isinstance(builder.weights, np.ndarray) and (huge := _stand_in(builder.weights)):
        is_metric = huge in _GREATEST_USABLE or not _METRICS.isdisjoint(words(builder.weight_name))
        name = None if is_meant else builder.weight_name
        _settle(builder.place, builder.weights == huge, huge, False if is_metric else None, name)


def _settle(place: Place, is_huge: Flags, huge: float, is_closed: bool | None, unchosen: str | None) -> None:
    """Where nothing shows what it means, it stays a weight only in a column that was chosen as one."""
    if is_closed is not None:
        remark("huge weights", f"{huge:.0f} is {'closed, as in road data' if is_closed else 'a last resort'}")
        return
    count = counted(int(is_huge.sum()), "such link")
    fact = f"{place(int(is_huge.argmax()))}: weight {huge:.0f} dwarfs the others ({count})"
    if unchosen is not None:
        raise InputError(
            f"{fact}. If it means closed, write inf; to take it as it stands, give {Option.weight:{show(unchosen)}}."
        )
    notify(f"{fact}, and routes take it as a last resort. To close a link, write inf.")


def _means_closed(
    huge: float, both: NDArray[Any], names: Sequence[str], header: Sequence[str], is_map: bool
) -> bool | None:
    """By the first evidence that there is, if any: the pair's names, its values, the table's other columns."""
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
    if others & _OF_ROUTERS:
        return False
    return (list(map(key, names)) in _PGROUTING and marks_one_ways) or None


def _stand_in(values: NDArray[Any]) -> float | None:
    """A number such as 999999 or 1000000, far above all the others."""
    if values.dtype.kind not in "iuf":
        return None
    largest = float(values.max(initial=0, where=values < np.inf))
    if not _ROUND_NUMBER.fullmatch(f"{largest:.17g}"):
        return None
    return largest if 0 < 100 * float(values.max(initial=0, where=values < largest)) < largest else None
