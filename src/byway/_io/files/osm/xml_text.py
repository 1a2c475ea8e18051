"""Making an OpenStreetMap XML file fit for libosmium."""

import html
import re

from byway._io.files.osm.overpass import heed_remark
from byway._io.files.source import Source

_DELETED = re.compile(rb"""<(node|way|relation)\s(?=[^<>]*\baction=["']delete["'])""")
_DECLARATION = re.compile(rb"\s*<\?xml[^>]*>")
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_BARE_ROOT = re.compile(rb"\A(\s*+<osm)(?=[\s>])(?![^>]*\sversion\s*=)")
_ASIDE = re.compile(rb"<(?:!|remark|error)")
_PLACED_PART = re.compile(rb"<(?:nd|member|center)\s[^<>l]*+(?:l(?!at\s*=)[^<>l]*+)*+lat")
_REMARK = re.compile(rb"<(remark|error)(?:\s[^<>]*+)?>(?:\s*+<!\[CDATA\[)?([^<]*)")


def plain_xml(source: Source) -> bytes:
    """In UTF-8, with a version, and with what JOSM marks as deleted marked as libosmium knows it."""
    text = source.utf8[found.end() :] if (found := _DECLARATION.match(source.utf8)) else source.utf8
    if _ASIDE.search(text):
        text = _COMMENT.sub(b"", text)
        _check_asides(source.name, text)
    if root := _BARE_ROOT.match(text):
        text = root[1] + b' version="0.6"' + text[root.end() :]
    if b"action=" not in text:
        return text
    return _DELETED.sub(rb'<\1 visible="false" ', re.sub(rb"""\svisible=["']true["']""", b"", text))


def has_own_places(text: bytes) -> bool:
    """Whether some way or relation has, as from Overpass. libosmium reads none of them."""
    first = min((at for tag in (b"<way", b"<relation") if (at := text.find(tag)) >= 0), default=len(text))
    return text.find(b"<bounds", first) >= 0 or _PLACED_PART.search(text, first) is not None


def _check_asides(name: str, text: bytes) -> None:
    if b"<!ENTITY" in text or b"<!ATTLIST" in text:  # either can make a short file say a lot
        raise ValueError("it declares entities or attributes in a DOCTYPE, which no map does")
    if remarks := _REMARK.findall(text):
        words = b" ".join(dict.fromkeys(remark for _, remark in remarks)).decode(errors="replace")
        heed_remark(name, html.unescape(words), any(tag == b"error" for tag, _ in remarks))
