"""A table with one link per row."""

import re
from collections.abc import Sequence

import numpy as np

from byway._arrays import Flags
from byway._errors import InputError, notify, show
from byway._formats.conventions import set_direction, set_weights
from byway._formats.delimited import IsHeader, names_ends
from byway._formats.headers import key
from byway._formats.options import Options
from byway._formats.sheet import Sheet
from byway._formats.text.columns import read_labels
from byway._graph.draft import Draft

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


def read_edge_table(sheet: Sheet, options: Options) -> Draft:
    source, target = sheet.ends(options)
    tails, heads = read_labels((sheet.column(source), sheet.place), (sheet.column(target), sheet.place))
    if not sheet.has_header and isinstance(tails, list) and len(sheet.names) == 2:
        notify(f"{sheet.place(0)}: found no header, so {show(tails[0])} and {show(heads[0])} are nodes.")
    return finish_edge_table(Draft.of_ends(tails, heads, place=sheet.place), sheet, (source, target), options)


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
