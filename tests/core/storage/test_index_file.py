"""Saved indexes: they come back whole, and every kind of damage is noticed."""

import contextlib
import dataclasses
import datetime
import json
import pickle
import struct
import subprocess
import sys

import numpy as np
import pytest
import xxhash

import byway
from byway._api.oracle import loaded_briefly
from byway._core.storage.columns import take_audit
from byway._oracle.methods.catalogue import METHODS
from byway._oracle.search.distances import Hierarchy

from support import real, shapes
from support.oracles import SMALL_SIZES, build_with, case, check_every_triple, truth_of
from support.reference import Net


@pytest.fixture(params=METHODS)
def saved(request, tmp_path):
    path = tmp_path / "index.byway"
    build_with(shapes.make("comb", "mixed"), SMALL_SIZES[2], request.param, "sweep").save(path)
    return path


def manifest_of(content):
    return json.loads(content[struct.unpack_from("<Q", content, 16)[0] :])


def flipped(content, offset):
    return content[:offset] + bytes([content[offset] ^ 0x10]) + content[offset + 1 :]


def sealed(content, manifest, version=None):
    """A file whose header and manifest have correct checksums."""
    offset, text = struct.unpack_from("<Q", content, 16)[0], json.dumps(manifest).encode()
    version = version or struct.unpack_from("<Q", content, 8)[0]
    header = content[:8] + struct.pack("<QQQQ16x", version, offset, len(text), xxhash.xxh3_64_intdigest(text))
    return header + struct.pack("<Q", xxhash.xxh3_64_intdigest(header)) + content[64:offset] + text


def forged(content, name, change):
    """A file with correct checksums, in which `change` has had its way with the bytes of one section."""
    manifest, own = manifest_of(content), np.frombuffer(content, np.uint8).copy()
    section = manifest["sections"][name]
    start, size = section["offset"], section["size"]
    change(own[start : start + size])
    section["checksum"] = xxhash.xxh3_64_intdigest(own[start : start + size + -size % 64])
    return sealed(own.tobytes(), manifest)


def test_a_loaded_index_gives_every_answer(saved):
    check_every_triple(byway.load(saved), *case("comb", "mixed", "varied"))


@pytest.mark.parametrize(
    "path", sorted((real.ROOT / "tests" / "data").glob("format-*.byway")), ids=lambda path: path.stem
)
def test_released_formats_still_open(path, tmp_path):
    """These files were written by released versions. Never write them again."""
    network = "folded-network.json" if "folded" in path.stem else "format-network.json"
    kept = json.loads((path.parent / network).read_text())
    net = Net(kept["n"], kept["links"], frozenset(kept["no_transit"]))
    truth = truth_of(net)
    check_every_triple(byway.load(path), net, truth)
    if "folded" not in path.stem:
        byway.load(path).save(tmp_path / "again")
        check_every_triple(byway.load(tmp_path / "again"), net, truth)


@pytest.mark.parametrize(("name", "network"), [("hubs", "format"), ("hubs-folded", "folded")])
def test_a_released_hub_index_lends_its_order(name, network):
    kept = json.loads((real.ROOT / "tests" / "data" / f"{network}-network.json").read_text())
    net = Net(kept["n"], kept["links"], frozenset(kept["no_transit"]))
    oracle = byway.load(real.ROOT / "tests" / "data" / f"format-2-{name}.byway")
    data, nodes = oracle._index.data, np.arange(net.n)
    core = oracle._index.table_sets["order"][0].array().reshape(2, -1)[0]
    assert Hierarchy.of(data).shortcuts(data).order[::-1][: len(core)].tolist() == core.tolist() != []
    found = oracle.without(links=[1, 2, 3]).distances(nodes[:, None], nodes)
    assert found.tolist() == [net.distances(source, links=[1, 2, 3]) for source in nodes]


def test_labels_survive(tmp_path):
    labels = ["007", 7, 2**70, 1.5, ("a", (1, None)), b"\xff", frozenset([1, 2]), "Zoë \ud800", True]
    byway.build(byway.Graph.from_edges(labels[:-1], labels[1:]), path=tmp_path / "index")
    loaded = byway.load(tmp_path / "index").graph.nodes
    assert [(label, type(label)) for label in loaded] == [(label, type(label)) for label in labels]


@pytest.mark.parametrize("labels", [[5, 6, 7], [7, -1, 2**63 - 1], [2**63 - 1, -(2**63), -(2**63) + 1], [0, 2**63, 1]])
def test_integer_labels_are_found_as_before_they_were_saved(labels, tmp_path):
    graph = byway.Graph.from_edges(labels[:-1], labels[1:], [1, 2], nodes=labels)
    asked = [*labels, 8, -2, 2**64 + 7, "7", None, (7,), 7.0, np.int64(7), True, 7.5]
    for label in asked:
        loaded = byway.build(graph, path=tmp_path / "index").graph._data.labels
        expected = labels.index(label) if label in labels and label is not True else -1 if label is None else -2
        assert loaded.lookup.find(label) == graph._data.labels.lookup.find(label) == expected
    assert [loaded.typed(str(label)) for label in labels] == loaded.pick(range(3)) == list(loaded.values) == labels


def test_ids_and_text_columns_survive(tmp_path):
    ids, streets = ["Ħal", "", "a\0b", "\ud800😀"], ["Triq", None, "Triq", "Ñ"]
    data = byway.Graph.from_edges([1, 2, 3, 4], [2, 3, 4, 5])._data
    columns = data.columns.with_column("street", np.array(streets, object))
    columns = columns.with_column("mixed", np.array([1, True, "1", None], object))
    graph = byway.Graph(dataclasses.replace(data, link_names=ids, columns=columns))
    loaded = byway.build(graph, path=tmp_path / "index").graph
    assert [loaded.link(link).file_id or "" for link in range(4)] == ids
    assert loaded.link("\ud800😀").id == 3
    assert list(loaded.link_column("street")) == streets
    assert list(map(type, loaded.link_column("mixed"))) == [int, bool, str, type(None)]
    assert pickle.loads(pickle.dumps(loaded)).link(0).file_id == "Ħal"
    for section in ("graph link_names", "graph link_names first"):
        (tmp_path / section).write_bytes(forged((tmp_path / "index").read_bytes(), section, lambda own: own.fill(255)))
        with pytest.raises(byway.BywayError, match="is damaged"):
            byway.load(tmp_path / section)


@pytest.mark.parametrize("section", ["fold", "order", "fold directory", "forward blocks directory"])
def test_a_forged_hub_index_cannot_crash(section, tmp_path):
    content = (real.ROOT / "tests" / "data" / "format-3-hubs-folded.byway").read_bytes()
    rng, outcomes = np.random.default_rng(0), set()

    def change(own):
        words = own.view(np.int32)
        words[rng.integers(len(words))] = rng.choice([-(2**31), -2, -1, 0, rng.integers(99), 10**8, 2**31 - 1])

    for attempt in range(300 if section == "fold" else 40):
        (tmp_path / str(attempt)).write_bytes(forged(content, section, change))
        try:
            oracle = byway.load(tmp_path / str(attempt))
        except byway.BywayError as error:
            assert "is damaged" in str(error)
            outcomes.add("refused")
            continue
        outcomes.add("opened")
        n, m = oracle.graph.node_count, oracle.graph.link_count
        sources, targets, nodes, links = rng.integers([n, n, n, m], size=(3000, 4)).T
        for failure in ({"without_node": nodes}, {"without_link": links}):
            assert (oracle.distances(sources, targets, **failure) >= 0).all()
        for source, target, node, link in zip(sources[:10], targets, nodes, links, strict=False):
            with contextlib.suppress(byway.BywayError):
                oracle.without([node], [link]).route(source, target)
    assert outcomes == {"refused", "opened"}
    take_audit()


def test_one_question_builds_nothing_for_each_node_or_link():
    with loaded_briefly(str(real.ROOT / "tests" / "data" / "format-3-hubs-folded.byway")) as oracle:
        data = oracle._index.data
        oracle.distance(data.labels.typed("1"), 2, without_link=3)
    assert "adjacency" not in vars(data)
    assert "values" not in vars(data.labels)


def test_a_label_that_needs_a_pickle_is_refused(tmp_path):
    oracle = byway.build(byway.Graph.from_edges([datetime.date(2000, 1, 1)], [1]))
    with pytest.raises(ValueError, match=r"is of type datetime\.date, which an index file cannot hold"):
        oracle.save(tmp_path / "index")
    assert not list(tmp_path.iterdir())


def test_a_damaged_byte_in_any_section_is_noticed(saved):
    content = saved.read_bytes()
    offsets = [*range(64), len(content) - 1]
    for section in manifest_of(content)["sections"].values():
        offsets += [section["offset"], section["offset"] + section["size"] // 2, section["offset"] - 1]
    for offset in offsets:
        saved.write_bytes(flipped(content, offset))
        with pytest.raises(byway.BywayError, match=r"is damaged|not a byway index"):
            byway.load(saved)


def test_a_file_cut_anywhere_is_noticed_even_without_checksums(saved):
    content = saved.read_bytes()
    for size in (1, 8, 63, 64, 65, len(content) // 2, len(content) - 1):
        saved.write_bytes(content[:size])
        with pytest.raises(ValueError, match="cut short"):
            byway.load(saved, verify=False)


def test_foreign_newer_and_missing_files(saved, write):
    content = saved.read_bytes()
    manifest = manifest_of(content)
    for other, message in [
        (b"", "not a byway index"),
        (b"a,b,1\n" * 99, "not a byway index"),
        (sealed(content, manifest, version=5), "format version 5, from a newer byway"),
        (sealed(content, manifest | {"method": "quantum"}), "from a newer byway"),
        (sealed(content, manifest | {"sections": {}}), "damaged"),
        (sealed(content, manifest | {"sources": [10**6] * 36}), "damaged"),
        (sealed(content, manifest | {"layout": 5}), "damaged"),
        (sealed(content, []), "damaged"),
    ]:
        with pytest.raises(byway.BywayError, match=message):
            byway.load(write(other, "other"))
    with pytest.raises(FileNotFoundError, match="cannot open"):
        byway.load(saved.with_name("absent"))


def test_garbage_tables_cannot_crash_when_checksums_are_skipped(saved):
    content, rng, nodes = saved.read_bytes(), np.random.default_rng(0), np.arange(36)
    sections = manifest_of(content)["sections"]
    for attempt in range(12):
        damaged = np.frombuffer(content, np.uint8).copy()
        for name, section in sections.items():
            if name.startswith(("forward", "reverse")) and not name.endswith("directory"):
                places = section["offset"] + rng.integers(section["size"], size=section["size"] >> attempt)
                damaged[places] = rng.integers(256, size=len(places))
        path = saved.with_name(f"damaged-{attempt}")
        path.write_bytes(damaged.tobytes())
        oracle = byway.load(path, verify=False)
        for failure in ("without_node", "without_link"):
            assert (oracle.distances(nodes[:, None, None], nodes, **{failure: nodes[:, None]}) >= 0).all()
        for node in range(36):
            with contextlib.suppress(byway.BywayError):
                oracle.route(node, 35 - node, without_node=(node + 5) % 36)
    take_audit()


def test_replacing_an_open_index_leaves_its_reader_unharmed(saved):
    before = byway.load(saved)
    byway.build(shapes.make("ring", n=5).graph(), path=saved)
    check_every_triple(before, *case("comb", "mixed", "varied"))
    assert byway.load(saved).graph.node_count == 5


def test_one_question_checks_only_what_it_reads_and_never_answers_from_damage(saved):
    net, (by_node, _) = case("comb", "mixed", "varied")
    content, rng, outcomes = saved.read_bytes(), np.random.default_rng(0), set()
    detoured = np.argwhere(np.isfinite(by_node) & (by_node > by_node.min(axis=1, keepdims=True)))
    table_sets = [
        section
        for name, section in manifest_of(content)["sections"].items()
        if f"{name} checksums" in manifest_of(content)["sections"]
    ]
    for attempt in range(60):
        section, damaged = table_sets[attempt % len(table_sets)], np.frombuffer(content, np.uint8).copy()
        start = section["offset"] + rng.integers(section["size"])
        damaged[start : min(start + 200, section["offset"] + section["size"])] ^= 0x55
        saved.write_bytes(damaged.tobytes())
        source, node, target = detoured[rng.integers(len(detoured))].tolist()
        try:
            with loaded_briefly(str(saved)) as oracle:
                distance, route = (ask(source, target, without_node=node) for ask in (oracle.distance, oracle.route))
        except byway.BywayError as error:
            assert "is damaged" in str(error)
            outcomes.add("refused")
        else:
            assert distance == by_node[source, node, target]
            net.check_route(route, source, target, nodes=[node])
            outcomes.add("answered")
    assert outcomes == {"refused", "answered"}
    take_audit()


def test_the_query_command_prints_nothing_from_damaged_blocks(saved, cli):
    content = np.frombuffer(saved.read_bytes(), np.uint8).copy()
    for name, section in manifest_of(content.tobytes())["sections"].items():
        if name.startswith("forward") and not name.endswith(("directory", "checksums")):
            content[section["offset"] : section["offset"] + section["size"]] ^= 1
    saved.write_bytes(content.tobytes())
    assert "is damaged" in cli("query", saved, 0, 20, "--without-node", 7, fails=True)
    take_audit()


@pytest.mark.parametrize("version", [2, 3])
def test_a_released_index_keeps_directions_columns_and_shapes(version, tmp_path):
    """It was built from format-2-map.csv."""
    oracle = byway.load(real.ROOT / "tests" / "data" / f"map-format-{version}.byway")
    graph = oracle.graph
    west, east = graph.nearest([14.5, 14.504], [35.9, 35.9])
    assert (oracle.distance(west, east), oracle.distance(east, west)) == (15, 30)
    assert oracle.distance(west, east, without_link="a2") == 40
    assert list(graph.link_column("name")) == ["High Street", "Mill Lane", "Ring Road"]
    assert list(graph.link_column("capacity")) == [900, 300, 1800]
    oracle.route(east, west).save(tmp_path / "route.geojson")
    (feature,) = json.loads((tmp_path / "route.geojson").read_text())["features"]
    assert feature["geometry"]["coordinates"] == [[14.504, 35.9], [14.502, 35.903], [14.5, 35.9]]


def test_one_question_imports_no_reader_and_no_writer(saved):
    script = "import sys; from byway._cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "query", saved, "0", "20", "--without-node", "7", "--route"]
    modules = subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()
    heavy = (
        "byway._io.networks",
        "byway._io.files",
        "byway._web",
        "byway._io.writing.layers",
        "psutil",
        "scipy",
        "sqlite3",
    )
    assert "byway._oracle.index.index" in modules
    assert not [module for module in modules if module.startswith(heavy)]


def test_a_command_that_needs_only_the_graph_reads_no_table(saved, cli):
    expected, content = cli("rank", saved), saved.read_bytes()
    for name, section in manifest_of(content)["sections"].items():
        if name.startswith("forward"):
            content = flipped(content, section["offset"])
    saved.write_bytes(content)
    assert cli("rank", saved) == expected
    saved.write_bytes(flipped(content, manifest_of(content)["sections"]["graph weight"]["offset"]))
    assert "is damaged" in cli("rank", saved, fails=True)
