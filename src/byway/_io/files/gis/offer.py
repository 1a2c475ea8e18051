"""What a driver finds in a file, before one of its layers is chosen."""

from collections.abc import Callable
from typing import NamedTuple

from byway._io.files.gis.layer import Layer


class Offer(NamedTuple):
    name: str | None
    """None for a file that is one layer."""
    shape_type: str | None
    """As GDAL words it, such as "MultiLineString Z" or "Unknown". None for a table with no shapes."""
    read: Callable[[str], Layer]
    """Takes the title for messages."""
    is_part: bool = False
    """Another layer holds this one too, so it is taken only by its name."""
