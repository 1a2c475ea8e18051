"""A damaged file is read, or refused with a BywayError, and nothing else. See support/mutation.py for long runs."""

import shutil

import pytest

import byway
from byway._io.files.options import Options
from byway._io.networks.read import READERS
from byway._scenario.batch import read_batch
from byway._scenario.capacity import read_capacities
from byway._scenario.points.node_lists import read_sources
from byway._scenario.trips.demand import read_demand

from support.link_state import DIALECTS, SAMPLE
from support.mutation import mutants, read_or_refused
from support.samples import CASES, FILES, FOLDER

OWN_FORMATS = [name for name, reader in READERS.items() if "lines" not in reader.__module__ and name != "osm"]
NETWORKS = [FOLDER / name for name in (*FILES, "gmns/node.csv", "small_node.tntp")] + sorted(
    path
    for path in CASES.rglob("*.*")
    if path.suffix not in (".xlsx", ".parquet") and path.name not in ("demand.csv", "od_matrix.csv")
)
WEIGHTS = {"osm2pgrouting_ways.csv": "length_m", "aeq_links.csv": "distance", "dodgr.csv": "d"}
CHOICES = [{}] * 8 + [{"directed": True}, {"directed": False}, {"weight": "hops"}, {"reverse_weight": 4}]


def short(path):
    return f"{path.parent.name}/{path.name}"


@pytest.mark.parametrize("sample", NETWORKS, ids=short)
def test_networks(sample, tmp_path):
    path = opened = tmp_path / sample.name
    if sample.parent.name.startswith("gmns"):
        opened = shutil.copytree(sample.parent, tmp_path, dirs_exist_ok=True)
    elif sample.name == "small_node.tntp":
        opened = shutil.copy(FOLDER / "small_net.tntp", tmp_path)
    outcomes = set()
    for mutant, rng in mutants(short(sample), sample.read_bytes(), 150 if sample.is_relative_to(FOLDER) else 30):
        path.write_bytes(mutant)
        options = {"weight": WEIGHTS.get(sample.name), "format": rng.choice([None] * 100 + OWN_FORMATS)}
        with read_or_refused(mutant, outcomes):
            graph = byway.read(opened, **options | rng.choice(CHOICES))
            data = graph._data
            assert all(
                min(link.weight, link.reverse_weight) >= 0 for link in map(graph.link, range(min(data.link_count, 9)))
            )
            assert all(len(values) == graph.link_count for values in data.columns.values())
            assert len(data.components) == graph.node_count
            read_capacities(data)
    assert outcomes == {"read", "refused"} or (outcomes and not sample.is_relative_to(FOLDER))


@pytest.mark.parametrize("dialect", DIALECTS)
def test_link_state_databases(dialect, write):
    outcomes = set()
    for mutant, _ in mutants(dialect, DIALECTS[dialect](SAMPLE).encode(), 100):
        with read_or_refused(mutant, outcomes):
            data = byway.read(write(mutant, "dump.txt"))._data
            assert len(set(data.labels.values)) == len(data.components) == data.node_count
            read_capacities(data)
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    ("network", "sample"),
    [
        *(
            (FOLDER / "links.csv", FOLDER / name)
            for name in ("demand.csv", "repetita.demands", "sndlib.txt", "network.json")
        ),
        (FOLDER / "small_net.tntp", FOLDER / "small_trips.tntp"),
        (CASES / "gmns_zones", CASES / "gmns_zones/demand.csv"),
        (CASES / "net.csv", CASES / "od_matrix.csv"),
        (CASES / "net.csv", CASES / "matrix_3x3.csv"),
    ],
    ids=short,
)
def test_demand(network, sample, write):
    data, outcomes = byway.read(network)._data, set()
    for mutant, _ in mutants(short(sample), sample.read_bytes(), 100):
        with read_or_refused(mutant, outcomes):
            assert (read_demand(data, write(mutant, sample.name)).amounts > 0).all()
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    ("reader", "sample"),
    [
        (read_batch, b'source,target,without_node,without_link\nA,C,B,\nA,D,,2\nB,D,,"B,C"\n'),
        (read_batch, b"source,target,without_link_id\nA,C,2\nA,D,\n"),
        (read_sources, b"node\nA\n# remark\nC\n"),
    ],
)
def test_lists_of_nodes_and_links(reader, sample, write):
    data, outcomes = byway.read(CASES / "linkids.csv")._data, set()
    for mutant, _ in mutants(str(sample), sample, 100):
        with read_or_refused(mutant, outcomes):
            reader(data, str(write(mutant)), Options())
    assert outcomes == {"read", "refused"}
