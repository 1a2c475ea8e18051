"""Random changes to a `Net`, and the links that they leave, in exact arithmetic."""

import math
from fractions import Fraction

from support.reference import Net

INF = math.inf


class Model:
    """A link is [tail, head, weight, reverse weight]."""

    def __init__(self, net):
        self.n, self.no_transit, self.failed = net.n, net.no_transit, set()
        self.links = [[tail, head, weight, INF if one_way else weight] for tail, head, weight, one_way in net.links]
        self.directed = any(link[3] for link in net.links)

    def change(self, rng):
        """Makes some changes, and returns them as the arguments of `Graph.changed`."""
        chosen = rng.sample(range(len(self.links)), 9)

        def number():
            return Fraction(rng.randrange(400), rng.choice([1, 1, 4, 10]))

        weights = {link: number() for link in chosen[:2]} | {link: (number(), number()) for link in chosen[2:3]}
        weights |= {link: rng.choice([(INF, number()), (number(), INF)]) for link in chosen[3 : rng.choice([3, 4])]}
        factors = {link: Fraction(rng.choice(["2", "0.5", "1.1", "3"])) for link in chosen[4:6]}
        new = [(rng.randrange(self.n), rng.randrange(self.n), number()) for _ in range(rng.choice([0, 2]))]
        closed, nodes = chosen[6:], rng.sample(range(self.n), rng.choice([0, 0, 1]))
        for link, weight in weights.items():
            sides = self.links[link][2:]
            self.links[link][2:] = weight if isinstance(weight, tuple) else [w if w == INF else weight for w in sides]
        for link, factor in factors.items():
            self.links[link][2:] = [w if w == INF else w * factor for w in self.links[link][2:]]
        self.links += [[tail, head, weight, INF if self.directed else weight] for tail, head, weight in new]
        self.failed |= set(nodes)
        for number, link in enumerate(self.links):
            if number in closed or self.failed & set(link[:2]):
                link[2:] = INF, INF
        return {
            "weights": {
                link: tuple(map(float, w)) if isinstance(w, tuple) else float(w) for link, w in weights.items()
            },
            "factors": {link: float(factor) for link, factor in factors.items()},
            "new_links": [(tail, head, float(weight)) for tail, head, weight in new],
            "without_links": closed,
            "without_nodes": nodes,
        }

    def net(self):
        """Its weights are those of the arcs, which may differ by direction."""
        net = Net(
            self.n, [(tail, head, weight, True) for tail, head, weight, _ in self.links], self.no_transit, self.failed
        )
        for link, (tail, head, _, back) in enumerate(self.links):
            net.arcs[head].append((tail, back, link))
        return net


def as_table(weights, factors, new_links, without_links, without_nodes):
    """The same changes as the text of a file."""
    rows = [{"link": link, "closed": "true"} for link in without_links]
    rows += [{"node": node, "closed": "yes"} for node in without_nodes]
    for link, weight in weights.items():
        sides = weight if isinstance(weight, tuple) else (weight, "")
        rows.append({"link": link, "weight": sides[0], "reverse_weight": sides[1]})
    rows += [{"link": link, "factor": factor} for link, factor in factors.items()]
    rows += [{"source": tail, "target": head, "weight": weight, "new": 1} for tail, head, weight in new_links]
    names = ["link", "node", "source", "target", "closed", "weight", "reverse_weight", "factor", "new"]
    return "\n".join([",".join(names), *(",".join(str(row.get(name, "")) for name in names) for row in rows)]) + "\n"
