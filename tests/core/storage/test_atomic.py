"""Replacing files as Windows and macOS need it. Their system calls are imitated."""

import mmap
import os
import random
from pathlib import Path

import pytest

import byway
from byway._core.storage import atomic
from byway._core.storage.mapping import map_from

from support import shapes


@pytest.fixture
def locked(monkeypatch):
    """Files that are in use, each with how many more attempts it will be."""
    names, replace = {}, Path.replace

    def refusing_replace(old, new):
        if names.get(new.name):
            names[new.name] -= 1
            raise PermissionError(13, "Access is denied")
        return replace(old, new)

    monkeypatch.setattr(Path, "replace", refusing_replace)
    monkeypatch.setattr(atomic, "_OPEN_FILES_ARE_LOCKED", True)
    monkeypatch.setattr(atomic, "_PAUSES", (0, 0))
    return names


def test_an_index_in_use_is_refused_before_the_build(locked, write):
    path, stages = write("old", "net.byway"), []
    locked["net.byway"] = 99
    with pytest.raises(byway.BywayError, match="is in use and cannot be replaced; close"):
        byway.build(shapes.make("ring").graph(), path=path, progress=lambda *stage: stages.append(stage))
    assert not stages
    assert {file.name: file.read_text() for file in path.parent.iterdir()} == {"net.byway": "old"}


def test_an_index_that_comes_into_use_midway_loses_no_work(locked, write):
    path, net = write("old", "net.byway"), shapes.make("ring")
    with pytest.raises(PermissionError, match="The new file is complete") as caught:
        byway.build(net.graph(), path=path, progress=lambda *_: locked.update({"net.byway": 99}))
    (spare,) = path.parent.glob("net.*.byway")
    assert spare.name in str(caught.value)
    assert path.read_text() == "old"
    assert byway.load(spare).distance(0, 5) == net.distances(0)[5]


def test_a_passing_lock_is_waited_out(locked, write):
    path = write("old")
    with atomic.replacing(path) as file:
        file.write(b"new")
        locked[path.name] = 2
    assert [file.read_text() for file in path.parent.iterdir()] == ["new"]


@pytest.mark.parametrize("supported", [True, False])
def test_a_full_sync_is_used_where_there_is_one(supported, tmp_path, monkeypatch):
    fcntl, calls, path = pytest.importorskip("fcntl"), [], tmp_path / "file"

    def control(descriptor, command):
        if not supported:
            raise OSError(45, "Operation not supported")
        calls.append((command, path.exists()))

    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", control)
    monkeypatch.setattr(os, "fsync", lambda descriptor: calls.append(("fsync", path.exists())))
    with atomic.replacing(path) as file:
        file.write(b"new")
    way = 51 if supported else "fsync"
    assert calls == [(way, False), (way, True)]  # the file before the rename, and its folder after


@pytest.mark.parametrize("pages", [0, 0.5, 1, 2.25, 3])
def test_only_the_end_of_a_file_is_mapped(pages, write):
    content, offset = (
        random.Random(0).randbytes(3 * mmap.ALLOCATIONGRANULARITY),
        int(pages * mmap.ALLOCATIONGRANULARITY),
    )
    with write(content).open("rb") as file:
        mapped, place = map_from(file, offset)
    assert mapped[place:] == content[offset:]
    assert place <= mmap.ALLOCATIONGRANULARITY
