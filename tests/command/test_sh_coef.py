"""sh-coef, and the two stages that prepare its input."""
import numpy as np
import pytest

from support import harmonics, shapes, stream

POINTS, FACES = shapes.paper(3)
SPHERE = shapes.ellipsoid()[0]


def foreign(sphere=SPHERE, **more):
    return stream.write([stream.make("a", points=POINTS, faces=FACES, sphere=sphere, **more)])


def one(result):
    (record,) = stream.read(result.bytes)
    return record


def test_the_vertex_rule_is_the_papers_least_squares(sh):
    record = one(sh("sh-center | sh-coef -L 8 --quadrature vertex --keep", foreign()))
    a, b, c = record["sphere"][FACES.T]
    shares = np.arctan2((a * np.cross(b, c)).sum(1), 1 + (a * b + b * c + c * a).sum(1)) / 2 / np.pi
    weights = np.bincount(FACES.ravel(), np.repeat(shares / 3, 3))
    x = POINTS - weights @ POINTS
    values, y = np.c_[np.linalg.norm(x, axis=1), x], harmonics.basis(8, record["sphere"])
    gram = y.T * weights @ y
    expected = np.linalg.solve(gram, y.T * weights @ values)
    residuals = weights @ (values - y @ expected) ** 2
    assert abs(np.c_[record["radial"], record["coord"]] - expected).max() < 1e-13
    assert [float(word) for word in record["center"].split()] == pytest.approx(weights @ POINTS)
    deviation = np.linalg.norm(gram - np.eye(81), 2)
    assert float(record["diag.gram_deviation"]) == pytest.approx(deviation, rel=0.02)
    assert float(record["diag.truncation_radial"]) == pytest.approx(residuals[0])
    assert float(record["diag.truncation_coord"]) == pytest.approx(residuals[1:].sum())


@pytest.mark.heavy
@pytest.mark.parametrize("middle", ["cat", "sh-equiarea -L 100"])
def test_degree_100_agrees_with_degree_6(sh, middle):
    sh(f"sh-confmap | sh-center | {middle} > map.shs", shapes.to_off((POINTS, FACES)))
    low, high = (one(sh(f"sh-coef -L {degree} map.shs")) for degree in (6, 100))
    assert len(high["radial"]) == 101 ** 2
    assert abs(high["coord"][:49] - low["coord"]).max() < 2e-4
    assert float(high["diag.truncation_coord"]) < float(low["diag.truncation_coord"]) / 10


@pytest.mark.parametrize("pipe, cause", [
    ("sh-coef -L 30 --quadrature vertex", "642 samples cannot carry L = 30"),
    ("sh-coef -L 23 --quadrature vertex", "Gram matrix"),
    ("sh-equiarea -L 6 | sh-coef -L 55", "give sh-equiarea this -L"),
    ("sh-equiarea | sh-coef --quadrature vertex", "leave out --quadrature"),
    ("sh-equiarea | sh-center", "before sh-equiarea"),
    ("sh-coef | sh-coef", "--keep"),
    ("sh-invariants", "run sh-coef first"),
])
def test_what_cannot_be_done_is_refused(sh, pipe, cause):
    assert cause in sh(f"sh-center | {pipe}", foreign(), status=1).err


@pytest.mark.parametrize("command", ["sh-coef", "sh-equiarea"])
def test_an_uncentred_or_missing_map_names_the_stage_to_run(sh, command):
    assert "run sh-center" in sh(command, foreign(shapes.off_center(SPHERE)), status=1).err
    assert "run sh-confmap" in sh(command, shapes.to_off((POINTS, FACES)), status=1).err


def test_centring_undoes_any_moebius_map(sh):
    near, far = (one(sh("sh-center", foreign(sphere)))
                 for sphere in (SPHERE, shapes.off_center(SPHERE, (0.6, 0, 0.799))))
    assert float(far["diag.center_residual"]) < 1e-14
    assert abs(near["sphere"] @ near["sphere"].T - far["sphere"] @ far["sphere"].T).max() < 1e-10


@pytest.mark.parametrize("data, cause", [
    (foreign(SPHERE * 2), "off the unit sphere"),
    (foreign(SPHERE * np.nan), "NaN"),
    (foreign(log_scale=np.zeros(len(POINTS))), "log_scale disagrees"),
    (foreign(np.where(POINTS[:, :1] > -0.5, [1.0, 0, 0], SPHERE)), "no barycentre"),
    (foreign(-SPHERE), "reversed"),
], ids=range(5))
def test_a_spoiled_map_gives_no_numbers(sh, data, cause):
    assert cause in sh("sh-center | sh-coef", data, status=1).err


def test_folds_are_counted(sh):
    folded = SPHERE.copy()
    folded[FACES[0, :2]] = folded[FACES[0, 1::-1]]
    count = (np.linalg.det(folded[FACES]) < 0).sum()
    for command, status in (("sh-equiarea", 1), ("sh-coef", 0)):
        result = sh(f"sh-center | {command}", foreign(folded), status)
        assert f"folds over in {count} faces" in result.err


def test_the_equal_area_map_of_an_unknown_one_stays_unknown(sh):
    record = one(sh("sh-center | sh-equiarea", foreign(map="unknown")))
    corners = POINTS[FACES]
    sides = corners[:, 1:] - corners[:, :1]
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    assert record["map"] == "unknown"
    for moment in (lambda x: x, lambda x: x ** 2):
        sampled = record["sample_weights"][:, 0] @ moment(record["sample_points"])
        assert sampled == pytest.approx(areas @ moment(corners.mean(1)) / areas.sum(), abs=3e-3)
