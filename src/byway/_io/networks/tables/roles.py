"""The link columns that do not change routing: own ids, names, capacities and the like."""

from collections.abc import Collection, Mapping
from functools import partial
from itertools import product

import numpy as np

from byway._graph.builder import GraphBuilder
from byway._graph.link_columns import LinkColumns, Values
from byway._io.files.tables.headers import key, lists_risks, split_unit, twins, words
from byway._io.files.tables.sheet import MAX_ATTRIBUTES, Sheet
from byway._io.files.text.columns import NO_VALUE
from byway._io.files.text.rates import UNITS, split_rate


def _ports(sides: str) -> list[str]:
    pairs = product(("interface", "intf", "if", "port", "ip", "address"), sides.split())
    return [name for port, side in pairs for name in (f"{side}_{port}", f"{port}_{side}") if key(name) != "zip"]


# For each role, the names that a column may have, the surest first.
_ROLES = {
    "id": """link_id edge_id id gid fid objectid ogc_fid oid arc_id line_id segment_id seg_id road_id circuit_id
        branch_id pipe_id link_no link_nr edge_no eid rfid uid uuid globalid osmid osm_id link edge""",
    "circuit": "circuit_id circuit cid ckt_id ckt circuit_ref circuit_no circuit_number circuit_name",
    "tail_port": " ".join(_ports("source src from local a")),
    "head_port": " ".join(_ports("target dst dest destination to remote neighbor peer z b")),
    "key": "key edge_key",
    "name": """name link_name edge_name street_name road_name street fullname st_name str_name line_name circuit_name
        label""",
    "capacity": """capacity linkspeedraw bandwidth bw cap link_capacity link_bandwidth pre_installed_capacity
        link_speed circuit_capacity interface_bandwidth""",
    "class": "highway fclass road_class class facility_type link_type road_type functional_class",
    "way": "way_id osm_way_id osm_id osmid way",
    "bridge": "bridge is_bridge",
    "tunnel": "tunnel is_tunnel",
}
_SPEEDS = ("speed", "portspeed", "interfacespeed", "linerate", "linkrate", "bitrate", "rate", "")  # if bit rates
_SHARING = {"way", "circuit"}  # whose column may be the id or the name too
_SHAPES = {"geometry", "geom", "thegeom", "wkt", "wkbgeometry", "geomway", "shape"}
_LABELS = frozenset("id fid osmid ref code name label no nr number version".split())  # among which 1.10 is not 1.1
_KEYS = {role: [key(name) for name in names.split()] for role, names in _ROLES.items()}


def find_roles(sheet: Sheet, ends: Collection[int], fixed: Mapping[str, str] | None = None) -> dict[str, int]:
    """The column of each role. `fixed` names the columns whose role the format knows."""
    columns = {key(sheet.names[index]): index for index in reversed(sheet.others(ends))}
    roles = {role: columns[key(name)] for role, name in (fixed or {}).items() if key(name) in columns}
    pairs = twins(sheet.names)
    stems = {key(split_unit(sheet.names[index])[0]): index for index in columns.values() if sheet.names[index]}
    stems |= {key(split_unit(pair.stem)[0]): index for index, pair in pairs.items()}
    for role, names in _KEYS.items():
        among = columns | stems if role == "capacity" else columns
        found = next((among[name] for name in names if name in among and sheet.is_filled(among[name])), None)
        if found is not None and (role in _SHARING or all(roles[own] != found for own in roles.keys() - _SHARING)):
            roles.setdefault(role, found)
    if "capacity" not in roles:
        speeds = (stems[name] for name in _SPEEDS if name in stems and stems[name] not in roles.values())
        roles |= next(({"capacity": index} for index in speeds if _holds_rates(sheet, index)), {})
    return roles


def _holds_rates(sheet: Sheet, index: int) -> bool:
    """A road's "50 k" is no bit rate."""
    if split_unit(sheet.names[index])[1] in UNITS:
        return sheet.is_filled(index)
    rates = [split_rate(text) for text in sheet.column(index).sample() if text.lower() not in NO_VALUE]
    return all(rates) and any(rate and not rate.unit.startswith("k") for rate in rates)


def keep_columns(builder: GraphBuilder, sheet: Sheet, left_out: Collection[int], roles: Mapping[str, int]) -> None:
    labels = {roles.get(role) for role in ("id", "key", "name", "way", "circuit", "tail_port", "head_port")}

    def written(index: int) -> Values:
        column = sheet.column(index)
        return column.verbatim() if any("," in text or " " in text for text in column.written()) else column.typed()

    def load(index: int) -> Values:
        column = sheet.column(index)
        values = column.typed()
        is_label = index in labels or not _LABELS.isdisjoint(words(sheet.names[index])[-1:])
        if values.dtype.kind == "f" and lists_risks(sheet.names[index]):
            return written(index)
        if not is_label or values.dtype.kind != "f":
            return values
        are_reals = not any(column.written()) and np.any(np.nan_to_num(values) % 1)
        return values if are_reals else column.verbatim()

    names: dict[int, str] = {}
    columns = {}
    for index in sheet.others(left_out)[:MAX_ATTRIBUTES]:
        name = sheet.names[index]
        if name and key(name) not in _SHAPES:
            names[index] = name if name not in columns else f"{name} ({index + 1})"
            columns[names[index]] = partial(load, index)
    own_roles = {role: names[index] for role, index in roles.items() if index in names}
    builder.columns = LinkColumns(columns, own_roles, {name: partial(written, index) for index, name in names.items()})
    if "id" in roles:
        builder.link_names = sheet.column(roles["id"]).texts()
