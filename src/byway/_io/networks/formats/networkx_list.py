"""The edge lists that NetworkX writes by default: two nodes, then their attributes as a Python dict."""

import ast
import re
from typing import Any

from byway._core.errors import show
from byway._graph.builder import GraphBuilder
from byway._io.files.source import Source
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import read_labels
from byway._io.networks.tables.meaning import Known, read_columns

_LINE = re.compile(r"(\S+)\s+(\S+)\s+(\{.{0,10000}\})")
# What `repr` writes and no literal can say. Quoted text is matched only to be left alone.
_NO_LITERAL = re.compile(
    r"""('(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")"""
    r"""|np\.(?:float|u?int|str_)[0-9]*(?=\()|\b(?:inf|nan)\b|np\.(?:True|False)_"""
)
_LITERALS = {"inf": "1e999", "nan": "None", "np.True_": "True", "np.False_": "False"}


def read_networkx_list(source: Source) -> GraphBuilder:
    records, lines = [], []
    for number, line in enumerate(source.utf8.splitlines(), 1):
        text = line.decode().strip()
        if text and not text.startswith("#"):
            record = _parse(text)
            if record is None:
                raise source.error(number, f"{show(text)} is not of the form \"TAIL HEAD {{'weight': 1}}\"; correct it")
            records.append(record)
            lines.append(number)
    sheet = Sheet.of_records(source.name, records, lambda row: source.at(lines[row]), source.options)
    ends = read_labels((sheet.column(0), sheet.place), (sheet.column(1), sheet.place)) if records else [[], []]
    return read_columns(
        GraphBuilder.of_ends(ends[0], ends[1], place=sheet.place), sheet, source.options, (0, 1), Known()
    )


def _literal(text: str) -> str:
    return _NO_LITERAL.sub(lambda found: found[1] or _LITERALS.get(found[0], ""), text)


def _parse(text: str) -> dict[str, Any] | None:
    match = _LINE.fullmatch(text)
    try:
        return match and {"(tail)": match[1], "(head)": match[2], **ast.literal_eval(_literal(match[3]))}
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        return None
