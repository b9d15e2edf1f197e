from math import comb

import numpy as np
import pytest

from support import stream
from support.bands import MODELS, as_stream, band, couple, degrees, mp, posed, random_shape
from support.harmonics import basis


def forms_of(record, model):
    numbers = record[f"{model}_form"].astype(float)
    return numbers[:, 0::2] + 1j * numbers[:, 1::2]


def veronese(z):
    return np.array([z[0] ** 2 - z[1] ** 2, 1j * (z[0] ** 2 + z[1] ** 2), 2 * z[0] * z[1]])


def monomials(z, n):
    return np.array([comb(n, k) * z[0] ** (n - k) * z[1] ** k for k in range(n + 1)])


def test_the_basis_is_orthonormal_and_psi_is_substitution(sh):
    """Fits each band with a homogeneous polynomial, and evaluates that on the null cone."""
    nodes, weights = np.polynomial.legendre.leggauss(7)
    z, phi = (grid.ravel() for grid in np.meshgrid(nodes, np.arange(13) * 2 * np.pi / 13))
    points = np.column_stack([*(np.sqrt(1 - z * z) * [np.cos(phi), np.sin(phi)]), z])
    y = basis(5, points)
    assert np.abs(y.T * np.tile(weights, 13) / 26 @ y - np.eye(36)).max() < 3e-14
    rng = np.random.default_rng(1)
    shapes = {model: random_shape(rng, model, 5) for model in MODELS}
    [record] = stream.read(sh("sh-binform", stream.write([stream.make("a", **shapes)])).bytes)
    assert record.arrays.keys() == {"radial_form", "coord_form"}
    z, w = rng.normal(size=(2, 2, 2)) @ [1, 1j]
    for n in range(1, 6):
        powers = np.array([(i, j, n - i - j) for i in range(n + 1) for j in range(n + 1 - i)])
        fit = np.linalg.lstsq(np.prod(points[:, None] ** powers, 2), band(y.T, n).T, rcond=None)[0]
        on_cone = np.prod(veronese(z) ** powers, 1) @ fit
        radial, coord = (monomials(z, 2 * n) @ band(forms_of(record, model), n) for model in MODELS)
        assert radial[0] == pytest.approx(on_cone @ band(shapes["radial"], n), 1e-11)
        assert coord @ monomials(w, 2) == pytest.approx(
            on_cone @ band(shapes["coord"], n) @ veronese(w), 1e-11)


@pytest.mark.parametrize("top, options", [(0, ""), (30, ""), (30, "--precision 128"), (128, "")])
def test_psi_round_trips_and_keeps_the_rest_of_the_record(sh, top, options):
    rng = np.random.default_rng(top)
    shapes = {model: random_shape(rng, model, top) for model in MODELS}
    data = stream.write([stream.make("a", **shapes, own="kept", extra=np.ones(2))])
    [record] = stream.read(sh(f"sh-binform {options} | sh-binform --inverse {options}", data).bytes)
    assert record.arrays.keys() == {*MODELS, "extra"} and record["own"] == "kept"
    for model, shape in shapes.items():
        error = np.abs(record[model].astype(float).reshape(shape.shape) - shape).max()
        assert error < (1e-30 if options else 2e-15)


def test_forms_serve_other_commands(sh):
    data = as_stream([random_shape(np.random.default_rng(2), "coord", 3)])
    for tail in ("sh-cat --to coef", "sh-cat --mirror | sh-cat --to coef"):
        plain, formed = ([float(row["y"]) for row in sh(head + tail, data).rows]
                         for head in ("", "sh-binform --precision 80 | "))
        assert formed == pytest.approx(plain, abs=1e-15)


@pytest.mark.parametrize("model", MODELS)
def test_the_table_has_the_bombieri_weyl_norm_and_the_unitary_form(sh, model):
    shape = random_shape(np.random.default_rng(3), model, 100)
    rows = sh(f"sh-binform --table forms --model {model} | sed -n '1p; /^s0.100/p'",
              as_stream([shape])).rows

    def norm(prefix):
        return np.sqrt(sum(comb(200, int(row["k"])) * comb(2, int(row["j"] or 0)) * (
            float(row[prefix + "re"]) ** 2 + float(row[prefix + "im"]) ** 2) for row in rows))

    assert norm("") == pytest.approx(float(rows[0]["bw_norm"]), 1e-13)
    assert norm("unitary_") == pytest.approx(np.linalg.norm(band(shape, 100)), 1e-13)


def with_axes(*axes):
    """The shape whose last band has these Maxwell axes."""
    product = np.ones(1)
    for degree, (x, y, z) in enumerate(axes, 1):
        product = couple(product, np.array([y, z, x], float), degree)
    return np.concatenate([np.zeros(len(axes) ** 2), product])


def axes_of(rows, degree, number=float):
    return np.array([[number(row[k]) for k in "xyz"] for row in rows if row["l"] == str(degree)])


@pytest.mark.parametrize("condition, axes", [
    ("coplanar", [(1, 0, 0), (1, 2, 0), (-3, 1, 0)]),
    ("bisector", [(1, 0, 2), (-1, 0, 2), (1, 3, 0)]),
    ("bisector", [(1, 0, 0), (0, 1, 0), (0, 0, 1)]),
    ("both", [(1, 0, 2), (-1, 0, 2), (1, 0, 0)]),
    ("both", [(1, 0, 2), (1, 0, 2), (1, 3, 0)]),
    ("both", [(1, 0, 2)] * 3),
    ("none", [(1, 0, 2), (-1, 0, 2), (1, 3, 1e-4)]),
])
def test_band_three_says_which_achirality_condition_holds(sh, condition, axes):
    rng = np.random.default_rng(4)
    shapes = [with_axes(*axes)] + [posed(with_axes(*axes), rng) for _ in range(5)]
    rows = sh("sh-binform --table axes", as_stream(shapes)).rows
    assert [row["achirality"] for row in rows] == (["undefined"] * 2 + [condition] * 3) * 6
    j2 = 2100 * shapes[0] @ shapes[0]
    assert (float(rows[-1]["F2"]) / j2 ** 15 > 1e-38) == (condition == "none")
    if condition == "none":
        assert float(rows[-1]["bisector_defect"]) == pytest.approx(1e-4 / 10 ** 0.5, 1e-6)


def test_a_faint_band_three_is_not_called_chiral(sh):
    shape = 1e-6 * random_shape(np.random.default_rng(8), "radial", 3) + (degrees(3) == 0)
    row = sh("sh-binform --table axes", as_stream([shape])).rows[-1]
    assert row["achirality"] == "undefined" and float(row["coplanar_defect"]) > 0


def test_close_axes_are_those_of_the_input_to_full_accuracy(sh):
    cluster = np.array([0.3, 0.5, 1]) + 1e-2 * np.random.default_rng(5).normal(size=(5, 3))
    data = as_stream([with_axes(*cluster)])
    doubles, exact = (axes_of(sh(f"sh-binform --table axes {options}", data).rows, 5)
                      for options in ("", "--precision 400"))
    assert np.abs(doubles - exact).max() < 1e-15
    expected = cluster / np.linalg.norm(cluster, axis=1)[:, None]
    assert np.abs(exact - expected[np.argsort(-expected[:, 2])]).max() < 1e-5


@pytest.mark.heavy
def test_the_axes_of_band_100_multiply_to_its_form(sh):
    shape = random_shape(np.random.default_rng(6), "radial", 100) * (degrees(100) == 100)
    rows = sh("sh-binform --table axes", as_stream([shape])).rows
    form = band(forms_of(stream.read(sh("sh-binform", as_stream([shape])).bytes)[0], "radial"), 100)
    z = [mp.mpc(0.3, 0.4), mp.mpc(-0.5, 0.7)]
    product = mp.mpf(rows[-1]["lambda"]) * mp.fprod(axes_of(rows, 100, mp.mpf) @ veronese(z))
    assert abs(product / mp.fdot(monomials(z, 200), form[:, 0]) - 1) < 1e-11


def test_damaged_forms_are_refused(sh):
    shape = random_shape(np.random.default_rng(7), "coord", 3)
    [record] = stream.read(sh("sh-binform", as_stream([shape])).bytes)
    stale = stream.make("stale", coord=shape, coord_form=record["coord_form"].copy())
    record["coord_form"][8, 1] += 0.01
    result = sh("sh-invariants --model coord", stream.write([record, stale]), 1)
    assert "band 2 is not that of a real function" in result.err
    assert "one may be stale" in result.err and not result.rows


@pytest.mark.parametrize("options, status, message", [
    ("", 1, "sh-coef"), ("--table axes --inverse", 2, "exclude"), ("--json", 2, "--table"),
    ("--table axes --model coord", 2, "radial model only")])
def test_wrong_use_is_explained(sh, options, status, message):
    sh.write("in.shs", stream.write([stream.make("empty")]))
    assert message in sh(f"sh-binform {options} in.shs", status=status).err


@pytest.mark.sanitized_only
@pytest.mark.parametrize("options", ["", "--precision 64", "--table axes", "--table forms"])
def test_each_failed_allocation_is_reported(sh, options):
    sh.write("in.shs", as_stream([np.arange(4.0)]))
    sh.fail_each_allocation(f"sh-binform -j 1 {options} in.shs")
