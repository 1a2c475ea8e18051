"""A huge weight is a router's last resort, unless the table shows a convention in which it means closed."""

import math

import pytest

import byway

from support.samples import arcs_of, heard, told


def read(write, header, *rows, **options):
    lines = "".join(f"{k},{k + 1},{row}\n" for k, row in enumerate(rows))
    graph = byway.read(write(f"source,target,{header}\n{lines}"), **options)
    return graph, told(graph)


@pytest.mark.parametrize(
    ("header", "usual", "odd", "back"),
    [
        ("metric,reverse_metric", "10,10", "10,65535", 65535),
        ("metric,reverse_metric", "10,10", "10,16777214", 16777214),
        ("igp_cost_ab,igp_cost_ba", "10,10", "10,1000000", 1000000),
        ("cost,reverse_cost", "10,10", "10,65535", 65535),
        ("cost,reverse_cost,capacity", "10,10,1", "10,1000000,1", 1000000),
        ("cost,reverse_cost", "10,10", "10,1000000", math.inf),
        ("cost,reverse_cost,capacity", "0.5,0.5,1", "10,1000000,1", math.inf),
        ("cost,reverse_cost,capacity,kmh", "10,10,1,50", "10,1000000,1,50", math.inf),
        ("time_ab,time_ba,capacity", "10,10,1", "10,99999,1", math.inf),
        ("metric,reverse_metric", "10,10", "10,4294967295", math.inf),
    ],
)
def test_a_pair_of_columns(write, header, usual, odd, back):
    graph, said = read(write, header, usual, odd)
    assert arcs_of(graph)[1][1] == back
    assert ("is closed" if back == math.inf else "is a last resort") in said


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        ("metric", ["16777214", "16777215"], [(16777214, 16777214), (math.inf, math.inf)]),
        ("cost,reverse_cost", ["10,16777214", "16777215,10"], [(10, 16777214), (math.inf, 10)]),
    ],
)
def test_the_greatest_metric_of_isis(write, header, rows, expected):
    graph, said = read(write, header, *rows)
    assert arcs_of(graph) == expected
    assert "as in IS-IS" in said


@pytest.mark.parametrize(
    ("header", "usual", "odd", "back"),
    [
        ("cost,reverse_cost", "10,10", "999999,999999", 999999),
        ("cost_az,cost_za", "10,10", "10,100000", 100000),
        ("length", "10", "16777215", 16777215),
        ("km", "2.5", "999999", 999999),
    ],
)
def test_with_no_evidence_it_is_a_weight_only_in_a_chosen_column(write, header, usual, odd, back):
    name = header.partition(",")[0]
    with pytest.raises(ValueError, match=f'line 3: weight {back} dwarfs.*write inf.*weight="{name}"'):
        read(write, header, usual, odd)
    with pytest.warns(byway.BywayWarning, match="last resort"):
        assert arcs_of(read(write, header, usual, odd, weight=name)[0])[1][1] == back


def test_a_free_direction_is_doubted_unless_it_leaves_a_lan(write):
    lan = "source,target,cost,reverse_cost\nA,L,10,0\nL,B,0,10\n"
    assert "weighs 0" not in heard(byway.read, write(lan))[1]
    assert "line 4: one direction weighs 0" in heard(byway.read, write(lan + "B,C,5,0\n"))[1]
