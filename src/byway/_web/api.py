"""The JSON API and the live page, as a Starlette application. docs/web.md describes the routes."""

import json
from collections.abc import Awaitable, Callable, Collection
from typing import Any

import numpy as np
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from byway._analysis.questions import Questions
from byway._api.table import to_json
from byway._errors import BywayError, InputError, UnknownError, show, show_all
from byway._graph.data import GraphData
from byway._reading.node_lists import NONE, Batch, typed_link

MAX_BODY_BYTES = 4_000_000
MAX_FAILURES = 200
_FIELDS = ("source", "target", "without_node", "without_link")
_Handler = Callable[[Request], Awaitable[Response]]


class Api:
    """`hosts` are the names that the Host header may have; None allows any."""

    def __init__(
        self, questions: Questions, page: str, ranking: Callable[[], Any], max_batch: int, hosts: Collection[str] | None
    ) -> None:
        self._questions, self._page, self._ranking = questions, page.encode(), ranking
        self._max_batch, self._hosts = max_batch, hosts

    def application(self) -> Starlette:
        handlers: dict[str, _Handler] = {
            "/": self._show_page,
            "/api/ranking": self._show_ranking,
            **dict.fromkeys(["/api/distance", "/api/route", "/api/profile"], self._answer),
        }
        routes = [Route(path, self._guarded(handler)) for path, handler in handlers.items()]
        routes.append(Route("/api/batch", self._guarded(self._answer_batch), methods=["POST"]))
        return Starlette(routes=routes, exception_handlers={HTTPException: _explain})

    def _guarded(self, handler: _Handler) -> _Handler:
        async def guarded(request: Request) -> Response:
            # Another site can point its own name at this machine; it cannot make the browser send ours.
            host = request.headers.get("host", "").lower()
            name = host if host.endswith("]") or ":" not in host else host.rpartition(":")[0]
            if self._hosts is not None and name not in self._hosts:
                raise HTTPException(400, f"host {show(host)} is not this server; use {show_all(self._hosts)}.")
            try:
                return await handler(request)
            except BywayError as error:
                raise HTTPException(404 if isinstance(error, KeyError) else 400, str(error)) from None

        return guarded

    async def _show_page(self, request: Request) -> Response:
        return HTMLResponse(self._page, headers={"X-Frame-Options": "DENY"})

    async def _show_ranking(self, request: Request) -> Response:
        return Response(self._ranking(), media_type="application/json")

    async def _answer(self, request: Request) -> Response:
        given, data, kind = request.query_params, self._questions.data, request.scope["path"].rpartition("/")[2]
        _check_fields(given.keys(), _FIELDS[:2] if kind == "profile" else _FIELDS)
        if len(given.getlist("source")) != 1 or len(given.getlist("target")) != 1:
            raise InputError("give exactly one source and one target.")
        if len(given.multi_items()) > MAX_FAILURES + 2:
            raise InputError(f"give at most {MAX_FAILURES} failures.")
        nodes = [_node(data, node) for node in given.getlist("without_node")]
        links = [typed_link(data, link) for link in given.getlist("without_link")]
        question = (
            _node(data, given["source"]),
            _node(data, given["target"]),
            nodes,
            links,
            kind != "distance",
            kind == "profile",
        )
        if self._questions.has_index and len(nodes) + len(links) <= 1:  # quicker than handing it to a thread
            return _json(self._questions.ask(*question))
        return _json(await run_in_threadpool(self._questions.ask, *question))

    async def _answer_batch(self, request: Request) -> Response:
        body = bytearray()
        async for piece in request.stream():
            body += piece
            if len(body) > MAX_BODY_BYTES:
                raise HTTPException(413, f"the request is over {MAX_BODY_BYTES:,} bytes; send fewer queries at a time.")
        return await run_in_threadpool(self._batch_response, bytes(body))

    def _batch_response(self, body: bytes) -> Response:
        try:
            queries = json.loads(body)["queries"]
        except (ValueError, TypeError, KeyError, RecursionError):
            queries = None
        if not isinstance(queries, list):
            raise InputError(
                'send JSON of the form {"queries": [{"source": ..., "target": ..., "without_node": ...}]}.'
            )
        if len(queries) > self._max_batch:
            raise HTTPException(
                413, f"the batch has {len(queries):,} queries; send at most {self._max_batch:,} at a time."
            )
        rows = [_batch_row(self._questions.data, number, query) for number, query in enumerate(queries)]
        table = self._questions.ask_batch(Batch(*np.array(rows, np.int64).reshape(-1, 4).T))
        return _json({"distance": table["distance"], "intact": table["intact"]})


def _batch_row(data: GraphData, number: int, query: Any) -> tuple[int, int, int, int]:
    try:
        if not isinstance(query, dict):
            raise InputError("give an object with a source and a target.")
        _check_fields(query, _FIELDS)
        source, target, node, link = map(query.get, _FIELDS)
        if source is None or target is None:
            raise InputError("give a source and a target.")
        failed_link = (
            NONE if link is None else typed_link(data, link) if isinstance(link, str) else data.link_number(link)
        )
        return _node(data, source), _node(data, target), NONE if node is None else _node(data, node), failed_link
    except BywayError as error:
        raise (UnknownError if isinstance(error, KeyError) else InputError)(f"query {number}: {error}") from None


def _node(data: GraphData, label: object) -> int:
    return data.labels.number(data.labels.typed(str(label)))


def _check_fields(given: Collection[str], known: Collection[str]) -> None:
    """A misspelt failure must not be answered as if nothing had failed."""
    for name in given:
        if name not in known:
            raise InputError(f"{show(name)} is not a parameter here; use {show_all(known)}.")


def _json(content: Any, status: int = 200) -> Response:
    body = to_json(content).encode(errors="backslashreplace")
    return Response(body, status, {"X-Content-Type-Options": "nosniff"}, "application/json")


async def _explain(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    return _json({"error": error.detail}, error.status_code)
