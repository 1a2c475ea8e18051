"""Scans OPL, the text with one OpenStreetMap object a line that libosmium writes without calling Python.

    n7 v1 dV Tbarrier=gate x14.5 y35.9
    w3 v2 dV Thighway=primary,name=Main%20%Street Nn7x14.5y35.9,n8xy

Blanks, commas and equals signs in tags are escaped, so these only ever separate.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.byway._native.core import i64, longs, status, u8
from cython.cimports.byway._native.memory import address_of
from cython.cimports.libc.math import NAN
from cython.cimports.libc.string import memchr

from byway._arrays import Floats, Longs


@cython.final
@cython.cclass
class Scanner:
    """Reads the objects of one kind. Of each group of keys, objects that have the same tags get the same code."""

    def __init__(self, kind: str, groups: Sequence[Sequence[str]]) -> None:
        self._kind = ord(kind)
        self._groups = {key.encode(): group for group, keys in enumerate(groups) for key in keys}
        for key in self._groups:
            self._sizes[key[0]] |= 1 << min(len(key), 63)
        self.codes: list[dict[bytes, int]] = [{} for _ in groups]

    def scan(self, text: bytes) -> tuple[Longs, Longs, Floats]:
        """From whole lines. By object: its id, version, visibility, node count and codes. By node: its id and place."""
        if not text.endswith(b"\n"):
            text += b"\n"  # every loop below stops at the end of a line
        width: i64 = 4 + len(self.codes)
        letters = np.frombuffer(text, np.uint8)
        objects = np.empty((np.count_nonzero(letters == ord("\n")), width), np.int64)
        most = np.count_nonzero(letters == ord(",")) + len(objects)
        nodes, points = np.empty(most, np.int64), np.empty((most, 2))
        self._text, self._at, self._count = text, 0, 0
        self._nodes = cython.cast(longs, address_of(nodes))
        self._points = cython.cast(cython.p_double, address_of(points))
        rows = cython.cast(longs, address_of(objects))
        count: i64 = 0
        size: i64 = len(text)
        while self._at < size:
            if self._text[self._at] == self._kind:
                self._object(rows + count * width)
                count += 1
            here = cython.address(self._text[self._at])
            self._at += cython.cast(cython.p_const_uchar, memchr(here, ord("\n"), size - self._at)) - here + 1
        return objects[:count].copy(), nodes[: self._count].copy(), points[: self._count].copy()

    def _object(self, row: longs) -> status:
        before = self._count
        self._at += 1
        row[0] = self._integer()
        row[1] = self._integer() if self._skip(b" v") else 0
        row[2] = not self._skip(b" dD")
        self._skip(b" dV")
        self._skip(b" T")
        self._tags(row + 4)
        if self._skip(b" x"):
            self._node(row[0], b" y")
        elif self._skip(b" Nn"):
            self._way_node()
            while self._skip(b",n"):
                self._way_node()
        row[3] = self._count - before

    def _tags(self, codes: longs) -> status:
        kept: list[Any] = [b""] * len(self.codes)
        while self._text[self._at] > ord(" "):
            start = self._at
            self._pass(ord("="))
            is_likely = self._sizes[self._text[start]] >> min(self._at - start, 63) & 1
            group = self._groups.get(self._text[start : self._at]) if is_likely else None
            self._pass(ord(","))
            self._skip(b",")
            if group is not None:
                kept[group] += self._text[start : self._at]
        for index in range(len(kept)):
            known: dict[bytes, int] = self.codes[index]
            codes[index] = known.setdefault(kept[index], len(known))

    def _way_node(self) -> status:
        node = self._integer()
        self._skip(b"x")
        self._node(node, b"y")

    def _node(self, node: i64, between: cython.p_const_char) -> status:
        self._nodes[self._count] = node
        self._points[2 * self._count] = self._degrees()
        self._skip(between)
        self._points[2 * self._count + 1] = self._degrees()
        self._count += 1

    def _pass(self, stop: u8) -> status:
        text, at = self._text, self._at
        while text[at] > ord(" ") and text[at] != stop:
            at += 1
        self._at = at

    def _skip(self, word: cython.p_const_char) -> cython.bint:
        size: i64 = 0
        while word[size] and self._text[self._at + size] == word[size]:
            size += 1
        if not word[size]:
            self._at += size
        return not word[size]

    def _integer(self) -> i64:
        negative = self._skip(b"-")
        value: cython.ulonglong = 0
        text, at = self._text, self._at
        while ord("0") <= text[at] <= ord("9"):
            value = 10 * value + text[at] - ord("0")
            at += 1
        self._at = at
        return cython.cast(i64, 0 - value if negative else value)

    def _degrees(self) -> cython.double:
        """NaN if there are none. They have at most seven decimals, so the quotient is correctly rounded."""
        sign: cython.double = -1 if self._skip(b"-") else 1
        start = self._at
        digits: cython.double = self._integer()
        divisor: cython.double = 1
        if self._skip(b"."):
            point = self._at
            decimals = self._integer()
            for _ in range(self._at - point):
                divisor *= 10
            digits = digits * divisor + decimals
        return sign * digits / divisor if self._at > start else NAN
