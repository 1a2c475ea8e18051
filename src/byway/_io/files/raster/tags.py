"""A look at a TIFF's tags before GDAL's. A damaged file raises ValueError or struct.error."""

import os
import struct
from collections.abc import Iterator
from typing import IO

_CRS_TEXT, _ASCII = 34737, 2
_MOST_IMAGES, _MOST_TAGS, _MOST_TEXT = 100, 4096, 200_000
_TYPE_BYTES = {3: 2, 4: 4, 5: 8, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8}


def crs_words(file: IO[bytes]) -> str:
    """The text about the coordinate system, which GDAL hands to PROJ as it opens the file."""
    texts: list[str] = []
    for tag, kind, size, at in list(_long_tags(file)):
        if tag == _CRS_TEXT:
            if kind != _ASCII or size > _MOST_TEXT or len(texts) == _MOST_IMAGES:
                raise ValueError("the tag holds no short text")
            file.seek(at)
            texts.append(file.read(size).decode("latin-1"))
    return " ".join(dict.fromkeys(texts))


def _long_tags(file: IO[bytes]) -> Iterator[tuple[int, int, int, int]]:
    """Those whose value lies apart. In a file that is cut short, GDAL would pass over a lost scale or mask."""
    start, end = file.read(16), file.seek(0, os.SEEK_END)
    order, is_big = "<" if start[:1] == b"I" else ">", b"+" in start[2:4]
    forms = ("Q", "HHQQ", "Q") if is_big else ("H", "HHII", "I")
    count, entry, offset = (struct.Struct(order + form) for form in forms)
    (image,) = offset.unpack_from(start, offset.size)
    for _ in range(_MOST_IMAGES):
        file.seek(image)
        (tags,) = count.unpack(file.read(count.size))
        if tags > _MOST_TAGS:
            raise ValueError("an image has too many tags")
        for tag, kind, items, at in entry.iter_unpack(file.read(entry.size * tags)):
            if (size := items * _TYPE_BYTES.get(kind, 1)) > offset.size:
                if at + size > end:
                    raise ValueError("a tag lies beyond the end")
                yield tag, kind, size, at
        if not (image := offset.unpack(file.read(offset.size))[0]):
            return
