"""Imports point one way and form no circle.

import-linter and its like do not read .pxd files, and take `cython.cimports.byway` for an outside package.
"""

import ast
import collections
import graphlib
import re

import pytest

from support.real import ROOT

SOURCE = ROOT / "src" / "byway"
FLOORS = re.findall(r"^\| `(_\w+)/` \|", (ROOT / "docs/development.md").read_text("utf-8"), re.M)


def imported_by(text, suffix=".py"):
    """Dotted names under byway, from anywhere in a file. Each may end in a module or in one of its members."""
    if suffix == ".pxd":
        found = re.findall(r"^from (\S+) cimport \(?\s*(\w+)|^cimport (\S+)", text, re.M)
        names = [plain or f"{module}.{member}" for module, member, plain in found]
    else:
        names = []
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), "imports are absolute"
                start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                names += [start + alias.name for alias in node.names]
    names = [name.removeprefix("cython.cimports.") for name in names]
    return {name.removeprefix("byway.") for name in names if name.startswith("byway.")}


@pytest.fixture(scope="module")
def imports():
    """A module and its .pxd count as one."""
    files = [path for path in SOURCE.rglob("*") if path.suffix in (".py", ".pxd") and not path.stem.startswith("__")]
    modules = {path: ".".join(path.relative_to(SOURCE).with_suffix("").parts) for path in files}
    graph = {module: set() for module in modules.values()}
    for path, module in modules.items():
        for name in imported_by(path.read_text("utf-8"), path.suffix):
            graph[module] |= {name, name.rpartition(".")[0]} & graph.keys() - {module}
    return graph


def test_every_kind_of_import_is_seen():
    text = "from byway._a import b\ndef f():\n    from cython.cimports.byway._c.d import e\n    import byway._f, numpy"
    assert imported_by(text) == {"_a.b", "_c.d.e", "_f"}
    assert imported_by("from byway._a.b cimport (\n c)\ncimport byway._d\ncimport cython", ".pxd") == {"_a.b.c", "_d"}


def test_the_docs_list_every_floor(imports):
    assert {module.partition(".")[0] for module in imports} == set(FLOORS)


def test_imports_point_down(imports):
    def floor(module):
        return FLOORS.index(module.partition(".")[0])

    assert not [(module, used) for module in imports for used in imports[module] if floor(used) > floor(module)]


def test_imports_form_no_circle(imports):
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)


def test_no_folder_is_crowded(imports):
    folders = collections.Counter(module.rpartition(".")[0] for module in imports)
    assert max(folders.values()) <= 20
