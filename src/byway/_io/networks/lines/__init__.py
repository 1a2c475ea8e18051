"""From a layer of lines to a network."""
