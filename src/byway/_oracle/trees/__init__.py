"""Shortest-path trees, their partition, level ancestors and range maxima."""
