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

    inputs.check_output(options, is_table=False)
    graph = inputs.open_graph(options)
    write_report(graph, options.output, inputs.open_demand(graph, options), options.threads, inputs.show_progress())
    print(f"Wrote {options.output}.")
