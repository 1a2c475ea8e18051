"""A random grid of streets, random changes to it, and what those mean by the manual. It shares no code with byway."""

import math
from dataclasses import dataclass, field
from itertools import product

from support.reference import Net

SIDE, BLOCK, PARTS = 4, 100, 20
INF = math.inf
MIDDLE = PARTS // 2


def place(node):
    return BLOCK * (node % SIDE), BLOCK * (node // SIDE)


@dataclass
class Street:
    """`rows` has each of its ids in the file, with the directions that this row opens: 0 along, and 1 back."""

    tail: int
    head: int
    weights: list
    rows: dict

    def at(self, share):
        return [one + share * (other - one) for one, other in zip(place(self.tail), place(self.head), strict=True)]


def make_streets(rng):
    """Some are one row, two-way or one-way; the others have a row for each direction. Weights divide by `PARTS`."""
    streets = []
    for node, step in product(range(SIDE**2), (1, SIDE)):
        if node + step < SIDE**2 and (step == SIDE or (node + 1) % SIDE):
            own, (along, back) = str(1000 + 2 * len(streets)), (PARTS * rng.randint(1, 9) for _ in range(2))
            kinds = [([along, along], {own: (0, 1)}), ([along, INF], {own: (0,)})]
            kinds.append(([along, back], {own: (0,), str(int(own) + 1): (1,)}))
            streets.append(Street(node, node + step, *rng.choices(kinds, (2, 1, 4))[0]))
    return streets


def as_file(streets):
    lines = ["link_id,source,target,cost,oneway,wkt"]
    for street in streets:
        for own, sides in street.rows.items():
            ends = [street.tail, street.head][:: -1 if sides == (1,) else 1]
            drawn = ", ".join("{} {}".format(*place(end)) for end in ends)
            one_way = "no" if len(sides) == 2 else "yes"
            lines.append(f'{own},{ends[0]},{ends[1]},{street.weights[sides[0]]},{one_way},"LINESTRING ({drawn})"')
    return "\n".join(lines) + "\n"


@dataclass
class Works:
    """Links go by their ids. A puddle is a street, and the one of its `PARTS` that is under water."""

    streets: list
    closed: list = field(default_factory=list)
    nodes: list = field(default_factory=list)
    weights: dict = field(default_factory=dict)
    factors: dict = field(default_factory=dict)
    opened: list = field(default_factory=list)
    new_links: list = field(default_factory=list)
    puddles: list = field(default_factory=list)

    @classmethod
    def draw(cls, streets, rng):
        """Slowdowns and openings tend to fall on streets that are closed or under water too."""
        chosen, down = rng.sample(streets, 7), rng.sample(range(SIDE**2), rng.choice([0, 1]))
        ids = [rng.choice(list(street.rows)) for street in chosen]
        shut, wet = rng.sample(ids[:4], rng.randint(1, 2)), rng.sample(chosen, 4)
        # A knight's move crosses other streets only at their middles, where no puddle is.
        new = [
            (start, start + SIDE + 2, PARTS * rng.randint(1, 5))
            for start in rng.sample([0, 1, 4, 5, 8, 9], rng.randint(0, 2))
        ]
        return cls(
            streets,
            shut,
            down,
            {own: PARTS * rng.randint(0, 12) for own in ids[:2]},
            {own: rng.choice([0.5, 1.5, 3]) for own in ids[2:5]},
            [own for own, street in zip(ids[4:], chosen[4:], strict=True) if not {street.tail, street.head} & {*down}][
                :2
            ],
            new,
            [(street, rng.choice([4, 15])) for street in wet],
        )

    def rows(self, failures=True):
        rows = [{"link_id": own, "weight": weight} for own, weight in self.weights.items()]
        rows += [{"link_id": own, "factor": factor} for own, factor in self.factors.items()]
        rows += [{"link_id": own, "closed": False} for own in self.opened]
        rows += [
            {"source": tail, "target": head, "weight": weight, "new": True} for tail, head, weight in self.new_links
        ]
        rows += [{"link_id": own, "closed": True} for own in self.closed * failures]
        return rows + [{"node": node, "closed": True} for node in self.nodes * failures]

    def as_file(self, failures=True):
        names = ["link_id", "node", "source", "target", "closed", "weight", "factor", "new"]
        lines = [",".join(str(row.get(name, "")) for name in names) for row in self.rows(failures)]
        return "\n".join([",".join(names), *lines]) + "\n"

    def rings(self):
        centres = [street.at((part + 0.5) / PARTS) for street, part in self.puddles]
        return [[[x - 1, y - 1], [x + 1, y - 1], [x + 1, y + 1], [x - 1, y + 1], [x - 1, y - 1]] for x, y in centres]

    def net(self):
        """Every street is cut into `PARTS`. The nodes between those follow the junctions; see `spot`."""
        links = [(tail, head, weight, False) for tail, head, weight in self.new_links]
        for number, street in enumerate(self.streets):
            weights, ids = list(street.weights), set(street.rows)
            for own, sides in street.rows.items():
                for side in sides:
                    weights[side] = self.weights.get(own, weights[side]) * self.factors.get(own, 1)
            blocked = {MIDDLE} if ids & set(self.closed) else set()
            blocked |= {part for wet, part in self.puddles if wet is street and not ids & set(self.opened)}
            stops = [street.tail, *(spot(number, part) for part in range(1, PARTS)), street.head]
            for part in set(range(PARTS)) - blocked:
                links.append((stops[part], stops[part + 1], weights[0] / PARTS, True))
                links.append((stops[part + 1], stops[part], weights[1] / PARTS, True))
        links = [link for link in links if not set(link[:2]) & set(self.nodes)]
        return Net(spot(len(self.streets), 0), links, failed=frozenset(self.nodes))


def spot(street, part):
    """The node at which this part of the street with this number starts."""
    return SIDE**2 + PARTS * street + part
