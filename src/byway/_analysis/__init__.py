"""Questions that need no index: rankings, impacts and prices."""
