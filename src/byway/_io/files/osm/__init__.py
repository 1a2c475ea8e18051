"""The objects of an OpenStreetMap file."""
