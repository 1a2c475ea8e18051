"""Write a map of the harm that each failure does, as one HTML file."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_network
from byway._cli.pages import add_study, open_study


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser)
    parser.add_argument("-o", "--output", metavar="FILE.html", required=True, help="the file to write")
    add_study(parser)


def run(options: Namespace) -> None:
    from byway._cli import inputs
    from byway._core.work.threads import thread_count
    from byway._core.work.workers import Workers
    from byway._web.report import check_page_name, report_of

    inputs.check_output(options, lambda path: check_page_name(path, ()))
    workers = Workers(thread_count(options.threads), inputs.show_progress())
    report_of(open_study(inputs.open_graph(options), options, workers), workers).save(options.output)
    print(f"Wrote {options.output}.")
