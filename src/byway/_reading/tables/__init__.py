"""From cells to meaning: headers, the roles of columns, and the rules that all formats share."""
