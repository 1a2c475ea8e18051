"""From a file's bytes to UTF-8."""

import codecs
import re
import unicodedata
from itertools import pairwise

from byway._core.errors import InputError, notify, show
from byway._core.options import Option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w.-]+)")
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253")
_JAPANESE = re.compile(r"(?<![A-Za-z])[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]{2,}+(?![a-z])")
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,30}")


def to_utf8(data: bytes, name: str, encoding: str | None) -> bytes:
    """Trusts a byte-order mark, then the user, then an XML declaration. A code page is a guess, and says so."""
    encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), encoding) or _unmarked(data)
    if encoding is not None or not data.isascii():
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
            if encoding is not None or _mostly_utf8(data):
                problem = f"the text is not valid {encoding or 'UTF-8'}"
                raise InputError(
                    f"{name}, line {line}: {problem}; save it as UTF-8, or give {Option.encoding}."
                ) from None
            text = _guess_code_page(data, name, line)
        except (LookupError, UnicodeError):
            raise InputError(f"{name}: encoding {show(encoding)} is unknown; give one such as cp1250.") from None
        data = text.lstrip("\ufeff").encode(errors="replace")
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise InputError(f"{name}, line {line}: this is binary data, not text; export the network as CSV.")
    return data.removesuffix(b"\x1a")  # the end-of-file mark of DOS


def _unmarked(data: bytes) -> str | None:
    start = data[:200]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 8 and min(even, odd) <= max(even, odd) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARATION.match(data)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) >= 2 * text.count("\ufffd")


def _guess_code_page(data: bytes, name: str, line: int) -> str:
    first = next(at for at in range(0, len(data), 4096) if not data[at : at + 4096].isascii())
    words = (
        _FOREIGN_WORD.findall(data, max(first - 30, 0), first + 200_000)[:500] or re.findall(rb"[\x80-\xff]", data)[:1]
    )
    if japanese := _as_japanese(data):
        said = f"the text is not UTF-8, so it was read as Shift JIS, which gives {show(_JAPANESE.findall(japanese)[0])}"
        notify(f"{name}, line {line}: {said}. If that is wrong, give {Option.encoding}.")
        return japanese
    for page in sorted(_CODE_PAGES, key=lambda page: sum(_oddness(word.decode(page, "replace")) for word in words)):
        try:
            text = data.decode(page)
        except UnicodeDecodeError:
            continue
        if any(_oddness(word.decode(page, "replace")) for word in words if re.search(rb"[\x80-\xff]{4}", word)):
            continue  # Chinese, Japanese or Korean, which are too alike as bytes to guess among
        if b"\0" not in data:
            notify(
                f"{name}, line {line}: the text is not UTF-8, so it was read as Windows code page {page[2:]}, "
                f"which gives {show(words[0].decode(page))}. If that is wrong, give {Option.encoding}."
            )
        return text
    raise InputError(
        f"{name}, line {line}: the text is in an unknown encoding; save it as UTF-8, or give {Option.encoding}."
    )


def _as_japanese(data: bytes) -> str | None:
    """Shift JIS starts most characters with bytes that alphabets hardly use, and these come in runs."""
    try:
        text = data.decode("cp932")
    except UnicodeDecodeError:
        return None
    foreign = re.findall(r"[^\x00-\x7f]", text)[:2000]
    in_runs = sum(map(len, _JAPANESE.findall(text)))
    common = sum(0x81 <= letter.encode("cp932", "replace")[0] <= 0x98 for letter in foreign)
    return text if min(in_runs, common) >= 0.8 * len(foreign) else None


def _oddness(word: str) -> int:
    """Real words have no symbols inside, do not mix alphabets or cases, and are not made of accents alone."""
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in word if letter.isalpha()}
    symbols = sum(unicodedata.category(letter)[0] in "SN" or letter in "¿¶¡§" for letter in word)
    symbols += sum(letter in "\u201c\u201d\u2039\u203a\u2030\u2022\u2020\u2021\u201a\u201e" for letter in word[1:-1])
    only_accents = scripts == {"LATIN"} and len(word) > 2 and not any(map(str.isascii, word))
    erratic = any(one.islower() and other.isupper() for one, other in pairwise(word) if not (one + other).isascii())
    return erratic + symbols * bool(scripts) + (len(scripts) > 1) + only_accents
