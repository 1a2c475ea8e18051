"""The paper's oracle beside six peers: query time, size, build time and memory."""

from collections.abc import Sequence

from benchmarks.contest import show_contests

NETWORKS = ("Rocketfuel 1239", "rome99", "ring 2000")


def run(names: Sequence[str] = NETWORKS) -> None:
    show_contests(names, "duan-zhang", left_out=["build / one SciPy search"])
