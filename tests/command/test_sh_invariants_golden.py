"""The reference values of the algebra, in doubles and at 128 bits. The transvectants and the
rotated bands, which no command prints, are in tests/unit/form."""
from math import comb, factorial

import pytest

from support.bands import as_stream, by_shape, golden, golden_inputs, mp

RENAMED = {"a.a": "a2", "epsilon": "eps", "Rtilde": "R", "-iRtilde": "R", "trMMt": "trM2",
           "trMMt2": "trM4"}


class Golden:
    """In a command, @ stands for the option that sets the precision."""

    def __init__(self, sh, option, tolerance):
        self.sh, self.option, self.tolerance = sh, option, tolerance

    def run(self, command, model="radial"):
        return self.sh(command.replace("@", self.option), as_stream(golden_inputs(model)))

    def values(self, sets, model="radial", column="value"):
        return by_shape(self.run(f"sh-invariants @ --model {model} --set {sets}", model), column,
                        mp.mpf)

    def near(self, actual, expected, scale=None):
        """Relative to the value itself, which is stricter than its natural scale."""
        expected = mp.mpf(expected)
        return abs(mp.mpf(actual) - expected) <= self.tolerance * (scale or abs(expected))


@pytest.fixture(params=[("", 1e-12), ("--precision 128", 1e-28)], ids=["doubles", "128"])
def gold(request, sh):
    return Golden(sh, *request.param)


def real_part(re, im):
    """An imaginary invariant is printed times -i."""
    assert mp.mpf(re) == 0 or mp.mpf(im) == 0
    return mp.mpf(re) + mp.mpf(im)


@pytest.mark.parametrize("stage", ["", "sh-binform @ |", "sh-binform @ | sh-binform @ --inverse |"])
def test_radial_invariants(gold, stage):
    values = by_shape(gold.run(f"{stage} sh-invariants @ --set core"), number=mp.mpf)
    for row in gold.run(f"{stage} sh-binform @ --table forms").rows:
        values[row["name"]][f"BW{row['l']}"] = mp.mpf(row["bw_norm"]) ** 2
    for row in gold.run(f"{stage} sh-binform @ --table axes").rows:
        if row["l"] == "3":
            values[row["name"]]["F2"] = row["F2"]
    for case, name, re, im in golden("radial_invariants"):
        value = values[case][RENAMED.get(name, name)]
        if name == "R":
            value = value * 2 ** 9 / (3 ** 9 * 5 ** 10)
        assert gold.near(value, real_part(re, im)), (case, name)


def test_gauge(gold):
    values, roots = gold.values("core"), gold.values("core", column="normalized")
    for case, _, name, weight, gauge, normalized in golden("gauge"):
        name, weight = RENAMED.get(name, name), int(weight)
        root = roots[case][name]
        assert gold.near(mp.sign(root) * abs(root) ** weight, normalized), (case, name)
        assert gold.near(mp.root(abs(values[case][name]), weight), abs(root) * mp.mpf(gauge))


def test_bispectrum(gold):
    expected = {}
    for case, *bands, re, im in golden("bispectrum"):
        if bands == sorted(bands) and real_part(re, im) != 0:
            expected.setdefault(case, {})["B_" + "_".join(bands)] = real_part(re, im)
    for case, values in gold.values("bispectrum").items():
        assert values.keys() == expected[case].keys()
        assert all(gold.near(values[name], expected[case][name]) for name in values)


def test_coordinate_invariants(gold):
    values = gold.values("core,frame", "coord")["w3"]
    values |= {"s1": values["frame_x1p1"], "s2": values["frame_y1m1"], "s3": values["frame_z1p0"]}
    for _, name, value in golden("coordinate_invariants"):
        assert gold.near(values[RENAMED.get(name, name)], value), name


def test_complete_set(gold):
    values = gold.values("complete") | gold.values("complete", "coord")
    rows = golden("ladder_values")
    assert len(rows) == sum(len(values[case]) for case in {row[0] for row in rows})
    for case, index, value in rows:
        assert gold.near(list(values[case].values())[int(index)], value), (case, index)


@pytest.mark.parametrize("model, file", [("radial", "radial_frame"), ("coord", "coordinate_frame")])
def test_frames_up_to_a_half_turn(gold, model, file):
    values, turns = gold.values("frame", model), {}
    for case, *row, degree, m, character, value in golden(file):
        name = f"frame_{'xyz'[int(row[0]) - 1] if row else ''}{degree}{'pm'[int(m) < 0]}"
        ours = values[case].get(f"{name}{abs(int(m))}", 0)
        turns[case] = {turn for turn in turns.get(case, range(4)) if gold.near(
            ours if turn == 0 or int(character) in (0, turn) else -ours, value, 1)}
    assert all(len(fitting) == 1 for fitting in turns.values())


def test_quadrupole_eigenvalues(gold):
    values = gold.values("frame")
    for case, *expected in golden("quadrupole_eigenvalues"):
        z, d = mp.sqrt(1.25) * values[case]["frame_2p0"], mp.sqrt(3.75) * values[case]["frame_2p2"]
        assert all(map(gold.near, (d - z, -d - z, 2 * z), expected))


def test_forms(gold):
    rows = gold.run("sh-binform @ --table forms").rows
    for row, (case, degree, k, re, im) in zip(rows, golden("forms"), strict=True):
        assert (row["name"], row["l"], row["k"]) == (case, degree, k)
        assert gold.near(row["re"], re) and gold.near(row["im"], im)


def test_maxwell_axes(gold):
    expected = golden("maxwell_axes")
    rows = [row for row in gold.run("sh-binform @ --table axes").rows if "_" not in row["name"]]
    for row, (case, degree, factor, *axis) in zip(rows, expected, strict=True):
        assert (row["name"], row["l"]) == (case, degree) and gold.near(row["lambda"], factor)
        assert all(gold.near(row[key], value, 1) for key, value in zip("xyz", axis))


def test_harmonics_are_the_inverse_of_a_power_of_a_quadratic(gold):
    """The band (Y_lm(x))_m is the zonal harmonic about x, whose form is a multiple of Q_x^l."""
    rows = golden("harmonics")
    for start in range(0, len(rows), 49):
        x, y, z = (mp.mpf(value) / int(rows[start][3]) for value in rows[start][:3])
        lines, power = [], [1]
        for n in range(7):
            lead = mp.mpf(factorial(2 * n + 1)) / (2 ** n * factorial(n) ** 2)
            form = [mp.mpc(lead * b / comb(2 * n, k)) for k, b in enumerate(power)]
            lines += [f"{mp.nstr(a.real, 45)} {mp.nstr(a.imag, 45)}\n" for a in form]
            power = [a * mp.mpc(x, y) + 2 * z * b + c * mp.mpc(-x, y)
                     for a, b, c in zip(power + [0, 0], [0] + power + [0], [0, 0] + power)]
        out = gold.sh(f"sh-binform --inverse {gold.option}", "shinv-stream 1\nshape zonal\n"
                      f"array radial_form record decimal 49 2 text\n{''.join(lines)}end\n"
                      "end-stream\n").out.splitlines()
        assert all(gold.near(value, row[6], 1) for value, row in zip(out[-51:-2], rows[start:]))


def test_the_terms_of_f2_give_the_square_of_r(sh):
    gold = Golden(sh, "--precision 256", 1e-60)
    values = gold.values("core")["r6"]
    total = sum(int(factor) * mp.fprod(values[name] ** int(power) for name, power
                                       in zip(("J2", "J4", "J6", "J10"), powers))
                for factor, *powers in golden("f2_terms"))
    assert gold.near(total, values["R"] ** 2)
