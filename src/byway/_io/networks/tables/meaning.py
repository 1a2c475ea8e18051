"""What each link column means. Every table, attribute list, line layer and data frame passes through here.

A column that looks as if it changes routing is used, or else the file is refused until the user has said what it is.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Flags, Floats, Ints
from byway._core.errors import InputError, counted, remark, show
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._graph.geo.geography import Shapes
from byway._graph.weights import to_numbers
from byway._io.files.options import EVERY_MODE, Options, refuse_unused
from byway._io.files.tables.headers import find_ends, key, split_unit, twins, words
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.measures import METRES
from byway._io.networks.tables import direction, speeds
from byway._io.networks.tables.direction_codes import (
    AGAINST,
    ALONG,
    BOTH,
    SHUT,
    DirectionColumn,
    Ways,
    chosen_direction_column,
    direction_columns,
)
from byway._io.networks.tables.ends import describe_ends
from byway._io.networks.tables.high_weights import check_stand_in, close_by_isis_rule, open_ways
from byway._io.networks.tables.roles import find_roles, keep_columns
from byway._io.networks.tables.service import out_of_service, service_columns
from byway._io.networks.tables.uses import barred
from byway._io.networks.tables.weighting import choose_weight, is_weight_name

_BACKWARD = {"reverse", "rev", "backward", "back", "return", "ba", "tf", "opposite"}
_ROOM = re.compile(r"(?:num|no)?(?:lanes?|cap|capacity|(?:free|ff)?speed)")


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
    shapes: Shapes | None = None
    """The links' lines, even if they are only drawn."""
    direction: DirectionColumn | None = None
    """The directions by a map's rules, which take the place of any column."""
    speeds: Floats | None = None
    """By the same rules, in km/h, for each link along and against. They make the weight a time."""
    ruled: Collection[str] = ()
    """The columns that those rules have read."""
    use_groups: Mapping[str, str] = field(default_factory=dict)
    """The uses that each group of them stands for, in GMNS."""


def read_columns(
    builder: GraphBuilder, sheet: Sheet, options: Options, ends: Sequence[int], known: Known
) -> GraphBuilder:
    """Gives a builder that has its ends all the rest. `ends` are the columns that they came from, if any."""
    builder.name = sheet.title
    refuse_unused(sheet.title, options, "where")  # a reader that can follow it has done so, and taken it out
    return _Reader(builder, without_ignored(sheet, options), options, ends, known).read()


def without_ignored(sheet: Sheet, options: Options) -> Sheet:
    """Those columns lose their names, and with that all meaning. The others keep their numbers."""
    given = options.ignore_columns
    if given is None:
        return sheet
    text = None if isinstance(given, list | tuple | set) else str(given)
    names = given if text is None else [text] if text in sheet.names else text.split(",")
    ignored = {sheet.choose(name, f"{Option.ignore_columns}") for name in names}
    return replace(sheet, names=["" if index in ignored else name for index, name in enumerate(sheet.names)])


class _Reader:
    def __init__(
        self, builder: GraphBuilder, sheet: Sheet, options: Options, ends: Sequence[int], known: Known
    ) -> None:
        self._builder, self._sheet, self._options, self._ends, self._known = builder, sheet, options, ends, known
        self._has_shapes = known.lengths is not None or builder.geography is not None
        self._twins = {index: twin.reverse for index, twin in twins(sheet.names).items() if index not in ends}
        # With the ends swapped on purpose, what the columns say of direction is swapped too.
        self._is_turned = sheet.has_header and find_ends(sheet.names, loosely=True) == tuple(ends[::-1])
        self._used: list[int] = []
        self._ruled = [index for index, name in enumerate(sheet.names) if name in known.ruled]
        self._column = known.direction
        if known.direction is None and options.names_direction:
            self._column = chosen_direction_column(sheet, options.direction_column, options.direction_codes)
        if self._column is not None:
            self._ruled += [index for index, name in enumerate(sheet.names) if name == self._column.name]
        self._speed = (
            None if options.speed_column is None else sheet.choose(options.speed_column, f"{Option.speed_column}")
        )
        self._ruled += [] if self._speed is None else [self._speed, self._twins.get(self._speed, self._speed)]
        self._is_timed = self._speed is not None or known.speeds is not None
        self._is_meant = options.weight is not None or not sheet.has_header

    def read(self) -> GraphBuilder:
        builder, sheet = self._builder, self._sheet
        loose = builder.closed[0]  # the links that lack an end
        roles = find_roles(sheet, self._ends, self._known.roles)
        of_ends = [] if self._has_shapes else describe_ends(builder, sheet, self._ends)
        taken = {*self._ends, *roles.values(), *of_ends, *self._twins.values(), *self._ruled}
        weight = self._read_weight(taken.union(direction_columns(sheet), service_columns(sheet)))
        is_plain = sheet.others(self._ends) == [weight]  # then the file's text need not be kept
        keep_columns(builder, sheet, range(3) if is_plain and len(self._ends) == 2 else self._ends, roles)
        pair = self._pair_with(weight)
        reverses = None
        if pair is None:
            self._refuse_way_back(weight)
            reverses = self._direct_by_columns()
        else:
            self._direct_by_weights(*pair)
        self._refuse_unread_directions(is_paired=pair is not None)
        takes_where = bool(self._ends) or self._known.shapes is not None
        used, is_for_all = [*self._ends, *self._used, *self._ruled], self._options.mode == EVERY_MODE
        stopped = out_of_service(sheet, used, takes_where, is_for_all) | loose
        stopped = stopped | barred(sheet, self._options, self._known.use_groups)
        builder.closed = (builder.closed[0] | stopped, builder.closed[1] | stopped)
        self._finish_weights(is_from_column=weight is not None)
        if self._is_timed:
            self._weigh_by_time(is_from_column=weight is not None)
        if reverses is not None:
            direction.refuse_unequal_reverses(builder, reverses, self._known.shapes)
        return builder

    def _read_weight(self, taken: set[int]) -> int | None:
        builder, sheet, known = self._builder, self._sheet, self._known
        if known.lengths is not None and self._options.weight in (None, "length") and not self._options.counts_hops:
            builder.weights, builder.weight_name, builder.weight_unit = known.lengths, "length", "m"
            return None
        is_left_open = self._options.weight is None or (self._options.weight == "time" and sheet.find("time") is None)
        if self._is_timed and is_left_open and not self._options.counts_hops:
            index: int | None = speeds.find_length(sheet, taken)
        else:
            index = choose_weight(builder, sheet, self._options, taken, known.usual)
        if index is not None:
            builder.weight_name = sheet.names[index] if sheet.has_header else "weight"
            builder.weight_unit = self._headed_unit(index) or sheet.column(index).unit
            speeds.refuse_speed_as_weight(sheet.title, builder.weight_name)
            builder.weights = self._numbers(index)
        return index

    def _headed_unit(self, index: int) -> str:
        name = self._sheet.names[index]
        return self._known.units.get(name) or split_unit(name)[1]

    def _direction_column(self, is_needed: bool) -> DirectionColumn | None:
        return self._column or direction.find_direction_column(self._sheet, is_needed)

    def _numbers(self, index: int) -> NDArray[Any]:
        self._used.append(index)
        column, unit = self._sheet.column(index), self._builder.weight_unit
        is_from_cells = unit == column.unit != self._headed_unit(index)  # then a bare number among them has none
        numbers = column.measures(self._sheet.place, "" if is_from_cells else unit)
        if numbers.dtype.kind in "mM" or numbers.ndim != 1:
            to_numbers(numbers, self._sheet.place)  # which refuses them
        if len(numbers) != len(self._builder.tail):
            raise InputError(
                f"there are {len(self._builder.tail):,} links but {len(numbers):,} weights; give one per link."
            )
        if numbers.dtype.kind == "f" and numbers.dtype.itemsize < 8:
            numbers = numbers.astype(str).astype(np.float64)  # so that a float32 0.1 is 0.1
        return numbers

    def _pair_with(self, weight: int | None) -> tuple[int | None, int] | None:
        """The columns of the weights from tail to head and back, if there are two."""
        if self._options.reverse_weight is not None:
            reverse = self._sheet.choose(self._options.reverse_weight, f"{Option.reverse_weight}")
            if self._builder.weights is None:
                raise InputError(
                    f"{self._sheet.title}: {Option.reverse_weight} needs a weight beside it; give {Option.weight} too."
                )
            return None if reverse == weight else (weight, reverse)
        pair = next((pair for pair in self._twins.items() if weight in pair), None)
        if pair is None or self._known.directed is not None or not all(map(self._sheet.is_filled, pair)):
            return None
        return pair[::-1] if self._is_turned else pair

    def _direct_by_weights(self, forward: int | None, reverse: int) -> None:
        builder, sheet = self._builder, self._sheet
        along, against = builder.weights if forward is None else self._numbers(forward), self._numbers(reverse)
        column = self._direction_column(is_needed=self._options.directed is None)
        names = [builder.weight_name if index is None else sheet.names[index] for index in (forward, reverse)]
        ways = open_ways(sheet, names, along, against, self._has_shapes, self._is_meant)
        blank = np.isnan(along) * ALONG + np.isnan(against) * AGAINST
        coded = None if column is None or column.ways is None else self._oriented(column.ways)
        # A blank closes a direction, but not one that a column has open, nor a link that nothing else closes.
        ways |= np.where(blank == BOTH if coded is None else True, blank, SHUT).astype(np.uint8)
        ways &= BOTH if coded is None else coded
        if self._options.directed is False:
            builder.weights = np.where((ways == ALONG) | ((ways == BOTH) & (along <= against)), along, against)
            direction.set_ways(builder, np.where(ways == SHUT, SHUT, BOTH).astype(np.uint8))
            remark("direction", f"two-way, at the lesser open weight of {show(names[0])} and {show(names[1])}")
            return
        builder.weights, builder.reverse_weights = along, against
        direction.set_ways(builder, ways)
        remark("direction", f"{show(names[0])} is the weight from tail to head, and {show(names[1])} the weight back")
        builder.doubts_zeros = True

    def _direct_by_columns(self) -> Ints | None:
        """Returns what `set_direction` does."""
        builder, options, stated = self._builder, self._options, self._known.directed
        is_free = (stated is None or options.names_direction) and options.directed is None
        column = self._direction_column(is_needed=is_free)
        ways = None if column is None or column.ways is None else self._oriented(column.ways)
        priced = self._ways_by_other_weights() if stated is None else None
        if is_free and column is not None and ways is not None:
            ways = direction.follow_column(builder, column, ways, bool(self._ends) or not self._has_shapes)
        elif ways is not None and column is not None and priced is None:
            ways, word = None, "the file says" if options.directed is None else "given"
            remark("direction", f"as {word}, not by column {show(column.name)}")
        if priced is not None:
            ways = priced if ways is None else ways & priced
        if ways is not None:
            is_undirected = options.directed is False
            direction.set_ways(builder, np.where(is_undirected & (ways != SHUT), BOTH, ways).astype(np.uint8))
        elif is_free and self._has_shapes and not self._ends:
            builder.two_way = True
            remark("direction", "two-way, as no column gives one")
        else:
            remarked = direction.stated_in_remarks(self._sheet) if is_free else None
            builder.is_bare = remarked or builder.is_bare
            return direction.set_direction(builder, options, remarked if is_free else stated)
        return None

    def _ways_by_other_weights(self) -> Ways | None:
        """pgRouting's costs say which directions are open, even when the weight is another column."""
        sheet = self._sheet
        for pair in self._twins.items():
            if is_weight_name(sheet.names[pair[0]]) and all(map(sheet.is_filled, pair)):
                along, against = (sheet.column(index).loose_numbers() for index in pair)
                own = [sheet.names[index] for index in pair]
                ways = self._oriented(open_ways(sheet, own, along, against, self._has_shapes, is_meant=True))
                ways[np.isnan(along) & np.isnan(against)] = BOTH
                if np.any(ways != BOTH):
                    self._used += pair
                    remark("direction", f"closed where {show(own[0])} or {show(own[1])} says so")
                    return ways
        return None

    def _oriented(self, ways: Ways) -> Ways:
        return direction.turned(ways) if self._is_turned else ways

    def _finish_weights(self, is_from_column: bool) -> None:
        """A closed direction needs no weight."""
        builder = self._builder
        if builder.reverse_weights is None:
            close_by_isis_rule(builder)
        along, against = builder.closed[0], builder.closed[1] | np.logical_not(builder.two_way)
        if builder.reverse_weights is not None:
            builder.weights = np.where(along, 0, builder.weights)
            builder.reverse_weights = np.where(against, 0, builder.reverse_weights)
        elif builder.weights is not None:
            if np.any(along):
                builder.weights = np.where(along & against, 0, builder.weights)
            check_stand_in(builder, self._is_meant or self._is_timed or not is_from_column)
        if (shares := self._known.shares) is not None:
            with np.errstate(invalid="ignore"):
                builder.weights = builder.weights * shares if is_from_column else builder.weights
                builder.reverse_weights = None if builder.reverse_weights is None else builder.reverse_weights * shares

    def _weigh_by_time(self, is_from_column: bool) -> None:
        """The weights so far are lengths."""
        builder, title = self._builder, self._sheet.title
        if builder.weights is None:
            raise InputError(
                f"{title}: {Option.speed_column} needs the links' lengths, not hops; correct {Option.weight}."
            )
        is_declared = bool(self._known.units.get(builder.weight_name))
        metres = METRES[speeds.length_unit(builder, is_declared) if is_from_column else builder.weight_unit]
        is_open = np.empty((len(builder.tail), 2), np.bool_)
        is_open[:, 0] = np.logical_not(builder.closed[0])
        is_open[:, 1] = np.logical_and(builder.two_way, np.logical_not(builder.closed[1]))
        kmh = self._speeds(is_open)
        # A direction that is closed now may be opened when the lines' drawing is considered.
        kmh = np.nan_to_num(np.where(np.isnan(kmh), kmh[:, ::-1], kmh), nan=1)
        back = builder.weights if builder.reverse_weights is None else builder.reverse_weights
        along, against = (
            speeds.seconds(metres * own, kmh[:, side]) for side, own in enumerate((builder.weights, back))
        )
        if builder.reverse_weights is None and not np.any((along != against) & is_open.all(axis=1)):
            builder.weights = np.where(is_open[:, 0], along, against)
        else:
            builder.weights, builder.reverse_weights = along, against
        builder.weight_name, builder.weight_unit = "time", "s"

    def _speeds(self, is_open: Flags) -> Floats:
        """In km/h, along and against. The user's column goes first, and a map's rules fill its gaps."""
        sheet, ruled = self._sheet, self._known.speeds
        if self._speed is None:
            assert ruled is not None
            return ruled
        name = sheet.names[self._speed]
        unit = speeds.speed_unit(name) or speeds.speed_unit(self._known.units.get(name, "")) or "km/h"
        pair = [self._speed, self._twins.get(self._speed, self._speed)][:: -1 if self._is_turned else 1]
        read = {index: speeds.read_speeds(sheet, index, unit) for index in pair}
        kmh = np.column_stack([read[index] for index in pair])
        if len(kmh) != len(is_open):
            raise InputError(f"there are {len(is_open):,} links but {len(kmh):,} speeds; give one per link.")
        gaps = np.flatnonzero((np.isnan(kmh) & is_open).any(axis=1))
        if len(gaps) and ruled is None:
            raise InputError(
                f"{sheet.place(int(gaps[0]))}: {show(name)} gives no speed above 0 ({len(gaps):,} in all). Fill it "
                f"in, or leave such links out with {Option.where}; on a road map, {Option.mode} takes the speed of "
                "their class."
            )
        names = " and ".join(show(sheet.names[index]) for index in read)
        filled = f"; that of the class for {counted(len(gaps), 'link')} with none" * bool(len(gaps))
        remark("speeds", f"{names}, in {unit}{filled}")
        return kmh if ruled is None else np.where(np.isnan(kmh), ruled, kmh)

    def _refuse_way_back(self, weight: int | None) -> None:
        sheet, options = self._sheet, self._options
        if weight is None or options.directed is not None or options.reverse_weight is not None:
            return
        paired = {*self._twins, *self._twins.values()}
        for index in sheet.others({*self._ends, weight, *self._ruled}):
            name = sheet.names[index]
            is_lone = index not in paired and is_weight_name(name) and not _BACKWARD.isdisjoint(words(name))
            if (is_lone or self._twins.get(weight) == index) and sheet.is_filled(index):
                raise InputError(
                    f"{sheet.title}: column {show(name)} may be the weight from head to tail. If it is, give "
                    f"{Option.reverse_weight:{show(name)}}; if not, give {Option.ignore_columns:{show(name)}}."
                )

    def _refuse_unread_directions(self, is_paired: bool) -> None:
        sheet, options = self._sheet, self._options
        if options.names_direction or options.directed is not None or self._known.directed is not None:
            return
        if best := direction.find_direction_column(sheet, is_needed=False):
            direction.refuse_disagreement(sheet, best)
        if best or not np.any(self._builder.two_way):
            return
        direction.refuse_unread_codes(sheet, {*self._ends, *self._used, *self._ruled})
        # Models often mark a one-way link by giving its other direction no lanes, speed or capacity.
        for forward, twin in twins(sheet.names).items() if not is_paired and self._column is None else ():
            if (
                _ROOM.fullmatch(key(split_unit(twin.stem)[0]))
                and forward not in self._ruled
                and sheet.is_filled(twin.reverse)
            ):
                along, against = (sheet.column(index).loose_numbers() for index in (forward, twin.reverse))
                is_tag = "forward" in words(sheet.names[forward])  # OpenStreetMap's are blank where nobody has counted
                one_sided = ((along > 0) != (against > 0)) & ~(is_tag & np.isnan(along + against))
                if len(rows := np.flatnonzero(one_sided & self._builder.two_way)):
                    names = " and ".join(show(sheet.names[index]) for index in (forward, twin.reverse))
                    raise InputError(
                        f"{sheet.place(rows[0])}: of {names}, only one is above 0 ({counted(len(rows), 'such link')}). "
                        f'If such links are one-way, add a column "oneway" of yes, no and -1; if not, give '
                        f"{Option.directed:False}."
                    )
