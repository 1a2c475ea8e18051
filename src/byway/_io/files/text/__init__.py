"""Bytes to text, text to cells, and cells to labels and numbers."""
