"""The O(n²)-space oracle: the paper's "Two-level partition"."""
