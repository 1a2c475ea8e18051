"""Build an index and save it."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_network
from byway._core.options import Option


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser, Option.method, Option.builder, Option.sources, Option.seed, Option.threads, Option.scheduler)
    parser.add_argument("-o", "--output", metavar="INDEX", required=True, help="the index file to write")


def run(options: Namespace) -> None:
    from byway._api.build import build_oracle
    from byway._cli import inputs
    from byway._core.errors import check_path, counted, show_bytes
    from byway._core.storage.container import check_index_name
    from byway._core.work.executors import connected
    from byway._core.work.resources import free_disk

    free_disk(check_index_name(check_path(options.output), ()))
    graph = inputs.open_changed(options)
    with connected(options.scheduler) as client:
        how = options.method, options.builder or "auto", options.sources, options.seed, options.output
        oracle = build_oracle(graph, *how, inputs.workers_of(options, client), vars(options))
    size = f"{counted(graph.node_count, 'node')}, {counted(graph.link_count, 'link')}"
    print(f"Wrote {options.output}: {oracle.method} index of {size}, {show_bytes(oracle.nbytes)}.")
