"""GeoTIFF rasters, which are read by windows."""
