"""Runs the named benchmarks, or all of them, and prints Markdown tables."""

import argparse
import importlib
import warnings

SUITES = (
    "queries",
    "hubs",
    "scaling",
    "analysis",
    "sources",
    "closures",
    "changes",
    "traffic",
    "two_links",
    "reading",
    "maps",
    "turns",
    "serving",
)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    parser.add_argument(
        "--network", action="append", help='for queries and hubs: only this one, such as rome99 or "ring 500"'
    )
    options = parser.parse_args()
    if not set(options.suites) <= set(SUITES):
        parser.error(f"choose among {', '.join(SUITES)}")
    warnings.simplefilter("ignore")
    for name in options.suites or SUITES:
        suite = importlib.import_module(f"benchmarks.{name}")
        print(f"\n## {name}\n\n{suite.__doc__}")
        suite.run(*[options.network] if name in ("queries", "hubs") and options.network else [])
