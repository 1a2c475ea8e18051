"""Files come in as networks, and tables go out as files and text."""
