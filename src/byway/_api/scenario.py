"""Several failures at once."""

from collections.abc import Hashable

from byway._errors import counted
from byway._search.router import Route, Router


class Scenario:
    """A network with some nodes and links failed; see `Oracle.without`."""

    def __init__(self, _router: Router, _nodes: list[int], _links: list[int], /) -> None:
        self._router, self._nodes, self._links = _router, _nodes, _links

    def distance(self, source: Hashable, target: Hashable) -> float:
        """`inf` when cut off."""
        return self._router.distance(*self._ends(source, target), self._nodes, self._links)

    def route(self, source: Hashable, target: Hashable) -> Route | None:
        """None when cut off."""
        return self._router.route(*self._ends(source, target), self._nodes, self._links)

    def _ends(self, source: Hashable, target: Hashable) -> tuple[int, int]:
        return self._router.data.labels.number(source), self._router.data.labels.number(target)

    def __repr__(self) -> str:
        return f"<byway.Scenario: without {counted(len(self._nodes), 'node')} and {counted(len(self._links), 'link')}>"
