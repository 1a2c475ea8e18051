"""Find a distance, a route or a profile under failures, or answer a file of questions."""

from argparse import ArgumentParser, Namespace

from byway._cli import scope
from byway._cli.arguments import add_failures, add_network, add_table_output, add_threads
from byway._core.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser, "INDEX|GRAPH")
    parser.add_argument("source", metavar="SOURCE", nargs="?", help="where the route starts")
    parser.add_argument("target", metavar="TARGET", nargs="?", help="where it ends")
    add_failures(parser)
    scope.add_area(parser)
    scope.add_two_way(parser)
    parser.add_argument("--route", action="store_true", help="show the route too")
    parser.add_argument(
        "--profile", action="store_true", help="show the distance without each node and link of the route"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--batch", metavar="FILE", help="a table of source, target, and without_node or without_link")
    add_table_output(parser)
    add_threads(parser)


def run(options: Namespace) -> None:
    from byway._cli import inputs

    _check_combination(options)
    inputs.check_output(options)
    (_answer_one if options.batch is None else _answer_batch)(options)


def _answer_one(options: Namespace) -> None:
    from byway._analysis.queries import Queries
    from byway._api.graph import Graph
    from byway._api.table import route_table
    from byway._cli import answers, inputs
    from byway._cli.results import check_layer, show_credit, street_map_of
    from byway._io.writing.tables import to_json

    with inputs.opened_briefly(options) as network:  # the answer is sure only once this has checked what was read
        questions = Queries(network, inputs.open_changes(inputs.graph_of(network), options))
        data = questions.data
        check_layer(data, options)
        source, target = (inputs.typed_node(data, end) for end in (options.source, options.target))
        closures = scope.open_closures(Graph(questions.data), options)
        answer = questions.ask(source, target, closures.nodes, closures.links, options.route, options.profile)
        street_map = street_map_of(data, options)
    if options.output:
        route_table(data, answer).save(options.output)
    options.notices.release()
    if street_map is not None:
        street_map.show_answer(answer, options.changes is not None)
    else:
        print(to_json(answer) if options.json else answers.in_words(data, answer, options.changes is not None))
    show_credit(data, street_map)


def _answer_batch(options: Namespace) -> None:
    import sys

    from byway._analysis.queries import Queries
    from byway._api.graph import Graph
    from byway._api.table import columns_of
    from byway._cli import inputs
    from byway._cli.results import check_layer, show_credit
    from byway._io.writing.tables import write_csv, write_json
    from byway._scenario.batch import read_batch

    network = inputs.open_network(options)
    questions = Queries(network, inputs.open_changes(inputs.graph_of(network), options))
    check_layer(questions.data, options)
    closures = scope.open_closures(Graph(questions.data), options)
    batch = read_batch(questions.data, options.batch, inputs.side_file_options(options))
    table = questions.ask_batch(batch, options.threads, inputs.show_progress(), closures)
    options.notices.release()
    if options.output:
        table.save(options.output)
    else:
        (write_json if options.json else write_csv)(columns_of(table), sys.stdout)
    show_credit(questions.data)


def _check_combination(options: Namespace) -> None:
    if options.batch is not None:
        if options.source or options.route or options.profile:
            raise InputError("--batch takes its questions from the file; leave out the nodes, --route and --profile.")
    elif options.target is None:
        raise InputError("query needs a SOURCE and a TARGET, or --batch FILE.")
    elif options.output and not options.route:
        raise InputError("-o goes with --batch or --route; to keep one answer, redirect the output of --json.")
