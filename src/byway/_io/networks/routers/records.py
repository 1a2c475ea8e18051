"""What a dump says, in no vendor's words."""

from dataclasses import dataclass, field

STANDARD, IPV6 = "standard", "IPv6"
"""Topologies."""
Subnets = dict[str, int]
"""The metric at which each is advertised."""


@dataclass(slots=True, eq=False)
class Neighbour:
    """One end's view of a link."""

    system: str
    """As printed: a host name, perhaps cut short, a system id, a router id, or a designated router's address."""
    lan: int
    """0 for a router; else the pseudonode's number, or 1 for OSPF's transit network."""
    metric: int
    line: int
    topology: str = STANDARD
    is_narrow: bool = False
    is_virtual: bool = False
    address: str = ""
    remote_address: str = ""
    local_id: int = 0
    remote_id: int = 0
    bandwidth: float = 0.0
    """In bit/s; 0 if unknown."""


@dataclass(slots=True, eq=False)
class Advertisement:
    """One copy of an LSP's fragment, of a router LSA or of a network LSA."""

    system: str
    lan: int
    line: int
    fragment: int = 0
    sequence: int = 0
    is_purged: bool = False
    age: int = 0
    origin: str = ""
    """OSPF's advertising router."""
    hostname: str = ""
    system_id: str = ""
    overloaded: tuple[str, ...] = ()
    """The topologies in which it is."""
    hides_overload: bool = False
    neighbours: list[Neighbour] = field(default_factory=list)
    prefixes: Subnets = field(default_factory=dict)
    """A router's subnets, or a transit network's own."""
    lacks: str = ""
    """What its own counts show to be missing."""


@dataclass(eq=False)
class Listing:
    """What one command printed for one level or area."""

    instance: str
    scope: str
    """The level or the area; empty if the heading is missing."""
    line: int
    command: str
    """What prints it in full on this kind of router."""
    viewer: str = ""
    """The router that printed it, if it says so."""
    advertisements: list[Advertisement] = field(default_factory=list)
    bandwidths: dict[tuple[str, str], float] = field(default_factory=dict)
    """From OSPF's opaque LSAs, by router and interface address."""
    is_brief: bool = False
    """Whether it has only a line for each advertisement."""
    lacks_last_line: bool = False
    """In a dialect that has one."""
    count: int | None = None
    """The number of advertisements that it claims."""
    has_end: bool = False
    """Whether the text goes on after it, so that it cannot have been cut off."""


@dataclass
class Dump:
    listings: list[Listing] = field(default_factory=list)
    hostnames: dict[str, str] = field(default_factory=dict)
    """By system id."""


Key = tuple[str, int]
"""A node: its router's name, and the number of its LAN or 0."""
Listed = dict[Key, list[Neighbour]]


@dataclass(slots=True, eq=False)
class Node:
    """A router or a LAN, with its fragments merged."""

    name: str
    is_lan: bool
    alias: str = ""
    is_overloaded: bool = False
    subnets: Subnets = field(default_factory=dict)
    neighbours: Listed = field(default_factory=dict)
