"""Link-state databases as FRRouting prints them, of a ring in which each router also has a seeded random link."""

import random
from collections.abc import Iterator
from ipaddress import IPv4Address

Port = tuple[int, int, IPv4Address, IPv4Address, IPv4Address]
"""The neighbour, the metric, the subnet, the own address and the neighbour's."""


def _ports(routers: int) -> list[list[Port]]:
    rng = random.Random(0)
    ports: list[list[Port]] = [[] for _ in range(routers)]
    for link in range(2 * routers):
        a, subnet = link // 2, IPv4Address("10.0.0.0") + 4 * link
        b = (a + (rng.randrange(2, routers) if link % 2 else 1)) % routers
        ports[a].append((b, rng.randint(1, 100), subnet, subnet + 1, subnet + 2))
        ports[b].append((a, rng.randint(1, 100), subnet, subnet + 2, subnet + 1))
    return ports


def isis_dump(routers: int) -> Iterator[str]:
    yield "Area 1:\nIS-IS Level-2 link-state database:\n"
    for own, ports in enumerate(_ports(routers)):
        yield f"r{own}.00-00     300   0x00000003  0x2ce2    1131    0/0/0\n"
        yield f"  Protocols Supported: IPv4\n  Area Address: 49.0001\n  Hostname: r{own}\n"
        for other, metric, _, address, remote in ports:
            yield f"  Extended Reachability: 0000.0000.{other:04x}.00 (Metric: {metric})\n"
            yield f"    Local Interface IP Address(es): {address}\n    Remote Interface IP Address(es): {remote}\n"
            yield "    Maximum Bandwidth: 1.25e+09 (Bytes/sec)\n"
        yield from (f"  Extended IP Reachability: {subnet}/30 (Metric: {metric})\n" for _, metric, subnet, *_ in ports)
    yield f"\n    {routers} LSPs\n"


def ospf_dump(routers: int) -> Iterator[str]:
    first, tos = IPv4Address("172.16.0.1"), "      Number of TOS metrics: 0\n       TOS 0 Metric: "
    yield f"       OSPF Router with ID ({first})\n\n                Router Link States (Area 0.0.0.0)\n"
    for own, ports in enumerate(_ports(routers)):
        yield "\n  LS age: 36\n  Options: 0x2\n  LS Flags: 0x3\n  Flags: 0x0\n  LS Type: router-LSA\n"
        yield f"  Link State ID: {first + own}\n  Advertising Router: {first + own}\n  LS Seq Number: 80000007\n"
        yield f"  Checksum: 0x7127\n  Length: {24 + 24 * len(ports)}\n\n   Number of Links: {2 * len(ports)}\n"
        for other, metric, subnet, address, _ in ports:
            yield "\n    Link connected to: another Router (point-to-point)\n"
            yield f"     (Link ID) Neighboring Router ID: {first + other}\n"
            yield f"     (Link Data) Router Interface address: {address}\n{tos}{metric}\n"
            yield f"\n    Link connected to: Stub Network\n     (Link ID) Net: {subnet}\n"
            yield f"     (Link Data) Network Mask: 255.255.255.252\n{tos}{metric}\n"
