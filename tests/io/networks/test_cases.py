"""One small file for each kind of misreading, with the right answer worked out by hand."""

import re
import shlex

import pytest

import byway
from byway._cli.main import main

from support.samples import CASES


@pytest.fixture
def shell(capsys, monkeypatch):
    def run(command):
        monkeypatch.chdir(CASES)
        main(shlex.split(command))
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("command", "answer", "said"),
    [
        ("pgr_reverse_cost.csv 2 1 --weight cost", "12", '"reverse_cost" the weight back'),
        ("pgr_reverse_cost.csv 2 1", "12", "weight +cost"),
        ("pgr_reverse_cost.csv 1 4 --weight cost --directed", "4", "reverse_cost"),
        ("pgr_reverse_cost.csv 2 1 --weight hops", "3", "reverse_cost"),
        ("pgr_reverse_cost.csv 2 1 --undirected", "4", "lesser"),
        ("pgr_reverse_cost_oneway.csv 2 1 --weight cost", "9", "reverse_cost"),
        ("pgr_negative_cost.csv 1 2 --weight cost", "8", "2 of them two-way"),
        ("osm2pgrouting_ways.csv 2 1 --weight length_m", "300", "closed where .cost. or .reverse_cost."),
        ("osm2pgrouting_ways.csv 1 4 --weight length_m --directed", "100", "3 of them two-way"),
        ("osm2pgrouting_ways.csv 2 1 --weight cost_s", "21.6", "reverse_cost_s"),
        ("geofabrik_FT.csv b a", "20", '"F" is one-way'),
        ("geofabrik_BFT.csv c b", "10", '"B" is two-way'),
        ("geofabrik_BFT.csv c b --directed", "cut off", 'as given, not by column "oneway"'),
        ("aeq_links.csv 1 3 --weight distance", "200", '"direction"'),
        ("aeq_links.csv 3 2 --weight travel_time_ab", "4", "travel_time_ba"),
        ("ab_ba.csv 3 1 --weight time_ab", "18", "time_ba"),
        ("arcgis_ft_tf.csv 2 1 --weight FT_MINUTES", "3", "TF_MINUTES"),
        ("is_oneway.csv 2 1", "20", "is_oneway"),
        ("osm_minus1.csv 1 3", "20", '"-1" is one-way from head to tail'),
        ("gmns_dirflag 3 1", "cut off", "dir_flag"),
        ("unequal_reverse.csv A B --undirected", "1", ""),
        ("unequal_reverse.csv A B --directed", "9", ""),
        ("symmetric.mtx 1 3 --directed", "9", "symmetric"),
        ("yed.graphml Ash Cedar", "2", "arrows"),
        ("pp_line.csv 0 2 --without-node 1", "cut off", "in_service"),
        ("null_end.csv Cedar Fir", "14", 'line 4: "NULL"'),
        ("r_sci_split.csv 99999 100001", "2", r"1e\+05"),
        ("big_m.csv a c --without-node b", "9.5", "line 5: .* closed"),
        ("gid.csv 1 3", "2", "weight +hops"),
        ("total_row.csv Northgate Harbour", "2080.75", "skipped +a total"),
        ("units_row.csv Northgate Harbour", "2080.75", "skipped +a row of units"),
        ("gmns_centroid 2 3 --without-link 2,3", "10", "no-transit nodes"),
        ("matrix_labelled.csv Ash Cedar", "6", "a 0 or a blank means no link"),
        ("matrix_bare.csv 1 3", "6", "numbered from 1 to 4"),
        ("matrix_3x3.csv 1 3", "6", "numbered from 1 to 3"),
        ("id_and_name_columns.csv 1 3", "6", ""),
        ("port_columns.csv r1 r3", "2", ""),
        ("nodes_links.xlsx r1 r3", "2", "sheet +links"),
        ("hash_delimited.csv 10 30", "10", ""),
        ("cp932.csv 東京 横浜 --encoding cp932", "29", ""),
        ("default_value.net 1 3", "6", "default weight +1, as in Pajek"),
        ("two_mode.net 3 4", "4", ""),
        ("relation_prefix.net Ash Cedar", "6", ""),
        ("sndlib_comment.txt A C", "3", ""),
        ("inf.edgelist a c", "cut off", ""),
        ("unsigned.mtx 1 3", "9", ""),
        ("linkids.csv A C --without-link position:2", "2", ""),
        ("linkids.csv A C --without-link-id 2", "5", ""),
    ],
)
def test_queries(shell, command, answer, said):
    out, err = shell(f"query {command}")
    assert re.match(rf"[^:]*: {answer}( \(|$)", out), out + err
    network, _, _, *flags = shlex.split(command)
    reading = " ".join(flags).partition("--without")[0]
    assert re.search(said, err + shell(f"info {network} {reading}").out)


def test_a_spreadsheets_error_is_named(shell):
    assert 'row 4: "#N/A" in column "target"' in shell("query error_cells.xlsx a c").err


@pytest.mark.parametrize(
    ("network", "demand", "cut_off"),
    [
        ("gmns_zones", "gmns_zones/demand.csv", {"1": 100, "4": 100}),
        ("sndlib_unit.txt", "sndlib_unit.txt", {"L1": 310, "L2": 3}),
    ],
)
def test_demand_means_what_its_format_says(network, demand, cut_off):
    table = byway.rank(byway.read(CASES / network), "links", CASES / demand)
    assert {own: lost for own, lost in zip(table["link_id"], table["cut_off"], strict=True) if lost} == cut_off


def test_columns_of_the_ends_place_and_name_the_nodes():
    assert byway.read(CASES / "dodgr.csv", weight="d")._data.coordinates[:, 0].tolist() == [76.4, 76.5, 76.6]
    assert byway.read(CASES / "id_and_name_columns.csv")._data.labels.names == ["Ash", "Birch", "Cedar"]


def test_info_shows_why_pairs_have_no_route(cli, write):
    out = cli("info", write("source,target\na,b\nb,a\nb,c\nx,y\n"), "--directed")
    assert '2 (3 nodes with "a", 2 nodes with "x")' in out
    assert '4 (2 nodes with "a", 1 node with "c", 1 node with "x", 1 node with "y"); one-way links' in out


def test_remedies_are_flags_in_a_shell_and_keywords_in_python(cli, write):
    path = write("here,there,km,time\na,b,1,2\n", "--weight.csv")
    assert "--source-column and --target-column" in cli("info", path, fails=True)
    with pytest.raises(ValueError, match=r'/--weight.csv: .* with weight=, or count links with weight="hops"'):
        byway.read(path, source_column="here", target_column="there")
    with pytest.raises(ValueError, match="give source= and target="):
        byway.Graph.from_table({"here": [1], "there": [2]})
    with pytest.raises(KeyError, match='no node "a --directed b"'):
        byway.read(CASES / "net.csv").link(("a --directed b", "Ash"))
