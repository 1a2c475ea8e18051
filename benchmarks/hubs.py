"""The hub index beside the peers, up to a million nodes."""

from collections.abc import Sequence

from benchmarks.contest import show_contests

NETWORKS = ("rome99", "Chicago regional", "New York", "Moscow", "Florida")


def run(names: Sequence[str] = NETWORKS) -> None:
    show_contests(names, "hubs", left_out=["bytes per ordered pair"])
