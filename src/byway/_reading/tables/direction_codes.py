"""Columns that say which way a link goes. Their codes clash, so each is judged by its whole set of values."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._errors import show
from byway._files.tables.headers import key
from byway._files.tables.sheet import Sheet
from byway._files.text.columns import NO_VALUE

SHUT, ALONG, AGAINST, BOTH = range(4)
Ways = NDArray[np.uint8]
"""For each link, a bit for each open direction."""

_IN_WORDS = ("closed", "one-way", "one-way from head to tail", "two-way")
# The names of each kind of column, the surest kind first.
_KINDS = {
    "directed": "directed is_directed",
    "oneway": "oneway is_oneway oneway_code oneway_dir oneway_flag unidirectional einbahn sens_unique",
    "two_way": "two_way is_two_way bidirectional is_bidirectional bidir both_ways undirected",
    "direction": """direction dir dir_travel travel_dir travel_direction dir_of_travel traffic_direction traffic_dir
        trafdir flow_dir flow_direction link_dir link_direction directionality richtung sens""",
    "dir_flag": "dir_flag",
}
_KIND_OF = {key(name): kind for kind, names in _KINDS.items() for name in names.split()}


def _codes(along: str = "", against: str = "", both: str = "", shut: str = "") -> dict[str, int]:
    groups = {ALONG: along, AGAINST: against, BOTH: both, SHUT: shut}
    return {word.strip(): way for way, group in groups.items() for word in group.split(",") if group}


_YES, _NO = "1,true,yes,y,t,ja,oui,wahr,vrai", "0,false,no,n,f,nein,non,falsch,faux"
_PLAIN = _codes(
    "ft,ab,forward,forwards,fwd,with,oneway,one way,directed,from to,unidirectional,in direction,sens direct",
    "tf,ba,backward,backwards,bwd,reverse,reversed,against,to from,in opposite direction,sens inverse",
    "both,twoway,two way,both ways,both directions,undirected,mutual,bidirectional,double sens",
    "closed,neither",
)
_FLAGS = _PLAIN | _codes(_YES, both=_NO)
_OPENSTREETMAP = _FLAGS | _codes(against="-1", both=",unknown,reversible,alternating")
_OSM2PGROUTING = _codes("1", "-1", ",0,2,3")
_GEOFABRIK = _PLAIN | _codes("f", "t,r", ",b")
_ARCGIS = _PLAIN | _codes(both=",b,tw", shut="n,nv")
_SIGNS = _PLAIN | _codes("1", "-1", ",0")
_SIGNS_OF_SHAPES = _codes("1,-1", both=",0")  # GMNS: the sign says which way the link's shape is drawn
_TELLING_WORDS = {"tf", "oneway", "one way", "twoway", "two way", "forward", "backward"}
_TELLING_LETTERS = [{"f", "b"}, {"t", "b"}, {"f", "t", "b"}]


class DirectionColumn(NamedTuple):
    name: str
    kind: str
    ways: Ways | None
    """None if its values are no set of codes."""
    legend: str
    """What each code was taken to mean, or else the place and the value that is none."""


def direction_columns(sheet: Sheet) -> list[int]:
    """Those that are named as such, the surest first. Gephi's is "Type"."""
    kinds = {index: kind for index in range(len(sheet.names)) if (kind := _kind(sheet, index))}
    return sorted(kinds, key=lambda index: list(_KINDS).index(kinds[index]))


def _kind(sheet: Sheet, index: int) -> str | None:
    name = key(sheet.names[index])
    if name == "type" and {text.lower() for text in sheet.column(index).sample()} <= {
        "directed",
        "undirected",
        "mutual",
    }:
        return "directed"
    return _KIND_OF.get(name)


def read_direction_column(sheet: Sheet, index: int) -> DirectionColumn | None:
    """None if the column is empty."""
    name, kind = sheet.names[index], _kind(sheet, index) or ""
    texts, rows = sheet.column(index).coded()
    words = [_word(text) for text in texts]
    if not any(words):
        return None
    choices = _code_sets(kind, set(words), set(texts), set(map(key, sheet.names)))
    codes = min(choices, key=lambda codes: sum(word not in codes for word in words))
    strays = np.array([word not in codes for word in words])
    if strays.any():
        row = int(strays[rows].argmax())
        return DirectionColumn(name, kind, None, f"{sheet.place(row)}: {show(texts[rows[row]])}")
    meanings = {show(text) if word else "blank": codes[word] for text, word in zip(texts, words, strict=True)}
    legend = ", ".join(f"{text} is {_IN_WORDS[way]}" for text, way in meanings.items())
    return DirectionColumn(name, kind, np.array([codes[word] for word in words], np.uint8)[rows], legend)


def holds_direction_codes(sheet: Sheet, index: int) -> bool:
    """Whether a column of any name seems to, by a sample of its values."""
    found = {_word(text) for text in set(sheet.column(index).sample())} - {""}
    is_telling = bool(found & _TELLING_WORDS) or ("ft" in found and len(found) > 1)  # alone, it may be feet
    return (is_telling and found <= _ARCGIS.keys()) or found in _TELLING_LETTERS


def _word(text: str) -> str:
    word = text.lower().removesuffix(".0").removeprefix("+")
    return "" if word in NO_VALUE else word[0] + word[1:].replace("-", " ").replace("_", " ")


def _code_sets(kind: str, words: set[str], texts: set[str], names: set[str]) -> list[dict[str, int]]:
    if kind == "directed":
        return [_FLAGS]
    if kind == "two_way":
        return [_PLAIN | _codes(f",{_NO}", both=_YES)]
    if kind == "dir_flag":
        return [_SIGNS_OF_SHAPES]
    arcgis = [_ARCGIS] if words & {"ft", "tf"} else []
    if kind == "direction":
        return [_SIGNS, *arcgis, _GEOFABRIK]
    # F and T alone are false and true, unless the table is plainly one of Geofabrik's.
    if texts <= {"F", "T", ""} and names & {"fclass", "osmid"}:
        return [_GEOFABRIK]
    return [*arcgis, _OPENSTREETMAP, _GEOFABRIK, *([_OSM2PGROUTING] if "reversecost" in names else [])]
