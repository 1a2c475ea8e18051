"""What the user can say about a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from byway._core.errors import InputError, check_choice, show
from byway._core.options import Option

EVERY_MODE = "all"


@dataclass(frozen=True)
class Options:
    """None leaves a choice to the reader, which says what it assumed."""

    weight: str | int | None = None
    directed: bool | None = None
    source_column: str | int | None = None
    target_column: str | int | None = None
    encoding: str | None = None
    decimal_mark: str | None = None
    sheet: str | None = None
    reverse_weight: str | int | None = None
    no_transit: Any = None
    """Nodes, or a file that lists them."""
    mode: str | None = None
    layer: str | None = None
    crs: Any = None
    snap: float | None = None
    direction_column: str | int | None = None
    direction_codes: str | Sequence[object] | None = None
    speed_column: str | int | None = None
    where: str | None = None
    keep_twins: bool | None = None
    level: int | str | None = None
    area: int | str | None = None
    ignore_columns: str | Sequence[str] | None = None
    turns: bool | None = None
    counts_hops: bool = False
    """Even if a column is named "hops"."""
    end_flags: tuple[str, str] | None = None
    """How messages name the two choices of ends, if not as the options do."""

    @property
    def names_columns(self) -> bool:
        """If so, the table is a list of links."""
        named = (self.source_column, self.target_column, self.reverse_weight, self.direction_column, self.speed_column)
        return str(self.weight).lower() not in ("none", "hops") or any(name is not None for name in named)

    @property
    def names_direction(self) -> bool:
        return self.direction_column is not None or self.direction_codes is not None

    def __post_init__(self) -> None:
        if self.directed not in (None, True, False):
            raise InputError(f"directed is {show(self.directed)}; give True or False.")
        if self.decimal_mark is not None:
            check_choice("decimal mark", self.decimal_mark, (".", ","))
        if self.where is not None and (not isinstance(self.where, str) or not self.where.strip() or "\0" in self.where):
            raise InputError(f'{Option.where} is {show(self.where)}; give a condition as text, such as "lanes > 1".')
        if self.names_direction and self.directed is not None:
            flag = f"{Option.directed:{bool(self.directed)}}"
            raise InputError(f"{flag} leaves nothing for a column of directions to say; leave out one of the two.")


FOR_COLUMNS = ("direction_column", "direction_codes", "speed_column", "where", "ignore_columns")
"""The options that only links with columns can follow."""


def refuse_unused(name: str, options: Options, *unused: str) -> None:
    """An option that cannot apply to a file would otherwise seem to have been honoured."""
    for option in unused:
        value = getattr(options, option)
        if value is not None and (option, value) not in (("mode", EVERY_MODE), ("snap", 0)):  # these ask for nothing
            applies = {
                "mode": "OpenStreetMap files, layers with its classes or Overture's, and links with allowed_uses",
                "snap": "lines that are joined at their vertices",
                "level": "IS-IS databases",
                "area": "OSPF databases",
            }
            applies |= dict.fromkeys(FOR_COLUMNS, "tables of links, and layers")
            what = applies.get(option, "layers" if option in ("layer", "crs") else "tables")
            raise InputError(f"{name}: {Option[option]} is only for {what}; leave it out.")
