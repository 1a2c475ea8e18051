"""The examples in the README, the docs and the docstrings are true."""

import doctest
import re
import runpy
import shlex
from pathlib import Path

import pytest

import byway
from byway._cli.main import COMMANDS, make_parsers

from support import real

PAGES = [real.ROOT / "README.md", real.ROOT / "CHANGELOG.md", *sorted((real.ROOT / "docs").glob("*.md"))]


def blocks(kind):
    found = ((page, re.findall(rf"```{kind}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)) for page in PAGES)
    return [
        pytest.param(block, id=f"{page.stem}-{number}") for page, texts in found for number, block in enumerate(texts)
    ]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    pytest.importorskip("topohub")
    monkeypatch.chdir(tmp_path)
    Path("examples").symlink_to(real.ROOT / "examples")


def link_real_files(block):
    for name in set(re.findall(r"Geant2012[\w.]*\w", block)):
        Path(name).symlink_to(real.path(f"repetita/{name}"))
    for name in set(re.findall(r"quelimane-[\w-]+\.(?:gpkg|tif)", block)):
        pytest.importorskip("rasterio" if name.endswith(".tif") else "pyogrio")
        Path(name).symlink_to(real.path(f"flood/{name}"))


def check_examples(text):
    examples = doctest.DocTestParser().get_doctest(
        text, {name: getattr(byway, name) for name in byway.__all__}, "example", None, 0
    )
    assert examples.examples
    assert not doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples).failed


@pytest.mark.parametrize("block", blocks("console"))
def test_commands_print_what_is_shown(block, cli, write):
    """`$ cat NAME` shows a file, and so makes it. A line of "..." stands for the rest of the output."""
    link_real_files(block)
    for session in ("\n" + block).split("\n$ ")[1:]:
        command, *shown = session.rstrip("\n").split("\n")
        program, *words = shlex.split(command)
        if program == "cat":
            write("\n".join(shown) + "\n", words[0])
            continue
        printed = cli(*(real.path(f"tntp/{word}") if word.endswith(".tntp") else word for word in words)).splitlines()
        if shown[-1:] == ["..."]:
            shown, printed = shown[:-1], printed[: len(shown) - 1]
        assert printed == shown


@pytest.mark.parametrize("block", blocks("pycon"))
def test_python_examples(block):
    link_real_files(block)
    check_examples(block)


def test_docstrings():
    owners = [byway, byway.Graph, byway.Oracle]
    texts = {getattr(owner, name).__doc__ or "" for owner in owners for name in dir(owner) if not name.startswith("_")}
    examples = [text for text in texts if ">>>" in text]
    assert len(examples) >= 10
    for text in examples:
        check_examples(text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_and_modules_exist(page):
    text = page.read_text(encoding="utf-8")
    assert not [link for link in re.findall(r"\]\((?!http|#)([^)#]+)", text) if not (page.parent / link).exists()]
    for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)", text):
        headings = re.findall(r"^#+ (.*)", (page.parent / link if link else page).read_text("utf-8"), re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings], link
    assert not [
        name for name in re.findall(r"`(_\w+/[\w/.]*)`", text) if not (real.ROOT / "src" / "byway" / name).exists()
    ]


def test_every_flag_is_documented():
    manual = (real.ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    parsers = make_parsers()[1]
    assert len(parsers) == len(COMMANDS)
    flags = {flag for parser in parsers.values() for flag in re.findall(r"--[a-z-]+", parser.format_usage())}
    assert not {flag for flag in flags if flag not in manual}


def test_the_reference_is_current_and_explains_every_argument():
    script = runpy.run_path(str(real.ROOT / "scripts" / "reference"))
    assert (real.ROOT / "docs" / "reference.md").read_text(encoding="utf-8") == script["page"]()
    plain = {"graph", "source", "target", "path"}
    assert not [
        (name, own.name)
        for name, thing in script["entries"]()
        for own in script["parameters"](thing)
        if own.name not in plain and f"`{own.name}`" not in script["text_of"](thing)
    ]
