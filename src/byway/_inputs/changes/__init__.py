"""Changes to a network, from a table or from Python's arguments."""

from byway._inputs.changes.arguments import named_links, with_arguments
from byway._inputs.changes.table import read_changes

__all__ = ["named_links", "read_changes", "with_arguments"]
