"""Build an index and save it."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_network, add_scheduler, add_threads


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser)
    parser.add_argument("-o", "--output", metavar="INDEX", required=True, help="the index file to write")
    parser.add_argument(
        "--method",
        metavar="M",
        help="duan-zhang, hubs, runs, loglog, sparse-table or bernstein-karger (default: chosen by size)",
    )
    parser.add_argument(
        "--builder",
        metavar="B",
        default="auto",
        help="auto (the default), sweep, bernstein-karger or deterministic",
    )
    parser.add_argument("--sources", metavar="FILE", help="answer only from these nodes, listed one per line")
    parser.add_argument("--seed", metavar="N", type=int, default=0, help="decides ties and random priorities")
    add_threads(parser)
    add_scheduler(parser)


def run(options: Namespace) -> None:
    from byway._api.build import build_oracle
    from byway._cli import inputs
    from byway._core.errors import counted, show_bytes
    from byway._core.storage.container import check_index_name
    from byway._core.work.executors import connected
    from byway._core.work.threads import thread_count
    from byway._core.work.workers import Workers
    from byway._scenario.points.node_lists import read_sources

    inputs.check_output(options, lambda path: check_index_name(path, ()))
    graph = inputs.open_graph(options)
    sources = options.sources and read_sources(graph._data, options.sources, inputs.side_file_options(options))
    with connected(options.scheduler) as client:
        workers = Workers(thread_count(options.threads), inputs.show_progress(), client)
        oracle = build_oracle(
            graph, options.method, options.builder, sources, options.seed, options.output, workers, explain=True
        )
    size = f"{counted(graph.node_count, 'node')}, {counted(graph.link_count, 'link')}"
    options.notices.release()
    print(f"Wrote {options.output}: {oracle.method} index of {size}, {show_bytes(oracle.nbytes)}.")
