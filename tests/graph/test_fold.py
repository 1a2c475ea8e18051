"""What folds, and what stays in the core."""

import pytest

from byway._graph.fold import Fold

from support import folding
from support.reference import Net

THETA = [(0, 2), (2, 3), (3, 1), (0, 4), (4, 1), (0, 1)]


@pytest.mark.parametrize(
    ("two_way", "one_way", "zones", "core"),
    [
        (THETA, [], [], [0, 1]),
        ([*THETA, (2, 5), (5, 6), (5, 7)], [], [6], [0, 1]),
        (THETA[3:], THETA[:3], [], [0, 1]),
        (THETA[1:], THETA[:1], [], [0, 1, 2]),
        ([*THETA, (2, 3)], [], [], [0, 1, 2, 3]),
        (THETA, [], [2], [0, 1, 2, 3]),
        (THETA, [(4, 5)], [], [0, 1, 4, 5]),
        ([(0, 1), (1, 2), (2, 0), (3, 4)], [], [], [0, 4]),
    ],
    ids=["chains", "dead ends", "one-way chain", "half one-way", "parallel", "zone", "one-way tip", "ring and tree"],
)
def test_the_core(two_way, one_way, zones, core):
    links = [(*ends, 1, False) for ends in two_way] + [(*ends, 1, True) for ends in one_way]
    net = Net(max(max(link[:2]) for link in links) + 1, links, frozenset(zones))
    assert Fold(net.graph()._data.network).core_nodes().tolist() == core


@pytest.mark.parametrize("style", folding.STYLES)
def test_the_core_keeps_its_distances(style):
    for seed in range(20):
        net = folding.make(style, seed)
        fold = Fold(net.graph()._data.network)
        core = Net(net.n, [(*arc, True) for arc in fold.core_arcs().T.tolist()], net.no_transit)
        assert sorted(fold.places["start"]) == list(range(net.n))
        for source in fold.core_nodes().tolist():
            inside, whole = core.distances(source), net.distances(source)
            assert all(inside[node] == whole[node] for node in fold.core_nodes())
