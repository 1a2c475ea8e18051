"""From a file's bytes to UTF-8."""

import codecs
import re

from byway._core.errors import InputError, show
from byway._core.options import Option

_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "UTF-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "UTF-16",
    (codecs.BOM_UTF8,): "UTF-8",
}
_DECLARATION = re.compile(rb"\s*<\?xml[^>]{0,100}encoding=[\"'](?!(?i:utf))([\w.-]+)")


def to_utf8(data: bytes, name: str, encoding: str | None) -> bytes:
    """Follows a byte-order mark, then the user, then an XML declaration. Any other text must be UTF-8."""
    declared = _DECLARATION.match(data)
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or (declared[1].decode() if declared else None)
    if encoding is not None or not data.isascii():
        try:
            data = data.decode(encoding or "UTF-8").lstrip("\ufeff").encode(errors="replace")
        except UnicodeDecodeError as error:
            line = line_after(error.object[: error.start].decode(marked or "latin-1", "replace").encode())
            other = (
                f", or name its encoding: {Option.encoding:cp1252} for Western Europe and the Americas, cp1250 for "
                "Central Europe, cp1251 for Cyrillic, cp932 for Japanese, and so on"
            )
            raise InputError(
                f"{name}, line {line}: the text is not {encoding or 'UTF-8'}. "
                f'Save it as UTF-8 (in Excel, as "CSV UTF-8"){"" if marked else other}.'
            ) from None
        except (LookupError, ValueError):
            raise InputError(f"{name}: encoding {show(encoding)} is unknown; give one such as cp1250.") from None
    if b"\0" in data:
        raise InputError(
            f"{name}, line {line_after(data[: data.index(0)])}: this is binary data, or UTF-16 with no byte-order "
            f"mark; save it as UTF-8 text, or give {Option.encoding:utf-16-le} or utf-16-be."
        )
    return data.removesuffix(b"\x1a")  # the end-of-file mark of DOS


def line_after(text: bytes) -> int:
    """The number of the line on which whatever follows this text stands."""
    return 1 + text.count(b"\n") + text.count(b"\r") - text.count(b"\r\n")
