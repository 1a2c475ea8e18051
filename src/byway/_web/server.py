"""Running the live page."""

import ipaddress
import json
import socket
import threading
from concurrent.futures import CancelledError
from contextlib import suppress

from byway._analysis.questions import Questions
from byway._api.build import build
from byway._api.graph import Graph
from byway._api.oracle import Oracle
from byway._errors import BywayError, InputError, check_whole, file_errors, notify, require, show
from byway._graph.data import GraphData
from byway._reading.demand import Demand
from byway._web.content import network_content, ranking_content
from byway._web.html import page
from byway._work.threads import thread_count
from byway._work.workers import Workers

MAX_BATCH = 10_000
MAX_BATCH_WITHOUT_INDEX = 200
_INDEXED_AT_START = 1500
_RANKED_WITHOUT_DEMAND = 20_000


class BackgroundRanking:
    """Ranks while the page is already in use. Calling it gives the state of that work, as JSON."""

    def __init__(self, data: GraphData, demand: Demand | None) -> None:
        self._data, self._demand = data, demand
        self._state, self._stopped = json.dumps({"progress": 0}), False
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def __call__(self) -> str:
        return self._state

    def stop(self) -> None:
        self._stopped = True
        self._thread.join()

    def _run(self) -> None:
        try:
            if self._demand is None and self._data.node_count > _RANKED_WITHOUT_DEMAND:
                raise InputError("This network is too large to rank over all pairs here; serve it with --demand.")
            with suppress(CancelledError):
                workers = Workers(max(thread_count(None) - 1, 1), self._report)
                ranking = ranking_content(self._data, self._demand, workers)
                self._state = json.dumps({"ranking": ranking})
        except (BywayError, MemoryError) as error:
            self._state = json.dumps({"error": str(error) or "There is not enough memory to rank this network."})

    def _report(self, stage: str, done: int, total: int) -> None:
        if self._stopped:
            raise CancelledError
        self._state = json.dumps({"progress": done / total})


def serve(network: Graph | Oracle, demand: Demand | None, host: str, port: int) -> None:
    uvicorn = require("uvicorn", "serve", "byway serve")
    require("starlette", "serve", "byway serve")
    from byway._web.api import Api

    with _listen(host, check_whole("--port", port, 0, 65535)) as listener:
        address, port = listener.getsockname()[:2]
        name = f"[{address}]" if ":" in address else address
        is_local = ipaddress.ip_address(address).is_loopback
        if not is_local:
            notify(f"anyone who can reach {name} can read this network; the server asks for no password.")
        if isinstance(network, Graph) and network.node_count <= _INDEXED_AT_START:
            network = build(network)
        questions = Questions(network)
        if not questions.has_index:
            notify(
                "answers come from searches; for quicker ones and larger batches, serve an index from `byway build`."
            )
        text = page(network_content(questions.data), None)
        ranking = BackgroundRanking(questions.data, demand)
        try:
            hosts = list(dict.fromkeys([name, host.lower(), "localhost", "127.0.0.1", "[::1]"])) if is_local else None
            api = Api(questions, text, ranking, MAX_BATCH if questions.has_index else MAX_BATCH_WITHOUT_INDEX, hosts)
            config = uvicorn.Config(api.application(), log_level="warning", lifespan="off", timeout_graceful_shutdown=2)
            with suppress(KeyboardInterrupt):
                print(f"Serving at http://{name}:{port}/ (Ctrl-C stops)", flush=True)
                uvicorn.Server(config).run([listener])
        finally:
            ranking.stop()


def _listen(host: str, port: int) -> socket.socket:
    with file_errors(f"{host}, port {port}", "listen on", "choose another --port or --host"):
        try:
            family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        except UnicodeError:
            raise InputError(f"{show(host)} is not a host name; correct --host.") from None
        listener = socket.create_server(address[:2], family=family)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
