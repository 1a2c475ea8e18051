"""From the lines of an OSPFv2 dump to records. Junos has a form of its own; the others vary Cisco's."""

from contextlib import suppress
from ipaddress import IPv4Address, IPv4Network

from byway._core.errors import InputError
from byway._io.files.source import Source
from byway._io.networks.routers.records import Advertisement, Dump, Listing, Neighbour
from byway._io.networks.routers.terminal import ADDRESS, PROMPT, RATE, Grammar, bit_rate, feed_lines, instance_in

MAX_AGE = 3600
ANY_COMMAND = "`show ip ospf database router` and `show ip ospf database network`"
_COMMANDS = {
    "": f"{ANY_COMMAND} (on IOS XR without `ip`, on NX-OS with `detail`)",
    "junos": "`show ospf database extensive`",
}
_DO_NOT_AGE = 0x8000
_NUMBER = r"(?P<number>[0-9]{1,9})\b"
_SEQUENCE = r"(?P<sequence>[0-9a-fA-F]{8})\b"
_AREA = r"(?P<area>[0-9]{1,10}(?:\.[0-9]{1,3}){0,3})"

_AROUND = (
    ("process", rf"OSPF Router with (?:ID|id) ?\((?P<viewer>{ADDRESS})\)(?P<rest>.*)"),
    ("version_3", r"OSPFv3 |OSPF3 database|Area Scoped Link State Database"),
    ("context", r"(?:VRF Name|(?:OSPF )?[Ii]nstance): (?P<name>\S+)$"),
    ("area", rf"[\w -]{{1,40}}? (?:Link States|Opaque-LSA) ?\(Area {_AREA}[ )]"),
    ("junos_area", rf"OSPF (?:link state )?database, [Aa]rea {_AREA}$"),
    ("other_scope", r"OSPF (?:AS SCOPE|Link-Local)|(?:Type-5 )?AS External Link States"),
    ("prompt", PROMPT),
)
_SKIPPING = Grammar(*_AROUND[:1], *_AROUND[4:5], *_AROUND[-1:])
_CISCO = Grammar(
    ("broken", r"Link connected to:(?: a| another Router)?$"),
    ("link", r"Link connected to: (?P<kind>.*)"),
    ("link_id", rf"\(Link ID\)[^:]*: (?P<address>{ADDRESS})"),
    ("link_data", rf"\(Link Data\)(?:[^:]*:)? (?P<address>{ADDRESS})"),
    ("metric", rf"TOS 0 [Mm]etrics?: {_NUMBER}"),
    ("broken", r"\(Link (?:ID|Data)\)[^0-9]*$|TOS 0 [Mm]etrics?:$"),
    ("age", rf"LS [Aa]ge: (?P<is_max>MAXAGE ?\(?)?{_NUMBER}"),
    ("type", r"LS Type: (?P<kind>.*)"),
    ("id", rf"Link State ID: (?P<address>{ADDRESS})"),
    ("origin", r"Advertising Router: (?P<router>\S+)"),
    ("sequence", rf"LS Seq Number: (?:0x)?{_SEQUENCE}"),
    ("length", rf"Length: {_NUMBER}"),
    ("link_count", rf"Number of [Ll]inks: {_NUMBER}"),
    ("mask", r"Network Mask: /?(?P<mask>[0-9.]{1,15})"),
    ("attached", rf"Attached Router: (?P<router>{ADDRESS})"),
    ("te_field", r"(?P<name>Local|Remote) Interface IP Address"),
    ("te_address", rf"#0: (?P<address>{ADDRESS})"),
    ("te_bandwidth", rf"Maximum Bandwidth: {RATE}"),
    ("table", r"Link ID ADV Router"),
    *_AROUND,
)
_JUNOS = Grammar(
    ("junos_link", rf"id (?P<target>{ADDRESS}), data (?P<data>{ADDRESS}), [Tt]ype (?P<kind>\w+)"),
    ("metric", rf"(?:Topology|TOS) count:? [0-9]+, (?:Default|TOS 0) metric:? {_NUMBER}"),
    (
        "junos_lsa",
        rf"(?P<kind>[A-Z][A-Za-z]+)[ *]+(?P<address>{ADDRESS}) (?P<router>{ADDRESS}) 0x{_SEQUENCE} "
        r"(?P<age>[0-9]{1,5}) 0\w* 0\w* (?P<length>[0-9]{1,5})",
    ),
    ("broken", rf"id {ADDRESS}, data|Topology count: [0-9]+,[^0-9]*$|(?:Router|Network)[ *]+{ADDRESS} {ADDRESS}"),
    ("link_count", rf"bits 0x\w+, link count {_NUMBER}"),
    ("mask", r"mask (?P<mask>[0-9.]{1,15})"),
    ("attached", rf"attached router (?P<router>{ADDRESS})"),
    ("te_field", r"(?P<name>\w+) \([0-9]+\), length"),
    ("te_address", rf"(?P<address>{ADDRESS})$"),
    ("te_bandwidth", rf"{RATE}$"),
    *_AROUND,
)


def parse_ospf(source: Source) -> Dump:
    parser = OspfParser(source)
    feed_lines(source, parser)
    parser.end_lsa()
    if parser.saw_version_3 and not parser.dump.listings:
        raise InputError(f"{source.name} is an OSPFv3 database; byway reads OSPFv2 and IS-IS.")
    return parser.dump


def area_name(area: object) -> str | None:
    """Area 1 is 0.0.0.1. None for what is no area."""
    text = str(area).strip()
    try:
        return str(IPv4Address(int(text) if text.isdecimal() else text))
    except ValueError:
        return None


class OspfParser:
    """`on_KIND` takes a line of that kind. An LSA is kept once the next one begins, if it is of a type that matters."""

    def __init__(self, source: Source) -> None:
        self.dump, self.grammar, self.line, self.saw_version_3 = Dump(), _CISCO, 0, False
        self._source, self._context, self._process, self._viewer = source, "", "", ""
        self._listing: Listing | None = None
        self._is_other_scope, self.command = False, _COMMANDS[""]
        self._start_lsa()

    def _start_lsa(self) -> None:
        self._lsa, self._kind = Advertisement("", 0, self.line), ""
        self._count: int | None = None
        self._length = self._links = 0
        self._link_kind = self._link_id = self._link_data = self._te_field = self._te_address = ""

    def end_lsa(self) -> None:
        lsa, kind = self._lsa, self._kind
        if kind in ("router", "network") and not self._is_other_scope:
            listing = self._listing or self._start_listing("", "")
            lsa.lan, found = int(kind == "network"), len(lsa.neighbours) if kind == "network" else self._links
            stated = max((self._length - 24) // 4, 1) if lsa.lan else self._count
            if not lsa.system or not lsa.origin or (stated is None and not lsa.is_purged):
                lsa.lacks = "stops within its header"
            elif stated is not None and (found < stated if lsa.lan else found != stated) and not lsa.is_purged:
                lsa.lacks = f"shows {found:,} of its {stated:,} {'routers' if lsa.lan else 'links'}"
            listing.advertisements.append(lsa)
        self._start_lsa()

    def _end_listing(self, has_end: bool = False) -> None:
        """The router and the network LSAs may come from two files, so the heading of a process shows no end."""
        self.end_lsa()
        if self._listing is not None:
            self._listing.has_end |= has_end
        self._listing, self._is_other_scope = None, False

    def _start_listing(self, area: str, dialect: str) -> Listing:
        instance = self._process or self._context
        self.command = _COMMANDS[dialect]
        self._listing = Listing(instance, area_name(area) or area, self.line, self.command, self._viewer)
        self.dump.listings.append(self._listing)
        return self._listing

    def on_prompt(self, command: str) -> None:
        self._end_listing(has_end=True)
        self._context, self._process, self.grammar = instance_in(command), "", _CISCO

    def on_context(self, name: str) -> None:
        self._end_listing()
        self._context = "" if name in ("default", "master") else name

    def on_process(self, viewer: str, rest: str) -> None:
        self._end_listing()
        words = rest.translate({ord(mark): " " for mark in "(),"}).replace("VRF default", "").split()
        process, _, vrf = " ".join(words[2:]).partition(" VRF ")
        self._process = f"{process} in VRF {vrf}" if vrf else process
        self._viewer, self.grammar = f"{viewer} {vrf}", _CISCO

    def on_version_3(self) -> None:
        self._end_listing()
        self.grammar, self.saw_version_3 = _SKIPPING, True

    def on_area(self, area: str) -> None:
        self._end_listing(has_end=True)
        self._start_listing(area, "")
        self.grammar = _CISCO

    def on_junos_area(self, area: str) -> None:
        self._end_listing(has_end=True)
        self._start_listing(area, "junos").is_brief = True
        self.grammar = _JUNOS

    def on_other_scope(self) -> None:
        self._end_listing(has_end=True)
        self._is_other_scope = True

    def on_table(self) -> None:
        if self._listing is not None:
            self._listing.is_brief = True

    def on_age(self, number: str, is_max: str | None = None) -> None:
        self.end_lsa()
        self._lsa.age = int(number) & ~_DO_NOT_AGE
        self._lsa.is_purged = bool(is_max) or self._lsa.age >= MAX_AGE

    def on_type(self, kind: str) -> None:
        if self._kind:  # the line with the age is lost
            self.end_lsa()
        self._kind = kind.lower().replace("-", " ").partition(" ")[0] or "unknown"

    def on_id(self, address: str) -> None:
        self._lsa.system = self._lsa.system or address

    def on_origin(self, router: str) -> None:
        self._lsa.origin = router

    def on_sequence(self, sequence: str) -> None:
        self._lsa.sequence = int(sequence, 16) ^ 0x80000000  # it is signed

    def on_length(self, number: str) -> None:
        self._length = self._length or int(number)

    def on_junos_lsa(self, kind: str, address: str, router: str, sequence: str, age: str, length: str) -> None:
        self.on_age(age)
        self._kind, self._lsa.system, self._lsa.origin, self._length = kind.lower(), address, router, int(length)
        self.on_sequence(sequence)
        if self._listing is not None:  # the other types come after these two
            self._listing.has_end = kind not in ("Router", "Network")

    def on_link_count(self, number: str) -> None:
        self._count = int(number)
        if self._listing is not None:
            self._listing.is_brief = False

    def on_link(self, kind: str) -> None:
        self._link_kind, self._link_id, self._link_data = kind.lower(), "", ""

    def on_link_id(self, address: str) -> None:
        self._link_id = address

    def on_link_data(self, address: str) -> None:
        self._link_data = address

    def on_junos_link(self, target: str, data: str, kind: str) -> None:
        self._link_kind, self._link_id, self._link_data = kind.lower(), target, data

    def on_metric(self, number: str) -> None:
        kind, target, data = self._link_kind, self._link_id, self._link_data
        self._link_kind = ""
        if not target or not data:
            return
        if "stub" in kind:
            self._lsa.prefixes[f"{target}/{data}"] = int(number)
        elif "transit" in kind or "point" in kind or "virtual" in kind:
            neighbour = Neighbour(target, int("transit" in kind), int(number), self.line, is_virtual="virtual" in kind)
            neighbour.address = "" if data.startswith("0.") else data  # an unnumbered link has an index there
            self._lsa.neighbours.append(neighbour)
        else:
            return
        self._links += 1

    def on_mask(self, mask: str) -> None:
        if self._kind == "network":
            with suppress(ValueError):
                self._lsa.prefixes[str(IPv4Network(f"{self._lsa.system}/{mask}", strict=False))] = 0

    def on_attached(self, router: str) -> None:
        if self._kind == "network":
            self._lsa.neighbours.append(Neighbour(router, 0, 0, self.line))
            if self._listing is not None:
                self._listing.is_brief = False

    def on_te_field(self, name: str) -> None:
        self._te_field = name

    def on_te_address(self, address: str) -> None:
        if self._te_field in ("Local", "LocIfAdr"):
            self._te_address = address

    def on_te_bandwidth(self, amount: str, unit: str) -> None:
        is_maximum = self.grammar is _CISCO or self._te_field == "MaxBW"
        if is_maximum and self._listing is not None and self._te_address and not self._lsa.is_purged:
            self._listing.bandwidths[self._lsa.origin, self._te_address] = bit_rate(amount, unit)
