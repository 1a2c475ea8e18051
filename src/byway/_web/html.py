"""Puts the page together as one file that asks nothing of any other host."""

import base64
import hashlib
import html
import re
from importlib import resources
from typing import Any

from byway._web.packing import to_page_json

_SCRIPTS = (
    *("network", "names", "words", "geometry"),
    *("view", "raster", "picture", "labels", "map", "legend", "table"),
    *("failures", "closures", "load", "chart", "sketch", "fields", "whatif", "main"),
)


def page(content: dict[str, Any], live: bool) -> str:
    """The live page asks its server for what the content lacks."""
    folder = resources.files("byway._web") / "page"
    script = "\n".join((folder / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    connect = "'self'" if live else "'none'"
    parts = {
        "policy": f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src data:; "
        f"connect-src {connect}; base-uri 'none'; form-action 'none'",
        "title": html.escape(content["network"]["title"]).encode("ascii", "xmlcharrefreplace").decode(),
        "style": (folder / "page.css").read_text(encoding="utf-8"),
        "content": to_page_json(content | {"live": live}),
        "script": script,
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], (folder / "page.html").read_text(encoding="utf-8"))
