"""Python, the command line and HTTP are held to the one table of options."""

import inspect
import re

import pytest

import byway
from byway._cli.main import make_parsers
from byway._core.options import CHANGES, FAILURES, OF_ANY_FILE, READING, Option, on_command_line

from support.real import ROOT

SCENARIO = {name for option in (*CHANGES, *FAILURES, *OF_ANY_FILE) for name in (option.name, option.keyword)}


def keywords(function):
    return set(list(inspect.signature(function).parameters)[1:])


def flags(command):
    return set(re.findall(r"--([a-z-]+)", make_parsers()[1][command].format_usage()))


def test_read_takes_the_options_for_reading():
    assert keywords(byway.read) == {option.name for option in READING}


def test_changed_takes_those_of_a_scenario():
    assert keywords(byway.Graph.changed) == SCENARIO | {"weights", "factors", "capacities", "new_links"}


@pytest.mark.parametrize("name", ["rank", "impact", "detours", "traffic", "report"])
def test_a_command_and_its_function_take_the_same(name):
    own = {option.name for option in Option if option.flag()[2:] in flags(name)} - keywords(byway.read)
    only_there = {"scheduler", "top"} if name != "impact" else {"scheduler"}
    only_here = {"progress", "executor", "path"}
    assert keywords(getattr(byway, name)) - only_here == SCENARIO | own - only_there


def test_http_takes_those_of_a_scenario():
    pytest.importorskip("shapely")
    from byway._web.parameters import CLOSING

    assert set(CLOSING) - {"reopen"} == {name for name in SCENARIO if name in Option.__members__} - keywords(byway.read)


def test_spellings():
    def spelt():
        return (
            f"{Option.weight} {Option.weight:hops} {Option.sample:1000} {Option.spare_bridges} {Option.directed:False}"
        )

    assert spelt() == 'weight= weight="hops" sample=1000 spare_bridges=True directed=False'
    with on_command_line():
        assert spelt() == "--weight --weight hops --sample 1000 --spare-bridges --undirected"


def test_a_users_text_is_never_taken_for_a_flag():
    with pytest.raises(OSError, match=r"^links --old copy\.csv: cannot read"):
        byway.read("links --old copy.csv")


def test_messages_that_python_can_get_spell_no_flag_themselves():
    source = ROOT / "src" / "byway"
    own = [source / "_cli", *(source / name for name in ("_core/options.py", "_web/api.py", "_web/server.py"))]
    spelt = re.compile(
        "|".join(rf"^ *[^ #\"].*{option.flag()}\b|^ *f?\"[^\"].*{option.flag()}\b" for option in Option), re.M
    )
    files = [path for path in source.rglob("*.py") if not any(map(path.is_relative_to, own))]
    assert len(files) > 300
    lines = [line for path in files for line in spelt.findall(path.read_text("utf-8"))]
    assert not [line for line in lines if not line.endswith("give --further")]  # which names the command line
