"""The `byway` command. Nothing heavy is imported until a command runs, so `--help` is quick."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence

from byway import __version__
from byway._cli import build, detours, impact, info, price, query, rank, report, serve, traffic, verify
from byway._cli.notices import showing_notices
from byway._core.errors import BywayError, check_path, on_command_line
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
    options = _parse(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    output = getattr(options, "output", None)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that partial files are removed
    try:
        with showing_notices(options), on_command_line(), noting_inputs(output and check_path(output)):
            options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader has all it wants, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (BywayError, OSError) as error:
        print(f"byway: {error}", file=sys.stderr)
        return 1
    except MemoryError:
        print("byway: out of memory; `byway info GRAPH` shows what each method needs.", file=sys.stderr)
        return 1
    except RuntimeError as error:
        if "can't start new thread" not in str(error):  # Python has no class for it
            raise
        print("byway: the system refused a new thread; raise `ulimit -u` or `ulimit -v`.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("byway: interrupted.", file=sys.stderr)
        return _INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0
