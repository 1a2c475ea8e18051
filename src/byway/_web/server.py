"""Running the live page."""

import ipaddress
import socket
from contextlib import ExitStack, closing, suppress
from functools import partial

from byway._analysis.queries import Queries
from byway._api.build import build
from byway._api.graph import Graph, data_of
from byway._api.oracle import Oracle
from byway._core.errors import InputError, TooLargeError, check_whole, file_errors, notify, require, show
from byway._core.work.workers import Workers
from byway._oracle.index.estimate import Estimator
from byway._oracle.methods.recipe import Recipe
from byway._oracle.trees.sizes import PartSizes
from byway._scenario.scenario import Asked
from byway._web.background import Background, Work
from byway._web.content import page_content
from byway._web.html import page
from byway._web.study import read_study
from byway._web.topics.failures import improving_rankings
from byway._web.topics.load import load_content

_FULLY_INDEXED = 1500  # nodes
_WORTH_AN_ESTIMATE = 100_000  # nodes; beyond that, the estimate alone would delay the start
_SECONDS_TO_INDEX = 5


def serve(network: Graph | Oracle, asked: Asked, host: str, port: int, workers: Workers) -> None:
    uvicorn = require("uvicorn", "serve", "byway serve")
    require("starlette", "serve", "byway serve")
    from byway._web.api import Api

    study, threads = (
        read_study(network.graph if isinstance(network, Oracle) else network, asked, workers),
        workers.threads,
    )
    network = network if asked.get("changes") is None else Graph(study.data)
    with _listen(host, check_whole("--port", port, 0, 65535)) as listener, ExitStack() as running:
        address, port = listener.getsockname()[:2]
        name = f"[{address}]" if ":" in address else address
        is_local = ipaddress.ip_address(address).is_loopback
        if not is_local:
            notify(f"anyone who can reach {name} can read this network; the server asks for no password.")
        questions = Queries(indexed_if_quick(network, threads) if isinstance(network, Graph) else network)
        text = page(page_content(study), live=True)
        topics: dict[str, Work] = {"ranking": partial(improving_rankings, study)}
        if (traffic := study.traffic) is not None:
            topics["load"] = lambda workers: [load_content(traffic, study.groups, workers)]
        spare = max(threads - 1, 1)
        states = {topic: running.enter_context(closing(Background(work, spare))) for topic, work in topics.items()}
        hosts = list(dict.fromkeys([name, host.lower(), "localhost", "127.0.0.1", "[::1]"])) if is_local else None
        api = Api(study, questions, Workers(threads), text, states, hosts)
        config = uvicorn.Config(api.application(), log_level="warning", lifespan="off", timeout_graceful_shutdown=2)
        with suppress(KeyboardInterrupt):
            print(f"Serving at http://{name}:{port}/ (Ctrl-C stops)", flush=True)
            uvicorn.Server(config).run([listener])


def indexed_if_quick(graph: Graph, threads: int) -> Graph | Oracle:
    """The paper's oracle for a small graph, hubs where a few seconds will do, and otherwise the graph itself."""
    with suppress(TooLargeError):
        if graph.node_count <= _FULLY_INDEXED:
            return build(graph, threads=threads)
        if graph.node_count <= _WORTH_AN_ESTIMATE:
            estimator = Estimator(data_of(graph).routed, Recipe("hubs", "sweep", PartSizes.for_graph(graph.node_count)))
            if estimator.seconds("hubs", estimator.cost("hubs", "sweep", threads), threads) <= _SECONDS_TO_INDEX:
                return build(graph, method="hubs", threads=threads)
    return graph


def _listen(host: str, port: int) -> socket.socket:
    with file_errors(f"{host}, port {port}", "listen on", "choose another --port or --host"):
        try:
            family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        except UnicodeError:
            raise InputError(f"{show(host)} is not a host name; correct --host.") from None
        listener = socket.create_server(address[:2], family=family)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
