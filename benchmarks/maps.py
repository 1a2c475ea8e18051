"""Reading maps and writing layers, beside pyosmium, pyrosm, GeoPandas and SciPy.

pyrosm runs in the Python that $BYWAY_PYROSM names, or else in this one, and is left out if it is not there.
"""

import os
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import geopandas
import numpy as np
import osmium
import shapely
from scipy.spatial import KDTree

import byway
from benchmarks.measure import apart, duration, median_of, megabytes, peak_memory, show_table
from benchmarks.workloads import DATA
from byway._graph.geo.geography import in_space

_EXTRACT = DATA / "osm" / "rnv.osm.pbf"
_PYROSM = """import sys, time, pyrosm
start = time.perf_counter()
pyrosm.OSM(sys.argv[1]).get_network("driving", nodes=True)
print(time.perf_counter() - start)"""


def run() -> None:
    for part in (openstreetmap, growth, layers):
        part()


def bare_pass(path: Path, touch: bool = False) -> None:
    """Every road reaches Python with its nodes placed. With `touch`, each node's place is asked for too."""
    roads = osmium.FileProcessor(path, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    for way in roads.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)).with_filter(
        osmium.filter.KeyFilter("highway")
    ):
        for node in way.nodes if touch else ():
            _ = node.location


def openstreetmap() -> None:
    byway.read(_EXTRACT)
    works = (partial(byway.read, _EXTRACT), partial(bare_pass, _EXTRACT), partial(bare_pass, _EXTRACT, True))
    own, bare, touching = median_of(7, *works)
    times = {"byway.read": own, "pyosmium, a bare pass": bare, "pyosmium, reading each location": touching}
    if pyrosm := _pyrosm_times(3):
        times["pyrosm, get_network with nodes"] = statistics.median(pyrosm)
    rows = ((name, duration(seconds), own / seconds) for name, seconds in times.items())
    show_table([_EXTRACT.name, "time", "byway's time as a multiple"], rows)


def _pyrosm_times(rounds: int) -> list[float]:
    command = [os.environ.get("BYWAY_PYROSM", sys.executable), "-c", _PYROSM, str(_EXTRACT)]
    runs = [subprocess.run(command, capture_output=True, text=True) for _ in range(rounds)]
    return [float(done.stdout) for done in runs if not done.returncode]


def growth() -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = {copies: tile(_EXTRACT, copies, Path(folder)) for copies in (1, 3, 10)}
        times = median_of(3, *(partial(byway.read, path) for path in paths.values()))
        links, memory = zip(*(apart(_memory, path) for path in paths.values()), strict=True)
    show_table(
        ["copies of the extract", "links", "time", "times the first", "peak memory", "times the first"],
        (
            (copies, f"{count:,}", duration(seconds), seconds / times[0], megabytes(peak), peak / memory[0])
            for copies, count, seconds, peak in zip(paths, links, times, memory, strict=True)
        ),
    )


def tile(path: Path, copies: int, folder: Path) -> Path:
    """Copies side by side, each two degrees east of the last, with ids of its own."""
    text, tiled = folder / "map.opl", folder / f"{copies}.osm.pbf"
    if not text.exists():
        with osmium.SimpleWriter(osmium.io.File(str(text), "opl,add_metadata=false")) as writer:
            osmium.apply(str(path), writer)
        marked = re.sub(
            r"(^[nw]| Nn|,n)([0-9]+)", lambda id: f"{id[1]}\0{id[2]:0>11}", text.read_text("utf-8"), flags=re.M
        )
        text.write_text(marked, "utf-8")
    lines = text.read_text("utf-8").split("\n")
    with osmium.SimpleWriter(str(tiled)) as writer:
        for kind in "nw":
            block = "".join(f"{line}\n" for line in lines if line.startswith(kind))
            degrees = sorted(map(int, set(re.findall(r" x([0-9]+)\.", block))), reverse=True)
            for copy in range(copies):
                moved = block.replace("\0", str(copy + 1))
                for degree in degrees:
                    moved = moved.replace(f" x{degree}.", f" x{degree + 2 * copy}.")
                osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(moved.encode(), "opl")), writer)
    return tiled


def _memory(path: Path) -> tuple[int, int]:
    read = byway.read  # imports the readers
    before = peak_memory()
    return read(path).link_count, peak_memory() - before


def layers() -> None:
    path = DATA / "lines" / "malta-roads.zip"
    graph = byway.read(path)
    table = byway.detours(graph)
    frame, nodes = table.to_geopandas(), graph._data.coordinates
    rng = np.random.default_rng(0)
    places = nodes[rng.integers(len(nodes), size=100_000)] + rng.normal(0, 0.001, (100_000, 2))
    roads = byway.read(DATA / "flood" / "quelimane-roads.gpkg")
    streets, flood = (
        geopandas.read_file(DATA / "flood" / f"quelimane-{name}.gpkg") for name in ("roads", "flood-50cm")
    )
    with tempfile.TemporaryDirectory() as folder:
        cases = {
            ("Malta's shapefile to a graph", "geopandas.read_file"): (
                partial(byway.read, path),
                partial(geopandas.read_file, path),
            ),
            **{
                (f"{len(table):,} links to {suffix}", "GeoDataFrame.to_file"): (
                    partial(_fresh, table.save, Path(folder, f"a{suffix}")),
                    partial(_fresh, frame.to_file, Path(folder, f"b{suffix}")),
                )
                for suffix in (".gpkg", ".geojson")
            },
            ("nearest nodes of 100,000 points", "SciPy's KDTree.query"): (
                partial(graph.nearest, *places.T),
                partial(KDTree(in_space(nodes)).query, in_space(places)),
            ),
            ("links in the Quelimane flood", "shapely.STRtree.query"): (
                partial(roads.links_in, flood),
                lambda: shapely.STRtree(streets.geometry).query(flood.geometry, "intersects"),
            ),
        }
        times = {names: median_of(3, *works) for names, works in cases.items()}
    rows = ((work, duration(own), peer, duration(other), own / other) for (work, peer), (own, other) in times.items())
    show_table(["work", "byway", "peer", "peer's time", "ratio"], rows)


def _fresh(save: Callable[[Path], None], path: Path) -> None:
    path.unlink(missing_ok=True)
    save(path)
