"""The Oracle that users hold, and the methods behind it."""
