"""How each vendor prints an LSP. A rule's kind names the method of `isis_text.IsisParser` that takes its groups."""

import re
from typing import NamedTuple

from byway._io.networks.routers.terminal import ADDRESS, PROMPT, RATE, Grammar, unnamed

SYSTEM_ID = r"[0-9a-fA-F]{4}\.[0-9a-fA-F]{4}\.[0-9a-fA-F]{4}"
_BYTE = r"[0-9a-fA-F]{2}"
_NODE = rf"(?P<system>\S+)\.(?P<lan>{_BYTE})(?![\w.-])"
_METRIC = r"(?P<metric>[0-9]{1,18})\b"
_PREFIX = r"(?P<prefix>[0-9a-fA-F.:]++/[0-9]++)"
_NO_METRIC = r"(?: \S+)?(?: [^0-9]*)?$"
"""A neighbour, if that, and no number after it."""
_HEX = r"(?:0x|(?=0\b))(?P<sequence>[0-9a-fA-F]{1,8})"
_LIFE = r"(?P<life>[0-9]+|\*|(?:0 ?)?\( ?[0-9]+\))(?: ?/ ?(?:[0-9]+|\*))?"

_FRROUTING_HEADER = rf"[0-9]+ {_HEX} 0x\w+ {_LIFE} [01]/[01]/(?P<flags>[01])"
_CISCO_HEADER = rf"{_HEX} 0x\w+ {_LIFE} [01]/[01]/(?P<flags>[01])(?![/0-9])"
_NX_OS_HEADER = rf"{_HEX} 0x\w+ {_LIFE} [01]/[01]/(?P<flags>[01])/[0-3]"
_JUNOS_HEADER = rf"(?:Sequence: )?{_HEX}(?:, Checksum:)? 0\w*(?:, Lifetime:)? (?P<life>[0-9]+) (?:secs|L[12])"
_ARISTA_HEADER = (
    rf"(?P<sequence>[0-9]{{1,10}}) [0-9]+ {_LIFE} (?:[0-9]+ )?L[12]\S* "
    rf"(?:(?P<system_id>{SYSTEM_ID})\S* )?<(?P<flags>[^>]*)>"
)
_HEADER = unnamed("|".join((_FRROUTING_HEADER, _CISCO_HEADER, _NX_OS_HEADER, _JUNOS_HEADER, _ARISTA_HEADER)))
_LSP_ID = rf"(?:[HU*] ){{0,2}}(?P<system>\S+)\.(?P<lan>{_BYTE})-(?P<fragment>{_BYTE})(?![\w.,-]| <)"

_AROUND = (
    ("lsp", rf"{_LSP_ID}[ *]*(?P<rest>{_HEADER}|)"),
    ("level", r"(?:IS-?IS) [Ll]evel[- ](?P<level>[12]) (?:[Ll]ink[- ][Ss]tate [Dd]atabase|LSP )"),
    ("level", r"IS-IS (?P<instance>\S+) \(Level-(?P<level>[12])\) Link State Database"),
    ("instance", r"(?:Tag|Area) (?P<name>\S+):$"),
    ("instance", r"IS-?IS (?:Process|Instance): (?P<name>\S+)(?: LSP database)?(?: VRF: (?P<vrf>\S+))?"),
    ("late_instance", r"ISIS instance: (?P<name>[^ ,]+), Routing Instance: (?P<vrf>\S+)"),
    ("count", r"(?P<count>[0-9]{1,9}) LSPs?$"),
    ("count", r"Total Level-[12] LSP count: (?P<count>[0-9]{1,9})"),
    ("hostname_table", r"(?:Level )?System I[Dd] (?:Dynamic )?Hostname"),
    ("prompt", PROMPT),
)
OUTSIDE = Grammar(*_AROUND)
_ROW = rf"(?:(?:L?[12]|1,2|\*) ){{0,2}}(?P<system_id>{SYSTEM_ID})(?:\.00)?\*? (?P<name>\S+)(?: Dynamic| Static)?$"
HOSTNAMES = Grammar(("hostname_row", _ROW), *_AROUND)
_HOSTNAME = ("hostname", r"Hostname ?: (?P<name>\S+)")
_AREA = ("detail", r"Area [Aa]ddress")


class Dialect(NamedTuple):
    command: str
    header: re.Pattern[str]
    """What follows an LSP's id."""
    body: Grammar
    sequence_base: int = 16
    ends_with_count: bool = False
    hides_overload: bool = False
    """Whether the bit is only in a line of the body that the shorter command leaves out."""


FRROUTING = Dialect(
    "`show isis database detail`",
    re.compile(_FRROUTING_HEADER),
    Grammar(
        ("neighbour", rf"(?:Extended|(?P<narrow>IS)) Reachability: {_NODE} \(Metric: {_METRIC}\)"),
        ("neighbour", rf"MT Reachability: {_NODE} \(Metric: {_METRIC}\) (?P<topology>\S+)"),
        ("broken", r"(?:Extended|IS|MT) Reachability:(?: \S+)?(?: \(\S*)?(?: [0-9]+\)?)?$"),
        ("prefix", rf"(?:Extended |MT )?IP(?:v6)? Reachability: {_PREFIX} \(Metric: {_METRIC}"),
        ("address", rf"Local Interface IP Address\(es\): (?P<address>{ADDRESS})"),
        ("remote_address", rf"Remote Interface IP Address\(es\): (?P<address>{ADDRESS})"),
        ("broken", r"(?:Local|Remote) Interface IP Address\(es\):$"),
        ("ids", r"Link Local ID: (?P<local>[0-9]{1,10})"),
        ("ids", r"Link Remote ID: (?P<remote>[0-9]{1,10})"),
        ("bandwidth", rf"Maximum Bandwidth: {RATE}"),
        ("ipv6_overload", r"MT Router Info: ipv6-unicast Overload"),
        _HOSTNAME,
        _AREA,
        *_AROUND,
    ),
    ends_with_count=True,
)
CISCO = Dialect(
    "`show isis database verbose`",
    re.compile(_CISCO_HEADER),
    Grammar(
        ("neighbour", rf"Metric: {_METRIC} (?:IS-Extended|(?P<narrow>IS)) {_NODE}"),
        ("neighbour", rf"Metric: {_METRIC} IS \((?P<topology>[^)]+)\) {_NODE}"),
        ("neighbour", rf"Metric: {_METRIC} MT \((?P<topology>[^)]+)\) IS-Extended {_NODE}"),
        ("prefix", rf"Metric: {_METRIC} (?:MT \(IPv6 Unicast\) )?IP(?:-Extended|v6(?: \(MT-IPv6\))?)? {_PREFIX}"),
        ("prefix", rf"Metric: {_METRIC} IP (?P<prefix>{ADDRESS} {ADDRESS})"),
        ("broken", r"Metric: [0-9]+(?= IS| MT)(?: MT \([^)]*\)?)?(?: IS\S*(?: \(\S*)?(?: \S+)?)?$"),
        ("detail", r"Metric: "),
        ("address", rf"Interface IP Address: (?P<address>{ADDRESS})"),
        ("remote_address", rf"Neighbor IP Address: (?P<address>{ADDRESS})"),
        ("ids", r"Local Interface ID: (?P<local>[0-9]{1,10}), Remote Interface ID: (?P<remote>[0-9]{1,10})"),
        ("bandwidth", rf"Physical (?:LINK )?BW: {RATE}"),
        ("ipv6_overload", r"MT: IPv6 Unicast [01]/[01]/1|(?:Topology: )?IPv6 \(0x[8C]002"),
        _HOSTNAME,
        _AREA,
        *_AROUND,
    ),
)
NX_OS = Dialect(
    "`show isis database detail`",
    re.compile(_NX_OS_HEADER),
    Grammar(
        ("neighbour", rf"(?:Extended IS|(?P<narrow>IS(?: Neighbors?)?)) ?: {_NODE} Metric ?: {_METRIC}"),
        ("topology_id", r"TopoId: ?(?P<number>[0-9]+)$"),
        ("numbered_neighbour", rf"MtExtend IS ?: {_NODE} Metric ?: {_METRIC}"),
        ("further_neighbour", rf"{_NODE} Metric ?: {_METRIC}"),
        ("broken", rf"(?:Extended|MtExtend) IS ?:{_NO_METRIC}"),
        ("prefix", rf"Extended IP ?: {_PREFIX} Metric ?: {_METRIC}"),
        ("address", rf"Interface IP Address ?: (?P<address>{ADDRESS})"),
        ("remote_address", rf"IP Neighbor Address ?: (?P<address>{ADDRESS})"),
        ("ipv6_overload", r"(?:MT TopoId ?: )?TopoId:2 Att: [01] Ol: 1"),
        _HOSTNAME,
        _AREA,
        *_AROUND,
    ),
)
JUNOS = Dialect(
    "`show isis database extensive`",
    re.compile(_JUNOS_HEADER),
    Grammar(
        ("neighbour", rf"IS extended neighbor: {_NODE}, Metric: default {_METRIC}"),
        ("neighbour", rf"(?P<narrow>IS) neighbor: {_NODE}, \w+, Metric: default {_METRIC}"),
        ("neighbour", rf"(?:IPV4 Unicast ?)?IS neighbor: {_NODE} Metric: {_METRIC}"),
        ("neighbour", rf"(?P<topology>IPV[46] \w+?) ?IS neighbor: {_NODE},? Metric: (?:default )?{_METRIC}"),
        ("broken", rf".{{0,30}}IS (?:extended )?neighbor:{_NO_METRIC}"),
        ("prefix", rf"(?:IP|V6) (?:IPV[46] Unicast )?prefix: {_PREFIX} Metric: {_METRIC}"),
        ("detail", r"IP(?:v6| extended)? prefix: |.{0,30}IS (?:extended )?neighbor: "),
        ("attributes", r"Checksum: \w+, Sequence: \w+, Attributes: (?:0x|(?=0 ))(?P<bits>[0-9a-f]{1,2})\b(?! <[^>]*$)"),
        ("broken", r"Checksum: \w+, Sequence: "),
        ("tlvs", r"TLVs:"),
        ("last_line", r"No queued transmissions"),
        ("address", rf"IP address: (?P<address>{ADDRESS})"),
        ("remote_address", rf"Neighbor's IP address: (?P<address>{ADDRESS})"),
        ("ids", r"Local interface index: (?P<local>[0-9]{1,10}), Remote interface index: (?P<remote>[0-9]{1,10})"),
        ("bandwidth", rf"Maximum bandwidth: {RATE}"),
        _HOSTNAME,
        *_AROUND,
    ),
    hides_overload=True,
)
ARISTA = Dialect(
    "`show isis database detail`",
    re.compile(_ARISTA_HEADER),
    Grammar(
        ("neighbour", rf"IS Neighbor ?(?:\((?P<narrow>Narrow)[^)]*\) ?)?: {_NODE} Metric: {_METRIC}"),
        ("neighbour", rf"IS Neighbor ?\((?P<topology>[^)]+)\) ?: {_NODE} Metric: {_METRIC}"),
        ("broken", rf"IS Neighbor ?(?:\([^)]*\)?)? ?:?{_NO_METRIC}"),
        ("prefix", rf"Reachability ?: {_PREFIX} Metric: {_METRIC}"),
        ("address", rf"IPv4 Interface Address: (?P<address>{ADDRESS})"),
        ("remote_address", rf"IPv4 Neighbor Address: (?P<address>{ADDRESS})"),
        ("bandwidth", rf"Maximum link BW: {RATE}"),
        _HOSTNAME,
        _AREA,
        *_AROUND,
    ),
    sequence_base=10,
)
DIALECTS = (FRROUTING, CISCO, NX_OS, JUNOS, ARISTA)
ANY_COMMAND = "`show isis database detail` (on Junos, `show isis database extensive`)"
