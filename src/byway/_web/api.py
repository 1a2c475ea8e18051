"""The JSON API and the live page, as a Starlette application. docs/web.md describes the routes."""

from collections.abc import Awaitable, Callable, Collection, Mapping
from functools import partial
from typing import Any

import numpy as np
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from byway._analysis.impact.impact import impact_of
from byway._analysis.queries import Queries
from byway._analysis.traffic.tables import chosen_table
from byway._core.errors import BywayError, InputError, check_whole, show, show_all
from byway._core.options import answering_request
from byway._core.work.workers import Workers
from byway._io.writing.tables import to_json
from byway._routing.ecmp.model import both_ways
from byway._scenario.batch import Batch
from byway._scenario.scenario import Asked
from byway._web.background import Background
from byway._web.packing import to_page_json
from byway._web.parameters import CLOSING, ENDS, Scenarios, batch_row, ends_of, of_address, of_json, parse_json
from byway._web.study import Study
from byway._web.topics.closures import ClosureContent

MAX_BODY_BYTES = 4_000_000
MAX_BATCH = 10_000
MAX_BATCH_WITHOUT_INDEX = 200
_ROWS = 1000
_Handler = Callable[[Request], Awaitable[Response]]


class Api:
    """`states` give the progress of the work in the background. `hosts` are the allowed Host headers; None is any."""

    def __init__(
        self,
        study: Study,
        questions: Queries,
        workers: Workers,
        page: str,
        states: Mapping[str, Background],
        hosts: Collection[str] | None,
    ) -> None:
        self._study, self._questions, self._workers = study, questions, workers
        self._page, self._states, self._hosts = page.encode(), states, hosts
        self._read, self._closure_content = Scenarios(study), ClosureContent(study, workers)

    def application(self) -> Starlette:
        asked: dict[str, tuple[Callable[[Asked], Response], tuple[str, ...]]] = {
            "distance": (partial(self._trip, route=False), (*ENDS, *CLOSING)),
            "route": (self._trip, (*ENDS, *CLOSING)),
            "profile": (self._profile, ENDS),
            "impact": (self._impact, (*CLOSING, "top")),
            "traffic": (self._traffic, (*CLOSING, "top")),
            "scenario": (self._scenario, tuple(name for name in CLOSING if name != "changes")),
        }
        routes: list[tuple[str, _Handler, list[str]]] = [
            ("/", self._show_page, ["GET"]),
            ("/api/batch", self._answer_batch, ["POST"]),
            *((f"/api/{name}", partial(_show_state, state), ["GET"]) for name, state in self._states.items()),
            *((f"/api/{name}", partial(self._answer, name, *how), ["GET", "POST"]) for name, how in asked.items()),
        ]
        guarded = [Route(path, self._guarded(handler), methods=methods) for path, handler, methods in routes]
        return Starlette(routes=guarded, exception_handlers={HTTPException: _explain})

    def _guarded(self, handler: _Handler) -> _Handler:
        async def guarded(request: Request) -> Response:
            # Another site can point its own name at this machine; it cannot make the browser send ours.
            host = request.headers.get("host", "").lower()
            name = host if host.endswith("]") or ":" not in host else host.rpartition(":")[0]
            if self._hosts is not None and name not in self._hosts:
                raise HTTPException(400, f"host {show(host)} is not this server; use {show_all(self._hosts)}.")
            answering_request.set(True)
            try:
                return await handler(request)
            except BywayError as error:
                raise HTTPException(404 if isinstance(error, KeyError) else 400, str(error)) from None
            except ClientDisconnect:
                raise HTTPException(400, "the request ended early.") from None

        return guarded

    async def _show_page(self, request: Request) -> Response:
        return HTMLResponse(self._page, headers={"X-Frame-Options": "DENY"})

    async def _answer(
        self, name: str, answer: Callable[[Asked], Response], known: Collection[str], request: Request
    ) -> Response:
        if request.method == "POST":
            if request.query_params:
                raise InputError("a POST takes its parameters as JSON; move them there from the address.")
            body = await _body(request)
            return await run_in_threadpool(lambda: answer(of_json(parse_json(body), known)))
        given = of_address(request.query_params.multi_items(), known)
        is_lookup = (
            name in ("distance", "route") and self._questions.has_index and not self._study.scenario.has_failures
        )
        failures = [*given.get("without_nodes", ()), *given.get("without_links", ())]
        if is_lookup and len(failures) <= 1 and len(given) <= len(ENDS) + len(failures):
            return answer(given)  # quicker than handing it to a thread
        return await run_in_threadpool(answer, given)

    def _trip(self, given: Asked, route: bool = True) -> Response:
        return _json(self._questions.ask(*ends_of(self._study.data, given), self._read(given), route))

    def _profile(self, given: Asked) -> Response:
        intact = self._read({"reopen": True})
        return _json(self._questions.ask(*ends_of(self._study.data, given), intact, route=True, profile=True))

    def _impact(self, given: Asked) -> Response:
        scenario, top = self._read(given), check_whole("top", given.get("top", _ROWS), 0)
        if not self._closure_content.is_quick:
            raise InputError(
                "this network has too many trips to answer at once; serve it with --facilities, or run `byway impact`."
            )
        impact = impact_of(self._study.trips, scenario, self._workers, min(top, MAX_BATCH))
        totals = ["cut_off", "lengthened", "added_distance", "harmed", "closed", "stranded"]
        totals += ["connected", "shortened", "saved_distance"] * scenario.has_changes
        return _json({name: getattr(impact, name) for name in totals} | {"rows": list(impact)})

    def _traffic(self, given: Asked) -> Response:
        if self._study.traffic is None:
            raise InputError("loads need a demand and capacities; start the server with --demand and --capacity.")
        two_way = both_ways(self._study.data, given.get("two_way", self._study.two_way))
        scenario = self._read({**given, "two_way": two_way})
        table = chosen_table(
            self._study.traffic.on(scenario.changed.apply(), two_way), "links", scenario.nodes, scenario.links
        )
        return _json({"rows": list(table[: check_whole("top", given.get("top", len(table)), 0)])})

    def _scenario(self, given: Asked) -> Response:
        return _response(to_page_json(self._closure_content(self._read(given), at_once=True)))

    async def _answer_batch(self, request: Request) -> Response:
        return await run_in_threadpool(self._batch, await _body(request))

    def _batch(self, body: bytes) -> Response:
        given, most = parse_json(body), MAX_BATCH if self._questions.has_index else MAX_BATCH_WITHOUT_INDEX
        queries = given.get("queries") if isinstance(given, dict) else None
        if not isinstance(queries, list):
            raise InputError(
                'send JSON of the form {"queries": [{"source": ..., "target": ..., "without_node": ...}]}.'
            )
        shared = {name: value for name, value in given.items() if name != "queries"}
        asked = of_json(shared, CLOSING)
        scenario = self._read(asked)
        most = most if scenario.after is scenario.before else MAX_BATCH_WITHOUT_INDEX
        if len(queries) > most:
            raise HTTPException(413, f"the batch has {len(queries):,} queries; send at most {most:,} at a time.")
        rows = [batch_row(scenario.changed.naming, number, query) for number, query in enumerate(queries)]
        sources, targets, nodes, links = np.array([(*row[:3], row[3][0]) for row in rows], np.int64).reshape(-1, 4).T
        batch = Batch(sources, targets, nodes, links, {at: row[3] for at, row in enumerate(rows) if len(row[3]) > 1})
        table = self._questions.ask_batch(batch, scenario, asked.get("two_way", self._study.two_way), Workers(1))
        return _json({"distance": table["distance"], "intact": table["intact"]})


async def _show_state(work: Background, request: Request) -> Response:
    return _response(work.state(request.query_params.get("seen", "")))


async def _body(request: Request) -> bytes:
    body = bytearray()
    async for piece in request.stream():
        body += piece
        if len(body) > MAX_BODY_BYTES:
            raise HTTPException(413, f"the request is over {MAX_BODY_BYTES:,} bytes; send less at a time.")
    return bytes(body)


def _json(content: Any) -> Response:
    return _response(to_json(content))


def _response(text: str, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    headers = {**(headers or {}), "X-Content-Type-Options": "nosniff"}
    return Response(text.encode(errors="backslashreplace"), status, headers, "application/json")


async def _explain(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    return _response(to_json({"error": error.detail}), error.status_code, error.headers)
