"""The rankings beside the exact one of all pairs: by facilities, of groups and from a sample."""
