"""Areas, such as floods, and what they touch."""

from byway._scenario.areas.reading import Area, read_area, read_areas
from byway._scenario.areas.touching import links_in, outline, points_in, touched

__all__ = ["Area", "links_in", "outline", "points_in", "read_area", "read_areas", "touched"]
