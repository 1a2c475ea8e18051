"""Every format, as tools write it and as people save it."""

import bz2
import gzip
import lzma
import math

import pytest

import byway
from byway._scenario.trips.demand import read_demand

from support import real
from support.samples import FILES, FOLDER, expected_links, links_of, told

SAVED = {
    "plain": lambda text: text.encode(),
    "bom-crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "cr": lambda text: text.replace("\n", "\r").rstrip().encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "blank-lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


def text_of(name):
    return (FOLDER / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", FILES)
def test_the_content_alone_tells_the_format(name, saved, write):
    graph = byway.read(write(SAVED[saved](text_of(name)), "download"))
    assert links_of(graph) == expected_links(name)
    assert graph.nodes == FILES[name][0]


@pytest.mark.parametrize("name", ["small_net.tntp", "gmns", "network.gml", "sndlib.txt", "repetita.graph"])
def test_geodesic_weights_come_from_coordinates(name):
    """The spherical law of cosines, for 50.94 N 6.96 E and 50.73 N 7.1 E."""
    north, south, east = map(math.radians, (50.94, 50.73, 7.1 - 6.96))
    angle = math.acos(math.sin(north) * math.sin(south) + math.cos(north) * math.cos(south) * math.cos(east))
    assert byway.read(FOLDER / name, weight="geodesic").link(0).weight == pytest.approx(6371.0088 * angle, rel=1e-9)


@pytest.mark.parametrize(("name", "own"), [("gmns", "k 2"), ("sndlib.txt", "L2"), ("network.graphml", None)])
def test_the_files_own_link_ids_are_kept(name, own):
    assert byway.read(FOLDER / name).link(1).file_id == own


def test_tntp_uses_time_unless_told_and_never_shifts_a_column(write):
    assert "weight: free_flow_time" in told(graph := byway.read(FOLDER / "small_net.tntp"))
    assert graph.link(1).weight == 0
    assert byway.read(FOLDER / "small_net.tntp", weight="Length").link(1).weight == 8
    with pytest.raises(ValueError, match="line 9: the weight is missing"):
        byway.read(FOLDER / "small_net.tntp", weight="capacity")
    with pytest.raises(ValueError, match=r"line 9: .* is not of the form"):
        byway.read(write(text_of("small_net.tntp").replace("\t", " "), "spaces.tntp"))


def test_tntp_zones_are_not_passed_through(write):
    graph = byway.read(write(text_of("small_net.tntp").replace("THRU NODE> 2", "THRU NODE> 3"), "zones.tntp"))
    assert byway.build(graph).distances([1, 1, 2], [2, 3, 3]).tolist() == [1.5, 2250.25, 0]


def test_repeated_labels_fall_back_on_ids_and_are_suggested(write):
    graph = byway.read(write(text_of("network.gml").replace("Trier", "Bonn"), "zoo.gml"))
    assert graph.nodes == (0, 1, 2)
    with pytest.raises(KeyError, match=r'1 \(named "Bonn"\) or 2'):
        graph.link(("Bonn", 0))


@pytest.mark.parametrize(
    ("content", "nodes", "links"),
    [
        ("p tw 3 1\n1 2\n", 3, [(1, 2, 1, False)]),
        ("p edge 2 1\ne 1 2\n", 2, [(1, 2, 1, False)]),
        ("a 0 3 7\na 3 0 8\n", 4, [(0, 3, 7, True), (3, 0, 8, True)]),
        ("a 1 99999999999 7\na 1 1 0\n", 2, [(1, 99999999999, 7, True), (1, 1, 0, True)]),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n", 3, [(2, 1, 1, False)]),
        ("*vertices 3\n*arcslist\n1 2 3\n*edges\n2 3 c Red\n", 3, [(1, 2, 1, True), (1, 3, 1, True), (2, 3, 1, False)]),
        ("*Vertices 2\n*Matrix\n0 2.5\n0 0\n", 2, [(1, 2, 2.5, True)]),
        (
            '<graphml><graph><node id="a"/><edge source="a" target="a" weight="4"/></graph></graphml>',
            1,
            [("a", "a", 4, False)],
        ),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 1, "directed": true}]}', 1, [(1, 1, 1, True)]),
        ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}', 2, [("b", "a", 1, False)]),
    ],
)
def test_variants_of_formats(write, content, nodes, links):
    graph = byway.read(write(content, "network"))
    assert (graph.node_count, links_of(graph)) == (nodes, links)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("network.gr", "a 1 2 4\n", "", "line 2: 4 links are declared, but the file has 3"),
        ("network.gr", "a 2 3 0", "a 2 4 0", "line 4: node 4 is not among the declared nodes"),
        ("network.gr", "a 2 3 0", "a 2 3", "line 4: .* is not of the form"),
        ("network.gr", "a 2 3 0", "a 2 3 -3", 'line 4: weight "-3" is negative'),
        ("network.mtx", "3 3 4\n", "", "line 3: expected the size line"),
        ("network.mtx", "real", "complex", "line 1: .* is not a network"),
        ("network.gml", "target 2 value 0", "target 7 value 0", "line 8: node 7 is not in the list"),
        ("network.gml", "value 0 ", "", "line 8: the weight is missing"),
        ("network.gml", "id 2", "id 1", "line 6: node 1 is listed twice"),
        ("network.gml", "\n]", "", "line 2: .* never closes"),
        ("network.graphml", "</graphml>", "", "not well-formed"),
        ("network.graphml", "</graph>", "<hyperedge/></graph>", "line 13: a hyperedge"),
        ("network.json", '"km": 0', '"km": null', "link 1: the weight is missing"),
        ("network.json", '"source"', '"from"', 'link 0: its keys are .*"from"'),
        ("network.gr", "p sp", "p max", "line 2: this is a flow problem"),
        ("network.json", '"links"', '"arcs"', "not node-link JSON"),
        ("sndlib.txt", "0.00 0.00 0 0.00", "0.00 0.00", "line 9: .* is not of the form"),
        ("repetita.graph", "EDGES 4", "EDGES 5", "line 7: 5 edges are declared"),
        ("gmns/link.csv", "2,3,0,", "2,3,,", 'line 3: "" does not say whether the link is directed'),
    ],
)
def test_faults_name_their_place(write, name, old, new, message):
    with pytest.raises(byway.BywayError, match=message):
        byway.read(write(text_of(name).replace(old, new), name.replace("/", "-")))


@pytest.mark.parametrize("saved", ["plain", "utf-16", "gzip"])
@pytest.mark.parametrize(
    ("network", "demand"),
    [
        ("links.csv", "demand.csv"),
        ("small_net.tntp", "small_trips.tntp"),
        ("sndlib.txt", "sndlib.txt"),
        ("repetita.graph", "repetita.demands"),
        ("network.json", "network.json"),
    ],
)
def test_demand_in_every_format(network, demand, saved, write):
    found = read_demand(byway.read(FOLDER / network)._data, write(SAVED[saved](text_of(demand)), "download"))
    assert (found.sources.tolist(), found.targets.tolist()) == ([0, 0], [1, 2])
    assert found.scale.to_floats(found.amounts).tolist() == [10, 2.5]


@pytest.mark.parametrize(
    ("name", "nodes", "links", "directed"),
    [
        ("dimacs/bremen_time.gr.gz", 40461, 86475, True),
        ("dimacs/graph_ballard.gr", 7442, 16510, True),
        ("dimacs/rome99.gr", 3353, 8870, True),
        ("edgelist/lanl_routes.edgelist", 1358, 1363, False),
        ("gmns/Arlington_Signals", 20, 27, True),
        ("gmns/Lima/link.csv", 2232, 6095, True),
        ("matrix-market/road-luxembourg-osm.mtx.gz", 114599, 119666, False),
        ("matrix-market/road-minnesota.mtx", 2642, 3303, False),
        ("osmnx/antakya.graphml.gz", 2829, 7599, True),
        ("osmnx/piedmont.graphml", 346, 938, True),
        ("pace/NY.gr.xz", 264346, 365050, False),
        ("pajek/USAir97.net", 332, 2126, False),
        ("repetita/Geant2012.graph", 40, 122, True),
        ("repetita/rf1239_real_hard.graph", 315, 1944, True),
        ("rocketfuel/rocketfuel-1239.weights.intra", 315, 1944, True),
        ("snap/as20000102.txt", 6474, 13895, False),
        ("sndlib/abilene.txt", 12, 15, False),
        ("sndlib/germany50.txt", 50, 88, False),
        ("tntp/Anaheim_net.tntp", 416, 914, True),
        ("tntp/Braess_net.tntp", 4, 5, True),
        ("tntp/ChicagoRegional_net.tntp.gz", 12982, 39018, True),
        ("tntp/ChicagoSketch_net.tntp", 933, 2950, True),
        ("tntp/SiouxFalls_net.tntp", 24, 76, True),
        ("tntp/Sydney_net.tntp.gz", 33113, 75379, True),
        ("tntp/berlin-center_net.tntp.gz", 12981, 28376, True),
        ("topohub/sndlib-germany50.json", 50, 88, False),
        ("topology-zoo/Abilene.gml", 11, 14, False),
        ("topology-zoo/Abilene.graphml", 11, 14, False),
        ("topology-zoo/Cogentco.gml", 197, 245, False),
        ("topology-zoo/Cogentco.graphml", 197, 245, False),
        ("topology-zoo/Kdl.gml", 754, 899, False),
        ("topology-zoo/Ntt.gml", 47, 216, False),
        ("transit/london.connections.csv", 302, 406, False),
    ],
)
def test_real_networks_open_with_their_counts(name, nodes, links, directed):
    graph = real.read(name)
    assert (graph.node_count, graph.link_count, graph.directed) == (nodes, links, directed)


def test_real_networks_with_defects_are_refused():
    with pytest.raises(ValueError, match="line 1418: the weight is missing"):
        real.read("tntp/munich_net.tntp")
    assert real.read("tntp/munich_net.tntp", weight="length").node_count == 742
    with pytest.raises(ValueError, match="line 3: expected the size line"):
        real.read("matrix-market/inf-power.mtx")


def gmns(write, config, links, nodes):
    write(config, "config.csv")
    write(f"node_id,x_coord,y_coord\n1,{nodes[0]}\n2,{nodes[1]}\n", "node.csv")
    return write(links, "link.csv")


@pytest.mark.parametrize("is_shared", [False, True])
def test_gmns_links_have_their_shapes_from_tail_to_head(write, is_shared):
    pytest.importorskip("shapely")
    bend = '"LINESTRING (14.5 35.89, 14.505 35.9, 14.51 35.89)"'
    write(f"geometry_id,geometry\n7,{bend}\n", "geometry.csv")
    cells = "7," if is_shared else f",{bend}"
    links = (
        f"from_node_id,to_node_id,directed,length,geometry_id,geometry\n1,2,1,2,{cells}\n2,1,1,2,{cells}\n1,2,1,1,,\n"
    )
    shapes = byway.read(gmns(write, "crs\n4326\n", links, ["14.5,35.89", "14.51,35.89"]))._data.geography.shapes
    assert shapes.sizes.tolist() == [3, 3, 0]
    assert shapes.points[:, 0].tolist() == [14.5, 14.505, 14.51, 14.51, 14.505, 14.5]


@pytest.mark.parametrize(("declared", "unit"), [("km", "km"), ("foot", "")])
def test_gmns_is_placed_by_its_crs_which_checks_the_unit(write, declared, unit):
    pytest.importorskip("pyproj")
    links = "from_node_id,to_node_id,directed,length,free_speed\n1,2,1,0.9,30\n"
    path = gmns(
        write, f"crs,long_length,speed\n32633,{declared},kph\n", links, ["454879.2,3972972.5", "455781.6,3972968"]
    )
    data = byway.read(path)._data
    assert (data.coordinates.round(4).tolist(), data.weight_unit) == ([[14.5, 35.9], [14.51, 35.9]], unit)
    if not unit:
        with pytest.raises(ValueError, match="is said to be in ft"):
            byway.read(path, speed_column="free_speed")
