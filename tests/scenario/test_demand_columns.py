"""A demand's amounts and ends are found by name, and never guessed."""

import numpy as np
import pytest

import byway

GRAPH = byway.Graph.from_edges(["B", "A"], ["A", "C"], [1, 1], directed=False)


def cut_off(demand):
    return byway.impact(GRAPH, without_links=[0], demand=demand).cut_off


@pytest.mark.parametrize(
    "text",
    [
        "B,C,7\n",
        "origin,destination,commuters\nB,C,7\n",
        "trip_id,origin,destination,Passengers\n101,B,C,7\n",
        "origin,destination,am_peak_trips,zone_no\nB,C,7,3\n",
    ],
)
def test_the_amount_has_a_known_name(write, text):
    assert cut_off(write(text)) == 7


@pytest.mark.parametrize("name", ["trip_id", "trips_id", "duration", "hour"])
def test_another_number_is_no_demand(write, name):
    with pytest.raises(byway.BywayError, match=f'"{name}".*head it "demand"'):
        cut_off(write(f"{name},origin,destination\n101,B,C\n102,B,C\n"))


def test_a_matrix_with_no_labels_needs_a_clear_order(write):
    assert cut_off(np.array([[0, 0, 7], [0, 0, 5], [0, 0, 0]])) == 7
    with pytest.raises(byway.BywayError, match="label its rows and columns"):
        cut_off(write("0,0,7\n0,0,5\n0,0,0\n"))
