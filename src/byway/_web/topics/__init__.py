"""The figures behind the page's three topics: the worst failures, some closures, and the load."""
