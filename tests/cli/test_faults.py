"""Kills, full disks and Ctrl-C, on real processes. None may lose an index or leave a traceback."""

import json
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


@pytest.mark.parametrize("share", [0.1, 0.6, 0.97])
def test_a_full_disk_under_a_geopackage(cli, write, tmp_path, share):
    """The last share leaves room for the rows, but not for their spatial index."""
    import resource

    pytest.importorskip("pyogrio")
    rows = "".join(f'"LINESTRING ({at} 0, {at + 1} 0)"\n' for at in range(3000))
    asked, path = ("detours", write("wkt\n" + rows), "--crs", "EPSG:32633", "-o"), tmp_path / "out" / "ways.gpkg"
    path.parent.mkdir()
    cli(*asked, path)
    room = int(share * path.stat().st_size)
    path.write_text("old")
    process = start(
        "-B", "-m", "byway", *asked, path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    )
    assert "That disk has" in process.communicate(timeout=PATIENCE)[1].splitlines()[-1]
    assert (process.returncode, path.read_text(), list(path.parent.iterdir())) == (1, "old", [path])


def test_closed_and_full_streams(write, tmp_path):
    def run(redirection, *arguments):
        command = ["sh", "-c", f'exec "$@" {redirection}', "sh", sys.executable, "-m", "byway", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
        return done.returncode, done.stdout, done.stderr

    links = write("source,target\n0,1\n1,2\n")
    status, out, _ = run("2>&-", "query", links, 0, 2, "--json")
    assert (status, json.loads(out)["distance"]) == (0, 2)
    assert run("2>&-", "query", links, 0, 9)[:2] == (1, "")
    assert run(">&-", "price", links, 0, 2, "-o", tmp_path / "out.csv")[0] == 0
    assert len((tmp_path / "out.csv").read_text().splitlines()) == 3
    if os.path.exists("/dev/full"):  # noqa: PTH110
        status, _, errors = run(">/dev/full", "rank", links, "-o", "-")
        assert (status, errors.splitlines()[-1]) == (1, "byway: the disk is full; make room on it, and run this again.")
        assert run("2>/dev/full", "query", links, 0, 2)[:2] == (0, "0 to 2: 2\n")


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
        (4000, "build GRAPH -o INDEX --builder sweep", getattr(signal, "SIGHUP", None)),
        (200_000, "rank GRAPH", signal.SIGINT),
        (200_000, "impact GRAPH --without-node 5", signal.SIGINT),
        (400_000, "price GRAPH 0 199999", signal.SIGINT),
        (400_000, "query GRAPH 0 199999 --profile", signal.SIGINT),
        (200_000, "query TANGLE --undirected --batch FAR", signal.SIGINT),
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
    process = start("-m", "byway", *words, preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL))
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
