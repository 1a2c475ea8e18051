"""Layouts, and summaries in notebooks."""

import dataclasses

import numpy as np
import pytest

import byway
from byway._web.layout import positions

from support import shapes


@pytest.mark.parametrize("shape", ["ring", "grid", "scattered", "star"])
def test_a_computed_layout_keeps_nodes_apart_and_neighbours_close(shape):
    data = shapes.make(shape, n=100).graph()._data
    points = positions(data)
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    assert 0 <= points.min() < points.max() <= 1
    assert apart[np.triu_indices(100, 1)].min() > 1e-3
    assert apart[data.tail, data.head].mean() < 0.75 * apart.mean()


def test_nodes_without_coordinates_go_among_their_neighbours():
    data = byway.Graph.from_edges([0, 1, 2], [1, 2, 3], nodes=range(6))._data
    given = np.array([[0, 0], [np.nan] * 2, [10, 0], [10, 5], [np.nan] * 2, [0, 5]])
    points = positions(dataclasses.replace(data, coordinates=given))
    assert points[1] == pytest.approx((points[0] + points[2]) / 2, abs=0.02)
    assert points[4, 1] > np.delete(points[:, 1], 4).max()


def test_notebook_summaries_keep_labels_as_text():
    graph = byway.Graph.from_edges(["a", "<b>"], ["<b>", "c"])
    assert "<th>nodes</th><td>3</td>" in byway.build(graph)._repr_html_()
    shown = byway.rank(graph)._repr_html_()
    assert "Single points of failure: 1" in shown
    assert "<td>&lt;b&gt;</td>" in shown
    assert "<b>" not in shown + byway.impact(graph, without_node="<b>")._repr_html_()


def test_twin_lans_are_laid_out_apart():
    ports = [(f"r{router}", lan) for router in range(9) for lan in ("L1", "L2")] + [("r0", "x"), ("x", "y")]
    points = positions(byway.Graph.from_edges(*zip(*ports, strict=True), directed=False)._data)
    gaps = np.linalg.norm(points[:, None] - points, axis=2)
    assert gaps[np.triu_indices(len(points), 1)].min() > 0.1
