"""The hub index beside the peers. For a million nodes, give --network Florida."""

from collections.abc import Sequence

from benchmarks.contest import show_contests

NETWORKS = ("rome99", "Chicago regional", "New York", "Moscow")


def run(names: Sequence[str] = NETWORKS) -> None:
    show_contests(names, "hubs", left_out=["bytes per ordered pair"])
