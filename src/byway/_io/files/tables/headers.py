"""Recognising columns by their names."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from byway._io.files.text.rates import split_rate_unit

SOURCES = set("source src from tail origin orig start init von quelle origen origine".split())
TARGETS = set("target tgt trgt dst dest destination to head end term nach ziel destino".split())
_FILLERS = set("id node vertex name label no nr number".split())
_NOT_NODES = set("time date port x y lat latitude lon lng long longitude easting northing".split())
_PAIRS = "0 1, 1 2, a b, a z, u v, s t, i j, o d, f t".split(", ")
_PLACES = set("node vertex station stop city router site zone end id bus taz n v".split())
_DEVICES = set("device host switch pop junction name".split())
_RISKS = set("srlg srg srng risk duct conduit trench cable fibre fiber".split())
_GLUED = re.compile(r"(from|to|source|target|src|dst|start|end|[abft])(node|id|bus)(id|no|nr)?")
# How a column's name marks it as holding for one direction, and its twin's for the other.
_SIDES = [
    pair.split("/")
    for pair in """ab/ba ft/tf forward/backward forward/reverse forward/back fwd/bwd fwd/rev fwd/back fw/bw
    fromto/tofrom uv/vu az/za ij/ji st/ts 12/21 atob/btoa /reverse /rev /backward /back /bwd /return /ba /tf""".split()
]
_UNITS = {
    "m": "m meter meters metre metres",
    "km": "km kms kilometer kilometers kilometre kilometres",
    "mi": "mi mile miles",
    "ft": "feet foot",
    "ms": "ms msec millis milliseconds",
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "bit/s": "bps",
    "kbit/s": "kbps kbit",
    "Mbit/s": "mbps mbit",
    "Gbit/s": "gbps gbit",
    "veh/h": "vph",
}
UNIT_OF = {word: unit for unit, spellings in _UNITS.items() for word in spellings.split()}


class Twin(NamedTuple):
    """The column for the direction from head to tail, and the name that is left without a mark of direction."""

    reverse: int
    stem: str


def words(name: object) -> list[str]:
    """The same for "FromNodeId", "from_node_id" and " FROM NODE ID "."""
    return list(_words(str(name)[:200]))


@lru_cache(4096)
def _words(name: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", name).casefold()
    found: list[str] = []
    for word in re.findall(r"[^\W_]+", spaced):
        glued = _GLUED.fullmatch(word)
        found += filter(None, glued.groups()) if glued else [word]
    return tuple(found)


def key(name: object) -> str:
    return "".join(words(name))


def split_unit(name: str) -> tuple[str, str]:
    """A name without its unit, and the unit: "length_km" gives "length" and "km"."""
    if (rated := split_rate_unit(name))[1]:
        return " ".join(words(rated[0])), rated[1]
    *stem, last = words(name) or [""]
    if last not in UNIT_OF or (not stem and len(last) == 1) or (last == "min" and "max" in stem):
        return name, ""
    return (name, "") if {"per", "km", "speed"}.intersection(stem) else (" ".join(stem), UNIT_OF[last])


def lists_risks(name: str) -> bool:
    """Whether a cell such as "7,9" in this column is a list of shared risks, as under "srlg" or "Duct IDs"."""
    found = [word.removesuffix("s") for word in words(name)]
    while len(found) > 1 and found[-1] in ("id", "list", "group", "value", "no", "number"):
        found.pop()
    return not _RISKS.isdisjoint(found[-1:]) or found == ["shared", "risk", "link"]


def twins(names: Sequence[str]) -> dict[int, Twin]:
    """The pairs such as cost and reverse_cost, or time_ab and time_ba, by their column for tail to head."""
    columns = {key(name): index for index, name in enumerate(names)}
    found: dict[int, Twin] = {}
    for reverse, name in enumerate(names):
        parts = words(name)
        whole = "".join(parts)
        for forth, back in (side for side in _SIDES if side[1] in whole):
            cuts = [(parts[:at], parts[at + 1 :]) for at, part in enumerate(parts) if part == back]
            cuts += [([], [whole[len(back) :]])] * whole.startswith(back)
            cuts += [([whole[: -len(back)]], [])] * whole.endswith(back)
            for before, after in cuts:
                index = columns.get("".join([*before, forth, *after]))
                if index is not None and index != reverse and names[index]:
                    found.setdefault(index, Twin(reverse, " ".join([*before, *after])))
    if "cost" in columns and "rcost" in columns:
        found.setdefault(columns["cost"], Twin(columns["rcost"], "cost"))
    return found


def find_ends(names: Sequence[str], loosely: bool) -> tuple[int, int] | None:
    """The columns of a link's two ends. Bare letters, such as u and v, count only `loosely`."""
    columns = [words(name) for name in names]
    cores = [[word for word in column if word not in _FILLERS] for column in columns]
    for most_words in (1, 2):  # "from_id" and "to" are surer than "from_station" and "to_station"
        sources, targets = (
            [index for index, core in enumerate(cores) if len(core) <= most_words and roles.intersection(core)][:20]
            for roles in (SOURCES, TARGETS)
        )
        pairs = [
            (source, target)
            for source in sources
            for target in targets
            if source != target and set(cores[source]) - SOURCES == set(cores[target]) - TARGETS
            if not _NOT_NODES.intersection(cores[source])
        ]
        if len(pairs) > 1:
            return _surest(pairs, columns)
        if pairs:
            return pairs[0]
    for first, second in map(str.split, _PAIRS):
        for index, column in enumerate(columns):
            twin = [second if word == first else word for word in column]
            stem = set(column) - {first} - (_DEVICES if loosely else set())
            if twin != column and twin in columns and stem <= _PLACES and (loosely or stem - {"n", "v"}):
                return index, columns.index(twin)
    return None


def _surest(pairs: list[tuple[int, int]], columns: list[list[str]]) -> tuple[int, int] | None:
    """Ids go before bare names such as "source", and those before labels."""
    with_ids = [pair for pair in pairs if all("id" in columns[index] for index in pair)]
    bare = [pair for pair in pairs if all({"name", "label"}.isdisjoint(columns[index]) for index in pair)]
    for sure in (with_ids, bare):
        if sure:
            return sure[0] if len(sure) == 1 else None
    return None
