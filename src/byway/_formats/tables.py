"""Opening a table in any of its file formats."""

from byway._formats.delimited import IsHeader, read_delimited
from byway._formats.sheet import Sheet
from byway._formats.text.source import Source


def read_table(source: Source, is_header: IsHeader) -> Sheet:
    return read_delimited(source, is_header)
