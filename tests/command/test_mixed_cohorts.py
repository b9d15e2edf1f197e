"""Shapes of several units or structures, which must not be pooled unseen."""
import numpy as np
import pytest

from support import shapes, stream


def described(sh, unit, size, **fields):
    meshes = [shapes.paper(2, seed=seed, noise=0.05) for seed in range(1, 6)]
    records = [stream.make(f"{unit}{fields.get('label', '')}-{i}", points=points * size,
                           faces=faces, unit=unit, **fields)
               for i, (points, faces) in enumerate(meshes)]
    return sh("sh-confmap --edge 0.3 | sh-center | sh-coef --signal curvature",
              stream.write(records)).bytes


@pytest.mark.parametrize("command, column", [
    ("sh-invariants --wide --set power", "signal_curvature_mean"),
    ("sh-invariants --wide --set power", "signal_curvature_power_2"),
    ("sh-orbitdist --chirality", "chirality"), ("sh-orbitdist", "distance"),
    ("sh-stats pca --wide", "pc1")])
def test_the_curvature_of_a_scaled_shape_has_no_unit(sh, command, column):
    found = [[float(row[column]) for row in sh(f"{command} --scale norm --signal curvature",
                                               described(sh, unit, size)).rows]
             for unit, size in (("mm", 1), ("um", 1000))]
    assert np.allclose(*found, 1e-6, 1e-9) and abs(np.array(found)).max() > 1e-3


def test_structures_with_names_are_not_pooled_or_scored_unseen(sh):
    sh.write("a.shs", described(sh, "mm", 1, label="17", label_name="Left"))
    sh.write("b.shs", described(sh, "mm", 2, label="53", label_name="Right"))
    assert "Left and Right are pooled" in sh("sh-stats mean a.shs b.shs").err
    result = sh("sh-stats mean --by label a.shs b.shs")
    assert [mean["label_name"] for mean in stream.read(result.bytes)] == ["Left", "Right"]
    assert "pooled" not in result.err
    assert "pooled" not in sh("sh-cat --mirror b.shs | sh-align a.shs - | sh-stats mean").err
    assert "pooled" in sh("sh-cat --mirror a.shs b.shs | sh-stats mean").err
    sh("sh-stats pca --save model.shs a.shs")
    assert "model is of label 17" in sh("sh-stats score --against model.shs b.shs").err
    assert "label" not in sh("sh-stats score --against model.shs a.shs").err
