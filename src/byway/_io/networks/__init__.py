"""From a file's content, or another library's graph, to a `GraphBuilder` of a network."""
