"""Prints a network as each kind of router would print its link-state database."""

from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple


class Port(NamedTuple):
    router: int
    lan: int
    metric: int
    address: str = ""
    remote: str = ""
    subnet: str = ""


@dataclass
class Lab:
    """Router n is `names[n]`, or 10.255.0.n+1 in OSPF. A LAN's first member is its designated router."""

    names: list
    links: list
    """Of (a, b, metric from a, metric from b)."""
    lans: list = field(default_factory=list)
    """Of {member: metric}."""
    overloaded: tuple = ()
    failed: tuple = ()
    """Routers that their neighbours no longer list."""

    def ports(self, own):
        for index, (a, b, along, _) in enumerate(self.links):
            ends = [f"10.1.{index}.1", f"10.1.{index}.2"]
            if a == own and b not in self.failed:
                yield Port(b, 0, along, *ends, f"10.1.{index}.0")
        for index, (a, b, _, against) in reversed(list(enumerate(self.links))):
            if b == own and a not in self.failed:
                yield Port(a, 0, against, f"10.1.{index}.2", f"10.1.{index}.1", f"10.1.{index}.0")
        for index, lan in enumerate(self.lans):
            if own in lan:
                first = next(iter(lan))
                yield Port(first, index + 1, lan[own], f"10.2.{index}.{own + 1}", f"10.2.{index}.{first + 1}")

    def lsps(self):
        for own in range(len(self.names)):
            yield own, 0, list(self.ports(own))
            for index, lan in enumerate(self.lans):
                if next(iter(lan)) == own:
                    yield own, index + 1, [Port(member, 0, 0) for member in lan if member not in self.failed]


SAMPLE = Lab(
    ["ams-1", "ber.core", "cph.01", "dub_4", "edi"],
    [(1, 3, 7, 9), (1, 3, 12, 4), (2, 3, 15, 15), (3, 4, 21, 22), (0, 4, 40, 41)],
    [{1: 10, 0: 11, 2: 13}],
    overloaded=(2,),
)


def system_id(router):
    return f"1921.6800.{router + 1:04x}"


def router_id(router):
    return f"10.255.0.{router + 1}"


class Form(NamedTuple):
    heading: str
    header: str
    own: str
    neighbour: str
    details: str
    prefix: str
    ending: str = ""
    overload: tuple = ("0", "1")
    width: int = 99


_ISIS = {
    "frr": Form(
        "Area core:\nIS-IS Level-2 link-state database:\nLSP ID   PduLen  SeqNumber   Chksum  Holdtime  ATT/P/OL\n",
        "{lsp:<24}  140   0x0000001a  0x51c0     901    0/0/{overload}\n",
        "  Area Address: 49.0007\n  Hostname: {name}\n",
        "  Extended Reachability: {id} (Metric: {metric})\n",
        "    Local Interface IP Address(es): {address}\n    Remote Interface IP Address(es): {remote}\n"
        "    Maximum Bandwidth: 1.25e+09 (Bytes/sec)\n    Maximum Reservable Bandwidth: 1e+06 (Bytes/sec)\n",
        "  Extended IP Reachability: {subnet}/30 (Metric: {metric})\n",
        "\n    {count} LSPs\n",
        width=14,
    ),
    "ios": Form(
        "Tag core:\nIS-IS Level-2 Link State Database:\nLSPID  LSP Seq Num  LSP Checksum  LSP Holdtime  ATT/P/OL\n",
        "{lsp:<21} 0x0000001A   0x51C0                 901/1199      0/0/{overload}\n",
        "  Area Address: 49.0007\n  Hostname: {name}\n",
        "  Metric: {metric:<10} IS-Extended {node}\n",
        "    Interface IP Address: {address}\n    Neighbor IP Address: {remote}\n"
        "    Physical LINK BW: 10000000 kbits/sec\n",
        "  Metric: {metric:<10} IP {subnet}/30\n",
        width=14,
    ),
    "xr": Form(
        "IS-IS core (Level-2) Link State Database\nLSPID   LSP Seq Num  LSP Checksum  LSP Holdtime/Rcvd  ATT/P/OL\n",
        "{lsp:<21} 0x0000001a   0x51c0        901  /1200         0/0/{overload}\n",
        "  Area Address:   49.0007\n  Hostname:       {name}\n",
        "  Metric: {metric:<10} IS-Extended {node}\n",
        "    Interface IP Address: {address}\n    Neighbor IP Address: {remote}\n    Physical BW: 10000000 kbits/sec\n",
        "  Metric: {metric:<10} IP-Extended {subnet}/30\n",
        "\n Total Level-2 LSP count: {count}     Local Level-2 LSP count: 1\n",
    ),
    "nx-os": Form(
        "IS-IS Process: core LSP database VRF: default\nIS-IS Level-2 Link State Database\n",
        "{lsp:<21} 0x0000001A   0x51C0    901        0/0/{overload}/3\n    Instance      :  0x00000019\n",
        "    Area Address  :  49.0007\n    Hostname      :  {name}              Length : 5\n",
        "    Extended IS   :  {node:<18} Metric : {metric}\n",
        "      Interface IP Address : {address}\n      IP Neighbor Address : {remote}\n",
        "    Extended IP   :     {subnet}/30  Metric : {metric}          (U)\n",
    ),
    "junos": Form(
        "IS-IS level 1 link-state database:\n\nIS-IS level 2 link-state database:\n",
        "\n{lsp} Sequence: 0x1a, Checksum: 0x51c0, Lifetime: 901 secs\n{summary}\n"
        "  Header: LSP ID: {lsp}, Length: 140 bytes\n"
        "    Checksum: 0x51c0, Sequence: 0x1a, Attributes: {overload}\n\n  TLVs:\n",
        "    Area address: 49.0007 (3)\n    IP address: 10.255.0.9\n    Hostname: {name}\n",
        "    IS neighbor: {node}, Internal, Metric: default 63\n"
        "    IS extended neighbor: {node}, Metric: default {metric}\n",
        "      IP address: {address}\n      Neighbor's IP address: {remote}\n      Maximum bandwidth: 10Gbps\n",
        "    IP extended prefix: {subnet}/30 metric {metric} up\n",
        "  No queued transmissions\n",
        overload=("0x3 <L1 L2>", "0x7 <L1 L2 Overload>"),
    ),
    "arista": Form(
        "IS-IS Instance: core VRF: default\n  IS-IS Level 2 Link State Database\n",
        "    {lsp:<24} 26  20928   901    140 L2  {lsp_id}  <{overload}>\n",
        "      Hostname: {name}\n      Area addresses: 49.0007\n",
        "      IS Neighbor          : {node:<19} Metric: {metric}\n",
        "        IPv4 Neighbor Address: {remote}\n        IPv4 Interface Address: {address}\n"
        "        Maximum link BW: 10.00 Gbps\n",
        "      Reachability         : {subnet}/30 Metric: {metric} Type: 1 Up\n",
        overload=("", "DBOverload"),
    ),
}


def isis(dialect, lab, details=True, prefixes=True):
    form, lsps = _ISIS[dialect], list(lab.lsps())
    text = form.heading

    def fields(port):
        node = f"{lab.names[port.router][: form.width]}.{port.lan:02x}"
        return port._asdict() | {"node": node, "id": f"{system_id(port.router)}.{port.lan:02x}"}

    for own, lan, ports in lsps:
        text += form.header.format(
            lsp=f"{lab.names[own][: form.width]}.{lan:02x}-00",
            lsp_id=f"{system_id(own)}.{lan:02x}-00",
            overload=form.overload[own in lab.overloaded and not lan],
            summary="".join("   IS neighbor: {node:<20} Metric: {metric:>8}\n".format(**fields(at)) for at in ports)
            + "".join(
                f"   IP prefix: {at.subnet}/30  Metric: {at.metric:>8} Internal Up\n" for at in ports if at.subnet
            ),
        )
        text += "" if lan else form.own.format(name=lab.names[own])
        for port in ports:
            text += (form.neighbour + form.details * (details and not lan)).format(**fields(port))
        text += "".join(form.prefix.format(**fields(port)) for port in ports if port.subnet and prefixes)
    return text + form.ending.format(count=len(lsps))


_OSPF = {
    "frr": ("(10.255.0.1)", "0.0.0.0", "router-LSA", "network-LSA", "another Router (point-to-point)", "TOS 0 Metric"),
    "ios": (
        "(10.255.0.1) (Process ID 7)",
        "0",
        "Router Links",
        "Network Links",
        "another Router (point-to-point)",
        "TOS 0 Metrics",
    ),
    "nx-os": (
        "(10.255.0.1) (Process ID 7 VRF default)",
        "0.0.0.0",
        "Router Links",
        "Network Links",
        "a Router (point-to-point)",
        "TOS   0 Metric",
    ),
    "arista": (
        "(10.255.0.1) (Instance ID 7) (VRF default)",
        "0.0.0.0",
        "Router Links",
        "Network Links",
        "a Point-to-point Network",
        "TOS 0 Metrics",
    ),
}


def _ospf_links(lab, own):
    for port in lab.ports(own):
        if port.lan:
            yield "Transit", port.remote, port.address, port.metric
        else:
            yield "PointToPoint", router_id(port.router), port.address, port.metric
            yield "Stub", port.subnet, "255.255.255.252", port.metric


def _networks(lab):
    for own, lan, ports in lab.lsps():
        if lan:
            yield f"10.2.{lan - 1}.{own + 1}", router_id(own), [router_id(port.router) for port in ports]


def ospf(dialect, lab):
    process, area, router_type, network_type, point_to_point, tos = _OSPF[dialect]
    kinds = {"Transit": "a Transit Network", "Stub": "a Stub Network", "PointToPoint": point_to_point}
    heading = f"\n     OSPF Router with ID {process}\n\n        {{}} Link States (Area {area})\n"
    header = (
        "\n  LS age: 77\n  LS Type: {}\n  Link State ID: {}\n  Advertising Router: {}\n  LS Seq Number: 80000005\n"
        "  Checksum: 0x51c0\n  Length: {}\n"
    )
    text = heading.format("Router")
    for own in range(len(lab.names)):
        links = list(_ospf_links(lab, own))
        text += header.format(router_type, router_id(own), router_id(own), 24 + 12 * len(links))
        text += f"   Number of Links: {len(links)}\n"
        for kind, target, data, metric in links:
            what = "" if dialect == "arista" else "Router Interface address:"
            text += f"\n    Link connected to: {kinds[kind]}\n     (Link ID) Its id: {target}\n"
            text += f"     (Link Data) {what} {data}\n      Number of TOS metrics: 0\n       {tos}: {metric}\n"
    text += heading.format("Net")
    for address, origin, members in _networks(lab):
        text += header.format(network_type, address, origin, 24 + 4 * len(members)) + "  Network Mask: /24\n"
        text += "".join(f"\tAttached Router: {member}\n" for member in members)
    return text


def junos_ospf(lab):
    text = "    OSPF database, Area 0.0.0.0\n Type  ID  Adv Rtr  Seq  Age  Opt  Cksum  Len\n"
    header = "{:<8}{}{:<16} {:<16} 0x80000005    77  0x22 0x51c0 {:>3}\n"
    for own in range(len(lab.names)):
        links = list(_ospf_links(lab, own))
        text += header.format("Router", " *"[own == 0], router_id(own), router_id(own), 24 + 12 * len(links))
        text += f"  bits 0x0, link count {len(links)}\n"
        for kind, target, data, metric in links:
            text += f"  id {target}, data {data}, Type {kind} (1)\n    Topology count: 0, Default metric: {metric}\n"
        text += "  Topology default (ID 0)\n    Type: Transit, Node ID: 10.2.0.2\n      Metric: 5, Bidirectional\n"
    for address, origin, members in _networks(lab):
        text += header.format("Network", " ", address, origin, 24 + 4 * len(members)) + "  mask 255.255.255.0\n"
        text += "".join(f"  attached router {member}\n" for member in members)
    return text


DIALECTS = {
    **{f"isis {name}": partial(isis, name) for name in _ISIS},
    **{f"ospf {name}": partial(ospf, name) for name in _OSPF},
    "ospf junos": junos_ospf,
}
