"""Closed places, far places, lists of links, and streets by name."""

import json
import math

import pytest

import byway

from support.samples import heard

shapely = pytest.importorskip("shapely")


def roads(write, *lines, **options):
    """Each line is its id, its name, and its corners in hundredths of a degree. Its cost is 100."""
    features = [
        {
            "type": "Feature",
            "properties": {"id": own, "name": name, "cost": 100},
            "geometry": {"type": "LineString", "coordinates": [[10 + x / 100, y / 100] for x, y in corners]},
        }
        for own, name, *corners in lines
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    return byway.read(write(text, "roads.geojson"), weight="cost", **options)


@pytest.fixture
def square(write):
    sides = (0, 0), (1, 0), (1, 1), (0, 1), (0, 0)
    names = "Low Road", "Kirk Brae, East", "High Street", "High Street"
    return roads(write, *((10 + at, name, *sides[at : at + 2]) for at, name in enumerate(names)))


def around(lon, lat):
    return shapely.box(lon - 1e-4, lat - 1e-4, lon + 1e-4, lat + 1e-4)


CLINICS = {"name": ["West", "East"], "lon": [9.999, 10.011], "lat": [0.005, 0.005]}
HOMES = {"name": ["wet", "dry"], "lon": [10.002, 10.002], "lat": [-0.001, 0.0]}


@pytest.mark.filterwarnings("ignore:.*touches no link")
def test_a_place_in_an_area_is_closed_though_its_road_is_open(square):
    table = byway.impact(square, without_area=around(10.002, -0.001), facilities=CLINICS, origins=HOMES)
    assert [(row["origin"], row["intact"], row["distance"], row["status"]) for row in table] == [
        ("wet", 70, math.inf, "closed")
    ]
    flooded = square.changed(without_area=[around(9.999, 0.005), around(10.002, -0.001)])
    for origins in (HOMES, None):
        assert "Facilities closed: 1 of 2" in repr(
            byway.impact(square, changes=flooded, facilities=CLINICS, origins=origins)
        )
    assert byway.impact(square, changes=flooded, facilities=CLINICS, origins=HOMES)["distance"] == [math.inf, 130]
    worst = byway.rank(flooded, "links", facilities=CLINICS, origins=HOMES)
    assert (max(worst["cut_off"]), sum(worst["lengthened"])) == (0, 1)


def test_a_facility_closes_by_name(square):
    trips = {"facilities": CLINICS, "origins": HOMES}
    table = byway.impact(square, without_facility="west", **trips)
    assert (table["distance"], table["name_before"], table["name_after"]) == ([130] * 2, ["West"] * 2, ["East"] * 2)
    east = {name: cells[1:] for name, cells in CLINICS.items()}
    assert list(byway.rank(square, "links", without_facility=["West"], **trips)) == list(
        byway.rank(square, "links", facilities=east, origins=HOMES)
    )
    assert byway.impact(square, facilities=[0, 2], without_facility=0)["distance"] == [200]
    with pytest.raises(KeyError, match='they are "West", "East"'):
        byway.impact(square, without_facility="North", **trips)


def test_a_long_island_is_no_scrap(write):
    coast = [(at, "Coast", (at, 0), (at + 1, 0)) for at in range(8)]
    graph = roads(write, *coast, (20, "Isle", (4, 0.3), (4, 20)), (21, "Isle", (4, 20), (4, 40)))
    places = {"facilities": [(10.0, 0.0), (10.04, 0.4)], "origins": [(10.04, 0.2)]}
    table, _ = heard(byway.impact, graph, without_link_id=21, **places)
    assert (table["intact"], table["distance"]) == ([100], [math.inf])


def test_a_place_far_from_any_road_is_refused(square, write, cli, tmp_path):
    for ask in (
        lambda **limit: square.nearest(10, 0.09, **limit),
        lambda **limit: byway.rank(square, facilities=[(10.0, 0.09)], **limit),
    ):
        with pytest.raises(ValueError, match=r"8\.8 km from any road.*max_distance=8900"):
            ask()
        assert "8." in heard(ask, max_distance=8900)[1]
    asked = "query", tmp_path / "roads.geojson", "--weight", "cost", "@10,0.3", "@10,0"
    assert "--max-distance" in cli(*asked, fails=True)
    assert "100" in cli(*asked, "--max-distance", 40_000)
    assert heard(roads(write, (1, "Long", (0, 0), (50, 0))).nearest, 10.2, 0.001)[0] == 0


@pytest.mark.parametrize(
    "text",
    [
        "10\n",
        "# closed\n\n10\n",
        "id\n10\n",
        "link_id,name\n10,any\n",
        "low road\n",
        "link_id,reason\n10,works\n",
        "street,factor\nLow Road,9\n",
        "Street\nLow Road\n",
    ],
)
def test_a_plain_list_closes_its_links(square, write, text):
    assert square.changed(write(text, "closed.txt")).distance(0, 1) == 300


def test_a_list_names_no_position_where_links_have_ids(square, write):
    with pytest.raises(KeyError, match=r'line 1: .*"Lo Road".*No street'):
        square.changed(write("Lo Road\nHigh Street\n", "closed.txt"))
    with pytest.raises(KeyError, match='line 2: no link has the id "1"'):
        square.changed(write("10\n1\n", "closed.txt"))


def test_a_street_closes_by_name(square, write, cli, tmp_path):
    assert square.changed(without_links=["high street"]).distances(3, [0, 2]).tolist() == [math.inf] * 2
    assert square.changed(write("Kirk Brae, East\n", "closed.txt")).distance(1, 2) == 300
    assert "300" in cli(
        "query", tmp_path / "roads.geojson", "--weight", "cost", 1, 2, "--without-link", "Kirk Brae, East"
    )


def test_two_streets_of_one_name_are_told_apart(write):
    graph = roads(
        write, (1, "Mill Lane", (0, 0), (1, 0)), (2, "Link", (1, 0), (4, 0)), (3, "Mill Lane", (4, 0), (5, 0))
    )
    with pytest.raises(ValueError, match=r'"Mill Lane@10,0" or "Mill Lane@10\.04,0"'):
        graph.changed(without_links=["Mill Lane"])
    assert graph.changed(without_links=["Mill Lane@10.04,0"]).distances(0, [2, 3]).tolist() == [200, math.inf]
