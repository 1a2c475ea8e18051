"""What every method answers: a distance, a batch of them, and, to guide a search, an intact route and a lower bound.

Nodes and links are numbers here, and lengths are exact integers. Callers check the numbers' range.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import INF, i64, longs, status
from cython.cimports.byway._core.native.memory import Workspace, flags_of, longs_of, vector
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.methods.engine import CLEAR, LINKS, NODES, Failing, serves, to_float
from cython.cimports.libc.string import memcpy

from byway._core.arrays import Flags, Floats, Longs
from byway._graph.weights import Scale


@cython.cclass
class Guide(Workspace):
    """What one search at a time knows of its source and its failures. This one has no tables, and knows no more."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.failed[NODES], self.failed[LINKS] = self.new_longs(network.node_count), self.new_longs(network.link_count)

    def start(self, source: i64) -> status:
        """Forgets the last search's failures."""
        self.source = source
        self.stamp += 1

    def fail(self, kind: Failing, failure: i64) -> status:
        self.failed[kind][failure] = self.stamp

    def intact(self, node: i64) -> i64:
        """The intact distance from the source. Without tables, a lower bound that is exact where `bound` is CLEAR."""
        return 0

    def hint(self, node: i64) -> i64:
        """A lower bound that costs much less than `bound`."""
        return self.intact(node)

    def bound(self, node: i64) -> i64:
        """A lower bound on the distance from the source under all the failures, or CLEAR."""
        return CLEAR if node == self.source else 0

    def trace(self, node: i64, arcs: vector) -> status:
        """Appends the route to a CLEAR node, from its end backwards, as arcs of the reverse side.

        With no failure, it has the fewest links of all shortest routes. Raises LookupError on damaged tables.
        """
        return 0


@cython.cclass
class Engine:
    """Reads one method's tables. It never changes, so any number of threads may use it.

    `served` tells which nodes a query may start from.
    """

    def __init__(self, network: Network | None, served: Flags) -> None:
        self.network, self.served = network, served
        self._served = flags_of(served)

    def distance(self, source: i64, target: i64, kind: Failing, failure: i64) -> i64:
        with cython.gil:
            raise NotImplementedError

    def distances(
        self, sources: longs, targets: longs, kind: Failing, failures: longs, out: longs, count: i64
    ) -> status:
        with cython.gil:
            raise NotImplementedError

    def guide(self) -> Guide:
        raise NotImplementedError

    def look_up(self, source: i64, target: i64, failure: i64, is_link: bool) -> int | None:
        """`distance` for Python, with None for "cut off"."""
        length = self.distance(source, target, LINKS if is_link else NODES, failure)
        return length if length < INF else None

    def look_up_all(
        self, sources: Longs, targets: Longs, failures: Longs, of_links: bool, scale: Scale
    ) -> Floats | None:
        """`distances` for contiguous arrays, with -1 for no failure. None if a source is not served."""
        answers = np.empty(len(sources))
        starts, stops = longs_of(sources), longs_of(targets)
        failed, exact = longs_of(failures), longs_of(answers)
        kind: Failing = LINKS if of_links else NODES
        count: i64 = len(sources)
        divisor: cython.double = scale.divisor
        factor: cython.double = scale.factor
        served: i64 = 0
        with cython.nogil:
            while served < count and serves(self, starts[served]):
                served += 1
            if served == count:
                self.distances(starts, stops, kind, failed, exact, count)
                for index in range(count):
                    length = to_float(exact[index], divisor, factor)
                    memcpy(exact + index, cython.address(length), 8)
        return answers if served == count else None
