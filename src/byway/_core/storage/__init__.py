"""Bit-packed columns, and the index file that holds them."""
