"""What users hold: graphs, oracles, tables and their results."""
