"""A table with one link per row."""

import re
from collections.abc import Sequence

import numpy as np

from byway._arrays import Flags
from byway._errors import InputError, notify, show, show_all
from byway._formats.conventions import set_direction, set_weights
from byway._formats.delimited import IsHeader, names_ends
from byway._formats.headers import key
from byway._formats.options import Options
from byway._formats.sheet import Sheet
from byway._formats.text.columns import Column, TextColumn, read_labels
from byway._graph.draft import Draft
from byway._graph.labels import Labels
from byway._graph.numbering import number_labels
from byway._graph.weights import Place

_DIRECTED = {"1": True, "true": True, "yes": True, "directed": True, "t": True, "y": True}
_DIRECTED |= {"0": False, "false": False, "no": False, "undirected": False, "f": False, "n": False}
_SAYS_DIRECTION = re.compile(r"\b(un)?directed (?:multi)?(?:graph|network)", re.IGNORECASE)


def header_test(options: Options) -> IsHeader:
    """A header is the row that holds the columns which the user named, or else the usual names."""
    given = [str(name) for name in (options.source_column, options.target_column) if name is not None]
    wanted = {key(name) for name in given if not name.isdigit()}

    def has_wanted(cells: Sequence[str]) -> bool:
        return wanted <= set(map(key, cells))

    return has_wanted if wanted else names_ends


def read_edge_table(sheet: Sheet, options: Options, usual: str = "weight") -> Draft:
    source, target = sheet.ends(options)
    draft = _number_ends(sheet.column(source), sheet.column(target), sheet.place)
    if not sheet.has_header and len(sheet.names) == 2 and str in map(type, draft.labels.values[:1]):
        notify(f"{sheet.place(0)}: found no header, so {show_all(draft.labels.values[:2])} are nodes.")
    return finish_edge_table(draft, sheet, (source, target), options, usual)


def _number_ends(tails: Column, heads: Column, place: Place) -> Draft:
    """Text is numbered as bytes first, so that only distinct ids become Python objects."""
    small_integers = all(text.isdigit() and len(text) < 8 for text in tails.sample())  # quicker still
    if isinstance(tails, TextColumn) and isinstance(heads, TextColumn) and not small_integers:
        distinct, rows, codes = tails.distinct_with(heads)
        (ids,) = read_labels((distinct, lambda index: place(rows[index])))
        if isinstance(ids, list) and isinstance(ids[0], str) and len(set(ids)) == len(ids):
            return Draft(Labels(ids), codes[0::2], codes[1::2], place)
        labels, numbers = number_labels(ids, place)  # integers ascend, and trimming may have made cells equal
        return Draft(Labels(labels), numbers[codes[0::2]], numbers[codes[1::2]], place)
    tail_ids, head_ids = read_labels((tails, place), (heads, place))
    return Draft.of_ends(tail_ids, head_ids, place=place)


def finish_edge_table(
    draft: Draft, sheet: Sheet, ends: tuple[int, int], options: Options, usual: str = "weight"
) -> Draft:
    draft.name = sheet.title
    ids = sheet.find("link_id", "edge_id", "id")
    if ids is not None and ids not in ends:
        draft.link_names = sheet.column(ids).texts()
    set_weights(draft, sheet, options, (*ends, ids), usual)
    set_direction(draft, options, None if options.directed is not None else _stated_direction(sheet))
    return draft


def _stated_direction(sheet: Sheet) -> Flags | bool | None:
    """From a "directed" column, from Gephi's "Type" column, or from a comment such as SNAP's."""
    column, kinds = sheet.named("directed"), sheet.named("type")
    if column is None and kinds is not None and {kind.lower() for kind in kinds.sample()} <= {"directed", "undirected"}:
        column = kinds
    texts = [] if column is None else column.texts()
    if not any(texts):
        said = _SAYS_DIRECTION.search(sheet.remarks)
        return None if said is None else not said[1]
    for row, text in enumerate(texts):
        if text.lower() not in _DIRECTED:
            problem = f"{show(text)} does not say whether the link is directed"
            raise InputError(f"{sheet.place(row)}: {problem}; write 1 or 0, or give --directed or --undirected.")
    return np.array([_DIRECTED[text.lower()] for text in texts])
