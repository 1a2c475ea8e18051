"""Limits that systems set: control groups, ulimit, and threads that cannot start."""

import subprocess
import sys
import threading

import pytest

import byway
from byway._cli import info
from byway._core.work import resources
from byway._core.work.threads import in_order

from support import shapes

MB = 10**6
ON_LINUX = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
V2 = ("memory.max", "memory.current", "inactive_file")
V1 = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")


@pytest.fixture
def groups(tmp_path, monkeypatch):
    """Lays out what Linux shows a process, from (limit, usage, cache) by folder."""

    def lay_out(own, top, system, names, limits):
        mount = str(tmp_path / "c groups").replace(" ", "\\040")
        (tmp_path / "cgroup").write_text(f"5:cpu,cpuacct:/elsewhere\n{own}\n")
        (tmp_path / "mountinfo").write_text(
            f"22 1 8:1 / / rw - ext4 /dev/root rw\n36 32 0:33 {top} {mount} rw shared:9 - {system}\n"
        )
        for name, (limit, usage, cache) in limits.items():
            folder = tmp_path / "c groups" / name
            folder.mkdir(parents=True, exist_ok=True)
            (folder / names[0]).write_text(f"{limit}\n")
            (folder / names[1]).write_text(f"{usage}\n")
            (folder / "memory.stat").write_text(f"anon 5\n{names[2]} {cache}\n")

    monkeypatch.setattr(resources, "_PROCESS", tmp_path)
    return lay_out


@pytest.mark.parametrize("limited", ["", "slurm", "slurm/job", "slurm/job/step"])
@pytest.mark.parametrize(
    ("own", "system", "names", "unlimited"),
    [("0::", "cgroup2 cgroup2 rw", V2, "max"), ("4:memory:", "cgroup cgroup rw,memory", V1, 2**63 - 4096)],
)
def test_the_tightest_group_from_our_own_up_counts(groups, limited, own, system, names, unlimited):
    limits = dict.fromkeys(["", "slurm", "slurm/job", "slurm/job/step"], (unlimited, MB, 0))
    limits |= {limited: (9 * MB, 5 * MB, 2 * MB), "slurm/other": (MB, MB, 0)}
    groups(f"{own}/slurm/job/step", "/", system, names, limits)
    assert resources.free_memory() == 6 * MB


@pytest.mark.parametrize(("own", "free"), [("/docker/a1", 8 * MB), ("/docker/a1/in", 3 * MB), ("/unseen", 8 * MB)])
def test_a_container_sees_only_its_part_of_the_groups(groups, own, free):
    limits = {"": (9 * MB, MB, 0), "in": (4 * MB, MB, 0)}
    groups(f"4:memory:{own}", "/docker/a1", "cgroup cgroup rw,memory", V1, limits)
    assert resources.free_memory() == free


@pytest.mark.parametrize(
    ("most", "high", "free"), [("max", 7 * MB, 2), (9 * MB, 7 * MB, 2), (6 * MB, "max", 1), (9 * MB, MB, 0)]
)
def test_a_group_is_full_where_it_is_throttled(groups, tmp_path, most, high, free):
    groups("0::/", "/", "cgroup2 cgroup2 rw", V2, {"": (most, 5 * MB, 0)})
    (tmp_path / "c groups/memory.high").write_text(f"{high}\n")
    assert resources.free_memory() == free * MB


@pytest.mark.parametrize(
    ("own", "system", "names", "megabytes"),
    [
        (
            "0::/",
            "cgroup2 cgroup2 rw",
            V2,
            {"file": 7, "shmem": 4, "active_file": 2, "inactive_file": 1, "slab_reclaimable": 1},
        ),
        (
            "4:memory:/",
            "cgroup cgroup rw,memory",
            V1,
            {"total_cache": 8, "total_shmem": 4, "active_file": 1, "total_active_file": 3, "total_inactive_file": 1},
        ),
    ],
)
def test_cache_is_free_but_shared_memory_is_not(groups, tmp_path, own, system, names, megabytes):
    groups(own, "/", system, names, {"": (10 * MB, 9 * MB, 0)})
    (tmp_path / "c groups/memory.stat").write_text("".join(f"{name} {size * MB}\n" for name, size in megabytes.items()))
    assert resources.free_memory() == 5 * MB


def test_a_system_without_groups(groups):
    assert resources.free_memory() > 10 * MB


def under_limit(limit, megabytes, code, folder):
    """What the code prints, or its error, in a process that may grow by only so much."""
    script = f"""
import resource, psutil, byway
from byway._core.work import resources
side = 45
cells = [(v, v + step) for v in range(side * side) for step in (1, side) if v + step < side * side]
graph, build, rank = byway.Graph.from_edges(*zip(*cells), directed=False), byway.build, byway.rank
used = psutil.Process().memory_info().{"vms" if limit == "AS" else "data"}
resource.setrlimit(resource.RLIMIT_{limit}, (used + {megabytes * MB}, resource.getrlimit(resource.RLIMIT_{limit})[1]))
for line in {code!r}:
    try:
        print(eval(line))
    except byway.BywayError as error:
        print(error)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=folder, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


@ON_LINUX
@pytest.mark.unchecked
def test_ulimit_d_limits_memory_but_not_files(tmp_path):
    code = ["resources.free_memory()", "build(graph, method='sparse-table', threads=1)"]
    free, refusal = under_limit("DATA", 40, code, tmp_path)
    assert 20 * MB < int(free) <= 41 * MB
    assert "of memory" in refusal
    assert "straight to a file" in refusal


@ON_LINUX
@pytest.mark.unchecked
def test_ulimit_v_counts_mapped_files_and_threads(tmp_path):
    byway.build(shapes.make("ring").graph(), path=tmp_path / "large")
    with (tmp_path / "large").open("r+b") as file:
        file.truncate(200 * MB)
    code = [
        "build(graph, method='sparse-table', threads=1)",
        "build(graph, method='sparse-table', threads=1, path='index')",
        "byway.load('large')",
        "len(rank(graph, demand={(v, 0): 1 for v in range(300)}, threads=64))",
    ]
    in_memory, to_file, loading, ranked = under_limit("AS", 40, code, tmp_path)
    assert "What would work" in in_memory
    assert "straight to a file" not in in_memory
    assert "What would work" in to_file
    assert "ulimit -v" in to_file
    assert "ulimit -v" in loading
    assert ranked == "2025"
    assert [path.name for path in tmp_path.iterdir()] == ["large"]


@pytest.mark.parametrize("allowed", [0, 1, 3])
def test_work_goes_on_with_the_threads_that_start(allowed, monkeypatch):
    graph, start, started, done = shapes.make("grid", n=100).graph(), threading.Thread.start, [], []
    expected = list(byway.rank(graph))

    def refusing_start(thread):
        if sum(other.is_alive() for other in started) >= allowed:
            raise RuntimeError("can't start new thread")
        started.append(thread)
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", refusing_start)
    assert list(byway.rank(graph, threads=8)) == expected
    assert list(in_order(lambda: lambda task: done.append(task) or -task, range(200), 8)) == list(range(0, -200, -1))
    assert sorted(done) == list(range(200))
    with pytest.raises(ZeroDivisionError):
        list(in_order(lambda: lambda task: 1 / task, range(-20, 20), 8))


def test_a_thread_that_a_library_cannot_start_is_explained(cli, write, monkeypatch):
    def run(options):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(info, "run", run)
    assert "refused a new thread" in cli("info", write("a b 1\n"), fails=True)
