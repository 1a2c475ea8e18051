"""Where a network lies: shapes, coordinate systems, and the nodes nearest to places."""
