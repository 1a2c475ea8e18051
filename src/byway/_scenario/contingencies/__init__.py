"""The failures to try, one at a time."""
