"""What one set of closures does: to pairs, and to the way to a facility."""
