"""Benchmarks, each beside its peers in the same run. Start them with scripts/benchmark."""
