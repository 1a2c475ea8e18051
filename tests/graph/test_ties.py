"""The grid keeps true ties, and no weight rounds the others away."""

import math
import random

import numpy as np
import pytest

import byway
from byway import Graph

SIDE = 6
ENDS = [
    (k, k + step) for k in range(SIDE**2) for step in (1, SIDE) if k + step < SIDE**2 and (step > 1 or (k + 1) % SIDE)
]


def harms(weights, ends=ENDS):
    table = byway.rank(Graph.from_edges(*zip(*ends, strict=True), weights, directed=False), "links", threads=1)
    return np.array(sorted(zip(table["link"], table["lengthened"], table["added_distance"], strict=True)))[:, 1:].T


@pytest.mark.parametrize("written", [float, "{:.15g}".format])
@pytest.mark.parametrize("factor", [3.6 / 70 / 60, 1 / 3, 1 / 1609.344, math.pi, 1 / 13.888888888888889, 1e-7 / 7])
def test_a_change_of_unit_changes_no_ranking(factor, written):
    rng = random.Random(0)
    metres = [100 * rng.randint(1, 5) for _ in ENDS]
    (lengthened, added), exact = harms([written(length * factor) for length in metres]), harms(metres)
    assert lengthened.tolist() == exact[0].tolist()
    np.testing.assert_allclose(added, exact[1] * factor, rtol=1e-12)


def test_times_at_several_speeds():
    rng = random.Random(1)
    roads = [(50 * rng.randint(1, 7), rng.choice([30, 50, 70, 90, 110])) for _ in ENDS]
    exact = [length * (math.lcm(30, 50, 70, 90, 110) // speed) for length, speed in roads]
    assert harms([length / (speed / 3.6) / 60 for length, speed in roads])[0].tolist() == harms(exact)[0].tolist()


def test_diagonals_of_a_lattice_tie():
    weights = [math.hypot(k, k) for k in (1, 2, 3)] + [math.sqrt(5), 1]
    assert harms(weights, [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4)])[0][2] == 0
    oracle = byway.build(Graph.from_edges([0, 1, 0, 2], [1, 2, 2, 3], [math.hypot(k, k) for k in (1, 6, 7)] + [1]))
    assert oracle.distance(0, 2, without_link=0) == oracle.distance(0, 2, without_link=2)


def test_a_step_survives_saving(tmp_path):
    byway.build(Graph.from_edges([0, 1], [1, 2], [1 / 3, 1 / 7])).save(tmp_path / "index")
    assert byway.load(tmp_path / "index").distance(0, 2) == 10 / 21


@pytest.mark.parametrize("huge", [1e20, 1e30, 3.4e38, 1.7e308, 2**63 - 1])
@pytest.mark.parametrize("small", [[1.5, 2.25], [3, 4]])
def test_a_huge_weight_closes_its_link_and_spares_the_others(huge, small):
    with pytest.warns(byway.BywayWarning, match="link 2: .* mean closed"):
        oracle = byway.build(Graph.from_edges([0, 1, 2], [1, 2, 3], [*small, huge]))
    assert oracle.distances(0, [2, 3]).tolist() == [sum(small), math.inf]
