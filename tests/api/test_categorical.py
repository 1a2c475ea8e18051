"""Columns of labels from pandas, Polars and Arrow give the answers that single calls give."""

import random

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import byway
from byway._api.categorical import categorical

NAMES = [f"Zürich {number}" for number in range(200)]


def in_chunks(labels):
    """Each chunk has its own dictionary, and together they overflow the codes' type."""
    kind = pa.dictionary(pa.int8(), pa.string())
    return pa.chunked_array([pa.array(labels[at : at + 100], kind) for at in range(0, len(labels), 100)], kind)


COLUMNS = {
    "pandas categorical": lambda labels: pd.Categorical(labels, ["unused", *reversed(NAMES)]),
    "pandas series": lambda labels: pd.Series(labels, range(len(labels), 0, -1), "category"),
    "pandas index": pd.CategoricalIndex,
    "pandas text": lambda labels: pd.Series(labels, dtype="string[pyarrow]"),
    "pandas dictionary": lambda labels: pd.Series(pd.arrays.ArrowExtensionArray(in_chunks(labels))),
    "polars categorical": lambda labels: pl.Series(["unused", *labels], dtype=pl.Categorical)[1:],
    "polars enum": lambda labels: pl.Series(labels, dtype=pl.Enum(["unused", *NAMES])),
    "polars text": lambda labels: pl.Series(labels, dtype=pl.String),
    "arrow dictionary": lambda labels: pa.array(["unused", *labels], pa.dictionary(pa.uint16(), pa.string()))[1:],
    "arrow null value": lambda labels: pa.array(labels, pa.string()).dictionary_encode("encode"),
    "arrow chunks": in_chunks,
    "arrow text": lambda labels: pa.array(labels, pa.large_string()),
}
each_column = pytest.mark.parametrize("column", COLUMNS.values(), ids=COLUMNS)


@pytest.fixture(scope="module")
def oracle():
    return byway.build(byway.Graph.from_edges(NAMES, [*NAMES[1:], NAMES[0]], range(1, 201), directed=False))


def questions(labels):
    rng = random.Random(0)
    return rng.choices(labels, k=900), rng.choices(labels, k=900), rng.choices([*labels, *20 * [None]], k=900)


def one_by_one(oracle, rows):
    return [oracle.distance(source, target, without_node=node) for source, target, node in zip(*rows, strict=True)]


@each_column
def test_answers_by_codes(oracle, column):
    rows = questions(NAMES)
    sources, targets, failed = map(column, rows)
    assert categorical(failed) is not None
    assert oracle.distances(sources, targets, without_node=failed).tolist() == one_by_one(oracle, rows)
    table = oracle.distances(np.array(NAMES[:2])[:, None], targets, without_node=failed)
    assert table[1].tolist() == one_by_one(oracle, (900 * [NAMES[1]], *rows[1:]))


@each_column
def test_gaps_strangers_and_no_rows(oracle, column):
    assert oracle.distances(column([]), NAMES[0]).shape == (0,)
    assert oracle.distances(NAMES[0], NAMES[2], without_node=column(300 * [None])).tolist() == 300 * [3]
    with pytest.raises(byway.BywayError, match="has no node None"):
        oracle.distances(column([*NAMES, *NAMES, None]), NAMES[0])
    with pytest.raises(byway.BywayError, match=r"has no node .unused"):
        oracle.distances(NAMES[0], NAMES[1], without_node=column([*NAMES, *NAMES, "unused"]))


@pytest.mark.parametrize("column", [pd.Categorical, lambda labels: pa.array(labels).dictionary_encode("encode")])
def test_large_integer_categories_stay_exact(column):
    ids = [2**60 + number for number in range(4)]
    oracle, rows = byway.build(byway.Graph.from_edges(ids, [*ids[1:], ids[0]], directed=False)), questions(ids)
    sources, targets, failed = map(column, rows)
    assert oracle.distances(sources, targets, without_node=failed).tolist() == one_by_one(oracle, rows)


def test_equal_labels_in_different_objects(oracle):
    rows = questions(NAMES)
    sources, targets, failed = (np.array([text and text.encode().decode() for text in row], object) for row in rows)
    answers = oracle.distances(sources[::-1], targets[::-1], without_node=failed[::-1])
    assert answers[::-1].tolist() == one_by_one(oracle, rows)
