"""Bit rates as engineers write them: in a cell, such as "4x100G", and in a column's name, such as "demand_mbps"."""

import re
from typing import NamedTuple

BITS = "bit/s"
_PREFIXES = {"": 1.0, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "P": 1e15}
_PREFIXES |= {f"{letter}i": 1024.0**power for power, letter in enumerate("KMGT", 1)}
_SPELLED = {prefix.lower(): prefix for prefix in _PREFIXES}
_SPELLED |= {"kilo": "k", "mega": "M", "meg": "M", "giga": "G", "gig": "G", "tera": "T"}
UNITS = {f"{prefix}{base}": size * bits for prefix, size in _PREFIXES.items() for base, bits in ((BITS, 1), ("B/s", 8))}
"""In bit/s."""
_PREFIX = "|".join(sorted(_SPELLED, key=len, reverse=True))
_UNIT = re.compile(
    rf"(?P<prefix>{_PREFIX})[ _]?(?P<base>bits?|bytes?|octets?|b|)"
    r"(?P<per>ps|(?: ?/ ?|[ _]?per[ _]?|[ _])s(?:ec(?:ond)?)?|)",
    re.IGNORECASE,
)
_ETHERNET = re.compile(r"(g|gig|m|t) ?b?(?:e|-?base-?[a-z0-9]{0,5})", re.IGNORECASE)
_RATE = re.compile(
    r"(?:([0-9]{1,4}) ?[x*\u00d7] ?)?([-+]?[0-9.,][0-9.,' \u2019]*(?:e[-+]?[0-9]{1,2})?)[- ]?"
    r"([a-z][a-z0-9/ _-]*?)(?: ?[x*\u00d7] ?([0-9]{1,4}))?",
    re.IGNORECASE,
)
_SONET = re.compile(r"(oc|stm)[- ]?([0-9]{1,3})c?")
_TIMES = re.compile(r"(?:([0-9]{1,4}) ?[x*\u00d7] ?)?(.*)")
_CARRIERS = {"t1": 1.544e6, "ds1": 1.544e6, "e1": 2.048e6, "e3": 34.368e6, "t3": 44.736e6, "ds3": 44.736e6}
_CARRIERS |= {"fe": 1e8, "ge": 1e9, "gbe": 1e9, "gige": 1e9}
_WORD_EDGE = re.compile(r"(?<=[^\W_])(?![^\W_])|(?<![^\W_])(?=[^\W_])|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_SHORT = re.compile(r"[Gg]|[KMGTkmgt]b")
_OF_RATES = re.compile(r"cap|bandwidth|bw|speed|rate|demand|traffic|load", re.IGNORECASE)
_LONGEST = 80


class Rate(NamedTuple):
    number: str
    """As it was written, since its decimal mark is for the whole column to decide."""
    times: float
    unit: str


def rate_unit(text: str) -> str:
    """One of `UNITS`, or empty. A capital B is a byte only where "per second" follows, and not in "GBPS"."""
    if ethernet := _ETHERNET.fullmatch(text):
        return _SPELLED[ethernet[1].lower()] + BITS
    found = _UNIT.fullmatch(text) if text.isascii() else None
    if found is None:
        return ""
    prefix, base, per = _SPELLED[found["prefix"].lower()], found["base"], found["per"]
    if base.lower().startswith(("byte", "octet")) or (base == "B" and per not in ("", "PS")):
        return f"{prefix}B/s" if per else ""
    is_unit = prefix or (base and per) if base else prefix + per.lower() in ("k", "M", "G", "T", "G/s")  # not m/s
    return prefix + BITS if is_unit else ""


def split_rate(text: str) -> Rate | None:
    """None unless the text has a unit."""
    text = " ".join(text.split())
    if len(text) > _LONGEST or not text.replace("\u00d7", "").replace("\u2019", "").isascii():
        return None
    if (rate := _RATE.fullmatch(text)) and (unit := rate_unit(rate[3])):
        return Rate(rate[2].strip(), int(rate[1] or 1) * int(rate[4] or 1), unit)
    bundle = _TIMES.fullmatch(text.lower())
    assert bundle is not None
    count, name = bundle[1] or "1", bundle[2]
    if carrier := _SONET.fullmatch(name):
        return Rate(count, int(carrier[2]) * (51.84e6 if carrier[1] == "oc" else 155.52e6), BITS)
    size = _CARRIERS.get(name.replace("-", ""))
    return None if size is None else Rate(count, size, BITS)


def split_rate_unit(name: str) -> tuple[str, str]:
    """A column's name without its unit, and the unit. Of the bare prefixes only G counts: "capacity_t" is tonnes."""
    if len(name) > _LONGEST:
        return name, ""
    edges = [edge.start() for edge in _WORD_EDGE.finditer(name)]
    spans = [(start, stop) for start in edges for stop in edges if 0 < stop - start <= len("megabytes per second")]
    for start, stop in sorted(spans, key=lambda span: span[0] - span[1]):
        text, stem = name[start:stop], f"{name[:start]} {name[stop:]}".strip(" _-()[],")
        is_sure = re.search(r"(?i:ps|/|bit|[ _]s|sec)", text) or (_OF_RATES.search(stem) and _SHORT.fullmatch(text))
        if is_sure and (unit := rate_unit(text)):
            return re.sub(r"[ _]in$", "", stem), unit
    return name, ""
