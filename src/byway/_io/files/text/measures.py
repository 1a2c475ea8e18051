"""Lengths and times with their unit in the cell, such as "10.5 km"."""

import re

from byway._io.files.tables.headers import UNIT_OF

METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "ft": 0.3048}
_SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0}
SIZES = METRES | _SECONDS
_SPELLED = {word: unit for word, unit in UNIT_OF.items() if unit in SIZES} | {"ft": "ft"}
_MEASURE = re.compile(r"([-+]?[0-9.,][0-9.,'\u2019\s]{0,40}?)\s{0,3}(?!M\Z)([A-Za-z]{1,12})\.?")  # 10M is a bit rate


def split_measure(text: str) -> tuple[str, str]:
    """The number as it is written, and one of `SIZES`; or else the text, and no unit."""
    found = _MEASURE.fullmatch(text)
    return (found[1], _SPELLED[found[2].lower()]) if found and found[2].lower() in _SPELLED else (text, "")


def ratio(unit: str, target: str) -> float | None:
    """How many of `target` make one of `unit`. None unless both are lengths, or both times."""
    return next((kind[unit] / kind[target] for kind in (METRES, _SECONDS) if unit in kind and target in kind), None)
