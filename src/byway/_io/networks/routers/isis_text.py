"""From the lines of an IS-IS dump to records."""

import re

from byway._core.errors import show
from byway._io.files.source import Source
from byway._io.networks.routers.isis_dialects import ANY_COMMAND, DIALECTS, HOSTNAMES, OUTSIDE, SYSTEM_ID, Dialect
from byway._io.networks.routers.records import IPV6, STANDARD, Advertisement, Dump, Listing, Neighbour
from byway._io.networks.routers.terminal import WIDEN, bit_rate, feed_lines, instance_in

_SYSTEM_ID = re.compile(SYSTEM_ID)
_IPV6_NAMES = {"MT-IPv6", "IPv6 Unicast", "IPV6 Unicast", "ipv6-unicast", "2"}
_OVERLOAD_BIT = 4


def parse_isis(source: Source) -> Dump:
    parser = IsisParser(source)
    feed_lines(source, parser)
    return parser.dump


def _system(text: str) -> str:
    return text.lower() if len(text) == 14 and _SYSTEM_ID.match(text) else text


def _id(lsp: Advertisement) -> tuple[str, int, int]:
    return lsp.system, lsp.lan, lsp.fragment


class IsisParser:
    """`on_KIND` takes a line of that kind. Those for an LSP's body are only reached after its header."""

    def __init__(self, source: Source) -> None:
        self.dump, self.grammar, self.line, self.command = Dump(), OUTSIDE, 0, ANY_COMMAND
        self._source, self._instance, self._topology, self._is_other_command = source, "", "", False
        self._listing: Listing | None = None
        self._lsp = Advertisement("", 0, 0)
        self._neighbour: Neighbour | None = None
        self._last_detail = 0

    @property
    def _current(self) -> Listing:
        return self.dump.listings[-1]

    def _end_listing(self) -> None:
        if self._listing is not None:
            self._listing.has_end = True
        self._listing, self.grammar = None, OUTSIDE

    def _start_listing(self, level: str) -> Listing:
        self._end_listing()
        self._listing = Listing(self._instance, level, self.line, ANY_COMMAND, is_brief=True)
        self.dump.listings.append(self._listing)
        return self._listing

    def on_prompt(self, command: str) -> None:
        self._end_listing()
        self._instance, self._is_other_command = instance_in(command), " da" not in command

    def on_instance(self, name: str, vrf: str | None = None) -> None:
        self._end_listing()
        self._instance = name if vrf in (None, "default") else f"{name} in VRF {vrf}"

    def on_late_instance(self, name: str, vrf: str) -> None:
        """Junos names it below the level."""
        if self._listing is not None and not self._listing.advertisements:
            self._listing.instance = name if vrf == "master" else f"{name} in VRF {vrf}"

    def on_level(self, level: str, instance: str | None = None) -> None:
        self._instance = instance or self._instance
        self._start_listing(level)

    def on_hostname_table(self) -> None:
        self._end_listing()
        self.grammar = HOSTNAMES

    def on_hostname_row(self, system_id: str, name: str) -> None:
        self.dump.hostnames[system_id.lower()] = name

    def on_count(self, count: str) -> None:
        if self._listing is not None:
            self._listing.count, self._listing.lacks_last_line = int(count), False
        self._end_listing()

    def on_lsp(self, system: str, lan: str, fragment: str, rest: str) -> None:
        for dialect in DIALECTS:
            if header := dialect.header.match(rest):
                if self._listing is not None or not self._is_other_command:
                    self._lsp = Advertisement(_system(system), int(lan, 16), self.line, int(fragment, 16))
                    self._start_lsp(dialect, header.groupdict())
                return
        if self._listing is not None:
            problem = f"the header of LSP {show(f'{system}.{lan}-{fragment}')} is cut short or of an unknown form"
            raise self._source.error(self.line, f"{problem}; run {self.command} again; if lines are broken, {WIDEN}")

    def _start_lsp(self, dialect: Dialect, header: dict[str, str]) -> None:
        listing, lsp, flags = self._listing or self._start_listing(""), self._lsp, header.get("flags", "")
        if not listing.advertisements:
            listing.command, listing.lacks_last_line = dialect.command, dialect.ends_with_count
        elif (last := listing.advertisements[-1]).line >= self._last_detail and _id(last) == _id(lsp):
            listing.advertisements.pop()  # a pager has repeated the line
        listing.advertisements.append(lsp)
        lsp.sequence = int(header["sequence"], dialect.sequence_base)
        lsp.is_purged = header["life"] == "0" or "(" in header["life"]
        lsp.overloaded = (STANDARD,) if flags == "1" or "overload" in flags.lower() else ()
        lsp.hides_overload = dialect.hides_overload
        lsp.system_id = (header.get("system_id") or "").lower()
        self.grammar, self.command, self._neighbour = dialect.body, dialect.command, None

    def on_detail(self) -> None:
        """Any TLV, which also ends the sub-TLVs of the neighbour before it."""
        self._current.is_brief, self._neighbour, self._last_detail = False, None, self.line

    def on_hostname(self, name: str) -> None:
        self.on_detail()
        if self._lsp.hostname not in ("", name):
            problem = f"the LSP of {show(self._lsp.hostname)} runs into that of {show(name)}, whose first line is lost"
            raise self._source.error(self.line, f"{problem}; run {self.command} again, with paging off")
        self._lsp.hostname = name

    def on_prefix(self, prefix: str, metric: str) -> None:
        self.on_detail()
        self._lsp.prefixes[prefix.replace(" ", "/")] = int(metric)

    def on_attributes(self, bits: str) -> None:
        self._lsp.hides_overload = False
        self._lsp.overloaded = (STANDARD,) if int(bits, 16) & _OVERLOAD_BIT else ()

    def on_ipv6_overload(self) -> None:
        self._lsp.overloaded += (IPV6,)

    def on_tlvs(self) -> None:
        """Junos has summed up the neighbours, and now lists them again in full."""
        self.on_detail()
        self._lsp.neighbours.clear()
        self._current.lacks_last_line = True

    def on_last_line(self) -> None:
        self._current.lacks_last_line = False

    def on_neighbour(self, system: str, lan: str, metric: str, narrow: str | None = None, topology: str = "") -> None:
        self.on_detail()
        topology = IPV6 if topology in _IPV6_NAMES else topology or STANDARD
        self._neighbour = Neighbour(_system(system), int(lan, 16), int(metric), self.line, topology, bool(narrow))
        self._lsp.neighbours.append(self._neighbour)

    def on_topology_id(self, number: str) -> None:
        self._topology = number

    def on_numbered_neighbour(self, system: str, lan: str, metric: str) -> None:
        self.on_neighbour(system, lan, metric, topology=self._topology or "unknown")

    def on_further_neighbour(self, system: str, lan: str, metric: str) -> None:
        if (last := self._neighbour) is not None:
            self.on_neighbour(system, lan, metric, "narrow" * last.is_narrow, last.topology)

    def on_address(self, address: str) -> None:
        if self._neighbour is not None:
            self._neighbour.address = self._neighbour.address or address

    def on_remote_address(self, address: str) -> None:
        if self._neighbour is not None:
            self._neighbour.remote_address = self._neighbour.remote_address or address

    def on_ids(self, local: str = "0", remote: str = "0") -> None:
        if (own := self._neighbour) is not None:
            own.local_id, own.remote_id = own.local_id or int(local), own.remote_id or int(remote)

    def on_bandwidth(self, amount: str, unit: str) -> None:
        if self._neighbour is not None:
            self._neighbour.bandwidth = self._neighbour.bandwidth or bit_rate(amount, unit)
