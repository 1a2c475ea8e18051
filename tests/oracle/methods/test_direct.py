"""The quick way through the commonest query, and the layouts that it must leave alone."""

import dataclasses
import itertools

import numpy as np
import pytest

import byway
from byway._core.storage.table_set import TableSet

from support import shapes
from support.oracles import SMALL_SIZES, build_with, case, check_every_triple

MARK_ROW, BETWEEN = 1, 2  # as in tables/layout.pxd


@pytest.mark.parametrize("sizes", [None, *SMALL_SIZES])
@pytest.mark.parametrize(("kind", "weights"), list(zip(shapes.KINDS, ("varied", "ties", "wide"), strict=True)))
def test_single_calls_match_the_brute_force(kind, weights, sizes):
    net, (by_node, _) = case("comb", kind, weights)
    oracle = build_with(net, sizes)
    assert oracle._engine.has_headers
    triples = itertools.product(range(net.n), repeat=3)
    assert [oracle.distance(s, t, without_node=f) for s, f, t in triples] == by_node.ravel().tolist()


def test_a_batch_may_have_any_length_and_gaps_among_its_failures():
    net, (by_node, _) = case("comb", "mixed", "ties")
    oracle, random = build_with(net, SMALL_SIZES[2]), np.random.default_rng(0)
    for count in range(100):
        sources, failed, targets = random.integers(net.n, size=(3, count))
        gaps = random.random(count) < 0.3
        expected = np.where(gaps, oracle.graph.distances(sources, targets), by_node[sources, failed, targets])
        failures = [None if gap else node for gap, node in zip(gaps, failed.tolist(), strict=True)]
        np.testing.assert_array_equal(oracle.distances(sources, targets, without_node=failures), expected)


@pytest.mark.parametrize("column", [MARK_ROW, BETWEEN])
def test_a_column_in_another_place_is_read_through_the_directory(column):
    net, truth = case("comb", "directed", "varied")
    index = build_with(net)._index
    forward, reverse = index.table_sets["tables"]
    directory, data = forward.directory.copy(), np.concatenate(forward.slabs)
    directory["data"][-1, column] += len(data)  # to the second copy
    table_sets = {**index.table_sets, "tables": [TableSet(directory, [np.tile(data, 2)]), reverse]}
    oracle = byway.Oracle(dataclasses.replace(index, table_sets=table_sets))
    assert not oracle._engine.has_headers
    check_every_triple(oracle, net, truth)
