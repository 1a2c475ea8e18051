"""A real Dask cluster on loopback, whose processes can be killed, or started without byway."""

import os
import subprocess
import sys
import threading
import time
from pathlib import Path

CROWD = 20
_company, _crowd, _present = threading.Condition(), threading.Event(), []
_SERVE = """
import asyncio, sys
role, address, folder, has_byway = sys.argv[1:]
if has_byway != "True":
    sys.modules["byway"] = None
sys.modules["pandas"] = sys.modules["scipy"] = sys.modules["pyarrow"] = None  # only to start sooner
import distributed

async def serve():
    where = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    if role == "scheduler":
        server = await distributed.Scheduler(port=0, **where)
    else:
        server = await distributed.Worker(address, nthreads=1, local_directory=folder, **where)
    print(server.address, flush=True)
    await server.finished()

asyncio.run(serve())
"""


class Cluster:
    """Its scheduler has no byway, and must need none."""

    def __init__(self, folder):
        self._folder, self._processes, self.address = folder, {}, ""
        self.address = self._start("scheduler", has_byway=False)

    @property
    def workers(self):
        return list(self._processes)[1:]

    def add_worker(self, has_byway=True):
        return self._start("worker", has_byway)

    def kill(self, address):
        with self._processes.pop(address) as process:
            process.kill()

    def close(self):
        for address in reversed(list(self._processes)):
            self.kill(address)

    def _start(self, role, has_byway):
        path = os.pathsep.join(filter(None, [str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH")]))
        process = subprocess.Popen(
            [sys.executable, "-c", _SERVE, role, self.address, self._folder, str(has_byway)],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": path},
            text=True,
        )
        address = process.stdout.readline().strip()
        assert address, f"the {role} did not start"
        self._processes[address] = process
        return address


def wait_until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.02)
    raise AssertionError("it never happened")


def gatherer(network):
    """A worker whose tasks wait for company, where there can be any, and say how many ran at once."""
    from distributed import get_worker

    def gather(items):
        with _company:
            _present.append(items)
            _company.notify_all()
            if get_worker().state.nthreads > 1:
                _company.wait_for(lambda: _crowd.is_set() or len(_present) >= CROWD, timeout=1)
            count = len(_present)
            if count >= CROWD:
                _crowd.set()
            _present.remove(items)
        return count

    return gather
