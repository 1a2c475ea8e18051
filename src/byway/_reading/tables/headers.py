"""Recognising columns by their names."""

import re
from collections.abc import Sequence

_SOURCES = set("source src from tail origin orig start init von quelle origen origine".split())
_TARGETS = set("target tgt dst dest destination to head end term nach ziel destino".split())
_FILLERS = set("id node vertex name label no nr number".split())
_PAIRS = "0 1, 1 2, a b, a z, u v, s t, i j, o d, f t".split(", ")
_PLACES = set("node vertex station stop city router site zone end id bus taz n v".split())
_GLUED = re.compile(r"(from|to|source|target|src|dst|start|end|[abft])(node|id|bus)(id)?")


def words(name: object) -> list[str]:
    """The same for "FromNodeId", "from_node_id" and " FROM NODE ID "."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", str(name)[:200]).casefold()
    found: list[str] = []
    for word in re.findall(r"[^\W_]+", spaced):
        glued = _GLUED.fullmatch(word)
        found += filter(None, glued.groups()) if glued else [word]
    return found


def key(name: object) -> str:
    return "".join(words(name))


def find_ends(names: Sequence[str], loosely: bool) -> tuple[int, int] | None:
    """The columns of a link's two ends. Bare letters, such as u and v, count only `loosely`."""
    columns = [words(name) for name in names]
    cores = [[word for word in column if word not in _FILLERS] for column in columns]
    for most_words in (1, 2):  # "from_id" and "to" are surer than "from_station" and "to_station"
        sources, targets = (
            [index for index, core in enumerate(cores) if len(core) <= most_words and roles.intersection(core)]
            for roles in (_SOURCES, _TARGETS)
        )
        pairs = [
            (source, target)
            for source in sources
            for target in targets
            if source != target and set(cores[source]) - _SOURCES == set(cores[target]) - _TARGETS
            if not {"time", "date", "x", "y", "lat", "lon", "port"}.intersection(cores[source])
        ]
        if len(pairs) > 1:
            pairs = [pair for pair in pairs if all("id" in columns[index] for index in pair)]
            return pairs[0] if len(pairs) == 1 else None
        if pairs:
            return pairs[0]
    for first, second in map(str.split, _PAIRS):
        for index, column in enumerate(columns):
            twin = [second if word == first else word for word in column]
            stem = set(column) - {first}
            if twin != column and twin in columns and stem <= _PLACES and (loosely or stem - {"n", "v"}):
                return index, columns.index(twin)
    return None
