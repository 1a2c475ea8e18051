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
