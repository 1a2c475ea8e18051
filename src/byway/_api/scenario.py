"""Several failures at once."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

from byway._errors import counted
from byway._api.results import Route

if TYPE_CHECKING:
    from byway._api.oracle import Oracle


class Scenario:
    """A network with some nodes and links failed; see `Oracle.without`."""

    def __init__(self, _oracle: "Oracle", _nodes: list[int], _links: list[int], /) -> None:
        self._oracle, self._nodes, self._links = _oracle, _nodes, _links

    def distance(self, source: Hashable, target: Hashable) -> float:
        """`inf` when cut off."""
        return self._oracle._router.distance(*self._oracle._ends(source, target), self._nodes, self._links)

    def route(self, source: Hashable, target: Hashable) -> Route | None:
        """None when cut off."""
        return self._oracle._router.route(*self._oracle._ends(source, target), self._nodes, self._links)

    def __repr__(self) -> str:
        return f"<byway.Scenario: without {counted(len(self._nodes), 'node')} and {counted(len(self._links), 'link')}>"
