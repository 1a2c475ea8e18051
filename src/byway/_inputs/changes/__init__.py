"""Changes to a network, from a table or from Python's arguments."""

from byway._inputs.changes.arguments import edits_of, named_links
from byway._inputs.changes.edits import edited
from byway._inputs.changes.table import read_changes

__all__ = ["edited", "edits_of", "named_links", "read_changes"]
