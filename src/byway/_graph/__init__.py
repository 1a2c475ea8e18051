"""The graph: labels, exact weights, and adjacency arrays for the kernels."""
