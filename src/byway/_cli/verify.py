"""Check an index's checksums, then compare sampled answers with plain Dijkstra."""

import sys
from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("index", metavar="INDEX", help="an index file")
    parser.add_argument("--samples", metavar="N", type=int, default=1000, help="queries to compare (default: 1000)")
    parser.add_argument("--seed", metavar="N", type=int, default=0, help="picks the queries")


def run(options: Namespace) -> None:
    from byway._api.check import sample_queries
    from byway._api.oracle import load
    from byway._core.errors import InputError, check_whole, show
    from byway._core.work.progress import stage

    samples = check_whole("--samples", options.samples, 0)
    oracle = load(options.index)
    compared = 0
    with stage(sys.stderr.isatty(), "comparing", samples) as advance:
        for source, target, failure, answer, expected in sample_queries(oracle, samples, options.seed):
            if answer != expected:
                ((kind, failed),) = failure.items()
                raise InputError(
                    f"{options.index} is wrong: from {show(source)} to {show(target)} {kind.replace('_', ' ')} "
                    f"{show(failed)} it gives {answer}, but Dijkstra gives {expected}. Build it again."
                )
            compared += 1
            advance(1)
    print(f"{options.index} is sound: all checksums match, and {compared:,} sampled queries agree with Dijkstra.")
