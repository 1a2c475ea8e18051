"""Overpass's answers: its JSON, and the places that `out center`, `out bb` and `out geom` add to ways and relations.

libosmium reads neither, so they become elements as in the JSON, and then OPL.
"""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any
from xml.parsers import expat

from byway._core.errors import InputError, printable, remark, show
from byway._io.files.source import Source

Element = dict[str, Any]
Point = tuple[float, float]
Extents = dict[str, list[Point]]
"""By a name such as way/7, the points that the object itself gives."""

_KINDS = ("node", "way", "relation")
_SPECIAL = re.compile(r"[\x00-\x20,=@%\x7f]")
_MAX_DEPTH = 16


def in_whole_words(text: object) -> str:
    return printable(textwrap.shorten(str(text)[:1000], 300, placeholder=" ..."))


def heed_remark(name: str, text: str, is_error: bool = False) -> None:
    """A server that runs out of time or memory still ends its answer properly, and says so only here."""
    if is_error or re.search("error|timed out|out of memory", text, re.IGNORECASE):
        raise InputError(
            f'{name} is incomplete: its server left the remark "{in_whole_words(text)}". Download it again, with a '
            "smaller area or a larger [timeout:] or [maxsize:]; or delete the remark, to use the part that came."
        )
    if text.strip():
        remark("server's remark", in_whole_words(text))


def json_elements(source: Source) -> list[Element]:
    text = source.utf8
    if text.count(b"{") + text.count(b"[") > 1000 + len(text) // 12:  # each takes some 70 bytes of memory
        raise ValueError("it holds little but brackets")
    answer = json.loads(text, parse_float=str)
    if isinstance(answer, dict) and answer.get("remark"):
        heed_remark(source.name, str(answer["remark"]))
    elements = answer.get("elements") if isinstance(answer, dict) else None
    if not isinstance(elements, list) or not all(isinstance(element, dict) for element in elements):
        raise ValueError('it has no list of "elements"')
    for element in elements:
        if "error" in element:
            heed_remark(source.name, str(element["error"]), is_error=True)
    return elements


def xml_elements(text: bytes) -> list[Element]:
    root: Element = {}
    parents: list[Element] = []

    def start(name: str, own: Element) -> None:
        parent = parents[-1] if parents else root
        parents.append(own if parents else root)
        if len(parents) > _MAX_DEPTH:
            raise ValueError("its elements are nested too deeply")
        if name in _KINDS:
            own["type"] = name
            parent.setdefault("elements", []).append(own)
        elif name == "tag":
            parent.setdefault("tags", {})[own.get("k", "")] = own.get("v", "")
        elif name == "nd":
            parent.setdefault("geometry", []).append(own if "lat" in own else None)
            if "ref" in own:
                parent.setdefault("nodes", []).append(own["ref"])
        elif name == "member":
            parent.setdefault("members", []).append(own)
        elif name in ("center", "bounds"):
            parent[name] = own

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: parents.pop()
    parser.Parse(text, True)
    return list(root.get("elements", []))


def to_opl(elements: Iterable[Element]) -> tuple[bytes, Extents]:
    """The latest version of each object, with the nodes first."""
    nodes: dict[int, str] = {}
    others: list[str] = []
    extents: Extents = {}
    for (kind, own), element in _latest(elements).items():
        try:
            is_visible = element.get("visible") not in (False, "false")
            if kind == "node":
                if not is_visible or "lat" in element or element.get("tags"):
                    nodes[own] = _line(kind, own, element) if is_visible else ""
            elif is_visible:
                others.append(_line(kind, own, element))
                extents[f"{kind}/{own}"] = _extent(element)
                for node, (x, y) in _placed_nodes(element):
                    nodes.setdefault(node, f"n{node} x{x:.7f} y{y:.7f}\n")
        except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
            cause = f"lacks {show(error.args[0])}" if isinstance(error, KeyError) else f"is malformed: {error}"
            raise ValueError(f"{kind} {own} {cause}") from None
    return "".join([*nodes.values(), *others]).encode(errors="replace"), extents


def _latest(elements: Iterable[Element]) -> dict[tuple[str, int], Element]:
    """Copies of one version complete each other, since each `out` prints other parts."""
    found: dict[tuple[str, int], Element] = {}
    for element in elements:
        if element.get("type") in _KINDS:
            key = element["type"], _whole(element.get("id"))
            known = found.get(key, element)
            lead = _whole(element.get("version", 0)) - _whole(known.get("version", 0))
            if known is element or ("version" in element and "version" in known and lead):
                found[key] = element if lead >= 0 else known
            else:
                found[key] = element | known if lead < 0 else known | element
    return found


def _line(kind: str, own: int, element: Element) -> str:
    tags = ",".join(f"{_escape(key)}={_escape(value)}" for key, value in (element.get("tags") or {}).items())
    if kind == "node":
        rest = " x{:.7f} y{:.7f}".format(*_point(element)) if "lat" in element else ""
    elif kind == "way":
        rest = " N" + ",".join(f"n{_whole(node)}" for node in _listed(element, "nodes"))
    else:
        rest = " M" + ",".join(
            f"{_escape(member['type'][:1])}{_whole(member['ref'])}@{_escape(member.get('role'))}"
            for member in _listed(element, "members")
        )
    return f"{kind[0]}{own} T{tags}{rest}\n"


def _placed_nodes(way: Element) -> Iterator[tuple[int, Point]]:
    nodes, places = _listed(way, "nodes"), _listed(way, "geometry")
    if nodes and places:
        if len(nodes) != len(places):
            raise ValueError("its nodes and its geometry differ in length")
        yield from ((_whole(node), _point(place)) for node, place in zip(nodes, places, strict=True) if place)


def _extent(element: Element) -> list[Point]:
    if element.get("center"):
        return [_point(element["center"])]
    if element.get("bounds"):
        return [_point(element["bounds"], "min"), _point(element["bounds"], "max")]
    parts = [element, *_listed(element, "members")]
    places = [place for part in parts for place in (part, *_listed(part, "geometry"))]
    return [_point(place) for place in places if place and "lat" in place]


def _listed(element: Element, key: str) -> list[Any]:
    values = element.get(key) or []
    if not isinstance(values, list):
        raise ValueError(f"{show(key)} is no list")
    return values


def _point(place: Element, prefix: str = "") -> Point:
    x, y = float(place[prefix + "lon"]), float(place[prefix + "lat"])
    if not (abs(x) <= 180 and abs(y) <= 90):
        raise ValueError(f"{x:g}, {y:g} is no longitude and latitude")
    return x, y


def _whole(value: Any) -> int:
    if type(value) is int or (isinstance(value, str) and value.removeprefix("-").isdecimal()):
        return int(value)
    raise ValueError(f"{show(value)} is no id or version")


def _escape(value: object) -> str:
    """A null byte would end the string early in libosmium."""
    text = "" if value is None else value if isinstance(value, str) else json.dumps(value)
    return _SPECIAL.sub(lambda found: f"%{ord(found[0]) or 0xFFFD:x}%", text)
