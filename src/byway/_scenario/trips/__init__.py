"""The trips that count: all pairs, a demand, or the way to the nearest facility."""
