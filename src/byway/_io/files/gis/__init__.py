"""Layers of shapes with columns, and their coordinate systems."""
