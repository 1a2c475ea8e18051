"""Link-state databases: each dialect, the terminal's noise, the protocols' rules, and dumps that are not whole."""

import gzip
import json
import math
import random
import re
import textwrap
import warnings
from dataclasses import replace
from pathlib import Path

import pytest

import byway
from byway._scenario.capacity import read_capacities

from support import real
from support.link_state import DIALECTS, SAMPLE, Lab, isis, junos_ospf, ospf, router_id, system_id

INF = math.inf
PAIR = Lab(["a", "b"], [(0, 1, 5, 6)])
TRIANGLE = Lab(["a", "b", "c"], [(0, 1, 5, 6), (1, 2, 7, 8), (0, 2, 30, 31)])


@pytest.fixture
def read(write):
    """The graph, and its notices as one text."""

    def read(text, **options):
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            graph = byway.read(write(text, "dump.txt"), **options)
        return graph, "\n".join(str(own.message) for own in said)

    return read


def links(graph):
    data = graph._data
    ends = zip(data.labels.pick(data.tail), data.labels.pick(data.head), strict=True)
    weights = zip(data.weight.tolist(), data.reverse_weight.tolist(), strict=True)
    return sorted(min((a, b, x, y), (b, a, y, x)) for (a, b), (x, y) in zip(ends, weights, strict=True))


def distance(graph, a, b):
    return byway.build(graph).distance(a, b)


def expected(lab, is_ospf=False):
    names = [router_id(own) for own in range(len(lab.names))] if is_ospf else lab.names
    rows = [(names[a], names[b], x, y) for a, b, x, y in lab.links if a not in lab.failed and b not in lab.failed]
    for index, lan in enumerate(lab.lans):
        label = f"LAN 10.2.{index}.0/24" if is_ospf else f"LAN {names[next(iter(lan))]}.{index + 1:02x}"
        rows += [(names[own], label, metric, 0) for own, metric in lan.items() if own not in lab.failed]
    return sorted(min((a, b, x, y), (b, a, y, x)) for a, b, x, y in rows)


def random_lab(rng):
    count = rng.randint(4, 12)
    ends = [(own, rng.randrange(own)) for own in range(1, count)] + [rng.sample(range(count), 2) for _ in range(count)]
    lans = [{own: rng.randint(1, 60) for own in rng.sample(range(count), 3)} for _ in range(rng.randrange(3))]
    names = [f"r{own}" for own in rng.sample(range(99), count)]
    return Lab(names, [(a, b, rng.randint(1, 60), rng.randint(1, 60)) for a, b in ends], lans)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_dialects(dialect, read):
    for lab in (SAMPLE, *(random_lab(random.Random(seed)) for seed in range(5))):
        graph, said = read(DIALECTS[dialect](lab))
        assert (links(graph), said) == (expected(lab, "ospf" in dialect), "")
        assert len(graph._data.lans) == len(lab.lans)


@pytest.mark.parametrize("dialect", [own for own in DIALECTS if "isis" in own])
def test_no_route_crosses_an_overloaded_router(dialect, read):
    graph, _ = read(DIALECTS[dialect](replace(TRIANGLE, overloaded=(1,))))
    assert links(graph) == expected(TRIANGLE)
    assert (distance(graph, "a", "c"), distance(graph, "a", "b"), distance(graph, "b", "c")) == (30, 5, 7)


@pytest.mark.parametrize("dialect", ["frr", "ios", "xr", "junos", "arista"])
def test_addresses_bandwidths_and_ids(dialect, read):
    data = read(isis(dialect, SAMPLE))[0]._data
    (link,) = data.links_with_id("ber.core:dub_4:2")
    assert (data.columns["source_address"][link], data.columns["target_address"][link]) == ("10.1.1.1", "10.1.1.2")
    found = read_capacities(data)
    assert (set(found.along), set(found.against), found.unit) == ({10_000}, {10_000}, "Mbit/s")


def test_bandwidth_in_ospf_comes_from_opaque_lsas(read):
    opaque = (
        "OpaqArea 1.0.0.3 10.255.0.2 0x80000002 40 0x22 0x1e4 136\n  Link (2), length 112:\n"
        "  LocIfAdr (3), length 4:\n  10.1.0.2\n  RemIfAdr (4), length 4:\n  10.1.0.1\n"
        "  MaxBW (6), length 4:\n  400Mbps\n  MaxRsvBW (7), length 4:\n  100Mbps\n"
    )
    found = read_capacities(read(junos_ospf(PAIR) + opaque)[0]._data)
    assert (found.along[0], found.against[0]) == (400, 400)


def test_a_port_on_a_lan_has_no_far_address(read):
    data = read(isis("frr", SAMPLE))[0]._data
    (link,) = data.links_with_id("ams-1:ber.core.01")
    assert (data.columns["source_address"][link], data.columns["target_address"][link]) == ("10.2.0.1", None)


PAGERS = [
    " --More-- " + "\b" * 9 + " " * 9 + "\b" * 9,
    "\x1b[7m--More--\x1b[m\r\x1b[K",
    "---(more 45%)---\r" + " " * 40 + "\r",
    "---(more)---\r\0" + " " * 40 + "\r\0",
    " --More-- \n",
    "<--- More --->",
    ":\x1b[K\r\x1b[K",
    "*Mar  1 00:10:11.123: %SYS-5-CONFIG_I: Configured from console\n",
]
NOISE = {
    "no indentation": lambda lines: [line.strip() for line in lines],
    "Windows": lambda lines: [line + "\r" for line in lines],
    "double returns": lambda lines: [line + "\r\r" for line in lines],
    "double spacing": lambda lines: [line + "\n" for line in lines],
    "no-break spaces": lambda lines: [line.replace(" ", "\xa0") for line in lines],
    "bracketed times": lambda lines: ["[2031-02-03 10:11:12.345] " + line for line in lines],
    "bare times": lambda lines: ["10:11:12.345 " + line for line in lines],
    "pagers": lambda lines: [PAGERS[at // 3 % len(PAGERS)] * (at % 3 == 2) + line for at, line in enumerate(lines)],
    "session": lambda lines: [
        "=~=~=~= PuTTY log 2031.02.03 10:11:12 =~=~=~=\n{master}\nedge#sh ver\b\b\b   \b\b\brun",
        *["interface Loopback0"] * 5000,
        "edge#show database",
        *lines,
        "edge#show clock\n10:11:12.345 UTC\nedge#",
    ],
}


@pytest.mark.parametrize("noise", NOISE)
@pytest.mark.parametrize("dialect", ["isis frr", "isis junos", "isis ios", "ospf ios", "ospf junos"])
def test_a_terminal_does_no_harm(dialect, noise, read):
    graph, said = read("\n".join(NOISE[noise](DIALECTS[dialect](SAMPLE).split("\n"))) + "\n")
    assert (links(graph), said) == (expected(SAMPLE, "ospf" in dialect), "")


def folded(line, width):
    return [line[at : at + width] for at in range(0, len(line), width)]


WRAPS = {
    "folded": folded,
    "trimmed": lambda line, width: [piece.rstrip() for piece in folded(line, width)],
    "by words": lambda line, width: textwrap.wrap(line, width, break_on_hyphens=False),
}
LONG_METRICS = replace(SAMPLE, links=[(a, b, 101 * x, 101 * y) for a, b, x, y in SAMPLE.links])


@pytest.mark.parametrize("wrap", WRAPS)
@pytest.mark.parametrize("dialect", [own for own in DIALECTS if own not in ("ospf nx-os", "ospf arista")])
def test_broken_lines_are_joined_or_refused(dialect, wrap, read):
    lines, whole = DIALECTS[dialect](LONG_METRICS).expandtabs().split("\n"), expected(LONG_METRICS, "ospf" in dialect)
    for width in range(40, 82, 1 if wrap == "folded" else 3):
        try:
            graph, said = read("".join(f"{piece}\n" for line in lines for piece in WRAPS[wrap](line, width)))
            outcome = links(graph), graph._data.transit is None or all(graph._data.transit), said
        except byway.BywayError as error:
            outcome = "refused" if wrap != "folded" and "widen the terminal" in str(error) else error
        assert outcome in ("refused", (whole, "ospf" in dialect, "")), width


@pytest.mark.parametrize(("protocol", "width"), [("isis", 44), ("ospf", 50)])
def test_a_whole_line_may_fill_the_terminal(protocol, width, read):
    text = (Path(__file__).parents[2] / "data" / "lab" / f"{protocol}.txt").read_text()
    wrapped, said = read("\n".join(piece for line in text.split("\n") for piece in folded(line, width)) + "\n")
    assert (list(wrapped.link_column("target_address")), said) == (
        list(read(text)[0].link_column("target_address")),
        "",
    )


@pytest.mark.parametrize(
    ("dialect", "old", "new"),
    [
        ("isis junos", "0x3 <L1 L2>", "0 <>"),
        ("isis xr", "    Physical BW", "    Metric: 7\n    Physical BW"),
        ("ospf junos", ", Type ", ", type "),
    ],
)
def test_short_lines_that_are_not_broken(dialect, old, new, read):
    graph, said = read(DIALECTS[dialect](PAIR).replace(old, new))
    assert (links(graph), said) == (expected(PAIR, "ospf" in dialect), "")


def test_a_number_that_is_broken_in_a_wider_file_is_refused(read):
    with pytest.raises(byway.BywayError, match='"34" is only part of a line'):
        read(ospf("ios", PAIR).replace("Metrics: 5\n", "Metrics: 12\n34\n", 1))


@pytest.mark.parametrize("copies", [0, 2])
@pytest.mark.parametrize("dialect", ["isis frr", "isis ios", "isis arista", "ospf junos"])
def test_a_line_that_a_pager_loses_or_repeats_is_never_silently_wrong(dialect, copies, read):
    lines = DIALECTS[dialect](SAMPLE).splitlines(keepends=True)
    for at, line in enumerate(lines):
        try:
            graph, said = read("".join([*lines[:at], line * copies, *lines[at + 1 :]]))
        except byway.BywayError:
            continue
        assert said or links(graph) == expected(SAMPLE, "ospf" in dialect) or "mask" in line, line


def test_a_repeated_header_makes_no_second_router(read):
    lab = Lab(["frankfurt-core-1", "frankfurt-core-2"], [(0, 1, 1, 2)])
    graph, said = read(re.sub(r".*-00 .*\n", r"\g<0> --More-- \n\g<0>", isis("ios", lab)))
    assert (links(graph), graph.node_count, said) == (expected(lab), 2, "")


def test_two_ports_on_one_lan(read):
    port = "  Metric: 3 IS-Extended a.01\n    Interface IP Address: 10.2.0.9\n"
    graph, said = read(isis("ios", Lab(["a", "b"], [], [{0: 3, 1: 4}])).replace("name: a\n", "name: a\n" + port))
    assert (links(graph), said) == ([("LAN a.01", "a", 0, 3)] * 2 + [("LAN a.01", "b", 0, 4)], "")


def test_of_two_equal_copies_the_fuller_counts(read):
    assert "bandwidth_mbps" in read(isis("ios", PAIR) + isis("ios", PAIR, details=False))[0]._data.columns


def test_a_pseudonode_has_no_overload_bit_and_may_be_purged(read):
    text = isis("ios", Lab(["a", "b"], [(0, 1, 9, 9)], [{0: 3, 1: 4}]))
    assert distance(read(re.sub(r"(a.01-00.*)0/0/0", r"\g<1>0/0/1", text))[0], "a", "b") == 3
    assert distance(read(re.sub(r"(a.01-00.*)901/1199", r"\g<1>0 (9)", text))[0], "a", "b") == 9


def test_a_table_may_name_a_database_in_a_remark(read):
    assert read("# From the IS-IS Level-2 Link State Database\nsource,target,weight\na,b,1\n")[0].link_count == 1


def test_packed_and_in_utf16(write):
    graph = byway.read(write(gzip.compress(isis("xr", SAMPLE).encode("utf-16")), "dump.log.gz"))
    assert links(graph) == expected(SAMPLE)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_dump_cut_anywhere_is_never_silently_wrong(dialect, read):
    text = DIALECTS[dialect](SAMPLE)
    whole = read(text)[0]
    first, silent = text.index("\n", re.search(r"ams-1\.00-00|link count|Number of Links", text).end()), []
    for end in [*range(first, len(text), 37), *range(len(text) - 150, len(text))]:
        try:
            graph, said = read(text[:end])
        except byway.BywayError as error:
            said = str(error)
        if "`show " not in said and (links(graph), graph.node_count) != (links(whole), whole.node_count):
            silent.append(text[:end])
    assert all(not re.search(r"ber\.core|10\.255\.0\.5", own) for own in silent)  # a first router alone, with no links


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ospf("frr", SAMPLE).partition("Net Link")[0], "no network LSAs; run .*`show ip ospf database network`"),
        (ospf("ios", SAMPLE).rpartition("\tAttached")[0], "line .*shows 2 of its 3 routers"),
        (ospf("ios", PAIR).rpartition("Link connected")[0], "shows 1 of its 2 links"),
        (ospf("ios", SAMPLE).partition("Metrics: 11")[2], "lost its start"),
        (isis("xr", PAIR).replace("count: 2", "count: 3"), "counts 3 LSPs here, but shows 2"),
        (re.sub(r"(?m)^  .*\n", "", isis("ios", SAMPLE)), "without their links; run `show isis database verbose`"),
        ("IS-IS level 2 link-state database:\na.00-00  0x3  0x38a3  1175 L1 L2\n", "`show isis database extensive`"),
        (
            "OSPF Router with ID (10.0.0.1)\nRouter Link States (Area 0)\nLink ID  ADV Router  Age\n",
            "without their links; run `show ip ospf database router`",
        ),
        (
            re.sub(r"(?m)^  +[a-zA-NP-Z].*\n", "", junos_ospf(PAIR)),
            "without their links; run `show ospf database extensive`",
        ),
        (
            "OSPF Router with id(10.0.0.1)\nDisplaying Router Link States(Area 0.0.0.0)\nLink ID ADV Router\n",
            "without their",
        ),
        (re.sub(r"(?s)(.*IS Neighbor[^\n]*).*", r"\1", isis("arista", PAIR)), "stops at a metric"),
        (isis("ios", PAIR).replace("0x51C0 ", "? ", 1), 'line 4: the header of LSP "a.00-00"'),
        (isis("ios", PAIR).replace("Metric: 5 ", "Metric: 16777216 "), "no metric 16777216"),
        (ospf("ios", PAIR).replace("OSPF Router", "OSPFv3 Router"), "OSPFv3"),
    ],
    ids=range(14),
)
def test_refusals(text, message, read):
    with pytest.raises(byway.BywayError, match=message):
        read(text)


def test_a_gap_in_a_dump_that_ends_is_refused(read):
    text = isis("ios", TRIANGLE).partition("c.00-00")[0] + "a#\n"
    with pytest.raises(ValueError, match=r'routers list "c", .* `show isis database verbose`.* delete the links'):
        read(text)
    assert links(read(re.sub(r".* c\.00\n(?:    .*\n)*", "", text))[0]) == expected(PAIR)


def test_junos_without_extensive_hides_the_overload_bit(read):
    text = isis("junos", TRIANGLE)
    for brief in (re.sub(r"(?s)  Header:.*?(\n\n(?=\S)|\Z)", "\n", text), text.replace("    Checksum: ", "", 1)):
        with pytest.raises(ValueError, match="overload bit; run `show isis database extensive`"):
            read(brief)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_failed_router_lingers_without_links(dialect, read):
    for seed in range(12):
        lab = random_lab(rng := random.Random(seed))
        lab = replace(lab, lans=[], failed=(rng.randrange(len(lab.names)),))
        graph, said = read(DIALECTS[dialect](lab) + "r#\n")
        assert links(graph) == expected(lab, "ospf" in dialect)
        assert "only one end lists" in said


def test_system_ids_in_doubt_need_the_table_of_host_names(read):
    lab = Lab(["hub", "x", "y", "z"], [(0, 1, 1, 1), (0, 2, 2, 2), (0, 3, 3, 3)], failed=(2,))
    text = isis("frr", lab, prefixes=False)
    with pytest.raises(byway.BywayError, match="`show isis hostname`"):
        read(text)
    table = "Level  System ID      Dynamic Hostname\n"
    table += "".join(f"2      {system_id(own)} {name}\n" for own, name in enumerate(lab.names))
    for both in (table + text, text + table):
        graph, _ = read(both)
        assert links(graph) == expected(lab)
        assert distance(graph, system_id(1), "z") == 4


@pytest.mark.parametrize("dialect", ["ios", "frr"])
@pytest.mark.parametrize("details", [True, False])
def test_names_that_are_cut_to_the_same_letters(dialect, details, read):
    names = ["frankfurt-core-1", "frankfurt-core-2", "frankfurt-edge-1", "frankfurt-edge-2"]
    lab = Lab(names, [(0, 1, 1, 2), (0, 2, 3, 4), (1, 3, 5, 6)], [{1: 7, 2: 8}])
    graph, said = read(isis(dialect, lab, details))
    assert (links(graph), said) == (expected(lab), "")


def test_cut_names_that_nothing_tells_apart_are_refused(read):
    lab = Lab(["hub", "frankfurt-core-1", "frankfurt-core-2"], [(0, 1, 1, 2), (0, 2, 3, 4)])
    with pytest.raises(byway.BywayError, match='could be any of "frankfurt-core-1", "frankfurt-core-2"'):
        read(isis("ios", lab, details=False))


def test_a_lan_and_a_router_of_one_name(read):
    graph, _ = read(isis("xr", Lab(["a", "a.01"], [], [{0: 3, 1: 4}])))
    assert links(graph) == [("LAN a.01", "a", 0, 3), ("LAN a.01", "a.01", 0, 4)]


@pytest.mark.parametrize(
    ("dialect", "old", "new"),
    [("isis xr", "0x0000001a", "0x0000001b"), ("ospf frr", "80000005", "00000001"), ("isis arista", " 26 ", " 100 ")],
)
def test_the_newest_copy_counts(dialect, old, new, read):
    later = Lab(["a", "b"], [(0, 1, 50, 60)])
    texts = [DIALECTS[dialect](PAIR), DIALECTS[dialect](later).replace(old, new)]
    for order in (texts, texts[::-1]):
        assert links(read("".join(order))[0]) == expected(later, "ospf" in dialect)


@pytest.mark.parametrize(
    ("dialect", "old", "new"),
    [
        ("isis ios", "901/1199", "0 (44)"),
        ("isis frr", " 901", "(44)"),
        ("isis junos", "Lifetime: 901", "Lifetime: 0"),
        ("ospf ios", "age: 77", "age: MAXAGE(3601)"),
        ("ospf frr", "age: 77", "age: 3600"),
        ("ospf junos", " 77 ", " 3600 "),
    ],
)
def test_purged_routers_are_gone(dialect, old, new, read):
    graph, _ = read(new.join(DIALECTS[dialect](TRIANGLE).rsplit(old, 1)) + "a#\n")
    assert (links(graph), graph.node_count) == (expected(PAIR, "ospf" in dialect), 2)


def test_fragments_merge_and_the_first_holds_the_flags(read):
    line = "  Metric: 7          IS-Extended c.00\n"
    text = isis("ios", TRIANGLE, details=False).replace(line, f"b.00-01 0x00000002 0x1111 800/1199 0/0/1\n{line}")
    graph, _ = read(text)
    assert (links(graph), distance(graph, "a", "c")) == (expected(TRIANGLE), 12)
    assert read(re.sub(r"(b.00-00.*)901/1199", r"\g<1>0 (9)", text))[0].node_count == 2


@pytest.mark.parametrize(("metric", "length"), [(16777215, INF), (16777214, 6)])
def test_only_the_greatest_metric_takes_a_link_out(metric, length, read):
    assert distance(read(isis("xr", Lab(["a", "b"], [(0, 1, metric, 6)])))[0], "b", "a") == length


def test_narrow_metrics_count_where_no_wide_one_does(read):
    text = isis("ios", PAIR, details=False).replace("IS-Extended a.00", "IS a.00")
    text = text.replace("Hostname: a\n", "Hostname: a\n  Metric: 63 IS b.00\n")
    graph, said = read(text)
    assert (links(graph), said) == (expected(PAIR), "")


@pytest.mark.parametrize(
    ("dialect", "line"),
    [
        ("ios", "Metric: 1 IS (MT-IPv6) b.00"),
        ("xr", "Metric: 1 MT (IPv6 Unicast) IS-Extended b.00"),
        ("frr", f"MT Reachability: {system_id(1)}.00 (Metric: 1) ipv6-unicast"),
        ("nx-os", "TopoId: 2\nMtExtend IS : b.00 Metric : 1\nb.00 Metric : 2"),
    ],
)
def test_topologies_stay_apart(dialect, line, read):
    graph, said = read(re.sub(r"(Hostname *: +a\b.*\n)", rf"\1{line}\n", isis(dialect, PAIR)))
    assert links(graph) == expected(PAIR)
    assert (said, graph._data.remarks["other topologies"]) == ("", ["IPv6"])


def test_ipv6_alone_has_its_own_overload_bit(read):
    text = isis("xr", TRIANGLE).replace("IS-Extended", "MT (IPv6 Unicast) IS-Extended")
    assert distance(read(text)[0], "a", "c") == 12
    assert distance(read(text.replace("  b\n", "  b\n  MT: IPv6 Unicast  0/0/1\n"))[0], "a", "c") == 30


def test_parallel_links_pair_by_link_ids_and_else_by_metric(read):
    lab = Lab(["a", "b"], [(0, 1, 1, 4), (0, 1, 2, 3)])
    text = isis("xr", lab, details=False, prefixes=False)
    graph, said = read(text)
    assert links(graph) == [("a", "b", 1, 3), ("a", "b", 2, 4)]
    assert 'which ends of the parallel links "a - b"' in said
    ids = r"\g<0>  Local Interface ID: \1, Remote Interface ID: {}\n"
    text = re.sub(r"Metric: (\d) +IS.*\n", lambda own: own.expand(ids.format(5 - int(own[1]))), text)
    assert links(read(text)[0]) == expected(lab)


CROSSED = Lab(["a", "b", "c"], [(0, 1, 10, 10), (0, 1, 10, 30), (0, 1, 30, 10), (1, 2, 5, 5)])


@pytest.mark.parametrize("dialect", ["frr", "ios", "xr", "nx-os", "junos", "arista"])
@pytest.mark.parametrize("bare", ["1", "2", "[12]"])
def test_parallel_links_pair_by_the_metrics_of_their_subnets(dialect, bare, read):
    own = rf"(?m)^ +(?:Local Interface IP|Interface IP|IPv4 Interface|IP) [Aa]ddress.*\.{bare}\n"
    graph, said = read(re.sub(rf"{own}|^.*(?:Remote|Neighbor).* [Aa]ddress.*\n", "", isis(dialect, CROSSED)))
    assert (links(graph), said) == (expected(CROSSED), "")
    if bare == "2":
        (link,) = graph._data.links_with_id("a:b:2")
        assert (graph._data.columns["source_address"][link], graph._data.reverse_weight[link]) == ("10.1.1.1", 30)


@pytest.mark.parametrize(("others", "is_sure"), [([(10, 30)], True), ([(10, 10), (30, 30)], False)])
def test_other_shared_subnets_settle_nothing(others, is_sure, read):
    lab = Lab(["a", "b"], [(0, 1, 10, 30), (0, 1, 30, 10)])
    text = isis("ios", lab, details=False)
    for index, metrics in enumerate(others):
        for name, metric in zip("ab", metrics, strict=True):
            text = text.replace(f"name: {name}\n", f"name: {name}\n  Metric: {metric} IP 10.9.{index}.0/24\n")
    graph, said = read(text)
    assert (links(graph) == expected(lab), said == "") == (is_sure, is_sure)


def test_ospf_pairs_addresses_without_their_subnets(read):
    text = re.sub(r"(10\.1\.\d)\.2\b", r"\1.200", ospf("ios", CROSSED)).replace("id: 10.1.", "id: 10.7.")
    graph, said = read(text)
    assert (links(graph), said) == (expected(CROSSED, True), "")


def test_unnumbered_and_virtual_links(read):
    lab = Lab(["a", "b"], [(0, 1, 1, 1), (0, 1, 2, 2)])
    text = re.sub(r"address: 10\.1\.(\d)\.(\d)", r"address: 0.0.0.\2\1", ospf("ios", lab))
    graph, said = read(text)
    assert (links(graph), said, list(graph._data.columns)) == (expected(lab, True), "", [])
    graph, said = read(ospf("ios", PAIR).replace("another Router (point-to-point)", "a Virtual Link"))
    assert links(graph) == expected(PAIR, True)
    assert "virtual link" in said


@pytest.mark.parametrize(("address", "origin"), [("10.2.0.1", "10.255.0.1"), ("10.2.0.2", "10.255.0.99")])
def test_a_former_designated_router_leaves_no_second_lan(address, origin, read):
    stale = f"LS age: 9\nLS Type: Network Links\nLink State ID: {address}\nAdvertising Router: {origin}\n"
    stale += "LS Seq Number: 80000009\nLength: 32\nNetwork Mask: /24\nAttached Router: 10.255.0.1\n"
    graph, _ = read(ospf("ios", SAMPLE) + stale + "Attached Router: 10.255.0.2\n")
    assert (links(graph), graph.node_count) == (expected(SAMPLE, True), 6)


def test_a_failed_designated_router_is_no_sign_of_a_cut(read):
    """It still lists its own old LAN, and another whose LSA has gone."""
    before = Lab(list("abc"), [], [{2: 1, 0: 2, 1: 3}, {0: 4, 2: 5}])
    after = ospf("frr", Lab(list("ab"), [], [{0: 2, 1: 3}]))
    header, *lsas = ospf("frr", before).split("\n  LS age")
    graph, _ = read(after + "\n  LS age".join([header, lsas[2], lsas[4]]))
    assert distance(graph, "10.255.0.1", "10.2.0.0/24") == 2
    assert (distance(graph, "10.255.0.2", "10.255.0.1"), distance(graph, "10.255.0.1", "10.255.0.3")) == (3, INF)


def test_instances_on_junos_stay_apart(read):
    def named(lab, name):
        return isis("junos", lab).replace("2 link-state database:", f"2 link-state database:\nISIS instance: {name}")

    graph, said = read(named(PAIR, "x, Routing Instance: red") + named(TRIANGLE, "Default, Routing Instance: master"))
    assert links(graph) == expected(TRIANGLE)
    assert said.endswith("x in VRF red. To read another instance or VRF, put only its output into the file.")
    both = named(PAIR, "x, Routing Instance: red").replace("level 2", "level 1") + isis("junos", TRIANGLE)
    assert "read level 1 of instance x in VRF red, and not level 2." in read(both, level=1)[1]


def test_levels_areas_and_instances_stay_apart(read):
    levels = isis("ios", PAIR).replace("Level-2", "Level-1") + isis("ios", TRIANGLE)
    areas = ospf("ios", PAIR).replace("Area 0", "Area 1") + ospf("ios", TRIANGLE)
    instances = isis("xr", TRIANGLE) + isis("xr", PAIR).replace("core", "lab")
    for text, other in ((levels, "level 1"), (areas, "area 0.0.0.1"), (instances, "level 2 of instance lab")):
        graph, said = read(text)
        assert links(graph) == expected(TRIANGLE, text is areas)
        assert f"and not {other}. " in said
    for text, options in ((levels, {"level": 1}), (areas, {"area": 1}), (levels + areas, {"area": "0.0.0.1"})):
        graph, said = read(text, **options)
        assert (links(graph), said) == (expected(PAIR, "area" in options), "")
    with pytest.raises(byway.BywayError, match='both IS-IS and OSPF; give format="isis" or format="ospf"'):
        read(levels + areas)
    assert links(read(levels + areas, format="isis")[0]) == expected(TRIANGLE)
    with pytest.raises(byway.BywayError, match=r"no area 0\.0\.0\.0, but area 0\.0\.0\.1, area 0\.0\.0\.2; choose"):
        read(areas.replace("Area 0", "Area 2"))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (isis("ios", PAIR), {"area": 0}, "only for OSPF"),
        (ospf("ios", PAIR), {"level": 2}, "only for IS-IS"),
        ("source,target\na,b\n", {"level": 2}, "only for IS-IS"),
        ("source,target\na,b\n", {"format": "isis"}, "holds no IS-IS database"),
        (isis("ios", PAIR), {"level": 3}, "give 1 or 2"),
        (isis("ios", PAIR), {"level": 1}, "no level 1, but level 2"),
        (ospf("ios", PAIR), {"area": "backbone"}, "give a number"),
        (ospf("ios", PAIR), {"directed": False}, "a metric each way"),
        (ospf("ios", PAIR), {"weight": "delay"}, 'choose "metric" or "hops"'),
    ],
    ids=range(9),
)
def test_options_that_do_not_apply(text, options, message, read):
    with pytest.raises(byway.BywayError, match=message):
        read(text, **options)


def test_crossing_a_lan_is_one_hop(read):
    assert distance(read(isis("xr", SAMPLE), weight="hops")[0], "ams-1", "ber.core") == 1


def test_info_names_the_routers_to_know_of(write, cli, tmp_path):
    lab = Lab(list("abcd"), [(0, 1, 1, 1), (1, 2, 5, 16777214), (0, 3, 1, 1)], overloaded=(1,), failed=(3,))
    dump, index = write(isis("xr", lab), "dump.txt"), tmp_path / "lab.byway"
    cli("build", dump, "-o", index)
    for arguments in ((dump, "--level", "2"), (index,)):
        assert re.search(r"drained +c\nlisted by one end +d -> a\noverloaded +b\n", cli("info", *arguments))


@pytest.mark.parametrize("protocol", ["isis", "ospf"])
def test_the_routers_own_answers(protocol, read):
    """FRRouting 8.4 routes over 16777215, against RFC 5305. An IS-IS route includes 10 for the loopback."""
    folder, is_isis = real.path("routers/frr"), protocol == "isis"
    files = ["isis-database-detail.txt"] if is_isis else sorted(folder.glob("ip-ospf-*"))
    graph, said = read("".join((folder / name).read_text() for name in files))
    name, lan = ("r{}".format, "r1.02") if is_isis else ("192.0.2.{}".format, "203.0.113.0/24")
    shutdowns = {
        "intact": None,
        "down-r2-r4a": f"{name(2)}:{name(4)}:1",
        "down-r4-r6": f"{name(4)}:{name(6)}",
        "down-r2-lan": f"{name(2)}:{lan}",
    }
    answers, oracle = [], byway.build(graph)
    for state, shut in shutdowns.items():
        routes = json.loads((folder / f"routes-{state}.json").read_text())
        for a, b in ((a, b) for a in range(1, 7) for b in range(1, 7) if a != b):
            metric = routes[f"r{a} {protocol}"][f"192.0.2.{b}/32"][0] - 10 * is_isis
            answers.append((oracle.distance(name(a), name(b), without_link=shut), metric))
    differing = [(ours, theirs) for ours, theirs in answers if ours != theirs]
    assert (len(answers), len(differing), said) == (120, 8 * is_isis, "")
    assert all(ours == INF and theirs >= 16777205 for ours, theirs in differing)
