"""Work on other processes gives the same bytes. The Dask scheduler and workers are real, on loopback."""

import multiprocessing
import os
import socket
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import byway
from byway._work import executors

from support import shapes

DEMAND = {(source, (7 * source) % 400): source % 5 for source in range(400)}


@pytest.fixture(scope="module")
def graph():
    return shapes.make("grid", "mixed", "ties", n=400).graph()


@pytest.fixture
def client(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "local_directory": str(tmp_path)}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}  # Dask always serves its health page
    with (
        distributed.LocalCluster(dashboard_address=None, scheduler_kwargs=scheduler, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def check_same_as_local(graph, folder, executor, progress=None):
    byway.build(graph, method="runs", path=folder / "local")
    byway.build(graph, method="runs", path=folder / "remote", executor=executor, progress=progress)
    assert (folder / "local").read_bytes() == (folder / "remote").read_bytes()
    for options in ({}, {"of": "links", "demand": DEMAND}):
        assert list(byway.rank(graph, executor=executor, progress=progress, **options)) == list(
            byway.rank(graph, **options)
        )


def test_a_process_pool(graph, tmp_path):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        check_same_as_local(graph, tmp_path, pool)


def test_a_worker_that_cannot_see_our_files_is_sent_the_graph(graph):
    class Elsewhere(ThreadPoolExecutor):
        tasks = parcels = 0

        def submit(self, function, version, digest, delivery, task):
            self.tasks += 1
            self.parcels += isinstance(delivery, bytes)
            return super().submit(
                function, version, digest, delivery if isinstance(delivery, bytes) else "absent", task
            )

    executors._held.clear()
    with Elsewhere(1) as pool:
        assert list(byway.rank(graph, executor=pool, threads=1)) == list(byway.rank(graph))
    assert 1 <= pool.parcels <= 3 < pool.tasks


def test_a_broken_pool_is_explained(graph):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), os._exit, (1,)) as pool:  # noqa: SIM117
        with pytest.raises(byway.BywayError, match="workers were lost"):
            byway.rank(graph, executor=pool)


def test_dask_sends_the_graph_to_each_worker_once(graph, client, tmp_path, monkeypatch):
    sent, run, submit = [], client.run, client.submit

    def counting_run(function, *arguments, **options):
        sent.extend(options["workers"] if function is executors._hold else [])
        return run(function, *arguments, **options)

    def counting_submit(function, version, digest, delivery, *arguments, **options):
        sent.extend(["a task"] * (delivery is not None))
        return submit(function, version, digest, delivery, *arguments, **options)

    monkeypatch.setattr(client, "run", counting_run)
    monkeypatch.setattr(client, "submit", counting_submit)
    check_same_as_local(graph, tmp_path, client)
    assert sorted(sent) == sorted(client.nthreads())
    client.cluster.scale(3)
    client.wait_for_workers(3)
    assert list(byway.rank(graph, executor=client)) == list(byway.rank(graph))
    assert sorted(sent) == sorted(client.nthreads())


def test_a_dask_worker_that_loses_the_graph_midway_gets_it_again(graph, client):
    def forget(stage, done, total):
        if done < 100:
            client.run(exec, "from byway._work.executors import _held; _held.clear()", {})

    assert list(byway.rank(graph, executor=client, progress=forget)) == list(byway.rank(graph))


def test_dask_survives_a_worker_killed_midway(graph, client, tmp_path):
    victims = {"forward runs": list(client.run(os.getpid).values())}

    def kill_one(stage, done, total):
        if done > total // 4 and victims.get(stage):
            psutil.Process(victims.pop(stage)[0]).kill()

    check_same_as_local(graph, tmp_path, client, kill_one)
    assert not victims


def test_the_commands_take_a_scheduler(client, cli, write, tmp_path):
    network, remote = write("a b 1\nb c 2\na c 5\nc d 1\n"), ("--scheduler", client.scheduler.address)
    assert cli("rank", network, *remote) == cli("rank", network)
    cli("build", network, "--sources", write("a\n", "sources"), "-o", tmp_path / "index", *remote)
    assert byway.load(Path(tmp_path, "index")).distance("a", "d", without_node="b") == 6


def test_no_scheduler_there(cli, write):
    pytest.importorskip("distributed")
    with socket.socket() as reserved:  # bound but not listening, so the connection is refused
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert "no Dask scheduler answers" in cli("rank", write("a b 1\n"), "--scheduler", address, fails=True)
