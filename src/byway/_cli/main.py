"""The `byway` command. Nothing heavy is imported until a command runs, so `--help` is quick."""

import argparse
import errno
import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path

from byway import __version__
from byway._cli import build, detours, impact, info, price, query, rank, report, serve, traffic, verify
from byway._cli.notices import showing_notices
from byway._core.errors import BywayError, InputError, check_path
from byway._core.options import on_command_line
from byway._core.storage.inputs import noting_inputs

COMMANDS = (build, query, info, verify, rank, impact, detours, price, traffic, report, serve)
_INTERRUPTED = 130


def make_parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """The whole command line's, and each command's."""
    parser = argparse.ArgumentParser(
        prog="byway",
        description="How far is it from s to t if this node or link fails?",
        epilog="Example: byway query topohub:sndlib/germany50 Hamburg Muenchen --without-node Kassel --route",
    )
    parser.add_argument("--version", action="version", version=f"byway {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in COMMANDS:
        summary = (module.__doc__ or "").partition("\n")[0]
        name = module.__name__.rpartition(".")[2]
        # An abbreviation that works today would break as soon as another flag shares its start.
        command = commands.add_parser(name, help=summary, description=module.__doc__, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser, commands.choices


def _with_codes_attached(arguments: Sequence[str]) -> list[str]:
    """argparse would take codes such as -1,1 for a flag."""
    joined: list[str] = []
    for argument in arguments:
        if joined[-1:] == ["--direction-codes"] and not argument.startswith("--"):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser, commands = make_parsers()
    arguments = _with_codes_attached(arguments)
    if arguments and arguments[0] in commands and "--" not in arguments:
        return commands[arguments[0]].parse_intermixed_args(arguments[1:])  # flags may precede the nodes
    return parser.parse_args(arguments)


def main(arguments: Sequence[str] | None = None) -> int:
    # A closed stream is None, which print would take for standard output.
    sys.stdout, sys.stderr = (stream or Path(os.devnull).open("w") for stream in (sys.stdout, sys.stderr))  # noqa: SIM115
    options = _parse(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with _interruptible():
        status, complaint = _outcome(options)
    for stream, text in ((sys.stdout, ""), (sys.stderr, complaint and f"byway: {complaint}\n")):
        try:
            stream.write(text)
            stream.flush()
        except OSError:  # Python would try again as it exits, and print a traceback
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    return status


@contextmanager
def _interruptible() -> Iterator[None]:
    """A kill or a hang-up ends it as Ctrl-C does, so that partial files are removed. nohup is heeded."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    heeded = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]
    previous = {number: signal.signal(number, signal.default_int_handler) for number in heeded}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _placing(limit: float | None) -> AbstractContextManager[None]:
    if limit is None:
        return nullcontext()
    from byway._graph.geo.places import placing_within

    return placing_within(limit)


def _outcome(options: argparse.Namespace) -> tuple[int, str]:
    """Runs the command, and gives its status and what went wrong."""
    output = getattr(options, "output", None)
    try:
        with (
            showing_notices(),
            on_command_line(),
            _placing(getattr(options, "max_distance", None)),
            noting_inputs(None if output in (None, "-") else check_path(output)),
        ):
            if output == "-" and options.run in (build.run, report.run):
                raise InputError("only a table goes to standard output; give -o a file.")
            options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader has all it wants, as with `| head`
        pass
    except BywayError as error:
        return 1, str(error)
    except OSError as error:
        return 1, "the disk is full; make room on it, and run this again." if error.errno == errno.ENOSPC else str(
            error
        )
    except MemoryError:
        return 1, "out of memory; `byway info GRAPH` shows what each method needs."
    except RuntimeError as error:
        if "can't start new thread" not in str(error):  # Python has no class for it
            raise
        return 1, "the system refused a new thread; raise `ulimit -u` or `ulimit -v`."
    except KeyboardInterrupt:
        return _INTERRUPTED, "interrupted."
    return 0, ""
