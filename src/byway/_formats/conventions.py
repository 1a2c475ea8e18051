"""The rules that all formats share: which column is the weight, which way links go, and what names a node."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from byway._arrays import Flags, Floats, Longs
from byway._errors import InputError, notify, show, show_all
from byway._formats.headers import words
from byway._formats.options import Options
from byway._formats.sheet import Sheet
from byway._formats.text.columns import Column, ValueColumn, read_labels
from byway._graph.data import HOPS
from byway._graph.draft import Draft
from byway._graph.geodesic import geodesic_lengths
from byway._graph.labels import Labels
from byway._graph.weights import Place

GEODESIC = "geodesic"
MAX_UNLINKED = 2_000_000
_WEIGHTS = set(
    """weight cost length len distance dist time traveltime duration delay latency rtt metric igp impedance
    km miles meters metres minutes mins seconds ms fftt""".split()
)
_NOT_WEIGHTS = set(
    """id fid osmid key index unnamed line route name label type class ref code year date timestamp capacity
    bandwidth bw speed maxspeed linkspeed lanes flow volume load demand directed oneway reversed x y lat lon
    latitude longitude color width zone layer""".split()
)


def set_weights(
    draft: Draft,
    sheet: Sheet | None,
    options: Options,
    taken: Collection[int | None] = (),
    usual: str = "weight",
) -> None:
    """Uses the user's choice, the format's `usual` column or the only plausible one, and otherwise counts hops."""
    sheet = sheet or Sheet(draft.name, [], lambda _: ValueColumn([]), draft.place)
    choice = options.weight
    if choice is not None and str(choice).lower() in (HOPS, GEODESIC) and sheet.find(str(choice)) is None:
        if str(choice).lower() == GEODESIC:
            draft.weights, draft.weight_name = geodesic_lengths(draft), "geodesic km"
        return
    index = _default_weight(sheet, taken, usual) if choice is None else sheet.choose(choice, "--weight")
    if index is None:
        hint = f", such as --weight {GEODESIC}" if draft.geographic is not False else ""
        if len(draft.tail):
            notify(f"{sheet.title}: found no weights, so distances count hops. To choose others, give --weight{hint}.")
        return
    draft.weights = sheet.column(index).numbers(sheet.place)
    draft.weight_name = sheet.names[index] if sheet.has_header else "weight"
    if choice is None:
        name = show(sheet.names[index]) if sheet.has_header else f"column {index + 1}"
        notify(f"{sheet.title}: the weight is {name}. To choose another, give --weight.")


def set_only_weights(draft: Draft, column: Column | None, options: Options) -> None:
    """For formats in which a link has one number at most, so that there is no choice to report."""
    if column is not None and options.weight is None:
        draft.weights = column.numbers(draft.place)
    else:
        set_weights(
            draft,
            None if column is None else Sheet(draft.name, ["weight"], lambda _: column, draft.place),
            options,
        )


def _default_weight(sheet: Sheet, taken: Collection[int | None], usual: str) -> int | None:
    conventional = sheet.find(usual)
    if conventional is not None:
        return conventional
    others = sheet.others(taken)
    named = [index for index in others if _WEIGHTS.intersection(words(sheet.names[index]))]
    named = [index for index in named if not {"id", "type", "speed"}.intersection(words(sheet.names[index]))]
    unknown = [
        index for index in others if sheet.names[index] and not _NOT_WEIGHTS.intersection(words(sheet.names[index]))
    ]
    plausible = (
        [index for index in named if sheet.column(index).is_numeric()]
        or [index for index in named if any(sheet.column(index).sample())]
        or [index for index in unknown if sheet.column(index).is_numeric()]
        or named
        or ([] if sheet.has_header else others)
    )
    if len(plausible) > 1:
        raise InputError(
            f"{sheet.title}: several columns could be the weight: {show_all((sheet.names[i] for i in plausible), 40)}. "
            f"Choose one with --weight, or count links with --weight {HOPS}."
        )
    return plausible[0] if plausible else None


def set_direction(draft: Draft, options: Options, stated: Flags | bool | None) -> None:
    """`stated` is the file's word on whether its links are directed."""
    directed = stated if options.directed is None else bool(options.directed)
    if directed is None:
        directed = _mostly_listed_both_ways(draft)
        if len(draft.tail):
            kind, other, which = ("directed", "undirected", "their") if directed else ("undirected", "directed", "no")
            notify(f"{draft.name}: read as {kind}, as most links have {which} reverse listed. If not, give --{other}.")
    elif not np.any(directed) and _mostly_listed_both_ways(draft):
        notify(
            f"{draft.name}: most links are listed in both directions. As undirected links these are parallel, "
            "and fail one at a time; --directed may be what you want."
        )
    draft.two_way = np.logical_not(directed)


def _mostly_listed_both_ways(draft: Draft) -> bool:
    tail, head = draft.tail.astype(np.int64), draft.head.astype(np.int64)
    keys = np.sort(
        ((np.minimum(tail, head) * len(draft.labels) + np.maximum(tail, head)) * 2 + (tail < head))[tail != head]
    )
    turns = np.flatnonzero((keys[:-1] ^ keys[1:]) == 1)  # where one direction's links end and the other's begin
    paired = keys.searchsorted(keys[turns + 1], "right") - keys.searchsorted(keys[turns])
    return bool(2 * paired.sum() > len(keys))


def set_names(draft: Draft, names: Sequence[str], as_labels: bool) -> None:
    """Names become the labels if they may and all are present and unique. Otherwise they stay beside the ids."""
    if as_labels and all(names) and len(set(names)) == len(names):
        (labels,) = read_labels((ValueColumn(names), draft.place))
        draft.labels = Labels(labels)
    elif any(names):
        draft.labels = Labels(draft.labels.values, list(names))
        if as_labels:
            notify(f"{draft.name}: some nodes' names repeat or are missing, so nodes go by their ids.")


def report_lookalikes(draft: Draft) -> None:
    """Ids are never changed, so a slip of spelling splits a node in two. That at least is said."""
    labels: tuple[Any, ...] = draft.labels.values
    if not labels or not isinstance(labels[0], str):
        return
    text = "\0".join(labels) + "\0"
    folded = unicodedata.normalize("NFKC", text).casefold().replace(".0\0", "\0").replace(".\0", "\0")
    if folded == text or len(set(keys := folded.split("\0"))) > len(labels):
        return
    seen: dict[str, str] = {}
    for label, key in zip(labels, keys, strict=False):
        if seen.setdefault(key, label) != label:
            notify(
                f"{draft.name}: {show(seen[key])} and {show(label)} are two nodes. If they are one, spell them alike."
            )
            return


def set_coordinates(draft: Draft, x: Floats, y: Floats, geographic: bool | None = None) -> None:
    points = np.column_stack([x, y]).astype(np.float64)
    points[~np.isfinite(points).all(axis=1)] = np.nan
    known = points[~np.isnan(points[:, 0])]
    if len(known) and np.any(known != known[0]):
        in_range = bool(np.all(np.abs(known) <= [360, 90]))
        draft.coordinates, draft.geographic = points, in_range and geographic


def place_some_nodes(draft: Draft, ids: Longs, x: Floats, y: Floats, geographic: bool | None) -> None:
    """From a file of coordinates that may lack some nodes, or have others."""
    numbers = draft.labels.lookup.find_integers(ids)
    points = np.full((2, len(draft.labels)), np.nan)
    points[:, numbers[numbers >= 0]] = np.stack([x, y])[:, numbers >= 0]
    set_coordinates(draft, points[0], points[1], geographic)


def is_lon_lat(crs: str) -> bool | None:
    """Whether a coordinate system is in degrees; None when none is named."""
    return bool(re.search(r"4326|4269|4258|crs84|longlat|^wgs ?84$", crs.strip().lower())) if crs.strip() else None


def loose_numbers(column: Column) -> Floats:
    """For coordinates, where a value that cannot be read only costs a node its place on the map."""
    return np.array([_loose_number(text) for text in column.texts()], np.float64)


def _loose_number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan


def numbered_nodes(name: str, count: int, first: int, ends: Sequence[Longs], place: Place) -> Draft:
    """For formats that declare `count` nodes, numbered from `first`."""
    tail, head = ends
    if count > 2 * len(tail) + MAX_UNLINKED:
        raise InputError(
            f"{name} declares {count:,} nodes for {len(tail):,} links, and byway allows at most "
            f"{MAX_UNLINKED:,} nodes with no link; correct the count."
        )
    low, high = np.minimum(tail, head), np.maximum(tail, head)
    strays = np.flatnonzero((low < first) | (high >= first + count))
    if len(strays):
        row = strays[0]
        node = low[row] if low[row] < first else high[row]
        problem = f"node {node} is not among the declared nodes, {first} to {first + count - 1}"
        raise InputError(f"{place(row)}: {problem}; correct the link or the count.")
    labels = Labels(range(first, first + count))
    return Draft(labels, (tail - first).astype(np.int32), (head - first).astype(np.int32), place, name=name)


def check_count(place: str, declared: int, found: int, noun: str) -> None:
    if declared != found:
        raise InputError(
            f"{place}: {declared:,} {noun} are declared, but the file has {found:,}; "
            "it may be cut short, so copy it again or correct the count."
        )
