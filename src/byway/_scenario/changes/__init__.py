"""What differs from the network as it was read."""
