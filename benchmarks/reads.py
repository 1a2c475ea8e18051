"""Counts table reads, under scripts/checked. Each line of input names a folder with an index and queries."""

import sys
from pathlib import Path

import numpy as np

import byway
from byway._core.storage.columns import take_audit


def count(folder: Path) -> float:
    oracle, queries = byway.load(folder / "index", verify=False), np.load(folder / "queries.npy")[:20_000]
    take_audit()
    oracle._paths.look_up(*np.ascontiguousarray(queries.T), False)
    return take_audit()[0] / len(queries)


if __name__ == "__main__":
    print("ready", flush=True)
    for line in sys.stdin:
        print(count(Path(line.strip())), flush=True)
