"""From files and other libraries' graphs to a `Draft`: opening, detecting, and the lists that go with a network."""
