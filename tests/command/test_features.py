"""The sets measures and features of sh-invariants."""
import numpy as np
import pytest

from support import shapes, stream, volumes

EXPAND = "sh-confmap --edge 0.3 | sh-center | sh-equiarea -L 6 | sh-coef"
MEASURES = ("volume area sphericity solidity axis1 axis2 axis3 centroid_x centroid_y "
            "centroid_z").split()


def meshes(*given):
    return stream.write([stream.make(str(i), points=points, faces=faces)
                         for i, (points, faces) in enumerate(given)])


def numbers(row, names):
    return np.array([float(row[name]) for name in names])


def features(sh, *given, pipe=EXPAND, options=""):
    rows = sh(f"{pipe} | sh-invariants --wide --set features {options}", meshes(*given)).rows
    names = [name for name in rows[0] if name.startswith("shape_")]
    return names, np.array([numbers(row, names) for row in rows])


def measures(sh, script, given=b"", options=""):
    result = sh(f"{script} | sh-invariants --wide --set measures {options}", given)
    return numbers(result.rows[0], MEASURES), result.err


def rough(seed, level=2):
    return shapes.paper(level, seed=seed, noise=0.1)


@pytest.mark.parametrize("script", ["cat", "sh-confmap | sh-center | sh-coef | sh-binform"])
def test_a_box_has_its_closed_forms(sh, script):
    sides, far = np.array([2., 5, 3]), np.array([1e4, -2e4, 50])
    points, faces = shapes.box(sides)
    found, err = measures(sh, script, meshes((points + far, faces)))
    exact = [30, 62, np.cbrt(36 * np.pi * 900) / 62, 1, *np.sqrt(5 / 3) * np.array([5, 3, 2]),
             *far + sides / 2]
    assert np.allclose(found, exact, 1e-10, 0) and not err


def test_a_notched_block_has_its_solidity(sh):
    block = shapes.staircase(np.array([[[1], [1]], [[1], [0]]]))
    assert measures(sh, "cat", meshes(block))[0][:4] == pytest.approx(
        [3, 14, np.cbrt(36 * np.pi * 9) / 14, 3 / 3.5], 1e-12)


def test_an_ellipsoid_has_its_closed_forms(sh):
    found, _ = measures(sh, "cat", meshes(shapes.ellipsoid((1, 3, 1), 5)))
    area = 2 * np.pi * (1 + 9 / 8 ** 0.5 * np.arcsin(8 ** 0.5 / 3))
    assert found == pytest.approx(
        [4 * np.pi, area, np.cbrt(576 * np.pi ** 3) / area, 1, 6, 2, 2, 0, 0, 0], 1e-3, 1e-12)


def test_a_voxelised_ball_has_its_closed_forms(sh):
    spacing, center = np.array([0.5, 0.5, 1]), np.array([12.2, 12.4, 11.7])
    places = np.moveaxis(np.indices((50, 50, 25)), 0, -1) * spacing
    ball = (np.linalg.norm(places - center, axis=-1) < 10).astype(np.uint8)
    volumes.nifti(sh.folder / "ball.nii", ball, np.diag([*spacing, 1]))
    found, _ = measures(sh, "sh-mesh ball.nii")
    assert found == pytest.approx([4000 * np.pi / 3, 400 * np.pi, 1, 1, 20, 20, 20, *center], 4e-3)


def test_the_solid_moments_of_a_box_are_exact(sh):
    names, (found,) = features(sh, shapes.box((1, 9, 3)))
    found = dict(zip(names, found))
    for name, exact in {"kurt11": np.log(1.8), "kurt33": np.log(1.8), "kurt12": 0, "skew1": 0,
                        "offset2": 0}.items():
        assert found[f"shape_solid_{name}"] == pytest.approx(exact, abs=1e-12)


def test_measures_follow_a_mirror_a_scale_and_a_unit(sh):
    points, faces = rough(1)
    sh.write("a.shs", sh(f"sh-mesh --unit mm | {EXPAND}", meshes((points + 5, faces))).bytes)
    own, _ = measures(sh, "cat a.shs")
    degrees = np.array([3, 2, 0, 0, 1, 1, 1, 1, 1, 1])
    assert list(measures(sh, "sh-cat --mirror a.shs")[0]) == [*own[:7], *-own[7:]]
    f0 = stream.read(sh("cat a.shs").bytes)[0]["radial"][0, 0]
    assert np.allclose(measures(sh, "cat a.shs", options="--scale f0")[0], own / f0 ** degrees)
    sh.write("b.shs", sh(f"sh-mesh --unit um | {EXPAND}", meshes((points * 1e3, faces))).bytes)
    rows = sh("sh-align b.shs a.shs | sh-invariants --wide --set measures").rows
    assert float(rows[1]["volume"]) == pytest.approx(own[0] * 1e9)


def test_a_stream_without_measures_has_those_of_its_rebuilt_surface(sh):
    records = stream.read(sh(EXPAND, meshes(shapes.paper(4))).bytes)
    own, err = measures(sh, "cat", stream.write(records))
    assert not err
    records[0].fields = [(key, value) for key, value in records[0].fields if "measure" not in key]
    rebuilt, err = measures(sh, "cat", stream.write(records))
    assert "rebuilt" in err and np.allclose(rebuilt, own, 5e-3, 1e-3) and rebuilt[0] != own[0]
    assert "measure." not in sh(f"{EXPAND} | sh-recon --text", meshes(rough(1))).out


def test_what_bounds_no_solid_has_no_measures(sh):
    points, faces = shapes.tetrahedron()
    opened, flat = (points, faces[1:]), (points * [1, 1, 1e-13], faces)
    for mesh, cause in (opened, "sh-mesh"), (flat, "volume"):
        row, = sh("sh-invariants --wide --set measures", meshes(mesh), status=1).rows
        assert cause in row["error"]


def test_features_ignore_pose_and_only_the_odd_ones_change_in_a_mirror(sh):
    for mesh in rough(1), rough(2), shapes.ellipsoid((1, 1, 2), 2):
        names, (own, moved, mirrored) = features(
            sh, mesh, shapes.moved(mesh), shapes.moved(shapes.mirrored(mesh), 2))
        signs = np.where(["_odd_" in name for name in names], -1, 1)
        assert abs(moved - own).max() < 1e-8 and abs(mirrored - signs * own).max() < 1e-8
    rows = sh(f"{EXPAND} | sh-invariants --set features --model coord", meshes(rough(1))).rows
    assert [row["parity"] == "odd" for row in rows] == list(signs < 0)
    assert all(abs(float(row["value"])) > 1e-9 for row in rows)


def test_only_two_features_depend_on_size(sh):
    points, faces = rough(3)
    pair = (points, faces), (points * 1e3, faces)
    _, (own, large) = features(sh, *pair)
    assert np.allclose(large - own, np.log(1e3) * (np.arange(len(own)) < 2), 0, 1e-8)
    for options in "--scale f0", "--wide=normalized":
        assert np.allclose(*features(sh, *pair, options=options)[1], 0, 1e-8)


def test_features_are_finite_on_symmetric_and_extreme_shapes(sh):
    names, found = features(sh, shapes.ellipsoid(), shapes.box(), shapes.tetrahedron(),
                            shapes.ellipsoid((1, 1, 20), 2), shapes.ellipsoid((1, 1, 0.02), 2))
    assert len(names) <= 64 and abs(found).max() < 10
    assert abs(found[:, ["_odd_" in name for name in names]]).max() < 1e-4


def covariance_of_solid(points, faces):
    corners = points[faces]
    cones, sums = np.linalg.det(corners), corners.sum(1)
    second = np.einsum("n,nki,nkj->ij", cones, corners, corners) + sums.T * cones @ sums
    center = cones @ sums / (4 * cones.sum())
    return second / (20 * cones.sum()) - np.outer(center, center)


@pytest.mark.heavy
@pytest.mark.parametrize("others", [(1, 1.6), (1, 0.6), (1, 1)])
def test_no_feature_jumps_where_axes_become_equal(sh, others):
    """Halving the step halves the largest change, which it would not do across a jump."""
    points, faces = rough(4, 3)
    points = points @ np.linalg.inv(np.linalg.cholesky(covariance_of_solid(points, faces))).T
    family = [(points * [x, *others], faces) for x in np.linspace(0.8, 1.2, 161)]
    # These settings make no cuts, each of which would be a step of the size of the mesh's error.
    pipe = "sh-confmap --no-refine | sh-center | sh-coef --quadrature vertex"
    _, found = features(sh, *family, pipe=pipe)
    fine, coarse = (abs(np.diff(found[::step], axis=0)).max(0) for step in (1, 4))
    assert fine.max() < 0.1 and (fine < 0.4 * coarse + 1e-9).all()


def test_the_features_never_change(sh):
    """Users pool tables that were made years apart."""
    stored = "$ROOT/tests/golden/features"
    rows = sh(f"sh-invariants --set features {stored}.shs").rows
    golden = sh(f"cat {stored}.tsv").rows
    assert [row["invariant"] for row in rows] == [row["invariant"] for row in golden]
    found, fixed = ([float(row["value"]) for row in table] for table in (rows, golden))
    assert np.allclose(found, fixed, 0, 1e-10)


@pytest.mark.parametrize("pipe, cause", [
    (f"{EXPAND} -L 5", "needs L = 6"), (f"{EXPAND} | sh-align", "both models"),
    ("cat", "sh-coef")])
def test_features_say_what_they_lack(sh, pipe, cause):
    given = meshes(rough(1), rough(2))
    assert cause in sh(f"{pipe} | sh-invariants --set features", given, status=1).err
