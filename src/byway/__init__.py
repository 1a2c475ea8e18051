"""Exact distances in a network after a node or link fails.

The names in `__all__` are the whole public surface. They load on first use, so `import byway` is quick.
"""

import importlib
from typing import TYPE_CHECKING

from byway._core.errors import BywayError, BywayWarning

if TYPE_CHECKING:
    from byway._analysis.detours import detours
    from byway._analysis.impact.impact import impact
    from byway._analysis.impact.result import Impact
    from byway._analysis.ranking.rank import rank
    from byway._analysis.traffic.traffic import traffic
    from byway._analysis.vickrey import vickrey
    from byway._api.build import build
    from byway._api.graph import Graph, Link
    from byway._api.oracle import Oracle, load
    from byway._api.read import read
    from byway._api.results import Bottleneck, Profile
    from byway._api.route import Route
    from byway._api.table import Table
    from byway._web.report import report

__version__ = "0.4.0"
__all__ = [
    "Bottleneck",
    "BywayError",
    "BywayWarning",
    "Graph",
    "Impact",
    "Link",
    "Oracle",
    "Profile",
    "Route",
    "Table",
    "build",
    "detours",
    "impact",
    "load",
    "rank",
    "read",
    "report",
    "traffic",
    "vickrey",
]

_HOMES = {
    "_analysis.detours": ["detours"],
    "_analysis.impact.impact": ["impact"],
    "_analysis.impact.result": ["Impact"],
    "_analysis.ranking.rank": ["rank"],
    "_analysis.traffic.traffic": ["traffic"],
    "_analysis.vickrey": ["vickrey"],
    "_api.read": ["read"],
    "_api.graph": ["Graph", "Link"],
    "_api.build": ["build"],
    "_api.oracle": ["Oracle", "load"],
    "_api.results": ["Bottleneck", "Profile"],
    "_api.route": ["Route"],
    "_api.table": ["Table"],
    "_web.report": ["report"],
}

if not TYPE_CHECKING:  # type checkers would take any misspelt name for one that __getattr__ supplies

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"byway.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'byway' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
