import pytest

from byway._cli.main import main
from byway._core.storage.columns import take_audit


@pytest.fixture(autouse=True)
def reads_stay_inside_their_tables():
    """Counts only in a checked build; see scripts/checked."""
    take_audit()
    yield
    assert take_audit()[1] == 0


@pytest.fixture
def write(tmp_path):
    def write(content, name="links.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def cli(capsys):
    """Runs the command in this process and returns what it printed. A mistake must end in one clear line."""

    def run(*arguments, fails=False):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert bool(status) == fails, err
        if fails:
            assert not out
            assert err.splitlines()[-1].startswith("byway: ")
        return err if fails else out

    return run


def pytest_addoption(parser):
    parser.addoption("--covering", action="store_true", help="run only enough of a test's cases to use each parameter")


def pytest_collection_modifyitems(config, items):
    """With --covering, of a product of parameters it keeps a few cases in which every value occurs."""
    if not config.getoption("covering"):
        return
    tests, kept = {}, set()
    for item in items:
        values = item.callspec.id.split("-") if hasattr(item, "callspec") else [""]
        tests.setdefault(item.nodeid.partition("[")[0], {})[item] = set(enumerate(values))
    for cases in tests.values():
        wanted = set().union(*cases.values())
        while wanted:
            best = max(cases, key=lambda item, cases=cases, wanted=wanted: len(cases[item] & wanted))
            kept.add(best)
            wanted -= cases[best]
    items[:] = [item for item in items if item in kept or item.get_closest_marker("counts_reads")]
