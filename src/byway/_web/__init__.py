"""The map page: as a report in one file, or live behind a small server."""
