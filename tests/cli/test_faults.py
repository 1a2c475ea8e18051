"""Kills, full disks and Ctrl-C, on real processes. None may lose an index or leave a traceback."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

import byway

from support import shapes

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and limits")
PATIENCE = 120  # only so that a broken build fails and does not hang


def ring(n):
    return "".join(f"{node} {(node + 1) % n} {1 + node % 7}\n" for node in range(n))


@pytest.fixture
def old_index(tmp_path):
    """An index that must come through the test unchanged."""
    path = tmp_path / "out" / "index.byway"
    path.parent.mkdir()
    byway.build(shapes.make("grid").graph(), path=path)
    content = path.read_bytes()
    yield path
    assert path.read_bytes() == content
    assert byway.load(path).graph.node_count == 36


def start(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def wait_until(condition, process):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert process.poll() is None, process.stderr.read()
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("step", ["add_table_set", "finish"])
def test_a_kill_during_a_save(old_index, step):
    code = f"""if True:
        import os, sys, byway
        from byway._core.storage.container import ContainerWriter
        original = ContainerWriter.{step}
        ContainerWriter.{step} = lambda *arguments: (original(*arguments), os.kill(os.getpid(), 9))
        byway.build(byway.Graph.from_edges(range(300), range(1, 301))).save(sys.argv[1])
    """
    process = start("-c", code, old_index)
    process.communicate(timeout=PATIENCE)
    assert process.returncode == -signal.SIGKILL


@pytest.mark.parametrize("room", [100, 30_000, 1_500_000])
def test_a_full_disk(old_index, write, room):
    """A limit on file size fails writes midway, as a full disk does."""
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    process = start("-B", "-m", "byway", "build", write(ring(300)), "-o", old_index, preexec_fn=limit)
    errors = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 1
    assert "cannot write it (file too large); nothing was changed" in errors.splitlines()[-1]
    assert list(old_index.parent.iterdir()) == [old_index]


def test_another_process_keeps_its_index_when_the_file_is_replaced(tmp_path):
    path = tmp_path / "index"
    byway.build(byway.Graph.from_edges(range(99), range(1, 100)), path=path)
    code = """if True:
        import sys, byway
        oracle = byway.load(sys.argv[1], verify=False)
        input("loaded\\n")
        print(oracle.distance(0, 99))
    """
    process = start("-c", code, path, stdin=subprocess.PIPE)
    process.stdout.readline()
    byway.build(byway.Graph.from_edges([0], [99]), path=path)
    assert process.communicate("\n", timeout=PATIENCE) == ("99.0\n", "")


@pytest.mark.parametrize(
    ("nodes", "arguments", "stop"),
    [
        (4000, "build GRAPH -o INDEX --builder sweep", signal.SIGINT),
        (4000, "build GRAPH -o INDEX --builder deterministic", signal.SIGTERM),
        (200_000, "rank GRAPH", signal.SIGINT),
        (200_000, "impact GRAPH --without-node 5", signal.SIGINT),
        (400_000, "price GRAPH 0 199999", signal.SIGINT),
        (400_000, "query GRAPH 0 199999 --profile", signal.SIGINT),
        (200_000, "query TANGLE --batch FAR", signal.SIGINT),
        (20_000, "report GRAPH -o REPORT", signal.SIGINT),
        (3, "verify INDEX --samples 1000000000", signal.SIGINT),
    ],
)
def test_long_commands_stop_cleanly(old_index, write, nodes, arguments, stop):
    """Left alone, each of these would run for many minutes."""
    far = write("".join(f"{node} {node + 99_999}\n" for node in range(50_000)), "batch.txt")
    files = {"GRAPH": write(ring(nodes)), "FAR": far, "INDEX": old_index, "REPORT": old_index.with_suffix(".html")}
    if "TANGLE" in arguments:  # it has no small separators, so each pair takes a search
        chords = "".join(f"{node} {(7919 * node + 1) % nodes} 3\n" for node in range(nodes))
        files["TANGLE"] = write(ring(nodes) + chords, "tangle.txt")
    words = [files.get(word, word) for word in arguments.split()]
    process = start("-m", "byway", *words, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    try:
        wait_until(lambda: psutil.Process(process.pid).cpu_times().user > 2.5, process)
        process.send_signal(stop)
        errors = process.communicate(timeout=PATIENCE)[1]
    finally:
        process.kill()
    assert process.returncode == 130
    assert errors.splitlines()[-1] == "byway: interrupted."
    assert "Traceback" not in errors
    assert list(old_index.parent.iterdir()) == [old_index]


def test_a_missing_extra_gives_its_command(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "topohub", None)
    assert 'pip install "byway[topohub]"' in cli("info", "topohub:sndlib/germany50", fails=True)
