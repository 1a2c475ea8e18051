"""The user's own link columns. Routing needs none of them, so each is parsed only when it is asked for."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Flags, Longs
from byway._core.errors import UnknownError, show, show_all

Values = NDArray[Any]
"""One value per link: integers, booleans, floats with NaN for a gap, or objects that are text or None."""
CHANGED, CHANGED_BACK = "changed_capacity", "changed_capacity_back"
"""The roles of the columns that hold the capacities which changes have set, and NaN for the other links."""


class LinkColumns(Mapping[str, Values]):
    """Columns by name. `roles` names the column that plays each role; `_io/networks/tables/roles.py` lists them."""

    def __init__(
        self,
        columns: Mapping[str, Values | Callable[[], Values]] | None = None,
        roles: Mapping[str, str] | None = None,
        written: Mapping[str, Callable[[], Values]] | None = None,
    ) -> None:
        self._columns, self._written = dict(columns or {}), dict(written or {})
        self.roles = dict(roles or {})

    def as_written(self, name: str) -> Values:
        """With "7,9" as text, and not as 7.9. A saved graph has only the numbers."""
        return self._written[name]() if name in self._written and self[name].dtype.kind == "f" else self[name]

    def __getitem__(self, name: str) -> Values:
        values = self._columns[name]
        if callable(values):
            values = self._columns[name] = values()
        return values

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __reduce__(self) -> tuple[Any, ...]:
        return LinkColumns, (dict(self), self.roles)

    def take(self, links: Longs) -> "LinkColumns":
        written = {name: partial(lambda name: self.as_written(name)[links], name) for name in self}
        return LinkColumns({name: partial(lambda name: self[name][links], name) for name in self}, self.roles, written)

    def with_column(self, name: str, values: Values, role: str | None = None) -> "LinkColumns":
        columns: dict[str, Values | Callable[[], Values]] = {own: partial(self.__getitem__, own) for own in self}
        written = {own: cells for own, cells in self._written.items() if own != name}
        return LinkColumns(columns | {name: values}, self.roles | ({role: name} if role else {}), written)

    def with_rows(self, ids: Sequence[str]) -> "LinkColumns":
        """For further links, of which nothing is known but these own ids."""

        def longer(name: str) -> Values:
            values, is_id = self[name], name == self.roles.get("id")
            cells = [_as_cell(own, values) if is_id else None for own in ids]
            if values.dtype.kind == "i" and all(isinstance(cell, int) for cell in cells):
                return np.append(values, np.array(cells, np.int64))
            is_label = name in (self.roles.get(role) for role in ("id", "key", "name", "way"))
            is_amount = values.dtype.kind == "i" and not is_label and np.abs(values).max(initial=0) < 2**53
            if (is_amount or values.dtype.kind == "f") and not any(cell is not None for cell in cells):
                return np.append(values, np.full(len(ids), np.nan))
            return np.append(values.astype(object), np.array(cells, object))

        gaps = np.full(len(ids), None)
        written = {name: partial(lambda name: np.append(self.as_written(name), gaps), name) for name in self}
        return LinkColumns({name: partial(longer, name) for name in self}, self.roles, written)

    def role(self, role: str) -> Values | None:
        return self[self.roles[role]] if role in self.roles else None

    def find(self, wanted: str) -> str | None:
        """The column with this name, in any case, or else with this role."""
        if wanted in self:
            return wanted
        return next((name for name in self if name.casefold() == wanted.casefold()), self.roles.get(wanted))

    def need(self, wanted: str) -> str:
        name = self.find(wanted)
        if name is None:
            there = f"choose one of {show_all(self, 40)}" if len(self) else "they have only their ends and weights"
            raise UnknownError(f"the links have no column {show(wanted)}; {there}.")
        return name


def _as_cell(text: str, among: Values) -> int | str | None:
    is_whole = among.dtype.kind == "i" and text.isdecimal() and len(text) < 19 and str(int(text)) == text
    return int(text) if is_whole else text or None


class Twins(NamedTuple):
    """The lines that were merged into a link which is drawn in the same place. Each field has one value per line."""

    links: Longs
    turned: Flags
    """Whether it ran from the link's head to its tail."""
    sides: Flags
    """Four rows: whether it is open from the link's tail to its head, and back; then the same of the link's line."""
    names: Sequence[str] | None
    columns: LinkColumns

    @property
    def leads_back(self) -> Flags:
        """Whether it opens the way from head to tail, which the link's own line did not."""
        flags: Flags = self.sides[1] & ~self.sides[3]
        return flags
