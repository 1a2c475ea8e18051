"""Counts what an OpenStreetMap file holds, before libosmium builds any of it.

An object's key is its kind (0 for a node, 1 for a way, 2 for a relation) times 2**60, plus its id, in 64 bits.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i64, longs, status, u8, u64
from cython.cimports.byway._core.native.memory import address_of
from cython.cimports.libc.stdlib import free, malloc, strtoll
from cython.cimports.libc.string import memchr, memcpy

from byway._core.arrays import Longs


@cython.final
@cython.cclass
class BlockCensus:
    """The keys in an unpacked PBF block, and its size with every string and number spelt out.

    An object counts 24 bytes, a way's node or a relation's member 16, and a string its length and 4 at each use.
    The numbers of fields are those of the format's osmformat.proto.

    `spare` has the places of the one-byte heads of fields that a map without repeats can do without: who edited an
    object and when, and, if there are `words`, the ways and relations that have none of them as a key or a value.
    """

    def __init__(self, block: bytes, words: tuple[bytes, ...] = ()) -> None:
        end: i64 = len(block)
        self._data, self._words = block, words
        for word in words:
            self._word_sizes[word[0]] |= 1 << min(len(word), 63)
        # Little of this room is used. NumPy would ask for huge pages, and clearing them takes longer than the count.
        most = end // 2 + 1
        self._lengths = cython.cast(longs, malloc(33 * most))
        if not self._lengths:
            raise MemoryError
        self._spare, self._keys = self._lengths + most, self._lengths + 2 * most
        self._is_word = cython.cast(cython.p_uchar, self._lengths + 4 * most)
        try:
            self._block(end)
            self.keys, self.spare = _copied(self._keys, self._count), _copied(self._spare, self._spare_count)
        finally:
            free(self._lengths)

    def _block(self, end: i64) -> status:
        while self._at < end:
            if self._field(end) == 1:
                self._table(self._stop)
            self._at = self._stop
        self._at = 0
        while self._at < end:
            if self._field(end) == 2:
                self._group(self._stop)
            self._at = self._stop
        self.size += 24 * self._count

    def _table(self, end: i64) -> status:
        while self._at < end:
            if self._field(end) == 1:
                length = self._stop - self._at
                has_null = memchr(self._data + self._at, 0, length) != cython.NULL
                self._lengths[self._strings] = -length if has_null else length
                is_likely = self._word_sizes[self._data[self._at]] >> min(length, 63) & 1
                self._is_word[self._strings] = is_likely != 0 and self._data[self._at : self._stop] in self._words
                self._strings += 1
            self._at = self._stop

    def _group(self, end: i64) -> status:
        while self._at < end:
            field = self._field(end)
            head, stop = self._head, self._stop
            if field == 2:
                self._dense(stop)
            elif 1 <= field <= 4:
                has_word = self._object(max(field - 2, 0), stop)
                if field > 2 and not has_word and len(self._words):
                    self._note_spare(head)
            self._at = self._stop = stop

    def _object(self, kind: u64, end: i64) -> cython.bint:
        """Whether one of its tags has one of the words."""
        own: u64 = 0
        has_word: cython.bint = False
        while self._at < end:
            field = self._field(end)
            if field == -2:
                own = self._value if kind else _signed(self._value)
            elif field == 2 or field == 3:
                has_word |= self._texts()
            elif field == 8 and kind == 2:
                self._texts()
            elif field == 4:
                self._users(self._stop, False)
            elif kind and field == 7 + cython.cast(i64, kind):
                self.size += 16 * _count_varints(self._data + self._at, self._stop - self._at)
            self._at = self._stop
        self._keys[self._count] = (kind << 60) + own
        self._count += 1
        return has_word

    def _dense(self, end: i64) -> status:
        while self._at < end:
            field = self._field(end)
            if field == 1:
                self._ids()
            elif field == 5:
                self._users(self._stop, True)
            elif field == 10:
                self._texts()
            self._at = self._stop

    def _ids(self) -> status:
        data, at, stop, keys, count = self._data, self._at, self._stop, self._keys, self._count
        own: u64 = 0
        while at < stop:
            own += _signed(_read_varint(data, cython.address(at), stop))
            keys[count] = own
            count += 1
        self._count = count

    def _users(self, end: i64, is_dense: cython.bint) -> status:
        head = self._head
        tells_deleted: cython.bint = False
        while self._at < end:
            field = self._field(end)
            if field == -6:
                self.size += abs(self._length(self._value))
            elif is_dense and field == 5:
                self._dense_users()
            tells_deleted |= field == 6 or field == -7
            self._at = self._stop
        if not tells_deleted:
            self._note_spare(head)

    def _note_spare(self, head: i64) -> status:
        if self._data[head] < 128:
            self._spare[self._spare_count] = head
            self._spare_count += 1

    def _dense_users(self) -> status:
        data, at, stop, size = self._data, self._at, self._stop, self.size
        user: u64 = 0
        while at < stop:
            user += _signed(cython.cast(cython.uint, _read_varint(data, cython.address(at), stop)))
            size += abs(self._length(user))
        self.size = size

    def _texts(self) -> cython.bint:
        """Whether one of them is one of the words."""
        data, at, stop, size = self._data, self._at, self._stop, self.size
        has_word: cython.bint = False
        while at < stop:
            row: i64 = cython.cast(cython.uint, _read_varint(data, cython.address(at), stop))
            length = self._length(row)
            has_word |= row < self._strings and self._is_word[row]
            if length < 0:  # libosmium parts keys from values by that byte, and would read past the last
                raise ValueError("a tag holds a null byte")
            size += 4 + length
        self.size = size
        return has_word

    def _length(self, index: u64) -> i64:
        """Negative for a string with a null byte."""
        row: i64 = cython.cast(cython.uint, index)
        return self._lengths[row] if row < self._strings else 0

    def _field(self, end: i64) -> i64:
        """The number of a field of bytes. For a varint, which goes to `_value`, -1 less its number. Otherwise 0."""
        self._head = self._at
        head: i64 = cython.cast(cython.uint, self._varint(end))
        wire = head & 7
        self._value = self._varint(end) if wire in (0, 2) else 0
        length: u64 = self._value if wire == 2 else 8 if wire == 1 else 4 if wire == 5 else 0
        if head < 8 or wire not in (0, 1, 2, 5) or length > cython.cast(u64, end - self._at):
            raise ValueError("a block is damaged")
        self._stop = self._at + length
        return head >> 3 if wire == 2 else -1 - (head >> 3) if wire == 0 else 0

    def _varint(self, end: i64) -> u64:
        return _read_varint(self._data, cython.address(self._at), end)


def _copied(values: longs, count: i64) -> Longs:
    array = np.empty(count, np.int64)
    memcpy(address_of(array), values, 8 * count)
    return array


def _read_varint(data: cython.p_const_uchar, at: longs, end: i64) -> u64:
    if at[0] < end and data[at[0]] < 128:
        at[0] += 1
        return data[at[0] - 1]
    value: u64 = 0
    shift: i64 = 0
    while at[0] < end:
        byte: u64 = data[at[0]]
        at[0] += 1
        value |= (byte & 127) << (shift & 63)
        shift += 7
        if byte < 128:
            break
    return value


def _signed(zigzag: u64) -> u64:
    return (zigzag >> 1) ^ (0 - (zigzag & 1))


def _count_varints(data: cython.p_const_uchar, size: i64) -> i64:
    count: i64 = 0
    at: i64
    for at in range(size):
        count += data[at] < 128
    return count


def unpack_lz4(packed: bytes, most: i64) -> bytes:
    """One LZ4 block, of at most this size."""
    unpacked = np.empty(most, np.uint8)
    out = cython.cast(cython.p_uchar, address_of(unpacked))
    data: cython.p_const_uchar = packed
    size: i64 = len(packed)
    at: i64 = 0
    count: i64 = 0
    step: i64
    while at < size:
        token: u8 = data[at]
        at += 1
        length = _lz4_length(data, size, cython.address(at), token >> 4)
        if length > min(size - at, most - count):
            break
        for step in range(length):
            out[count + step] = data[at + step]
        at, count = at + length, count + length
        if at == size:
            return unpacked[:count].tobytes()
        back: i64 = data[at] + 256 * data[at + 1]  # bytes end in a null, so this is in bounds
        at += 2
        length = 4 + _lz4_length(data, size, cython.address(at), token & 15)
        if not 0 < back <= count or length > most - count:
            break
        for step in range(count, count + length):
            out[step] = out[step - back]
        count += length
    raise ValueError("a block is damaged, or larger than the format allows")


def _lz4_length(data: cython.p_const_uchar, size: i64, at: longs, length: i64) -> i64:
    goes_on: cython.bint = length == 15
    while goes_on and at[0] < size:
        length += data[at[0]]
        goes_on = data[at[0]] == 255
        at[0] += 1
    return length


def xml_census(text: bytes) -> tuple[Longs, bool, bool]:
    """The keys; whether a way or relation has a place of its own; and whether there is a remark, comment or DOCTYPE."""
    keys = np.empty(len(text) // 8 + 1, np.int64)  # an object with an id is longer than that
    out = cython.cast(longs, address_of(keys))
    count: i64 = 0
    has_places: cython.bint = False
    has_asides: cython.bint = False
    kind: u64 = 0
    at: cython.p_const_uchar = text
    end: cython.p_const_uchar = at + len(text)
    while True:
        at = cython.cast(cython.p_const_uchar, memchr(at, ord("<"), end - at))
        if at == cython.NULL:
            return keys[:count].copy(), has_places, has_asides
        at += 1
        if _is_named(at, b"node") or _is_named(at, b"way") or _is_named(at, b"relation"):
            kind = (at[0] == ord("w")) + 2 * (at[0] == ord("r"))
            own = _attribute(at, b"id")
            if own != cython.NULL:
                out[count] = (kind << 60) + strtoll(cython.cast(cython.p_const_char, own), cython.NULL, 10)
                count += 1
        elif _is_named(at, b"nd") or _is_named(at, b"member") or _is_named(at, b"center"):
            has_places |= _attribute(at, b"lat") != cython.NULL
        elif kind and _is_named(at, b"bounds"):
            has_places = True
        elif at[0] == ord("!") or _is_named(at, b"remark") or _is_named(at, b"error"):
            has_asides = True


def _attribute(at: cython.p_const_uchar, name: cython.p_const_char) -> cython.p_const_uchar:
    """Where its value starts, if the tag has it."""
    quote: u8 = 0
    is_found: cython.bint = False
    while at[0] and at[0] != ord("<") and (quote or at[0] != ord(">")):
        if quote:
            quote = 0 if at[0] == quote else quote
        elif at[0] == ord('"') or at[0] == ord("'"):
            if is_found:
                return at + 1
            quote = at[0]
        elif at[0] <= ord(" ") and _is_named(at + 1, name):
            is_found = True
        at += 1
    return cython.NULL


def _is_named(at: cython.p_const_uchar, name: cython.p_const_char) -> cython.bint:
    size: i64 = 0
    while name[size] and at[size] == name[size]:
        size += 1
    return not name[size] and (at[size] <= ord(" ") or at[size] == ord("=") or at[size] == ord(">"))
