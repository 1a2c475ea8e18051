"""From a path to its content: what kind of file it is, unpacking, limits, and the one driver that reads it."""
