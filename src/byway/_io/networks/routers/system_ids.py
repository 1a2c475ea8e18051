"""Finding routers' system ids without a table of host names.

A database is printed in the order of the system ids. So the sorted ids that are listed as neighbours belong to the
names in their order, less the routers that nobody lists: those that have failed, and whose LSPs linger.
"""

from collections.abc import Iterator, Mapping

_MAX_STEPS_PER_ROUTER, _MAX_WAYS = 200, 200


def match_system_ids(
    names: list[str], ids: list[str], lists: Mapping[str, set[str]], subnets: Mapping[str, set[str]]
) -> dict[str, str] | None:
    """The id of each name that has one, or None if that is in doubt.

    `lists` has the ids that each name lists, unless its LSPs are purged.
    """
    rank = {system_id: index for index, system_id in enumerate(ids)}
    listed = [{rank[own] for own in lists.get(name, ()) if own in rank} for name in names]
    listers: list[list[int]] = [[] for _ in ids]
    for name, own in enumerate(listed):
        for system_id in own:
            listers[system_id].append(name)
    if len(names) == len(ids):
        unanswered = [len(set(listers[own]) - listed[own]) * (name in lists) for own, name in enumerate(names)]
        fits = sum(unanswered) <= 1 or all(2 * count <= len(listers[own]) for own, count in enumerate(unanswered))
        return dict(zip(names, ids, strict=True)) if fits else None
    ways = list(_two_way_orders(listed, listers)) if len(names) > len(ids) else []
    if not ways or None in ways:
        return None

    def shared_subnets(owners: list[int]) -> int:
        pairs = ((name, owners[other]) for name in owners for other in listed[name])
        return sum(a != b and not subnets[names[a]].isdisjoint(subnets[names[b]]) for a, b in pairs)

    scored = sorted((shared_subnets(owners), owners) for owners in ways if owners is not None)
    if len(scored) > 1 and scored[-1][0] == scored[-2][0]:
        return None
    return {names[name]: system_id for name, system_id in zip(scored[-1][1], ids, strict=True)}


def _two_way_orders(listed: list[set[int]], listers: list[list[int]]) -> Iterator[list[int] | None]:
    """Each choice of a name for every id, in order, under which all list each other back. None if it gives up."""
    spare, found = len(listed) - len(listers), 0
    owners: list[int] = []
    id_of: dict[int, int] = {}
    name = 0
    for _ in range(_MAX_STEPS_PER_ROUTER * len(listed) + 100_000):
        own = len(owners)
        if own == len(listers):
            yield list(owners)
            if (found := found + 1) == _MAX_WAYS:
                break
        if own == len(listers) or name > own + spare:
            if not owners:
                return
            del id_of[name := owners.pop()]
        elif {id_of[other] for other in listers[own] if other in id_of} == {at for at in listed[name] if at < own}:
            owners.append(name)
            id_of[name] = own
        name += 1
    yield None
