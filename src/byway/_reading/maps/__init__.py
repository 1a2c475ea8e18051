"""From maps to networks, points and areas: OpenStreetMap, and the layers of a GIS."""
