"""One reader per file format, and nothing else."""
