"""The harm of every failure: exact, by facilities, of groups, or from a sample."""
