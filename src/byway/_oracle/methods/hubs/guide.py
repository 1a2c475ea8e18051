"""What the hub index tells a search: routes, and bounds under several failures."""

import cython
from cython.cimports.byway._core.native.core import INF, REVERSE, i64, status
from cython.cimports.byway._core.native.memory import append, vector
from cython.cimports.byway._graph.fold import NONE
from cython.cimports.byway._oracle.methods.engine import CLEAR, NODES, NOTHING, Failing, Guide, may_enter
from cython.cimports.byway._oracle.methods.hubs.guide import Trace
from cython.cimports.byway._oracle.methods.hubs.query import HubEngine, Read
from cython.cimports.byway._oracle.methods.hubs.reduction import Query

MOST_FAILURES = cython.declare(i64, 64)  # beyond it, testing each costs more than it saves


@cython.final
@cython.cclass
class HubGuide(Guide):
    """A node's bound is its largest distance under any one failure on its intact route. With none, it is CLEAR."""

    def __init__(self, engine: HubEngine) -> None:
        Guide.__init__(self, engine.data.network)
        self._engine, self._failures, self._queue = engine, self.new_vectors(1), self.new_vectors(1)
        self._traces = cython.cast(cython.pointer[Trace], self.take(self.network.node_count, cython.sizeof(Trace)))

    def start(self, source: i64) -> status:
        Guide.start(self, source)
        self._failures.size = 0

    def fail(self, kind: Failing, failure: i64) -> status:
        Guide.fail(self, kind, failure)
        append(self._failures, kind)
        append(self._failures, failure)

    def intact(self, node: i64) -> i64:
        return self._engine.distance(self.source, node, NODES, NOTHING)

    def hint(self, node: i64) -> i64:
        return 0

    def bound(self, node: i64) -> i64:
        """The failure that gave the last bound comes first, and is often enough."""
        failures, count = self._failures.at, self._failures.size
        intact, query = cython.declare(Query), cython.declare(Query)
        first: i64 = CLEAR
        if count:
            query.examined = 0
            if self._engine.reduction.reduce(cython.address(query), self.source, node, failures[0], failures[1]):
                self._engine.solve(cython.address(query))
            first = query.best
            if first > self.enough or (first == self.enough and query.examined and first > query.intact):
                return first
        intact.choice.depth = NONE  # the route stays outside the core
        if self._engine.reduction.reduce(cython.address(intact), self.source, node, NODES, NOTHING):
            outside = intact.best
            self._engine.solve(cython.address(intact))
            if intact.best == outside:
                intact.choice.depth = NONE
        if intact.best == INF or (count > 2 * MOST_FAILURES and node != self.source):
            return max(intact.best, first)
        bound: i64 = first if first > intact.best else CLEAR
        for index in range(0 if bound == CLEAR else 2, count, 2):
            kind, failure = failures[index], failures[index + 1]
            in_core = self._engine.reduction.reduce(cython.address(query), self.source, node, kind, failure)
            if not self._spoils(cython.address(intact), cython.address(query), in_core):
                continue
            if in_core:
                self._engine.solve(cython.address(query))
            if query.best > bound:
                bound, failures[index], failures[index + 1] = query.best, failures[0], failures[1]
                failures[0], failures[1] = kind, failure
        return bound

    def _spoils(self, intact: cython.pointer[Query], query: cython.pointer[Query], in_core: cython.bint) -> cython.bint:
        """False only if the failure is off the intact route, whichever of its ways into the core that takes."""
        if intact.choice.depth == NONE:
            return query.best != intact.best
        for side in range(2):
            if not in_core or query.ways[side].node[1] != intact.ways[side].node[1]:
                return True
        reads = cython.declare(Read[4])
        probe = intact[0]
        probe.failed[0], probe.failed[1], probe.node_fails = query.failed[0], query.failed[1], query.node_fails
        if not self._engine.fails_in_region(cython.address(probe)):
            return False
        if probe.node_fails and probe.failed[0] == probe.hub:
            return True
        return self._engine.list_reads(cython.address(probe), reads) > 0

    def _trace_of(self, node: i64) -> cython.pointer[Trace]:
        trace = self._traces + node
        if trace.stamp != self.stamp:
            trace[0] = Trace(self.stamp, self.intact(node), NOTHING, NOTHING)
        return trace

    def trace(self, node: i64, arcs: vector) -> status:
        """The tables hold no hops, so a breadth-first search goes back along the arcs of all shortest routes."""
        entering, source = self.network.arcs[REVERSE], self._trace_of(self.source)
        self._trace_of(node).onward = node
        self._queue.size = 0
        append(self._queue, node)
        done: i64 = 0
        while source.onward == NOTHING:
            if done == self._queue.size:
                with cython.gil:
                    raise LookupError("the labels hold no route")
            head = self._queue.at[done]
            done += 1
            for arc in range(entering.first[head], entering.first[head + 1]):
                tail = entering.head[arc]
                if not may_enter(self, tail, entering.link[arc]):
                    continue
                trace = self._trace_of(tail)
                if trace.onward == NOTHING and trace.intact + entering.weight[arc] == self._traces[head].intact:
                    trace.onward, trace.arc = head, arc
                    append(self._queue, tail)
        self._queue.size, step = 0, self.source
        while step != node:
            append(self._queue, self._traces[step].arc)
            step = self._traces[step].onward
        for index in range(self._queue.size - 1, -1, -1):
            append(arcs, self._queue.at[index])
