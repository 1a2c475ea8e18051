"""What one set of scenario does: to pairs, and to the way to a facility."""
