"""Routes and several failures at once, with or without an index."""
