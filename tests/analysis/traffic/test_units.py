"""Capacities and demands meet in one unit, however each is written."""

import pytest

import byway

from support.samples import heard


def first_row(write, links, demand, capacity=None):
    """Of one link from A to D. `links` and `demand` are a header and a row, without the ends."""
    graph = byway.read(write("source,target,cost,{}\nA,D,1,{}\nD,E,1,{}\n".format(*links, links[-1])))
    table, said = heard(byway.traffic, graph, write("source,target,{}\nA,D,{}\n".format(*demand), "d.csv"), capacity)
    return table[0], repr(table), said


@pytest.mark.parametrize(
    ("header", "cell", "gigabits"),
    [
        ("capacity_gbps", "10", 10),
        ("Capacity (Gbit/s)", "10", 10),
        ("Bandwidth [Mb/s]", "2500", 2.5),
        ("CapacityMbps", "2500", 2.5),
        ("CAPACITY_MBPS", "2500", 2.5),
        ("capacity_MBps", "125", 1),
        ("capacity (GB/s)", "1", 8),
        ("bw_bytes_per_sec", "125000000", 1),
        ("Capacity in Tbps", "1.6", 1600),
        ("bw_kbit_s", "1000000", 1),
        ("speed_G", "40", 40),
        ("Gbps", "40", 40),
        ("Speed", "100GbE", 100),
        ("capacity,unit", "10,Gbps", 10),
        ("capacity_mbps", "10G", 10),
        ("capacity", "4x100G", 400),
        ("capacity", "4 \u00d7 100 GE", 400),
        ("capacity", "10G x 2", 20),
        ("capacity", "2x100G + 10G", 210),
        ("capacity", "2.488 Gbit/s", 2.488),
        ("capacity", '"2,5 Gbps"', 2.5),
        ("capacity", '"1,000.0 Mbps"', 1),
        ("capacity", "1e9 bps", 1),
        ("capacity", "10GBASE-LR", 10),
        ("capacity", "10 Gig", 10),
        ("capacity", "125 MB/s", 1),
        ("capacity", "2xSTM-64", 2 * 9.95328),
    ],
)
def test_capacities_come_in_the_unit_of_the_demand(write, header, cell, gigabits):
    row, shown, said = first_row(write, (header, cell), ("demand_mbps", 500))
    assert (row["capacity"], row["load"]) == (pytest.approx(1000 * gigabits), 500)
    assert "Demand: 500 Mbit/s" in shown
    assert "in Mbit/s" in shown
    assert not said


@pytest.mark.parametrize(("header", "cell"), [("Speed (m/s)", 13), ("speed", "13 m/s"), ("speed", "50 k"), ("rate", 3)])
def test_other_speeds_are_no_capacities(write, header, cell):
    assert first_row(write, (header, cell), ("demand", 5))[0]["capacity"] is None


@pytest.mark.parametrize(
    "content",
    [
        "source,target,demand\nA,D,2.5G\nD,E,500 Mbps\nA,E,0\n",
        "source;target;Traffic (Gbit/s);count\nA;D;2,5;1\nD;E;500M;1\n",
        "source,target,peak_MBps,customer\nA,D,312.5,x\nD,E,62.5,y\n",
        "source,target,demand,unit\nA,D,2.5,Gbps\nD,E,500,Mbps\n",
        "source,target,demand\n,,Mbps\nA,D,2500\nD,E,500\n",
        "A,D,2.5G\nD,E,500M\n",
        ",A,D,E\nA,0,2.5G,0\nD,-,0,500M\nE,0,0,0\n",
        ",A,D,E\nA,,2.5G,\nD,,,500M\nE,,,\n",
        "Mbit/s,A,D,E\nA,0,2500,0\nD,0,0,500\nE,0,0,0\n",
        "Busy hour in Gbps\n,A,D,E\nA,0,2.5,0\nD,0,0,500M\nE,0,0,0\n",
    ],
)
def test_demands(write, content):
    graph = byway.read(write("source,target,cost,capacity_gbps\nA,D,1,10\nD,E,1,10\n"))
    assert byway.traffic(graph, write(content, "d.csv"))["utilisation"][:2] == [0.25, 0.05]


def test_rates_in_memory_and_in_rankings():
    graph = byway.Graph.from_edges(["A", "D"], ["D", "E"])
    frame = pytest.importorskip("pandas").DataFrame({"D": ["1.1G", 0], "E": [None, "500M"], "A": 0}, ["A", "D"])
    for demand in ({("A", "D"): "1.1G", ("D", "E"): "500M"}, frame):
        ranked = byway.rank(graph, "links", demand)
        assert ranked["cut_off"] == [1_100_000_000, 500_000_000]
        assert "demand (bit/s)" in repr(ranked)
        assert byway.traffic(graph, demand, "2x5G")["utilisation"] == [0.11, 0.05]
        assert byway.traffic(graph, demand, ["10G", "1G"])["utilisation"] == [0.5, 0.11]


@pytest.mark.parametrize(
    ("links", "demand", "capacity", "problem"),
    [
        (("capacity_gbps", 10), ("demand", 5), None, "the demand names no unit"),
        (("capacity", "10G"), ("demand", 5e9), None, "the demand names no unit"),
        (("capacity", 10), ("demand_mbps", 500), None, 'column "capacity" names no unit'),
        (("capacity", 10), ("demand", "5G"), None, 'column "capacity" names no unit'),
        (("note", "x"), ("demand", "5G"), 10, "the capacity names no unit"),
    ],
)
def test_a_unit_on_one_side_alone_is_refused(write, links, demand, capacity, problem):
    with pytest.raises(byway.BywayError, match=problem):
        first_row(write, links, demand, capacity)


def test_plain_numbers_from_a_program_are_in_the_unit_of_the_header(write):
    graph = byway.read(write("source,target,cost,capacity_gbps\nA,D,1,10\n"))
    assert byway.traffic(graph, {("A", "D"): 5})[0]["utilisation"] == 0.5
    assert first_row(write, ("note", "x"), ("demand_mbps", 500), 1000)[0]["utilisation"] == 0.5
    assert first_row(write, ("note", "x"), ("demand", "5G"), "10Gbps")[0]["utilisation"] == 0.5


def test_a_capital_b_could_be_bits_or_bytes(write):
    with pytest.raises(ValueError, match='"10GB" could be bits or bytes; write "10Gbps"'):
        first_row(write, ("capacity", "10GB"), ("demand", "5G"))


@pytest.mark.parametrize("column", ["capacity_mbps", "other"])
@pytest.mark.parametrize("change", [{"capacity": ["2x10G"]}, {"Capacity (Gbps)": [20]}])
@pytest.mark.parametrize("capacity", [None, "100G"])
def test_changes(column, change, capacity):
    graph = byway.Graph.from_table({"source": ["A"], "target": ["D"], "cost": [1], column: [100]})
    demand = {"source": ["A"], "target": ["D"], "demand_gbps": [5]}
    assert byway.traffic(graph.changed({"link": [0]} | change), demand, capacity)[0]["utilisation"] == 0.25


@pytest.mark.parametrize(
    ("cells", "message"),
    [(["1G", 5], 'row 1: "5" is not a demand like'), (["1G", "lots"], '"lots"'), (["1G", "-2G"], "negative")],
)
def test_mistakes(cells, message):
    with pytest.raises(byway.BywayError, match=message):
        byway.rank(byway.Graph.from_edges([1], [2]), demand={"source": [1, 1], "target": [2, 2], "demand": cells})
