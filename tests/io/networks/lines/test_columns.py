"""What the user says a column means: directions, speeds, a condition and a mode."""

from math import inf

import pytest

import byway
from byway._cli.main import main

from support.maps import frame, notices, utm_distance
from support.samples import told

pytest.importorskip("geopandas")

A, B, C = (0, 0), (300, 0), (300, 400)
TRIANGLE = [[A, B], [B, C], [C, A]]
WRITERS = {
    "gpkg": lambda layer, path: layer.to_file(path),
    "shp": lambda layer, path: layer.to_file(path),
    "geojson": lambda layer, path: layer.to_crs(4326).to_file(path),
    "parquet": lambda layer, path: layer.to_parquet(path),
    "csv": lambda layer, path: layer.to_wkt().to_csv(path, index=False),
}


def close(value):
    return pytest.approx(value, abs=0.01)


def triangle(columns, **options):
    return byway.Graph.from_table(frame(TRIANGLE, **columns), **options)


def there_and_back(graph):
    return [utm_distance(graph, A, B), utm_distance(graph, B, A)]


@pytest.mark.parametrize("suffix", WRITERS)
def test_every_format_follows_the_options(tmp_path, suffix):
    layer = frame(
        [*TRIANGLE, [B, (150, -10), A]], AJO=[4, 2, 2, 2], v_kmh=[36, 72, 18, 90], kind=["road", "road", None, "path"]
    )
    WRITERS[suffix](layer, path := tmp_path / f"roads.{suffix}")
    options = {"direction_column": "ajo", "direction_codes": "4,3", "speed_column": "v_kmh"}
    condition = "(kind IS NULL OR kind <> 'path') AND v_kmh > 10"
    graph = byway.read(path, where=condition, crs=layer.crs if suffix == "csv" else None, **options)
    assert there_and_back(graph) == close([30, 20 + 100])


@pytest.mark.parametrize(
    ("values", "codes", "expected"),
    [
        ([1, 0, 0], "1,-1", [300, 900]),
        ([-1.0, None, 0], (1, -1), [900, 300]),
        (["Med", "x", None], "mot,med", [900, 300]),
        ([True, False, False], "1", [300, 900]),
        (["N", "B", "B"], ",N", [900, 300]),
        (["TF", None, None], None, [900, 300]),
        (["F", "T", "T"], "T,F", [inf, 300]),
    ],
)
def test_direction_codes(values, codes, expected):
    graph = triangle({"x": values, "oneway": ["no"] * 3}, direction_column="x", direction_codes=codes)
    assert there_and_back(graph) == close(expected)


def test_a_table_on_the_command_line(tmp_path, capsys):
    (path := tmp_path / "links.csv").write_text(
        "from,to,length_mi,limit_mph,k,open\na,b,1,60,1,1\nb,c,1,30,0,1\nc,a,1,40 km/h,0,1\na,b,1,90,0,0\n"
    )
    flags = ["--direction-column", "k", "--direction-codes", "-1,1", "--speed-column", "limit_mph"]
    assert main(["query", str(path), "a", "b", *flags, "--where", "open = 1"]) == 0
    assert f"a to b: {120 + 1609.344 * 3.6 / 40:.3f}" in capsys.readouterr().out


def test_a_speed_is_no_weight():
    with pytest.raises(byway.BywayError, match='speed_column="kmh" in place of'):
        triangle({"kmh": [30, 50, 50]}, weight="kmh")


def test_a_speed_for_each_direction():
    assert there_and_back(triangle({"speed_ab": [36] * 3, "speed_ba": [18] * 3}, speed_column="speed_ab")) == close(
        [30, 60]
    )


@pytest.mark.parametrize(
    ("condition", "kept"),
    [
        ("name LIKE 'H%'", [0]),
        ("name = ''", [1]),
        ("name IS NULL", [2]),
        ("lanes IN (1, 3)", [0, 2]),
        ("lanes IS NULL", [1]),
        ("ref LIKE '1%'", [0, 2]),
        ("ref > 9", [0, 2]),
        ('"Lit Up" = 1 AND FID BETWEEN 1 AND 2', [2]),
    ],
)
def test_conditions(condition, kept):
    columns = {
        "name": ["High", "", None],
        "lanes": [1, None, 3],
        "ref": ["10", "9", "11"],
        "Lit Up": [True, False, True],
    }
    assert triangle(columns, where=condition).link_column("fid").tolist() == kept


@pytest.mark.parametrize(
    "condition", ["sqlite_version() <> ''", "n IN (SELECT 1 FROM gpkg_contents)", "n = 1; SELECT 1"]
)
def test_a_condition_never_reaches_sqlite(tmp_path, condition):
    frame(TRIANGLE, n=[1, 2, 3]).to_file(path := tmp_path / "roads.gpkg")
    with pytest.raises(byway.BywayError, match="cannot evaluate"):
        byway.read(path, where=condition)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"direction_column": "x"}, "no known codes"),
        ({"direction_column": "y"}, 'no column "y"'),
        ({"direction_codes": "4,3"}, "which column"),
        ({"direction_column": "x", "direction_codes": "4,4"}, "forward and the backward"),
        ({"direction_column": "x", "directed": False}, "one of the two"),
        ({"direction_column": "x", "direction_codes": "7,8"}, "has none of"),
        ({"ignore_columns": "y"}, 'no column "y"'),
        ({"speed_column": "x"}, "row 2.*no speed"),
        ({"speed_column": "x", "weight": "hops"}, "not hops"),
        ({"where": "x > 9"}, "none of its 3"),
        ({"where": "y = 1"}, 'columns are "x"'),
        ({"mode": "car"}, "needs OpenStreetMap's classes"),
        ({"mode": "boat"}, "choose one of"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(byway.BywayError, match=message):
        triangle({"x": [4, 2, 0]}, **options)


@pytest.mark.parametrize("option", ["direction_column", "direction_codes", "speed_column", "where"])
def test_a_format_without_columns_refuses_them(tmp_path, option):
    (path := tmp_path / "roads.gr").write_text("p sp 2 1\na 1 2 5\n")
    with pytest.raises(byway.BywayError, match=f"{option}= is only for"):
        byway.read(path, **{option: "x"})


def test_a_layer_with_classes_is_for_cars():
    columns = {"id": [4, 2, 3], "speed": [30.5, 50, 50], "highway": ["steps", "primary", "primary"]}
    with notices() as said:
        driven, whole = triangle(columns), triangle(columns, mode="all")
    assert (there_and_back(driven), there_and_back(whole)) == (close([900, 900]), close([300, 300]))
    assert "car, which may use 2 of the 3 roads and paths" in told(driven)
    assert not said()


def test_a_layer_of_pavements_asks_who_travels():
    columns = {"highway": ["footway", "Sidewalk", "steps"]}
    with pytest.raises(byway.BywayError, match=r'a car may use 0 of the 3 .*mode="foot".*mode="all"'):
        triangle(columns)
    assert triangle(columns, mode="foot").link_count == triangle(columns, mode="all").link_count == 3
    lines = frame([[(x, 0), (x + 9, 0)] for x in range(0, 54, 9)], highway=["service", *["footway"] * 5])
    with pytest.raises(byway.BywayError, match="1 of the 6"):
        byway.Graph.from_table(lines)
    assert byway.Graph.from_table(lines, mode="car").link_count == 1


def test_a_table_with_ends_and_shapes_is_for_cars_and_keeps_its_weight():
    layer = frame(TRIANGLE, u=[1, 2, 3], v=[2, 3, 1], duration=[1, 2, 4], highway=["path", "primary", "primary"])
    assert [byway.build(byway.Graph.from_table(layer, mode=mode)).distance(1, 2) for mode in (None, "all")] == [6, 1]


def test_unknown_directions_of_a_road_layer_are_refused():
    with pytest.raises(byway.BywayError, match="direction_codes"):
        triangle({"highway": ["primary"] * 3, "oneway": ["ja?", "x", "x"]})


def test_a_layers_own_time_is_not_a_walkers():
    columns = {"highway": ["residential"] * 3, "time": [0.01] * 3}
    with pytest.raises(byway.BywayError, match=r'ignore_columns="time".*weight=2'):
        triangle(columns, mode="foot", weight="time")
    walked = triangle(columns, mode="foot", weight="time", ignore_columns="time")
    assert walked.link(0).weight * 0.9996 == close(300 * 3.6 / 5)
    assert triangle(columns, mode="foot", weight=2).link(0).weight == 0.01


def test_two_courses_between_the_same_nodes_are_two_roads_and_one_course_is_unclear():
    ends = {"u": [1, 2, 3, 2], "v": [2, 3, 1, 1], "cost": [1, 1, 1, 5]}
    assert byway.Graph.from_table(frame([*TRIANGLE, [B, (150, -90), A]], **ends)).link_count == 4
    with pytest.raises(byway.BywayError, match="the reverse at 5"):
        byway.Graph.from_table(frame([*TRIANGLE, [B, A]], **ends))


@pytest.mark.parametrize(
    ("columns", "mode", "expected"),
    [
        ({"fclass": ["steps", "primary", "primary"]}, "car", [900, 900]),
        ({"TYPE": ["Footway", "Primary", "Primary"]}, None, [900, 900]),
        ({"type": ["cable", "duct", "service"]}, None, [300, 300]),
        ({"highway": ["road"] * 3, "ACCESS": ["Private", "Public", None]}, None, [900, 900]),
        ({"fclass": ["arterial", "road", "road"], "route": ["US 1", None, None]}, None, [300, 300]),
        ({"class": ["A", "B", "C"]}, None, [300, 300]),
        ({"fclass": ["arterial", "local", "residential"]}, None, [300, 300]),
        ({"highway": [None, "road", "road"]}, None, [300, 300]),
        ({"highway": [None, "road", "road"], "waterway": ["river", None, None]}, None, [900, 900]),
        ({"highway": ["construction", "road", "road"]}, None, [900, 900]),
        ({"fclass": ["rail", "tram", "rail"]}, None, [300, 300]),
        ({"highway": ["motorway", "road", "road"]}, None, [300, 300]),
        ({"highway": ["road"] * 3, "status": ["closed", "open", "open"]}, None, [900, 900]),
        ({"highway": ["road"] * 3, "junction": ["roundabout", None, None]}, "all", [300, 900]),
        ({"highway": ["motorway", "road", "road"], "oneway": [None, "no", None]}, "all", [300, 900]),
        ({"allowed_uses": ["walk", "auto", "auto"]}, None, [900, 900]),
        ({"fclass": ["track_grade2", "path", "path"], "oneway": ["T", "B", "B"]}, "bike", [900, 300]),
        ({"fclass": ["primary"] * 3, "oneway": ["T", "B", "B"]}, "foot", [300, 300]),
        ({"highway": ["['footway', 'service']", "road", "road"]}, "car", [900, 900]),
        ({"highway": ["road"] * 3, "motor_vehi": ["no", None, None]}, "car", [900, 900]),
        ({"highway": ["road"] * 3, "junction": ["roundabout", None, None]}, None, [300, 900]),
        ({"highway": ["road"] * 3, "junction": ["roundabout", None, None], "oneway": ["no"] * 3}, None, [300, 300]),
        ({"highway": ["motorway", "road", "road"], "oneway": [None, "no", None]}, None, [300, 900]),
        ({"highway": ["road"] * 3, "oneway": ["reversible", "no", None]}, "car", [900, 900]),
        ({"other_tags": ['"lanes"=>"2","oneway"=>"-1"', None, None]}, None, [900, 300]),
        (
            {"highway": ["road"] * 3, "other_tags": ['"oneway"=>"yes","oneway:bicycle"=>"no"', "", ""]},
            "bike",
            [300] * 2,
        ),
        ({"highway": [None, "road", "road"], "other_tags": ['"railway"=>"rail"', "", ""]}, "foot", [900, 900]),
    ],
)
def test_tags(columns, mode, expected):
    assert there_and_back(triangle(columns, mode=mode)) == close(expected)


def test_a_mode_keeps_the_order_of_the_nodes_and_has_times():
    columns = {"fclass": ["steps", "primary", "residential"], "maxspeed": [0, 90, 0]}
    assert byway.build(triangle(columns, mode="car")).distance(0, 1) * 0.9996 == close(900)
    assert utm_distance(triangle(columns, mode="car", weight="time"), A, B) == close(400 / 20 + 500 * 3.6 / 25)
    assert utm_distance(triangle(columns, mode="car", speed_column="maxspeed"), A, B) == close(400 / 25 + 72)


def test_a_ferry_and_a_bridge_among_other_tags():
    tags = ['"route"=>"ferry","duration"=>"00:01"', '"bridge"=>"yes"', None]
    graph = triangle({"highway": [None, "service", "service"], "other_tags": tags}, mode="car", weight="time")
    assert utm_distance(graph, A, B) == close(60 * 0.9996)
    assert graph.link_column("osm_class").tolist() == ["ferry", "service", "service"]
    assert graph.link_column("bridge").tolist() == [False, True, False]


def test_geojson_as_scripts_write_it(tmp_path):
    line = '{"type": "LineString", "coordinates": [["14.5", "35.9"], ["14.502", "35.9"]]}'
    text = f'{{"type": "FeatureCollection", "features": [{{"type": "Feature", "geometry": {line}}}]}}'
    (path := tmp_path / "roads.geojson").write_text(text)
    assert byway.build(byway.read(path)).distance(0, 1) == close(180.555)
    path.write_text(f"// exported today\n{text}")
    with pytest.raises(byway.BywayError, match="line 1: this is not valid JSON"):
        byway.read(path)
