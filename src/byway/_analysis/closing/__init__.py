"""What one set of closures does: to pairs, to the way to a facility, and to the main network."""
