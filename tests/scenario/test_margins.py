"""Totals and units in the files that go with a network, and networks that are given in their place."""

import pytest

import byway

LINKS = "link_id,source,target,minutes\nL1,a,b,10\nL2,b,Total,10\nL3,a,Total,50\n"


@pytest.fixture
def graph(write):
    return byway.read(write(LINKS))


def people(graph, origins):
    return byway.impact(graph, facilities=["b"], origins=origins, without_nodes=["b"]).cut_off


@pytest.mark.parametrize(
    ("rows", "count"),
    [
        ("a,3\nTotal,3", 6),
        ("a,3\nTotal,4\nGrand total,7", 7),
        (",-\na,3", 3),
        ("id,people\na,3\nSum,3", 3),
    ],
)
def test_origins(graph, write, rows, count):
    assert people(graph, write(f"node,population\n{rows}\n", "homes.csv")) == count


@pytest.mark.parametrize("text", ["node,population\na,3\n,4", "node,population\n,4\na,3", "node,name\n,Mill\na,Inn"])
def test_an_origin_that_lacks_its_node_is_no_margin(graph, write, text):
    with pytest.raises(byway.BywayError, match="a node is missing"):
        people(graph, write(text, "homes.csv"))


@pytest.mark.parametrize(("last", "count"), [("20.005,0.003,7", 7), ("10.003,0.001,7", 14)])
def test_a_total_of_coordinates_is_told_from_a_place_of_that_name(write, last, count):
    graph = byway.read(write("lon1,lat1,lon2,lat2,length\n10,0,10.01,0,1113\n10.01,0,10.02,0,1113\n"))
    homes = write(f"name,lon,lat,population\np,10.002,0.001,3\nq,10.003,0.002,4\nTotal,{last}\n", "homes.csv")
    assert byway.impact(graph, facilities=[2], origins=homes, without_links=[1]).cut_off == count


@pytest.mark.parametrize(
    "text",
    [
        "link_id,weight\nL1,2\nL2,3\nSumme,5",
        "link_id,weight\n,min\nL1,2\nL2,3",
        "source,target,weight\na,b,2\nb,Total,3\nSum,,5",
    ],
)
def test_changes(graph, write, text):
    assert byway.build(graph.changed(write(text, "changes.csv"))).distance("a", "Total") == 5


@pytest.mark.parametrize("rows", [",true\nL1,true", "L1,1\n,1"])
def test_a_change_that_lacks_its_link_is_no_margin(graph, write, rows):
    with pytest.raises(byway.BywayError, match="does not say what changes"):
        graph.changed(write(f"link_id,closed\n{rows}\n", "changes.csv"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph [\n node [ id 1 ]\n]\n", "format gml, but a table is needed"),
        ("p sp 2 1\na 1 2 3\n", "format dimacs, but a table is needed"),
        (LINKS, 'lists links or trips, by "source", "target"'),
    ],
)
def test_a_network_is_no_list_of_facilities(graph, write, text, message):
    with pytest.raises(byway.BywayError, match=message):
        byway.impact(graph, facilities=write(text, "other.txt"), without_links=[0])
