"""Find a distance, a route or a profile under failures, or answer a file of questions."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_network, add_table_output
from byway._core.errors import InputError
from byway._core.options import FAILURES, Option, Typed


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser, *FAILURES, Option.threads, takes_index=True)
    parser.add_argument("source", metavar="SOURCE", nargs="?", type=Typed, help="where the route starts")
    parser.add_argument("target", metavar="TARGET", nargs="?", type=Typed, help="where it ends")
    parser.add_argument("--route", action="store_true", help="show the route too")
    parser.add_argument("--profile", action="store_true", help="show the distance without each part of the route")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--batch", metavar="FILE", help="a table of source, target, and without_node or without_link")
    add_table_output(parser)
    parser.set_defaults(top=None)


def run(options: Namespace) -> None:
    from byway._cli import inputs

    _check_combination(options)
    inputs.check_output(options)
    (_answer_one if options.batch is None else _answer_batch)(options)


def _answer_one(options: Namespace) -> None:
    from byway._analysis.queries import Queries
    from byway._api.graph import scenario_of
    from byway._api.table import route_table
    from byway._cli import inputs, renderer
    from byway._io.writing.tables import to_json
    from byway._scenario.references import node_number

    with inputs.opened_briefly(options) as network:  # the answer is sure only once this has checked what was read
        questions = Queries(network)
        scenario = scenario_of(questions.graph, vars(options))
        data = scenario.changed.apply()
        source, target = (node_number(data, end) for end in (options.source, options.target))
        answer = questions.ask(source, target, scenario, options.route, options.profile)
    if options.output:
        renderer.write(route_table(data, answer), options)
    if options.output != "-" and options.json:
        print(to_json(answer))
    elif options.output != "-":
        renderer.Renderer(data).show_answer(answer, scenario.has_changes)
    renderer.show_credit(data)


def _answer_batch(options: Namespace) -> None:
    from byway._analysis.queries import Queries
    from byway._api.graph import scenario_of
    from byway._cli import inputs, renderer
    from byway._scenario.batch import read_batch
    from byway._scenario.scenario import file_options

    questions = Queries(inputs.open_network(options))
    scenario = scenario_of(questions.graph, vars(options))
    data = scenario.changed.apply()
    batch = read_batch(data, options.batch, file_options(vars(options)))
    renderer.write(questions.ask_batch(batch, scenario, options.two_way, inputs.workers_of(options)), options)
    renderer.show_credit(data)


def _check_combination(options: Namespace) -> None:
    if options.batch is not None:
        if options.source or options.route or options.profile:
            raise InputError("--batch takes its questions from the file; leave out the nodes, --route and --profile.")
    elif options.target is None:
        raise InputError("query needs a SOURCE and a TARGET, or --batch FILE.")
    elif options.output and not options.route:
        raise InputError("-o goes with --batch or --route; to keep one answer, redirect the output of --json.")
