"""The near-O(mn) preprocessing of the paper's appendix, and the Bernstein-Karger oracle under it."""
