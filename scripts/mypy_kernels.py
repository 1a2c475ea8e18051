"""Relaxes mypy for the kernels, which it finds as setup.py does: they are the modules that import cython.

Cython's decorators have no types, and C attributes and base classes are declared in .pxd files, which
mypy cannot read and the compiler checks.
"""

import re
from pathlib import Path

from mypy.options import Options
from mypy.plugin import Plugin

SOURCE = Path(__file__).parents[1] / "src"
RELAXED = {
    "disallow_subclassing_any": False,
    "disallow_untyped_decorators": False,
    "disable_error_code": ["attr-defined", "has-type", "union-attr"],
    "enable_error_code": [],
}


class Kernels(Plugin):
    def __init__(self, options: Options) -> None:
        super().__init__(options)
        for path in SOURCE.rglob("*.py"):
            if re.search(r"^(import|from) cython\b", path.read_text(encoding="utf-8"), re.MULTILINE):
                options.per_module_options[".".join(path.relative_to(SOURCE).with_suffix("").parts)] = dict(RELAXED)
        options.build_per_module_cache()


def plugin(version: str) -> type[Plugin]:
    return Kernels
