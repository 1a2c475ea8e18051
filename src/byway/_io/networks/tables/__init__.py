"""What a table's columns mean for a network: the rules that all formats share."""
