"""Puts the page together as one file that asks nothing of any other host."""

import base64
import hashlib
import html
import json
import re
from importlib import resources
from typing import Any

_SCRIPTS = ("network.js", "scale.js", "view.js", "map.js", "ranking.js", "chart.js", "whatif.js", "main.js")


def page(network: dict[str, Any], ranking: dict[str, Any] | None) -> str:
    """Without a ranking, this is the live page, which asks its server."""
    folder = resources.files("byway._web") / "page"
    script = "\n".join((folder / name).read_text(encoding="utf-8") for name in _SCRIPTS)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    connect = "'self'" if ranking is None else "'none'"
    parts = {
        "policy": f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src data:; "
        f"connect-src {connect}; base-uri 'none'; form-action 'none'",
        "title": html.escape(network["title"]).encode("ascii", "xmlcharrefreplace").decode(),
        "style": (folder / "page.css").read_text(encoding="utf-8"),
        # With no "<" in it, no label can end the element that holds it.
        "content": json.dumps({"network": network, "ranking": ranking}, separators=(",", ":")).replace("<", "\\u003c"),
        "script": script,
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], (folder / "page.html").read_text(encoding="utf-8"))
