"""Thick slices, and voxel_error against the distance between independent voxelisations."""
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from support import stream, volumes

ERRORS = {"radial": "voxel_error", "coord": "voxel_error_coord"}


def write_copies(sh, axes, thickness, count=6):
    def radius(u):
        x, y, z = u.T
        return (1 + 0.15 * x * y + 0.1 * z ** 3) / np.linalg.norm(u / axes, axis=1)
    random = np.random.default_rng(2)
    for n in range(count):
        turn = Rotation.random(random_state=n).as_matrix()
        volumes.nifti(sh.folder / f"v{n}.nii", *volumes.voxelise(
            radius, (1, 1, thickness), 1.2 * max(axes) + thickness, turn, random.random(3)))


@pytest.mark.parametrize("axes", [(18, 14, 11), (20, 15, 10)])
def test_thick_slices_have_no_spikes(sh, axes):
    """On a convex shape, no face leans far from the direction of an ellipsoid's normal."""
    write_copies(sh, axes, 10)
    for n, record in enumerate(stream.read(sh("sh-mesh v?.nii").bytes)):
        corners = (record["points"] @ Rotation.random(random_state=n).as_matrix())[record["faces"]]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        outward = corners.mean(1) / np.square(axes)
        outward /= np.linalg.norm(outward, axis=1, keepdims=True)
        areas = np.linalg.norm(normals, axis=1)
        assert areas[(normals * outward).sum(1) < 0.5 * areas].sum() < 0.002 * areas.sum()
        assert float(record["diag.volume_ratio"]) == pytest.approx(1, abs=1e-3)


@pytest.mark.heavy
@pytest.mark.parametrize("stage", ["sh-cat", "sh-equiarea"])
@pytest.mark.parametrize("axes, thickness", [((6, 5, 4.5), 1), ((22, 8, 7), 3), ((18, 14, 11), 10)])
def test_the_error_is_that_between_voxelisations(sh, axes, thickness, stage):
    write_copies(sh, axes, thickness)
    sh(f"sh-mesh v?.nii | sh-confmap | sh-center | {stage} | sh-coef > all.shs")
    first = stream.read(sh("sh-cat all.shs").bytes)[0]
    measured, = sh("sh-diag --wide", stream.write([first])).rows
    for model, name in ERRORS.items():
        real = np.mean([float(row["relative"])
                        for row in sh(f"sh-orbitdist --model {model} all.shs").rows])
        assert 0.5 < float(measured[name]) / real < 2
        assert 0.4 < float(first[f"diag.{name}"]) / real < 2.5
        assert float(measured[name]) != float(first[f"diag.{name}"])


def test_a_grid_that_does_not_fit_leaves_the_estimate(sh):
    write_copies(sh, (6, 5, 4), 1, count=1)
    sh("sh-mesh v0.nii | sh-confmap --edge 0.3 | sh-center | sh-coef --text > a.shs")
    recorded = stream.read(sh("sh-cat a.shs").bytes)[0]["diag.voxel_error"]
    row, = sh("sed 's/^voxel_grid .*/voxel_grid 0.01 0 0 0 0.01 0 0 0 0.01 0 0 0/' a.shs "
              "| sh-diag --wide").rows
    assert float(row["voxel_error"]) == float(recorded)
