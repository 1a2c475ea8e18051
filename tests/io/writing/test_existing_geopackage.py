"""Adding a result to a GeoPackage that is there already."""

import sqlite3
from contextlib import closing

import pytest

import byway

from support.maps import frame

pyogrio = pytest.importorskip("pyogrio")
pytestmark = pytest.mark.filterwarnings("ignore")
ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n"


def run(path, script, query="SELECT 1"):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
        return database.execute(query).fetchall()


@pytest.fixture
def save(tmp_path):
    roads = frame([[(0, 0), (100, 0)], [(100, 0), (200, 0)]])
    for layer in ("result", "roads"):
        roads[:1].to_file(tmp_path / "Result.gpkg", layer=layer)
    return lambda: byway.rank(byway.Graph.from_table(roads), of="links").save(tmp_path / "Result.gpkg")


def test_a_layer_is_replaced_in_any_case_and_nothing_is_run(save, tmp_path):
    path, programs = tmp_path / "Result.gpkg", "SELECT name FROM sqlite_master WHERE tbl_name != 'result' ORDER BY 1"
    trap = f"CREATE VIEW v AS {ENDLESS}; CREATE TRIGGER t AFTER INSERT ON gpkg_contents BEGIN SELECT * FROM v; END;"
    before = run(path, trap, programs)
    save()
    assert set(before) <= set(run(path, "", programs))
    run(path, "DROP TRIGGER t; DROP VIEW v;")
    assert {name: pyogrio.read_info(path, layer=name)["features"] for name, _ in pyogrio.list_layers(path)} == {
        "result": 2,
        "roads": 1,
    }


def test_a_table_that_reads_another_file_is_refused(save, tmp_path):
    path, table = tmp_path / "Result.gpkg", "CREATE VIRTUAL TABLE o USING VirtualOGR(other.geojson)"
    run(path, f"PRAGMA writable_schema = ON; INSERT INTO sqlite_master VALUES ('table', 'o', 'o', 0, '{table}');")
    before = path.read_bytes()
    with pytest.raises(byway.BywayError, match="no layer can be added"):
        save()
    assert path.read_bytes() == before
