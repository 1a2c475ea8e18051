"""Which column is the weight."""

from collections.abc import Collection

from byway._core.errors import InputError, show_all
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._graph.data import HOPS
from byway._graph.geo.geodesic import geodesic_lengths
from byway._io.files.options import FOR_COLUMNS, Options, refuse_unused
from byway._io.files.tables.headers import UNIT_OF, key, split_unit, twins, words
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import Column, ValueColumn, is_number
from byway._io.files.text.measures import split_measure
from byway._io.networks.tables.high_weights import check_stand_in

GEODESIC = "geodesic"
_WEIGHTS = set(
    """weight cost length len distance dist time traveltime duration delay latency rtt metric igp impedance
    km miles meters metres minutes mins seconds ms fftt kosten länge longueur distancia""".split()
)
_NOT_WEIGHTS = set(
    """id fid gid oid objectid osmid key index unnamed line route name label type class ref code year date timestamp
    capacity bandwidth bw speed maxspeed linkspeed lanes flow volume load demand directed oneway reversed x y lat lon
    latitude longitude color width zone layer port""".split()
)


def choose_weight(
    builder: GraphBuilder, sheet: Sheet, options: Options, taken: Collection[int], usual: str | None
) -> int | None:
    """The user's column, the format's `usual` one or the only one with a weight's name. None if there is none."""
    choice = options.weight
    if options.counts_hops:
        return None
    if choice is not None and str(choice).lower() in (HOPS, GEODESIC) and sheet.find(str(choice)) is None:
        if str(choice).lower() == GEODESIC:
            builder.weights, builder.weight_name, builder.weight_unit = geodesic_lengths(builder), "geodesic km", "km"
        return None
    if choice is not None:
        return sheet.choose(choice, f"{Option.weight}")
    return None if usual is None else _default_weight(sheet, taken, usual)


def set_only_weights(builder: GraphBuilder, column: Column | None, options: Options, name: str = "weight") -> None:
    """For formats in which a link has one number at most."""
    refuse_unused(builder.name, options, *FOR_COLUMNS)
    if options.reverse_weight is not None:
        raise InputError(f"{builder.name} has no column for a second weight; leave out {Option.reverse_weight}.")
    sheet = Sheet(builder.name, [] if column is None else [name], lambda _: column or ValueColumn([]), builder.place)
    if choose_weight(builder, sheet, options, (), name) is not None and column is not None:
        builder.weights, builder.weight_name = column.numbers(builder.place), name
        check_stand_in(builder, is_meant=True)


def is_weight_name(name: str) -> bool:
    found = words(name)
    glued = key(name).endswith(("cost", "time", "minutes", "length")) and len(found) == 1
    return (glued or bool(_WEIGHTS.intersection(found))) and not {"id", "type", "speed"}.intersection(found)


def _default_weight(sheet: Sheet, taken: Collection[int], usual: str) -> int | None:
    conventional = sheet.find(usual)
    if conventional is not None:
        return conventional
    others = sheet.others(taken)
    paired = twins(sheet.names)  # such as ABTime. Alone, a glued name may be "uptime" or "wavelength"
    named = [index for index in others if index in paired or _WEIGHTS.intersection(words(sheet.names[index]))]
    named = [index for index in named if is_weight_name(sheet.names[index])]
    named = named or [index for index in others if key(sheet.names[index]) in ("w", "wt", "value", "min")]
    unknown = [index for index in others if _may_be_weight(sheet.names[index])]
    sure = [index for index in named if any(is_number(split_measure(text)[0]) for text in sheet.column(index).sample())]
    sure = sure or [index for index in named if sheet.is_filled(index)]
    found = sure or [index for index in unknown if sheet.column(index).is_numeric() and sheet.is_filled(index)]
    if not sheet.has_header or all(map(str.isdigit, sheet.names)):
        sure = found = found or others
    elif not found:
        sure = found = named
    if len(found) > 1 or found != sure:
        problem = (
            "several columns could be the weight" if sure else "no column is named as a weight, but these could be one"
        )
        raise InputError(
            f"{sheet.title}: {problem}: {show_all((sheet.names[index] for index in found), 40)}. "
            f"Choose one with {Option.weight}, or count links with {Option.weight:{HOPS}}."
        )
    return found[0] if found else None


def _may_be_weight(name: str) -> bool:
    found = words(name)
    is_rate = bool(found) and "/" in UNIT_OF.get(found[-1], split_unit(name)[1])
    return bool(name) and not is_rate and not _NOT_WEIGHTS.intersection(found) and not name.endswith(("ID", "Id"))
