"""A Parquet file is bounded by what its pages hold, and keeps its values."""

import json

import pytest

import byway
from byway._io.files.options import Options
from byway._io.files.source import Source
from byway._io.files.tables.parquet import read_parquet

arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")


def packed(values, **options):
    sink = arrow.BufferOutputStream()
    parquet.write_table(arrow.table({"a": values}), sink, **options)
    return sink.getvalue().to_pybytes()


def first_column(data):
    return list(read_parquet(Source("a.parquet", data, Options())).column(0).raw())


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize("values", [[2**60 + 1, None, 2**60 + 2], ["None", "nan", "NULL"], [[1], [], [2, 3]], []])
def test_values_are_kept(values, version):
    assert first_column(packed(values, row_group_size=2, data_page_version=version)) == values


def test_a_long_list_counts_by_its_values():
    data = packed(arrow.ListArray.from_arrays([0, 2**24], arrow.nulls(2**24, arrow.int8())))
    with pytest.raises(byway.BywayError, match="unpacks to"):
        first_column(data)


def test_deep_lists_are_refused():
    value = 1
    for _ in range(20):
        value = [value]
    with pytest.raises(byway.BywayError, match="nested more than 16"):
        first_column(packed([value]))


def test_rows_in_another_file_are_not_read(tmp_path):
    (tmp_path / "other.parquet").write_bytes(packed([1, 2]))
    metadata = parquet.read_metadata(tmp_path / "other.parquet")
    metadata.set_file_path(str(tmp_path / "other.parquet"))
    metadata.write_metadata_file(tmp_path / "a.parquet")
    with pytest.raises(byway.BywayError, match="in other files"):
        byway.read(tmp_path / "a.parquet")


@pytest.mark.skipif(int(arrow.__version__.partition(".")[0]) < 21, reason="it has no type for shapes")
@pytest.mark.parametrize("form", [None, "srid", "authority_code", "projjson"])
def test_parquets_own_type_for_shapes(form, write):
    shapely, pyproj = pytest.importorskip("shapely"), pytest.importorskip("pyproj")
    crs = {None: "OGC:CRS84", "srid": "32633", "projjson": pyproj.CRS(32633).to_json_dict()}.get(form, "EPSG:32633")

    class Wkb(arrow.ExtensionType):
        def __arrow_ext_serialize__(self):
            return json.dumps({"crs": crs} | ({"crs_type": form} if form else {})).encode()

        @classmethod
        def __arrow_ext_deserialize__(cls, storage, _):
            return cls(storage, "geoarrow.wkb")

    line = shapely.LineString([(5e5, 0), (5e5, 9996)] if form else [(15, 0), (15, 0.090437)])
    data = packed(Wkb(arrow.binary(), "geoarrow.wkb").wrap_array(arrow.array([line.wkb])), store_schema=False)
    assert byway.read(write(data, "a.parquet")).link(0).weight == pytest.approx(10_000, abs=0.1)
