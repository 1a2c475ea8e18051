"""Find a distance, a route or a profile under failures, or answer a file of questions."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_failures, add_network, add_table_output, add_threads
from byway._errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser, "INDEX|GRAPH")
    parser.add_argument("source", metavar="SOURCE", nargs="?", help="where the route starts")
    parser.add_argument("target", metavar="TARGET", nargs="?", help="where it ends")
    add_failures(parser)
    parser.add_argument("--route", action="store_true", help="show the route too")
    parser.add_argument(
        "--profile", action="store_true", help="show the distance without each node and link of the route"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--batch", metavar="FILE", help="a table of source, target, and without_node or without_link")
    add_table_output(parser)
    add_threads(parser)


def run(options: Namespace) -> None:
    import sys

    from byway._analysis.questions import Questions
    from byway._api.table import to_json, write_csv, write_json
    from byway._cli import answers, inputs
    from byway._reading.node_lists import read_batch

    _check_combination(options)
    inputs.check_output(options)
    questions = Questions(inputs.open_network(options))
    data = questions.data
    if options.batch is None:
        source, target = (inputs.typed_node(data, end) for end in (options.source, options.target))
        nodes, links = inputs.typed_failures(data, options)
        answer = questions.ask(source, target, nodes, links, options.route, options.profile)
        print(to_json(answer) if options.json else answers.in_words(data, answer))
        return
    batch = read_batch(data, options.batch, inputs.side_file_options(options))
    table = questions.ask_batch(batch, options.threads, inputs.show_progress())
    if options.output:
        table.save(options.output)
    else:
        (write_json if options.json else write_csv)(table, sys.stdout)


def _check_combination(options: Namespace) -> None:
    if options.batch is not None:
        if options.source or options.without_node or options.without_link or options.route or options.profile:
            raise InputError(
                "--batch takes its questions from the file; leave out the nodes, failures, --route and --profile."
            )
    elif options.target is None:
        raise InputError("query needs a SOURCE and a TARGET, or --batch FILE.")
    elif options.output:
        raise InputError("-o goes with --batch; to keep one answer, redirect the output of --json.")
