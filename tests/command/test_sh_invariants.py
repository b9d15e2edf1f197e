import json

import numpy as np
import pytest

from support import shapes as meshes, stream
from support.bands import (MODELS, as_stream, band, by_shape, couple, degrees, invariants, mp,
                           orders, posed, random_shape)

POLYNOMIAL = {"radial": "core,power,bispectrum,complete", "coord": "core,power,complete"}


def both_models(top=4, name="a", **fields):
    rng = np.random.default_rng(1)
    shapes = {model: random_shape(rng, model, top) for model in MODELS}
    shapes["radial"][0] = 3
    return stream.make(name, **shapes, **fields)


def test_the_default_table_has_the_stated_columns_and_sets(sh):
    result = sh("sh-invariants", stream.write([both_models(6, map="conformal")]))
    names = [row["invariant"] for row in result.rows]
    assert names[:15] == "f0 a2 trQ2 detQ aQa aQ2a eps I J J2 J4 J6 J10 R P123".split()
    assert names[15:22] == [f"power_{degree}" for degree in range(7)] and len(names) == 22 + 96
    assert result.rows[0] | {"normalized": ""} == {
        "name": "a", "invariant": "f0", "degree": "1", "parity": "even", "value": "3",
        "normalized": "", "model": "radial", "L": "6", "scale": "none", "map": "conformal"}
    assert result.err == ""


@pytest.mark.parametrize("model, counts", [("radial", [3, 6, 19, 46]), ("coord", [0, 10, 52, 104])])
def test_the_default_goes_as_far_as_the_degree_allows(sh, model, counts):
    for top, count in enumerate(counts):
        result = sh(f"sh-invariants --model {model}", stream.write([both_models(top)]), not count)
        assert len(result.rows) == count


def test_wide_and_json_tables_hold_the_same_numbers(sh):
    data = stream.write([both_models(**{"column.group": "x"}),
                         stream.make("bad", error="sh-confmap: has a hole"), both_models(3, "low")])
    long = sh("sh-invariants", data, 1)
    for option, column in (("--wide", "value"), ("--wide=normalized", "normalized")):
        first, bad, low = sh(f"sh-invariants {option}", data, 1).rows
        assert [row["status"] for row in (first, bad, low)] == ["ok", "failed", "ok"]
        assert (first["group"], first["L"], bad["f0"], low["power_4"]) == ("x", "4", "", "")
        assert all(float(first[name]) == value
                   for name, value in by_shape(long, column)["a"].items())
    lines = [json.loads(line) for line in sh("sh-invariants --json", data, 1).out.splitlines()]
    assert [line["value"] for line in lines] == [float(row["value"]) for row in long.rows]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("scale", ["f0", "norm"])
def test_scale_divides_the_coefficients(sh, model, scale):
    record = both_models()
    size = 3 if scale == "f0" else np.linalg.norm(record[model])
    expected = invariants(sh, [record[model] / size])[0]
    for precision in ("", "--precision 100"):
        result = sh(f"sh-invariants --model {model} --scale {scale} {precision}",
                    stream.write([record]))
        assert list(by_shape(result)["a"].values()) == pytest.approx(expected, 1e-9, 0)


@pytest.mark.parametrize("model", MODELS)
def test_forms_and_precision_change_only_the_rounding(sh, model):
    data = stream.write([both_models()])
    command = f"sh-invariants --model {model} --set {POLYNOMIAL[model]},frame,projected"
    expected = by_shape(sh(command, data))["a"]
    for pipe in (f"sh-binform | {command}", f"sh-binform --precision 99 | {command}",
                 f"{command} --precision 64"):
        assert by_shape(sh(pipe, data))["a"] == pytest.approx(expected, 1e-9, 0)


def test_every_printed_digit_is_right(sh):
    data = stream.write([both_models()])
    command = f"sh-invariants --set {POLYNOMIAL['radial']},frame,projected --precision"
    low, high = sh(f"{command} 300", data), sh(f"{command} 1024", data)
    assert len(low.rows[2]["value"].split("e")[0]) == 93
    for column in ("value", "normalized"):
        exact = by_shape(high, column, mp.mpf)["a"]
        for name, value in by_shape(low, column, mp.mpf)["a"].items():
            assert abs(value / exact[name] - 1) < 1e-90, (name, column)


def test_the_gauges_are_those_of_the_paper(sh):
    data = stream.write([both_models()])
    for options, p in (("--set complete --gauge-all", np.inf), ("--set power --gauge smooth", 2),
                       ("--set complete --gauge-all --gauge smooth", 120)):
        rows = sh(f"sh-invariants {options}", data).rows
        value, degree, normalized = (np.array([float(row[key]) for row in rows])
                                     for key in ("value", "degree", "normalized"))
        roots = np.sign(value) * np.abs(value) ** (1 / degree)
        assert normalized == pytest.approx(roots / np.linalg.norm(roots, p), 1e-12)


@pytest.mark.parametrize("apart", [1e-1, 1e-2, 1e-3, 1e-5])
def test_close_axes_keep_the_relative_accuracy_of_j10_and_r(sh, apart):
    a, b, c = np.random.default_rng(2).normal(size=(3, 3))
    shape = np.concatenate([np.zeros(9), couple(couple(a, a + apart * b, 2), c, 3)])
    doubles, exact = (by_shape(sh(f"sh-invariants --set core {options}", as_stream([shape])))["s0"]
                      for options in ("", "--precision 256"))
    for name in ("J10", "R"):
        assert exact[name] != 0 and doubles[name] == pytest.approx(exact[name], 1e-8, 0)


def test_symmetric_shapes_get_no_sign_from_rounding(sh):
    rng = np.random.default_rng(3)
    c, degree, m = random_shape(rng, "radial", 6), degrees(6), orders(6)
    shapes = {"zero": c * 0, "sphere": c * (degree == 0), "mirror": c * (m >= 0),
              "revolution": c * (m == 0), "ellipsoid": c * (degree % 2 == 0) * (m % 2 == 0)}
    shapes = {name: posed(shape, rng) + 1e-17 * rng.normal(size=49) * shape[0]
              for name, shape in shapes.items()}
    result = sh(f"sh-invariants --set {POLYNOMIAL['radial']},frame,projected", as_stream(shapes))
    for row in result.rows:
        assert np.isfinite(float(row["value"])) and abs(float(row["normalized"])) <= 1
        if row["parity"] == "odd" or row["name"] == "zero":
            assert (row["value"], row["normalized"]) == ("0", "0"), row
    assert "ellipsoid: warning: the octupole vanishes" in result.err
    assert "ellipsoid: warning: the octupole nearly vanishes" in result.err
    assert "revolution: warning: the quadrupole is nearly axial" in result.err
    assert "sphere: warning: the quadrupole nearly vanishes" in result.err
    assert "mirror" not in result.err


def test_a_faint_band_is_not_magnified_and_noise_can_be_raised(sh):
    rng = np.random.default_rng(4)
    faint, nearly = random_shape(rng, "radial", 3), random_shape(rng, "radial", 3)
    band(faint, 3)[:] *= 1e-7
    nearly[orders(3) < 0] *= 1e-5
    data = as_stream([faint, nearly])
    result = sh("sh-invariants --set core", data)
    assert by_shape(result)["s0"]["R"] != 0 and by_shape(result, "normalized")["s0"]["R"] == 0
    assert by_shape(result, "normalized")["s1"]["R"] != 0
    raised = by_shape(sh("sh-invariants --set core --noise 1e-4", data), "normalized")["s1"]
    assert (raised["R"], raised["eps"], raised["J2"]) == (0, 0, 1)


def test_the_mesh_noise_of_an_ellipsoid_is_not_passed_off_as_a_sign(sh):
    directions = np.random.default_rng(1).normal(size=(3000, 3))
    points = directions / np.linalg.norm(directions, axis=1)[:, None] * [1, 1.4, 2]
    result = sh("sh-confmap | sh-center | sh-coef | sh-invariants",
                meshes.to_off(meshes.hull(points)))
    assert max(abs(float(row["normalized"])) for row in result.rows if row["parity"] == "odd") < 0.1
    assert "the octupole vanishes" in result.err


def test_small_bands_keep_their_values(sh):
    shape = both_models()["radial"]
    round_shape = np.concatenate([[1e7], shape[1:]])
    own, small = invariants(sh, [shape, round_shape], "--set core,bispectrum,complete")
    assert np.count_nonzero(own != small) == 2  # f0 and c_f0


def test_any_unit_of_length_gives_the_same_normalized_values_or_an_error(sh):
    shape = both_models()["radial"]
    sizes = [shape, shape * 1e-15, shape * 1e15]
    values = invariants(sh, sizes, column="normalized")
    assert np.abs(values - values[0]).max() < 1e-9
    for size in (1e-200, 1e200):
        assert "use --scale" in sh("sh-invariants", as_stream([shape * size]), 1).err
        scaled = invariants(sh, [shape * size], "--scale norm", "normalized")
        assert np.abs(scaled - values[0]).max() < 1e-9


def test_projections_and_max_filters_follow_the_seed(sh):
    shape = both_models(3)["radial"]
    for name in ("projected", "maxfilter"):
        first, again, other = (invariants(sh, [shape], f"--set {name} --seed {seed}")
                               for seed in (1, 1, 2))
        assert first.size == 2 * 16 + 1 and (first == again).all() and (first != other).all()


def test_unknown_handedness_is_a_warning_where_a_sign_depends_on_it(sh):
    data = stream.write([both_models(handedness="unknown")])
    assert "mirror image" in sh("sh-invariants", data).err
    assert sh("sh-invariants --set power", data).err == ""


@pytest.mark.parametrize("options, shape, status, message", [
    ("--set frame", np.ones(4), 1, "needs L = 2 or more, and this shape has L = 1"),
    ("--set bispectrum", np.ones(4), 1, "bispectrum of the radial model needs L = 2"),
    ("--model coord", np.ones(9), 1, "no coord model"),
    ("--model coord --set bispectrum", np.ones((9, 3)), 1, "radial model only"),
    ("--model coord --scale f0", np.ones((9, 3)), 1, "needs the radial model"),
    ("--scale f0", np.zeros(9), 1, "cannot scale by the mean radius"),
    ("--scale norm", np.zeros(9), 1, "all zero"),
    ("", np.full(9, np.nan), 1, "NaN"),
    ("--set core,powers", np.ones(9), 2, 'no set "powers"'),
    ("--set core,", np.ones(9), 2, 'no set ""'),
    ("--precision 20", np.ones(9), 2, "53 to 1024"),
    ("--precision 128 --set maxfilter", np.ones(9), 2, "doubles"),
])
def test_bad_input_is_explained(sh, options, shape, status, message):
    sh.write("in.shs", as_stream([shape]))
    result = sh(f"sh-invariants {options} in.shs", status=status)
    assert message in result.err and not result.rows


def test_threads_do_not_change_the_bytes(sh):
    rng = np.random.default_rng(5)
    data = as_stream([random_shape(rng, "radial", 3) * (orders(3) > -i % 5 - 4) for i in range(40)])
    command = "sh-invariants --set core,complete,monomials"
    assert sh(f"{command} -j 1", data).bytes == sh(f"{command} -j 3", data).bytes


@pytest.mark.heavy
def test_degree_100_is_right(sh):
    rng = np.random.default_rng(6)
    shape = random_shape(rng, "radial", 100)
    own, turned = invariants(sh, [shape, posed(shape, rng)], "--set complete,frame", "normalized")
    assert np.abs(own - turned).max() < 1e-9


@pytest.mark.sanitized_only
@pytest.mark.parametrize("options", [
    "--set core,power,complete,bispectrum,monomials", "--set projected --precision 64",
    "--model coord --set core,frame --wide"])
def test_each_failed_allocation_is_reported(sh, options):
    record = both_models(2)
    band(record["radial"], 2)[[0, 1, 3, 4]] = 0
    sh.write("in.shs", stream.write([record]))
    sh.fail_each_allocation(f"sh-invariants -j 1 {options} in.shs")
