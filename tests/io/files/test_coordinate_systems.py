"""A coordinate system must fit its coordinates, and makes PROJ open no other file and no address."""

import http.server
import json
import os
import subprocess
import sys
import threading

import pytest

import byway
from byway._graph.geo.crs import crs_text, system_of

from support.maps import frame

pyproj = pytest.importorskip("pyproj")
UTM = "+proj=utm +zone=33 +ellps=intl"


def definitions(path):
    bound = pyproj.CRS(f"{UTM} +nadgrids=grid.gsb")
    return [
        f"+init={path}:1",
        f"{UTM} +nadgrids=@null , {path}",
        f'{UTM} +geoidgrids = "{path}"',
        f"+proj=tinshift +file={path}",
        {"init": f"{path}:1"},
        json.dumps({"init": f"{path}:1"}).replace("init", "\\u0069nit"),
        bound.to_wkt().replace('"grid.gsb"', f'"{path}"'),
        json.loads(bound.to_json().replace('"grid.gsb"', json.dumps(path))),
        pyproj.CRS(UTM).to_wkt("WKT1_GDAL")[:-1] + f',EXTENSION["PROJ4","+init={path}:1"]]',
    ]


def test_no_path_is_taken(tmp_path):
    (tmp_path / "other").write_text(f"<1> {UTM} <>")
    for definition in definitions((tmp_path / "other").as_posix()):
        with pytest.raises(byway.BywayError, match="opens no such file"):
            crs_text(definition, "a")
    with pytest.raises(byway.BywayError, match="opens no such file"):
        system_of(f"+init={tmp_path}/other:1")


@pytest.mark.parametrize("text", ["+init=epsg:32633", "+proj=merc +a=6378137 +b=6378137 +nadgrids=@null +wktext"])
def test_names_of_projs_own_data_are_taken(text):
    assert system_of(crs_text(text, "a")).is_projected


def test_no_grid_is_fetched(tmp_path):
    requests = []

    class Counter(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    program = """if True:
        import sys, numpy, pyproj
        from byway._graph.geo.crs import transform
        transform(numpy.array([[4e5, 3e5]]), "EPSG:27700", "EPSG:4326")
        print(flush=True)
        input()
        pyproj.Transformer.from_crs("EPSG:27700", "EPSG:4326").transform(4e5, 3e5)
    """
    with http.server.HTTPServer(("127.0.0.1", 0), Counter) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        settings = {"PROJ_NETWORK": "ON", "PROJ_NETWORK_ENDPOINT": f"http://127.0.0.1:{server.server_port}"}
        settings |= {"PROJ_USER_WRITABLE_DIRECTORY": str(tmp_path), "no_proxy": "127.0.0.1"}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen([sys.executable, "-c", program], env=os.environ | settings, **pipes) as child:
            child.stdout.readline()
            by_byway = len(requests)
            child.communicate(b"\n", timeout=60)
        server.shutdown()
    assert by_byway == 0
    assert requests, "the caller's own setting holds again"


@pytest.mark.parametrize(
    ("line", "doubt"),
    [([(14.51, 35.92), (19.04, 47.49)], "look like degrees"), ([(4e6, 4e6), (4.001e6, 4e6)], "far from where")],
)
def test_a_doubtful_system_needs_the_flag(line, doubt, tmp_path):
    pytest.importorskip("geopandas")
    frame([line], 32633).to_file(tmp_path / "a.gpkg")
    with pytest.raises(byway.BywayError, match=f"{doubt}.*crs="):
        byway.read(tmp_path / "a.gpkg")
    assert byway.read(tmp_path / "a.gpkg", crs=32633).link_count == 1


def test_a_utm_zone_holds_across_the_equator(tmp_path):
    pytest.importorskip("geopandas")
    frame([[(15, 45), (15.01, 45)]], 4326).to_crs(32733).to_file(tmp_path / "a.gpkg")
    assert byway.read(tmp_path / "a.gpkg").link(0).weight == pytest.approx(788.468, abs=0.01)
