"""What each link column means. Every table, attribute list, line layer and data frame passes through here."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from byway._arrays import Flags, Floats
from byway._graph.draft import Draft
from byway._reading.options import Options
from byway._reading.tables.direction import set_direction, set_table_direction
from byway._reading.tables.headers import split_unit
from byway._reading.tables.roles import find_roles, keep_columns
from byway._reading.tables.sheet import Sheet
from byway._reading.tables.weighting import set_weights


@dataclass(frozen=True)
class Known:
    """What a format knows of its links, beside their columns."""

    usual: str | None = "weight"
    """The column that is the weight unless the user names another. None if no column is."""
    directed: Flags | bool | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    roles: Mapping[str, str] = field(default_factory=dict)
    """The column of a role, where its name does not show it."""
    lengths: Floats | None = None
    """Metres measured along the links' shapes: the usual weight, by the name "length"."""
    shares: Floats | None = None
    """For a row that became several links, each one's share of a weight in that row."""


def read_columns(draft: Draft, sheet: Sheet, options: Options, ends: Collection[int], known: Known) -> Draft:
    """Gives a draft that has its ends all the rest. `ends` are the columns that they came from, if any."""
    draft.name = sheet.title
    roles = find_roles(sheet, ends, known.roles)
    if known.lengths is not None and options.weight in (None, "length"):
        draft.weights, draft.weight_name, draft.weight_unit = known.lengths, "length", "m"
    else:
        set_weights(
            draft,
            sheet if known.usual or options.weight else None,
            options,
            (*ends, roles.get("id")),
            known.usual or "",
        )
        if known.shares is not None and draft.weights is not None:
            draft.weights = draft.weights * known.shares
        draft.weight_unit = draft.weight_unit or known.units.get(draft.weight_name) or split_unit(draft.weight_name)[1]
    if known.directed is None:
        set_table_direction(draft, sheet, options)
    else:
        set_direction(draft, options, known.directed)
    keep_columns(draft, sheet, ends, roles)
    return draft
