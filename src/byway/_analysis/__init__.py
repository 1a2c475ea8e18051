"""Questions about a whole network: one folder or file for each, and `common` for what they share."""
