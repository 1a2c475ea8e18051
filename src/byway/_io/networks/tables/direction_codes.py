"""Columns that say which way a link goes. Their codes clash, so each is judged by its whole set of values."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._core.errors import InputError, show, show_all
from byway._core.options import Option
from byway._io.files.tables.headers import key, words
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE, as_text

SHUT, ALONG, AGAINST, BOTH = range(4)
Ways = NDArray[np.uint8]
"""For each link, a bit for each open direction."""

CHOSEN = "chosen"
"""The kind of a column that the user named, or that stands for a map's rules."""
SPECIFIED = "specified"
"""The same, where a specification says that each row is a road of its own."""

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
_HINT = re.compile(
    r"one ?way|two ?way|einbahn|richtung|suunta|retning|riktning|sentido"
    r"|\b(?:senso?|direction|\w*dir)\b|^(?:reverse|backward)$"
)
_BEARING = re.compile(
    r"(?:[nsew]{1,3}b?|(?:north|south|east|west| )+(?:bound)?|(?:in|out)(?:bound)?|(?:anti|counter)?clockwise)?"
)
_MOST_CODES = 6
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


def read_direction_column(sheet: Sheet, index: int, kind: str = "") -> DirectionColumn | None:
    """None if the column is empty. `kind` is for one whose name tells nothing."""
    name, kind = sheet.names[index], _kind(sheet, index) or kind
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


def chosen_direction_column(sheet: Sheet, choice: str | int | None, codes: object) -> DirectionColumn:
    """The column that the user named, by the user's codes or else by a known set."""
    if choice is not None:
        index = sheet.choose(choice, f"{Option.direction_column}")
    elif len(named := direction_columns(sheet)) == 1:
        index = named[0]
    else:
        raise InputError(
            f"{sheet.title}: cannot tell which column holds {Option.direction_codes}; give {Option.direction_column}."
        )
    name, (texts, rows) = sheet.names[index], sheet.column(index).coded()
    if codes is None:
        column = read_direction_column(sheet, index, "oneway")
        if column is None or column.ways is None:
            raise InputError(
                f"{sheet.title}: column {show(name)} holds no known codes of direction, but {show_all(texts)}. "
                f"Say which are forward and backward, with {Option.direction_codes:FORWARD,BACKWARD}."
            )
        return column._replace(kind=CHOSEN)
    given = _given_codes(codes)
    ways = [given.get(_code(text), BOTH) for text in texts]
    if set(ways) == {BOTH} and len(ways) > 1:
        raise InputError(
            f"{sheet.title}: column {show(name)} has none of {Option.direction_codes}, but only {show_all(texts)}; "
            f"correct them, or give only {Option.directed:False}."
        )
    meanings = [f"{show(text)} is {_IN_WORDS[way]}" for text, way in zip(texts, ways, strict=True) if way != BOTH]
    legend = ", ".join([*meanings, "any other value is two-way"])
    return DirectionColumn(name, CHOSEN, np.array(ways, np.uint8)[rows], legend)


def _given_codes(codes: object) -> dict[str, int]:
    """Either of the two may be left out."""
    parts = codes.split(",") if isinstance(codes, str) else list(codes) if isinstance(codes, Iterable) else [codes]
    pairs = [(code, way) for part, way in zip(parts, (ALONG, AGAINST), strict=False) if (code := _code(as_text(part)))]
    if len(parts) > 2 or not pairs or len(dict(pairs)) < len(pairs):
        raise InputError(
            f'{Option.direction_codes} is {show(codes)}; give the forward and the backward one, such as "FT,TF".'
        )
    return dict(pairs)


def _code(text: str) -> str:
    """Exports change a code's case, and write 1 as 1.0 or as true."""
    code = text.casefold()
    if re.fullmatch(r"[-+]?[0-9]{1,18}(?:\.0*)?", code):
        return str(int(code.partition(".")[0]))
    return {"true": "1", "false": "0"}.get(code, code)


def may_hold_directions(sheet: Sheet, index: int) -> bool:
    """By its name and a few short codes, or by telling codes under any name. Points of the compass are none."""
    name, column = " ".join(words(sheet.names[index])), sheet.column(index)
    if not name or len(sample := set(column.sample())) > _MOST_CODES:
        return False
    is_hinted = bool(_HINT.search(name))
    found = set(map(_word, column.coded()[0] if is_hinted else sample)) - {""}
    if is_hinted:
        idle = (_OPENSTREETMAP.get(word) == BOTH or word == "b" or _BEARING.fullmatch(word) for word in found)
        return len(found) <= _MOST_CODES and not all(idle)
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
