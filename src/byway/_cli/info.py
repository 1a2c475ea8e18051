"""Describe a graph and what its indexes would cost, or an index table by table."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_network
from byway._core.options import Option


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser, Option.threads, takes_index=True)


def run(options: Namespace) -> None:
    from byway._api import describe
    from byway._api.graph import data_of
    from byway._api.oracle import Oracle, index_of
    from byway._api.table import table_text
    from byway._cli import inputs
    from byway._core.errors import counted
    from byway._core.work.threads import thread_count

    network = inputs.open_network(options) if options.changes is None else inputs.open_changed(options)
    data = data_of(network.graph if isinstance(network, Oracle) else network)
    facts = describe.graph_facts(data)
    if isinstance(network, Oracle):
        facts |= describe.index_facts(index_of(network))
    for name, value in facts.items():
        print(f"{name:<18} {value}")
    if isinstance(network, Oracle):
        print(f"\n{table_text(describe.table_sizes(index_of(network)))}")
        return
    threads = thread_count(options.threads)
    print(f"\nIndexes for all sources, estimated from a sample, on {counted(threads, 'thread')}:\n")
    print(table_text(describe.estimates(data, threads)))
