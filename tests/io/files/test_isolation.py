"""The second process is stopped at each of its limits, and the next call gets a new one."""

import ctypes
import os
import sys

import pytest

from byway._core.options import Option, on_command_line
from byway._io.files.isolation import StoppedError, isolated


@pytest.mark.parametrize(
    ("function", "argument", "cause"),
    [
        (ctypes.string_at, 1, "crashes"),
        (bytearray, 2 * 10**9, "memory|too long"),
        (sum, range(10**15), "too long"),
        (bytes, 70_000_000, "200 times"),
    ],
    ids=["crash", "memory", "time", "answer"],
)
def test_a_fault_ends_only_that_call(function, argument, cause):
    with pytest.raises(StoppedError, match=cause):
        isolated("ctypes", 1000, function, argument)
    assert isolated("math", 1000, abs, -2) == 2


def test_temporary_files_are_limited(tmp_path):
    (tmp_path / "a").touch()
    isolated("os", 1000, os.truncate, tmp_path / "a", 60_000_000, folder=tmp_path)
    with pytest.raises(StoppedError, match="200 times"):
        isolated("os", 1000, os.truncate, tmp_path / "a", 200_000_000, folder=tmp_path)


def test_options_are_spelt_for_the_caller():
    with on_command_line():
        assert isolated("os", 0, format, Option.encoding, "cp1250") == "--encoding cp1250"
    assert isolated("os", 0, format, Option.encoding, "cp1250") == 'encoding="cp1250"'


def test_an_embedded_python_finds_its_interpreter(monkeypatch):
    monkeypatch.setattr(sys, "executable", "qgis")
    assert isolated("os", 0, os.getpid) != os.getpid()
