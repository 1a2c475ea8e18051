"""The engine that every method is, and one file or folder per method."""
