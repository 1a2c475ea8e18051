"""Scans OPL, the text with one OpenStreetMap object a line that libosmium writes without calling Python.

    n7 v1 dV Tbarrier=gate x14.5 y35.9
    w3 v2 dV Thighway=primary,name=Main%20%Street Nn7x14.5y35.9,n8xy

Blanks, commas and equals signs in tags are escaped, so these only ever separate.
"""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i64, longs, status, u8, u64
from cython.cimports.byway._core.native.memory import doubles_of, flags_of, longs_of
from cython.cimports.libc.math import NAN
from cython.cimports.libc.string import memchr, memcmp, memcpy

from byway._core.arrays import Floats, Longs


@cython.final
@cython.cclass
class OplScanner:
    """Reads the objects of one kind. Of each group of keys, objects that have the same tags get the same code.

    A key that is given as key=value is kept only with that value.
    """

    def __init__(self, kind: str, groups: Sequence[Sequence[str]]) -> None:
        self._kind = ord(kind)
        by_key = {key.encode(): group for group, keys in enumerate(groups) for key in keys}
        self._keys = b"".join(bytes([len(key), group]) + key for key, group in by_key.items() if len(key) < 256) + b"\0"
        for key in by_key:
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
        kept, kept_sizes = np.empty((len(self.codes), len(text)), np.uint8), np.empty(len(self.codes), np.int64)
        self._text, self._at, self._count, self._size = text, 0, 0, len(text)
        self._kept = flags_of(kept)
        self._kept_sizes = longs_of(kept_sizes)
        self._nodes = longs_of(nodes)
        self._points = doubles_of(points)
        rows = longs_of(objects)
        count: i64 = 0
        while self._at < self._size:
            if self._text[self._at] == self._kind:
                self._object(rows + count * width)
                count += 1
            here = cython.address(self._text[self._at])
            self._at += cython.cast(cython.p_const_uchar, memchr(here, ord("\n"), self._size - self._at)) - here + 1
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
        count: i64 = len(self.codes)
        for group in range(count):
            self._kept_sizes[group] = 0
        while self._text[self._at] > ord(" "):
            start = self._at
            self._pass(ord("="))
            group = self._group_of(cython.address(self._text[start]), self._at - start)
            self._pass(ord(","))
            if group < 0:
                group = self._group_of(cython.address(self._text[start]), self._at - start)
            self._skip(b",")
            if group >= 0:
                end = self._kept + group * self._size + self._kept_sizes[group]
                memcpy(end, cython.address(self._text[start]), self._at - start)
                self._kept_sizes[group] += self._at - start
        for group in range(count):
            known: dict[bytes, int] = self.codes[group]
            kept: bytes = (self._kept + group * self._size)[: self._kept_sizes[group]]
            codes[group] = known.setdefault(kept, len(known))

    def _group_of(self, key: cython.p_const_uchar, size: i64) -> i64:
        """-1 for a key that is in none."""
        if not self._sizes[key[0]] >> min(size, 63) & 1:
            return -1
        entry: cython.p_const_uchar = self._keys
        while entry[0]:
            if entry[0] == size and entry[2] == key[0] and memcmp(entry + 2, key, size) == 0:
                return entry[1]
            entry += 2 + entry[0]
        return -1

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


def has_kind(text: bytes, kind: u8) -> bool:
    """Whether some line starts with this letter."""
    at: cython.p_const_uchar = text
    end: cython.p_const_uchar = at + len(text)
    while at < end and at[0] != kind:
        at = cython.cast(cython.p_const_uchar, memchr(at, ord("\n"), end - at))
        at = end if at == cython.NULL else at + 1
    return bool(at < end)


def keys_of(text: bytes) -> Longs:
    """Of lines such as w7: the kind (0 for a node, 1 for a way, 2 for a relation) times 2**60, plus the id."""
    keys = np.empty(len(text) // 2 + 1, np.int64)
    out = longs_of(keys)
    count: i64 = 0
    at: cython.p_const_uchar = text
    end: cython.p_const_uchar = at + len(text)
    while at < end:
        kind: u64 = (at[0] == ord("w")) + 2 * (at[0] == ord("r"))
        is_negative: cython.bint = at[1] == ord("-")
        at += 1 + is_negative
        own: u64 = 0
        while at[0] >= ord("0"):  # bytes end in a null
            own = 10 * own + at[0] - ord("0")
            at += 1
        out[count] = (kind << 60) + (0 - own if is_negative else own)
        count, at = count + 1, at + 1
    return keys[:count].copy()
