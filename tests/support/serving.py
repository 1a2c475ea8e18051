"""A real `byway serve` process on loopback."""

import subprocess
import sys
from contextlib import contextmanager

import pytest


@contextmanager
def served(*arguments, program=("-m", "byway")):
    pytest.importorskip("uvicorn")
    command = [sys.executable, *program, "serve", *map(str, arguments), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().split()[2]
        finally:
            process.terminate()
