"""Which column is the weight."""

from collections.abc import Collection

from byway._errors import InputError, notify, show, show_all
from byway._graph.data import HOPS
from byway._graph.draft import Draft
from byway._graph.geodesic import geodesic_lengths
from byway._reading.options import Options
from byway._reading.tables.headers import words
from byway._reading.tables.sheet import Sheet
from byway._reading.text.columns import Column, ValueColumn, is_number

GEODESIC = "geodesic"
_WEIGHTS = set(
    """weight cost length len distance dist time traveltime duration delay latency rtt metric igp impedance
    km miles meters metres minutes mins seconds ms fftt""".split()
)
_NOT_WEIGHTS = set(
    """id fid osmid key index unnamed line route name label type class ref code year date timestamp capacity
    bandwidth bw speed maxspeed linkspeed lanes flow volume load demand directed oneway reversed x y lat lon
    latitude longitude color width zone layer""".split()
)


def set_weights(
    draft: Draft,
    sheet: Sheet | None,
    options: Options,
    taken: Collection[int | None] = (),
    usual: str = "weight",
) -> None:
    """Uses the user's choice, the format's `usual` column or the only plausible one, and otherwise counts hops."""
    sheet = sheet or Sheet(draft.name, [], lambda _: ValueColumn([]), draft.place)
    choice = options.weight
    if choice is not None and str(choice).lower() in (HOPS, GEODESIC) and sheet.find(str(choice)) is None:
        if str(choice).lower() == GEODESIC:
            draft.weights, draft.weight_name, draft.weight_unit = geodesic_lengths(draft), "geodesic km", "km"
        return
    index = _default_weight(sheet, taken, usual) if choice is None else sheet.choose(choice, "--weight")
    if index is None:
        hint = f", such as --weight {GEODESIC}" if draft.geographic is not False else ""
        if len(draft.tail):
            notify(f"{sheet.title}: found no weights, so distances count hops. To choose others, give --weight{hint}.")
        return
    draft.weights = sheet.column(index).numbers(sheet.place)
    draft.weight_name = sheet.names[index] if sheet.has_header else "weight"
    if choice is None:
        name = show(sheet.names[index]) if sheet.has_header else f"column {index + 1}"
        notify(f"{sheet.title}: the weight is {name}. To choose another, give --weight.")


def set_only_weights(draft: Draft, column: Column | None, options: Options) -> None:
    """For formats in which a link has one number at most, so that there is no choice to report."""
    if column is not None and options.weight is None:
        draft.weights = column.numbers(draft.place)
    else:
        set_weights(
            draft,
            None if column is None else Sheet(draft.name, ["weight"], lambda _: column, draft.place),
            options,
        )


def _default_weight(sheet: Sheet, taken: Collection[int | None], usual: str) -> int | None:
    conventional = sheet.find(usual)
    if conventional is not None:
        return conventional
    others = sheet.others(taken)
    named = [index for index in others if _WEIGHTS.intersection(words(sheet.names[index]))]
    named = [index for index in named if not {"id", "type", "speed"}.intersection(words(sheet.names[index]))]
    unknown = [
        index for index in others if sheet.names[index] and not _NOT_WEIGHTS.intersection(words(sheet.names[index]))
    ]
    plausible = (
        [index for index in named if any(map(is_number, sheet.column(index).sample()))]
        or [index for index in named if any(sheet.column(index).sample())]
        or [index for index in unknown if sheet.column(index).is_numeric()]
        or named
        or ([] if sheet.has_header else others)
    )
    if len(plausible) > 1:
        raise InputError(
            f"{sheet.title}: several columns could be the weight: {show_all((sheet.names[i] for i in plausible), 40)}. "
            f"Choose one with --weight, or count links with --weight {HOPS}."
        )
    return plausible[0] if plausible else None
