"""From a file's content, or another library's graph, to a `Draft` of a network."""
