"""Every method as networks grow. Also draws docs/scaling.png."""

import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import numpy as np

import byway
from benchmarks import workloads
from benchmarks.measure import apart, median_of, peak_memory, show_table, timed
from byway._oracle.index.estimate import Estimator
from byway._oracle.methods import catalogue

METHODS = [name for name in catalogue.METHODS if name != "hubs"]  # it has no block per source, and a suite of its own
ROOT = Path(__file__).parents[1]
FAMILIES = {
    "rings": ["ring 200", "ring 500", "ring 1000", "ring 2000"],
    "grids": ["grid 225", "grid 900", "grid 2500"],
    "roads": ["Anaheim", "Chicago sketch", "rome99"],
}
FIGURES = ["values per pair", "bytes per pair", "reads per query", "query (ns)", "build (s)", "peak memory (MB)"]
Results = dict[tuple[str, str], dict[str, float]]


def run() -> None:
    results: Results = {}
    command = [ROOT / "scripts" / "checked", "-m", "benchmarks.reads"]
    environment = os.environ | {"PYTHON": sys.executable}
    with (
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment) as counter,
        tempfile.TemporaryDirectory() as folder,
    ):
        counter.stdout.readline()  # nothing is timed until its build is done
        for name in filter(workloads.is_there, (name for names in FAMILIES.values() for name in names)):
            for method in METHODS:
                if (name, method) != ("ring 2000", "runs"):  # several gigabytes, and cubic
                    results[name, method] = apart(_measure, name, method, Path(folder))
                    print(folder, file=counter.stdin, flush=True)
                    results[name, method]["reads per query"] = float(counter.stdout.readline())
    _draw(results)
    largest = [names[-1] for names in FAMILIES.values()]
    rows = ([*key, *map(figures.get, FIGURES)] for key, figures in results.items() if key[0] in largest)
    show_table(["network", "method", *FIGURES], rows)
    small, large = (results[f"ring {n}", "duan-zhang"] for n in (500, 2000))
    errors = [figures["estimate / size"] for figures in results.values()]
    show_table(
        ["figure", "value"],
        [
            (
                "default build from ring 500 to ring 2000: exponent of time",
                math.log(large["build (s)"] / small["build (s)"], 4),
            ),
            ("the same: growth of bytes per pair", large["bytes per pair"] / small["bytes per pair"]),
            ("estimated size / real size, over all builds", f"{min(errors):.2f} to {max(errors):.2f}"),
        ],
    )


def _measure(name: str, method: str, folder: Path) -> dict[str, float]:
    graph = workloads.network(name)
    oracle, build = timed(byway.build, graph, method=method, threads=2)
    peak, pairs, index = peak_memory(), graph.node_count**2, oracle._index
    build = median([build, *(timed(byway.build, graph, method=method, threads=2)[1] for _ in range(2))])
    queries = workloads.on_route(oracle, 100_000)
    sources, targets, failed = workloads.as_labels(graph, queries)
    batch = median_of(7, lambda: oracle.distances(sources, targets, without_node=failed))[0]
    oracle.save(folder / "index")
    np.save(folder / "queries.npy", queries)
    return {
        "nodes": graph.node_count,
        "values per pair": sum(size.values for size in index.table_sizes().values()) / pairs,
        "bytes per pair": oracle.nbytes / pairs,
        "query (ns)": 1e9 * batch / len(queries),
        "build (s)": build,
        "peak memory (MB)": peak / 1e6,
        "estimate / size": Estimator(index.data, index.recipe).cost(method, index.recipe.builder, 2).size
        / oracle.nbytes,
    }


def _draw(results: Results) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    styles = zip(["#000000", "#0072b2", "#56b4e9", "#009e73", "#d55e00"], "os^Dv", strict=True)
    figure = Figure(figsize=(10.5, 13), layout="constrained")
    axes = figure.subplots(len(FIGURES), len(FAMILIES), sharex="col")
    for method, (colour, marker) in zip(METHODS, styles, strict=True):
        for column, (family, names) in enumerate(FAMILIES.items()):
            points = [results[name, method] for name in names if (name, method) in results]
            for plot, what in zip(axes[:, column], FIGURES, strict=True):
                plot.loglog(
                    [p["nodes"] for p in points],
                    [p[what] for p in points],
                    color=colour,
                    marker=marker,
                    ms=4,
                    label=method,
                )
                plot.grid(alpha=0.25)
                for axis in (plot.xaxis, plot.yaxis):
                    wide = axis is plot.yaxis and what in FIGURES[4:]
                    axis.set_major_locator(
                        LogLocator(subs=(1,) if wide else (1, 2, 5) if axis is plot.xaxis else (1, 1.5, 2, 3, 5, 7))
                    )
                    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
                    axis.set_minor_formatter(NullFormatter())
                plot.set_ylabel(what if not column else "")
            axes[0, column].set_title(family)
            axes[-1, column].set_xlabel("nodes")
    figure.legend(
        *axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=len(METHODS), frameon=False
    )
    figure.savefig(ROOT / "docs" / "scaling.png", dpi=90)
