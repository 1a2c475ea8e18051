"""What is particular to the paper's oracle: its branches, its read bound and its space bound."""

import itertools
import random

import pytest

import byway
from byway._core.storage import columns
from byway._graph.network import Network
from byway._oracle.index import build
from byway._oracle.methods.job import Job
from byway._oracle.trees.sizes import PartSizes

from support import shapes
from support.oracles import SMALL_SIZES, build_with, case, check_every_triple, truth_of
from support.reference import Net

LEVEL = ["between", "near target", "near source", "span", "gap", "next mark", "further mark"]
# In the order of tables/layout.pxd.
BRANCHES = [f"{level} {name}" for level in ("fine", "coarse") for name in LEVEL]
BRANCHES += [
    "to last mark",
    "last gap",
    "prefix",
    "cell: cut off",
    "cell: detour",
    "cell: far",
    "sparse",
    "mirror",
]
MOST_READS = 151  # stated in docs/methods.md


def test_the_brute_force_suite_reaches_every_branch():
    reached = 0
    for kind, sizes in itertools.product(shapes.KINDS, SMALL_SIZES):
        net = shapes.make("comb", kind, "varied", n=90, seed=2)
        oracle = build_with(net, sizes)
        for source, target in itertools.product(range(0, net.n, 3), range(net.n)):
            route = oracle.route(source, target)
            for failed in route.nodes if route else ():
                reached |= oracle._engine.trail(source, target, failed)
    assert [name for bit, name in enumerate(BRANCHES) if not reached >> bit & 1] == ["sparse"]


@pytest.mark.counts_reads
@pytest.mark.skipif(not columns.IS_CHECKED, reason="only a checked build counts reads")
@pytest.mark.parametrize("n", [90, 700])
@pytest.mark.parametrize("sizes", [None, *SMALL_SIZES])
def test_reads_are_bounded_whatever_the_size(n, sizes):
    oracle, rng = build_with(shapes.make("comb", "undirected", n=n), sizes), random.Random(n)
    most = 0
    for _ in range(150):
        route = oracle.route(rng.randrange(n), rng.randrange(n))
        for link in route.links:
            assert columns.take_audit()[1] == 0
            oracle.distance(route.nodes[0], route.nodes[-1], without_link=link)
            reads, strays = columns.take_audit()
            assert not strays
            most = max(most, reads)
    assert 10 < most <= MOST_READS


def test_values_per_pair_do_not_grow_with_the_ring():
    def values_per_pair(n):
        oracle = byway.build(shapes.make("ring", "undirected", n=n).graph())
        return sum(size.values for size in oracle._index.table_sizes().values()) / n**2

    assert values_per_pair(1000) <= 1.05 * values_per_pair(250)


def test_equal_matrices_are_stored_once():
    """On a ring every detour leaves at the source and rejoins at the target, so rows differ only in length."""
    oracle = byway.build(shapes.make("ring", "undirected", n=200).graph())
    fine = oracle._index.recipe.sizes.fine
    assert oracle._index.table_sizes()["matrix cells"].values <= 200 * fine * fine / 2


def test_tied_tags_are_drawn_again(monkeypatch):
    drawn = []

    def job(network, roots, workers):
        drawn.append(network)
        return Job(Network(network.adjacency, len(drawn), tag_bits=len(drawn)), roots, workers)

    monkeypatch.setattr(build, "Job", job)
    net, truth = case("grid", "undirected", "ties")
    check_every_triple(build_with(net, SMALL_SIZES[1]), net, truth)
    assert len(drawn) > 1


@pytest.mark.parametrize("n", range(8, 14))
def test_low_trees_leave_out_tables_beside_trees_that_have_them(n):
    """A one-way ring's routes have up to n - 1 hops, and its chord makes some trees lower."""
    links = [(node, (node + 1) % n, 1 + node % 3, True) for node in range(n)]
    net = Net(n, [*links, (0, 3, 2, True), (2, n - 2, 40, True)])
    oracle = build_with(net, PartSizes(9, 2, 4))
    check_every_triple(oracle, net, truth_of(net))
    assert ("mark rows" in oracle._index.table_sizes()) == (n > 9)
