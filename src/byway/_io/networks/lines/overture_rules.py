"""The rules of an Overture segment, as the tags that OpenStreetMap's table of rules reads.

Of the rules that hold for a place and a traveller, the last decides. But a heading that is denied stays so until a
rule names it again, since leave to use a street is no leave to go against it.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from byway._io.files.osm.objects import Tags
from byway._io.networks.osm.profiles import MODES, Passage, passage

Rule = Mapping[str, Any]

_HEADINGS = ("forward", "backward")
_TRAVELLERS = {"car": {"car", "motor_vehicle", "vehicle"}, "bike": {"bicycle", "vehicle"}, "foot": {"foot"}}
_ABOARD = ("foot", "bicycle", "hgv")
_OPEN_PURPOSES = {"at_destination", "as_customer"}
_UNUSABLE = {"is_under_construction", "is_abandoned", "is_disused"}
_FLAGS = {"is_bridge", "is_tunnel", *_UNUSABLE}


class Rules(NamedTuple):
    """Those of one segment, or of a stretch of it."""

    access: Sequence[Rule]
    speeds: Sequence[Rule]
    flags: Sequence[Rule]

    def bounds(self) -> Iterator[float]:
        """Where something that byway reads may change, as shares of the length. Checks every range."""
        for rule in (*self.access, *self.speeds):
            bounds = _between(rule)
            yield from () if is_conditional(rule) else bounds
        for rule in self.flags:
            bounds = _between(rule)
            yield from bounds if _FLAGS.intersection(_listed(rule.get("values"))) else ()

    def at(self, share: float) -> "Rules":
        return Rules(*([rule for rule in own if _between(rule)[0] <= share <= _between(rule)[1]] for own in self))

    def flagged(self) -> set[str]:
        return {flag for rule in self.flags for flag in _listed(rule.get("values"))}

    def headings(self, mode: str) -> tuple[bool, bool]:
        """Whether each is open. As in OpenStreetMap, a street is one-way for walkers only if it says so."""
        is_open = dict.fromkeys(_HEADINGS, True)
        for rule in _for_traveller(self.access, mode):
            when = _when(rule)
            if when.get("heading") and (mode != "foot" or _listed(when.get("mode"))) and not _is_for_some(when):
                is_open[when["heading"]] = rule["access_type"] != "denied"
        return is_open["forward"], is_open["backward"]

    def passage(self, mode: str, kind: Tags) -> Passage:
        if self.flagged() & _UNUSABLE:
            return Passage()
        tags = {**kind, "oneway": "no", **self._speed_tags(mode), **self._aboard(mode, kind)}
        along, against = (passage(MODES[mode], tags | self._access_tags(mode, heading)) for heading in _HEADINGS)
        forward, backward = self.headings(mode)
        return along._replace(forward=along.forward * forward, backward=against.backward * backward)

    def _aboard(self, mode: str, kind: Tags) -> dict[str, str]:
        """The others whom a ferry names. They tell whether it takes cars."""
        if mode != "car" or "route" not in kind:
            return {}
        allowed = (rule for rule in self.access if rule["access_type"] != "denied")
        return {name: "yes" for rule in allowed for name in _listed(_when(rule).get("mode")) if name in _ABOARD}

    def _access_tags(self, mode: str, heading: str) -> dict[str, str]:
        tags: dict[str, str] = {}
        for rule in _for_traveller(self.access, mode):
            when, is_denied = _when(rule), rule["access_type"] == "denied"
            if when.get("heading") and (when["heading"] != heading or is_denied or _is_for_some(when)):
                continue
            key = MODES[mode].access[0] if _listed(when.get("mode")) else "access"
            if is_denied:
                tags = tags if _is_for_some(when) else {key: "no"}
            elif not _is_for_some(when) or _OPEN_PURPOSES.intersection(_listed(when.get("using"))):
                tags = {own: value for own, value in tags.items() if value == "yes"} | {key: "yes"}
            else:  # this is how Overture writes access=private
                tags.setdefault(key, "private")
        return tags

    def _speed_tags(self, mode: str) -> dict[str, str]:
        tags = {}
        for rule in _for_traveller(self.speeds, mode):
            if (limit := rule.get("max_speed")) and not _is_for_some(when := _when(rule)):
                for side in [when["heading"]] if when.get("heading") else _HEADINGS:
                    tags[f"maxspeed:{side}"] = f"{float(limit['value']):g} {limit.get('unit') or 'km/h'}"
        return tags


def class_tags(subtype: str, name: str, subclass: str) -> Tags:
    if subtype == "rail":
        return {"railway": name}
    if subclass == "link" and f"{name}_link" in MODES["car"].speeds:
        name += "_link"
    return {"route": "ferry"} if subtype == "water" else {"highway": "road" if name in ("", "unknown") else name}


def is_conditional(rule: Rule) -> bool:
    """Whether it holds only at some times, or for vehicles of some size. A graph has neither."""
    return bool(_when(rule).get("during") or _listed(_when(rule).get("vehicle")))


def binding(rules: Sequence[Rule], mode: str) -> list[Rule]:
    """The bans of turns that always hold for all who go by this mode. A walker obeys only one that names walkers."""
    own = (rule for rule in _for_traveller(rules, mode) if not _is_for_some(_when(rule)))
    return [rule for rule in own if mode != "foot" or _listed(_when(rule).get("mode"))]


def _when(rule: Rule) -> Rule:
    return rule.get("when") or {}


def _listed(values: Any) -> list[Any]:
    return [] if values is None else [values] if isinstance(values, str) else list(values)


def _between(rule: Rule) -> tuple[float, float]:
    start, stop = _listed(rule.get("between")) or (0, 1)
    if not 0 <= start <= stop <= 1:
        raise ValueError("a range must lie between 0 and 1")
    return float(start), float(stop)


def _is_for_some(when: Rule) -> bool:
    return bool(_listed(when.get("using")) or _listed(when.get("recognized")))


def _for_traveller(rules: Sequence[Rule], mode: str) -> Iterator[Rule]:
    for rule in rules:
        modes = _listed(_when(rule).get("mode"))
        if not is_conditional(rule) and (not modes or _TRAVELLERS[mode].intersection(modes)):
            yield rule
