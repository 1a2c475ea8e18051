"""The Oracle as users call it."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import byway
from byway._core.work import resources

from support import shapes
from support.oracles import case

INF = math.inf


@pytest.fixture(scope="module")
def oracle():
    tails, heads = ["Köln", "Kassel", "Köln", "Köln", 7], ["Kassel", "Fulda", "Fulda", "Kassel", (1, 2)]
    return byway.build(byway.Graph.from_edges(tails, heads, [1, 2, 5, 1.5, 4]))


def test_failed_ends_and_cut_off_pairs_are_infinite(oracle):
    assert oracle.distance("Köln", "Köln") == 0
    assert oracle.distance("Köln", "Köln", without_node="Köln") == INF
    assert oracle.distance("Köln", "Fulda", without_node="Fulda") == INF
    assert oracle.distance("Fulda", "Köln") == INF
    assert oracle.route("Fulda", "Köln") is None


def test_parallel_links_fail_one_at_a_time(oracle):
    assert oracle.distance("Köln", "Fulda", without_link=0) == 3.5
    assert oracle.distance("Köln", "Fulda", without_link=np.int32(3)) == 3
    assert oracle.distance("Köln", "Fulda", without_link=("Kassel", "Fulda")) == 5
    with pytest.raises(ValueError, match=r"2 parallel links .*: 0, 3"):
        oracle.distance("Köln", "Fulda", without_link=("Köln", "Kassel"))


@pytest.mark.parametrize(
    ("arguments", "failure", "kind", "message"),
    [
        (("Koln", "Fulda"), {}, KeyError, 'Did you mean "Köln"'),
        (("7", "Fulda"), {}, KeyError, "Did you mean 7, of type int"),
        ((None, "Fulda"), {}, KeyError, "no node None"),
        (({}, "Fulda"), {}, KeyError, "no node {}"),
        (("Köln", "Fulda"), {"without_node": "x"}, KeyError, 'no node "x"'),
        (("Köln", "Fulda"), {"without_link": 5}, KeyError, "there are 5 links"),
        (("Köln", "Fulda"), {"without_link": -1}, KeyError, "no link -1"),
        (("Köln", "Fulda"), {"without_link": 2**70}, KeyError, "no link"),
        (("Köln", "Fulda"), {"without_link": True}, KeyError, "no link True"),
        (("Köln", "Fulda"), {"without_link": ("Fulda", "Kassel")}, KeyError, "link 1 is one-way"),
        (("Köln", "Fulda"), {"without_link": 0, "without_node": 7}, ValueError, "not both"),
    ],
)
@pytest.mark.parametrize("call", ["distance", "distances", "route"])
def test_mistakes_are_explained(oracle, call, arguments, failure, kind, message):
    if call == "distances":
        arguments = tuple([argument] for argument in arguments)
    with pytest.raises(kind, match=message) as caught:
        getattr(oracle, call)(*arguments, **failure)
    assert isinstance(caught.value, byway.BywayError)


def test_batches_keep_mixed_and_tuple_labels(oracle):
    assert oracle.distances([7, "Köln"], [(1, 2), "Fulda"]).tolist() == [4, 3]
    assert oracle.distances(7, (1, 2)).shape == ()
    assert oracle.distances([["Köln"], ["Kassel"]], np.array(["Kassel", "Fulda"])).tolist() == [
        [1, 3],
        [0, 2],
    ]
    assert oracle.distances("Köln", "Fulda", without_link=[None, 0, ("Kassel", "Fulda")]).tolist() == [
        3,
        3.5,
        5,
    ]
    assert oracle.distances("Köln", "Fulda", without_link=np.array([1, np.nan])).tolist() == [5, 3]
    assert oracle.distances([], []).dtype == np.float64
    with pytest.raises(ValueError, match="do not broadcast"):
        oracle.distances([7, 7], [7, 7, 7])


@pytest.mark.parametrize("labels", [[5, 6, 7], [-3, 0, 2**40], [2**53 + 1, 2**53, 2**63 - 1], [1, 2**63, 2**70]])
def test_integer_labels_are_found_exactly(labels):
    oracle = byway.build(byway.Graph.from_edges(labels[:2], labels[1:], [1, 2]))
    assert oracle.distances(labels[0], np.array(labels)).tolist() == [0, 1, 3]
    with pytest.raises(KeyError, match="no node 4"):
        oracle.distances(labels[0], np.array([4]))


def test_many_threads_share_one_oracle():
    net, (truth, _) = case("grid", "directed", "ties")
    oracle = byway.build(net.graph())

    def ask(seed):
        sources, failed, targets = np.random.default_rng(seed).integers(net.n, size=(3, 80_000))
        answers = oracle.distances(sources, targets, without_node=failed, threads=1 + seed % 3)
        np.testing.assert_array_equal(answers, truth[sources, failed, targets])
        for source, node, target in zip(sources[:100].tolist(), failed.tolist(), targets.tolist(), strict=False):
            net.check_route(oracle.route(source, target, without_node=node), source, target, nodes=[node])

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(ask, range(16)))


@pytest.mark.parametrize(
    "options", [{"method": "fast"}, {"builder": "x"}, {"threads": 0}, {"seed": -1}, {"progress": 3}]
)
def test_bad_build_options(oracle, options):
    with pytest.raises(byway.BywayError, match=next(iter(options))):
        byway.build(oracle.graph, **options)


def test_progress_counts_each_stage_to_its_end():
    seen = {}
    byway.build(shapes.make("grid").graph(), progress=lambda stage, done, total: seen.update({stage: (done, total)}))
    assert list(seen.values()) == 4 * [(36, 36)]


def test_a_build_that_cannot_fit_is_refused_with_the_estimate(monkeypatch):
    monkeypatch.setattr(resources, "free_memory", lambda: 10**6)
    with pytest.raises(MemoryError, match=r"needs about [\d.]+ MB") as caught:
        byway.build(shapes.make("grid", n=900).graph())
    assert isinstance(caught.value, byway.BywayError)


def test_a_graph_pickles_and_an_oracle_says_how_to_share_it(oracle):
    assert pickle.loads(pickle.dumps(oracle.graph)).nodes == oracle.graph.nodes
    with pytest.raises(TypeError, match="save it"):
        pickle.dumps(oracle)
