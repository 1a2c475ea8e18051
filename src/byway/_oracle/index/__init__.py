"""Planning, estimating, building, saving and loading an index."""
