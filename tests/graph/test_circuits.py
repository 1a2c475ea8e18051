"""The two directions of a circuit fail together, and never take a parallel circuit with them."""

import random

import pytest

import byway
from byway._scenario.changes.changes import Changes
from byway._scenario.changes.directions import reverse_links

DEMAND = {("A", "D"): 70, ("D", "A"): 60}


def read(write, header, *rows, **options):
    return byway.read(write("\n".join([f"source,target,cost,{header}", *rows])), **options)


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("circuit_id", ["c1"] * 2, ["c2"] * 2),
        ("link_id", ["7"] * 2, ["8"] * 2),
        ("Circuit", ["1"] * 2, ["2"] * 2),
        ("name", ["north"] * 2, ["south"] * 2),
        ("id,circuit_id", ["1,c1", "2,c1"], ["3,c2", "4,c2"]),
        ("local_interface,remote_interface", ["e0,e1", "e1,e0"], ["e1,e0", "e0,e1"]),
    ],
)
def test_directions_pair_by_name_before_weight_and_order(write, header, first, second):
    graph = read(
        write, header, f"A,D,10,{first[0]}", f"A,D,20,{second[0]}", f"D,A,10,{second[1]}", f"D,A,20,{first[1]}"
    )
    loads = {row["link"]: row["load"] for row in byway.traffic(graph, DEMAND, without_links=[0])}
    assert loads == {0: 0, 1: 70, 2: 60, 3: 0}
    ranked = byway.rank(graph, "links", DEMAND, two_way=True)
    assert {row["link"]: row["added_distance"] for row in ranked} == {0: 700, 1: 600, 2: 600, 3: 700}


@pytest.mark.parametrize("seed", range(10))
def test_shuffled_circuits_find_their_own_reverse_or_none(write, seed):
    rng, rows = random.Random(seed), []
    for circuit in range(30):
        ends = rng.sample("ABCD", 2)
        rows += [(*way, rng.randint(1, 2), circuit) for way in (ends, ends[::-1])[: 1 if circuit < 8 else 2]]
    rng.shuffle(rows)
    graph = read(write, "link_id", *(",".join(map(str, row)) for row in rows), directed=True)
    expected = [next((at for at, other in enumerate(rows) if other[3] == row[3] and other != row), -1) for row in rows]
    assert reverse_links(Changes.of(graph._data), True).tolist() == expected


def test_ids_of_single_directions_and_gaps_leave_it_to_the_weights(write):
    own = read(write, "link_id", "A,D,1,p", "A,D,2,q", "D,A,2,r", "D,A,1,s")
    gaps = read(write, "circuit_id", "A,D,1,c1", "A,D,1,c2", "D,A,1,", "D,A,1,c1")
    assert (
        reverse_links(Changes.of(own._data), True).tolist()
        == reverse_links(Changes.of(gaps._data), True).tolist()
        == [3, 2, 1, 0]
    )


def test_a_row_for_each_circuit_is_two_way_whichever_end_comes_first(write):
    graph = read(write, "id,circuit", "A,D,10,1,c1", "D,A,10,2,c2", "A,B,10,3,c3")
    table = byway.traffic(graph, DEMAND, of="failures", without_links=graph.links_with_id("c1"))
    assert (table[0]["cut_off"], table[0]["link"], table[0]["load"]) == (0, 1, 70)
