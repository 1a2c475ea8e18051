"""Building oracles with part sizes that reach every branch, and comparing them with the brute force."""

from functools import cache

import numpy as np

from byway._api.oracle import Oracle
from byway._core.work.workers import Workers
from byway._oracle.index.build import build_index
from byway._oracle.methods.recipe import Recipe
from byway._oracle.trees.sizes import PartSizes

from support import shapes

SMALL_SIZES = [
    PartSizes(2, 2, 4),
    PartSizes(3, 2, 4),
    PartSizes(6, 3, 6),
    PartSizes(20, 2, 4),
    PartSizes(12, 12, 24),
]


def build_with(net, sizes=None, method="duan-zhang", builder="sweep", seed=0):
    recipe = Recipe(method, builder, sizes or PartSizes.for_graph(net.n), seed)
    return Oracle(build_index(net.graph()._data, recipe, Workers(1)))


def truth_of(net):
    return net.without_each_node(), net.without_each_link()


@cache
def case(*description, **options):
    net = shapes.make(*description, **options)
    return net, truth_of(net)


def check_every_triple(oracle, net, truth):
    nodes, links = np.arange(net.n), np.arange(len(net.links))
    sources = nodes[:, None, None]
    np.testing.assert_array_equal(
        oracle.distances(sources, nodes, without_node=nodes[:, None]), truth[0].reshape(3 * [net.n])
    )
    np.testing.assert_array_equal(oracle.distances(sources, nodes, without_link=links[:, None]), truth[1])
