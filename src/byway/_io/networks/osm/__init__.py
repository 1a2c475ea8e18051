"""From OpenStreetMap's ways to a network for a car, a bike or a walker."""
