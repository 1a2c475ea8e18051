"""Running long work: threads, executors, progress, and what the machine has room for."""
