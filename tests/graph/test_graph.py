import math
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import byway
from byway import Graph

pytestmark = pytest.mark.filterwarnings("error")


def chain(weights, **options):
    return Graph.from_edges(range(len(weights)), range(1, len(weights) + 1), weights, **options)


@pytest.mark.parametrize(
    "weights",
    [
        [0.1, 0.2, 0.3],
        [0.1, 0.2, 0.1 + 0.2],
        np.array([0.1, 0.2, 0.3], np.float32),
        [Decimal("0.1"), Fraction(1, 5), "0.3"],
    ],
)
def test_a_tenth_and_two_tenths_tie_with_three_tenths(weights):
    oracle = byway.build(Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], weights))
    assert oracle.distance("a", "c", without_link=2) == oracle.distance("a", "c", without_node="b") == 0.3
    assert oracle.graph.decimals == 1


@pytest.mark.parametrize("size", [1e-200, 1e-9, 1, 1e6, 1e200])
def test_full_precision_floats_keep_eleven_digits(size):
    rng = random.Random(size)
    weights = [size * rng.uniform(0.1, 30) for _ in range(50)]
    assert byway.build(chain(weights)).distance(0, 50) == pytest.approx(math.fsum(weights), rel=1e-10, abs=0)


def test_large_integers_stay_exact():
    oracle = byway.build(Graph.from_edges([0, 0, 1], [1, 2, 2], [2**53, 2**53 + 2, 1]))
    assert oracle.route(0, 2).links == [0, 2]


def test_noticeable_rounding_is_reported():
    with pytest.warns(byway.BywayWarning, match="link 1: weight 1e-09 becomes 0"):
        chain([1e15, 1e-9])
    with pytest.warns(byway.BywayWarning, match="weight 1.26 becomes 1.3.*as asked"):
        assert chain([1.26], decimals=1).link(0).weight == 1.3


def test_an_infinite_weight_is_a_closed_link_that_keeps_its_id():
    oracle = byway.build(chain([1, math.inf, 2]))
    assert oracle.distance(0, 3) == oracle.graph.link(1).weight == math.inf
    assert oracle.route(2, 3).links == [2]


@pytest.mark.parametrize(
    ("weight", "message"),
    [
        (-3, '"-3" is negative'),
        (-math.inf, "negative"),
        (math.nan, "missing"),
        (None, "missing"),
        ("x", "not a number"),
    ],
)
def test_bad_weights_name_their_link(weight, message):
    with pytest.raises(ValueError, match=f"link 1: .*{message}"):
        chain([1, weight])


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([1, 2], [2]), {}, "2 tails but 1 heads"),
        (([1], [2], [1, 2]), {}, "1 links but 2 weights"),
        (([1], [2], 5), {}, "one number per link"),
        (([1], [2], np.ma.masked_all(1)), {}, "missing"),
        (([1], [2], {0: 5}), {}, "weights is of type dict"),
        (({1, 2}, [2, 3]), {}, "tails is of type set"),
        (([1], [None]), {}, "cannot be a node"),
        (([math.nan], [1]), {}, "cannot be a node"),
        (([[1]], [1]), {}, "cannot be a node"),
        (("ab", "cd"), {}, "give a list of nodes"),
        (([1], [2]), {"directed": "no"}, "give True, False"),
        (([1], [2]), {"no_transit": [3]}, "no node 3"),
        (([1], [2]), {"nodes": [1]}, "node 2 is not in the list"),
        (([1], [2]), {"nodes": [1, 2, 1]}, "node 1 is listed twice"),
        (([1], [2], [5]), {"decimals": 40}, "overflow"),
    ],
)
def test_bad_arguments(arguments, options, message):
    with pytest.raises(byway.BywayError, match=message):
        Graph.from_edges(*arguments, **options)


def test_labels_come_back_as_they_went_in():
    assert Graph.from_edges(["007", 7], [(1, "a"), 7.5]).nodes == ("007", (1, "a"), 7, 7.5)
    assert list(map(type, Graph.from_edges(np.array([9, 2**40]), [np.int8(3), 9]).nodes)) == [int, int, int]


def test_later_changes_to_the_input_do_not_reach_the_graph():
    weights = np.array([1, 2])
    graph = chain(weights)
    weights[0] = 9
    assert graph.link(0).weight == 1
