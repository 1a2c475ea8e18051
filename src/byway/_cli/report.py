"""Write a map of the harm that each failure does, as one HTML file."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_demand, add_network, add_threads


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser)
    add_demand(parser)
    parser.add_argument("-o", "--output", metavar="FILE.html", required=True, help="the file to write")
    add_threads(parser)


def run(options: Namespace) -> None:
    from byway._cli import inputs
    from byway._web.report import write_report
    from byway._work.threads import thread_count
    from byway._work.workers import Workers

    inputs.check_output(options, is_table=False)
    graph = inputs.open_graph(options)
    workers = Workers(thread_count(options.threads), inputs.show_progress())
    write_report(graph._data, options.output, inputs.open_demand(graph, options), workers)
    print(f"Wrote {options.output}.")
