"""Work on other processes gives the same bytes. The Dask scheduler and workers are real, on loopback."""

import multiprocessing
import os
import socket
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

import byway
from byway._core.work import executors
from byway._core.work.workers import Workers

from support import shapes
from support.cluster import CROWD, Cluster, gatherer, wait_until

pytestmark = pytest.mark.filterwarnings("ignore:Mismatched versions")
FORGET = "from byway._core.work.executors import _held; _held.clear()"
DEMAND = {(source, (7 * source) % 400): source % 5 for source in range(400)}


@pytest.fixture(scope="module")
def graph():
    return shapes.make("grid", "mixed", "ties", n=400).graph()


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    with closing(Cluster(tmp_path_factory.mktemp("dask"))) as cluster:
        cluster.add_worker()
        with distributed.Client(cluster.address, set_as_default=False) as client:
            yield cluster, client


@pytest.fixture
def cluster(shared):
    return shared[0]


@pytest.fixture
def client(shared):
    cluster, client = shared
    wait_until(lambda: set(client.nthreads()) == set(cluster.workers))
    return client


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


def test_dask_sends_the_graph_to_each_worker_once(graph, cluster, client, tmp_path, monkeypatch):
    client.run(exec, FORGET, {})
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
    cluster.add_worker()
    assert list(byway.rank(graph, executor=client)) == list(byway.rank(graph))
    assert sorted(sent) == sorted(client.nthreads())


def test_a_dask_worker_that_loses_the_graph_midway_gets_it_again(graph, client):
    def forget(stage, done, total):
        if done < 100:
            client.run(exec, FORGET, {})

    assert list(byway.rank(graph, executor=client, progress=forget)) == list(byway.rank(graph))


def test_dask_survives_a_worker_killed_midway(graph, cluster, client, tmp_path):
    victims = {"forward runs": cluster.workers[1] if len(cluster.workers) > 1 else cluster.add_worker()}

    def kill_one(stage, done, total):
        if done > total // 4 and victims.get(stage):
            cluster.kill(victims.pop(stage))

    check_same_as_local(graph, tmp_path, client, kill_one)
    assert not victims


def test_the_commands_take_a_scheduler(client, cli, write, tmp_path):
    network, remote = write("a b 1\nb c 2\na c 5\nc d 1\n"), ("--scheduler", client.scheduler.address)
    assert cli("rank", network, *remote) == cli("rank", network)
    cli("build", network, "--sources", write("a\n", "sources"), "-o", tmp_path / "index", *remote)
    assert byway.load(Path(tmp_path, "index")).distance("a", "d", without_node="b") == 6


def test_traffic_shares_out_its_pairs(client, cli, write, monkeypatch):
    asked = "traffic", write("a b 1\nb c 2\na c 5\nc d 1\nd a 2\nb d 4\n"), "--undirected", "--demand", "uniform"
    remote, sent, submit = ("--scheduler", client.scheduler.address), [], type(client).submit
    monkeypatch.setattr(type(client), "submit", lambda *given, **named: sent.append(1) or submit(*given, **named))
    assert cli(*asked, "--of", "pairs", *remote) == cli(*asked, "--of", "pairs")
    assert sent
    assert "give --of pairs" in cli(*asked, *remote, fails=True)


def test_no_scheduler_there(cli, write, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:  # bound but not listening, so the connection is refused
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert "no Dask scheduler answers" in cli("rank", write("a b 1\n"), "--scheduler", address, fails=True)


def test_a_worker_without_our_byway_is_named_and_survives(graph, cluster, client):
    strangers = []

    def join(stage, done, total):
        if not strangers:
            strangers.append(cluster.add_worker(has_byway=False))

    try:
        with pytest.raises(byway.BywayError, match=r"Dask worker .* cannot import byway .*install byway"):
            byway.rank(graph, executor=client, progress=join)
        with pytest.raises(byway.BywayError, match=f"worker at {strangers[0]} cannot import byway"):
            byway.rank(graph, executor=client)
        older = "import sys, types; sys.modules['byway'] = types.SimpleNamespace(__version__='0.0.9')"
        client.run(exec, older, {}, workers=strangers)
        with pytest.raises(byway.BywayError, match=f"worker at {strangers[0]} has byway 0.0.9; install byway"):
            byway.build(graph, method="runs", executor=client)
        gate = executors._by_value()[1]  # a task can reach a new worker before its version has been asked
        with pytest.raises(ImportError, match=r"has byway 0\.0\.9"):
            client.submit(gate, byway.__version__, "", None, b"", workers=strangers).result()
        assert strangers[0] in client.nthreads()
    finally:
        cluster.kill(strangers[0])


def test_a_pool_with_another_version_is_caught_before_it_opens_a_task(graph):
    older = "import byway; byway.__version__ = '0.0.9'; import sys; sys.modules['byway._analysis'] = None"
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), exec, (older, {})) as pool:  # noqa: SIM117
        with pytest.raises(byway.BywayError, match=r"a worker has byway 0\.0\.9"):
            byway.rank(graph, executor=pool)


def test_workers_that_join_later_get_work(cluster, client, tmp_path):
    from distributed import Worker

    async def start():
        where = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": str(tmp_path)}
        return await Worker(cluster.address, nthreads=24, **where)

    def join(stage, done, total):
        if not joined:
            joined.append(client.sync(start))
            time.sleep(executors._PATIENCE)

    joined, network = [], byway.Graph.from_edges(range(3000), range(1, 3001))._data.network
    try:
        counts = list(Workers(1, join, client).share(network, "gathering", gatherer, range(1500), summed=True))
    finally:
        client.sync(joined[0].close)
    assert max(counts) >= CROWD


@pytest.mark.parametrize("midway", [False, True])
def test_a_closed_client_is_explained(graph, cluster, midway):
    from distributed import Client

    with Client(cluster.address, set_as_default=False) as client:
        if not midway:
            client.close()
        with pytest.raises(byway.BywayError, match=r"takes no work|workers were lost"):
            byway.rank(graph, executor=client, progress=lambda *_: client.close())


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_a_pool_that_is_shut_down_is_explained(graph, kind):
    pool = kind(1)
    pool.shutdown()
    with pytest.raises(byway.BywayError, match=r"takes no work .*shut down"):
        byway.rank(graph, executor=pool)


@pytest.mark.unchecked
def test_a_scheduler_that_dies_is_explained(cli, write, tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    with closing(Cluster(tmp_path)) as empty:
        monkeypatch.setattr(executors, "_CONNECT_SECONDS", 2)
        monkeypatch.setattr(executors, "notify", lambda no_workers_yet: empty.kill(empty.address))
        printed = cli("rank", write("a b 1\n"), "--scheduler", empty.address, fails=True)
    assert "lost" in printed.splitlines()[-1]
