"""Nodes and places as users list them, and where those stand on the network."""
