"""Words that say yes or no in a column of a map."""

YES = frozenset("yes y true t 1 ja j oui si sí sì sim da tak ano igen ya".split())
NO = frozenset("no n false f 0 nee nein nej nei non não nao nie ne nem tidak".split())
BRIDGES = YES | set("bridge viaduct aqueduct cantilever covered movable trestle suspension swing".split())
"""Those that carry a road above the water. A low-water crossing is built to go under, and a boardwalk lies low."""
