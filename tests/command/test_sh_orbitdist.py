import itertools
import json

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from support import harmonics, shapes, stream
from support.bands import golden
from support.shell import FULL

MODELS = ["radial", "coord"]
TRIALS = 100 if FULL else 3


def rough(name, degree, rng, **fields):
    count = (degree + 1) ** 2
    radial, coord = rng.normal(size=(count, 1)), rng.normal(size=(count, 3))
    radial[0], coord[0] = 5 + rng.random(), 0
    return stream.make(name, **({"map": "conformal"} | fields), radial=radial, coord=coord)


def cohort(sh, count, degree=3, path="in.shs", prefix="s", seed=1):
    rng = np.random.default_rng(seed)
    records = [rough(f"{prefix}{k}", degree, rng) for k in range(count)]
    sh.write(path, stream.write(records))
    return records


def distances(result):
    return {(row["a"], row["b"]): float(row["distance"]) for row in result.rows}


def rotation(row, letter):
    return np.array([[float(row[f"{letter}{i}{j}"]) for j in "123"] for i in "123"])


def wigner(degree, sphere):
    """D(Q), fitted from values of the basis."""
    u = Rotation.random(4 * (degree + 1) ** 2, 0).apply([0, 0, 1])
    y = harmonics.basis(degree, u)
    return np.linalg.lstsq(y, harmonics.basis(degree, u @ sphere), rcond=None)[0]


def turned(record, name, seed):
    sphere, space = Rotation.random(2, seed).as_matrix()
    d = wigner(harmonics.degree_of(record["radial"]), sphere)
    return stream.make(name, map="conformal", radial=d @ record["radial"],
                       coord=d @ record["coord"] @ space.T)


def kabsch(a, b):
    """Each of a stack of b, turned in space towards a."""
    if a.shape[1] == 1:
        return b
    u, _, vt = np.linalg.svd(a.T @ b)
    u[:, :, 2] *= np.linalg.det(u @ vt)[:, None]
    return b @ (u @ vt).transpose(0, 2, 1)


def multistart(a, b, starts, rng):
    """Ascent along one axis after another, from many starts at once. It shares nothing with the
    command but the basis."""
    degree = harmonics.degree_of(a)
    angle = 1 / (degree + 1)
    axes = []
    for axis in np.eye(3):
        d = wigner(degree, Rotation.from_rotvec(angle * axis).as_matrix())
        sines, vectors = np.linalg.eigh((d - d.T) / 2j)
        axes.append((np.round(np.arcsin(sines) / angle)[:, None], vectors))

    def turn(stack, orders, vectors, angles):
        phases = np.exp(1j * orders * angles[:, None, None])
        return (vectors @ (phases * (vectors.conj().T @ stack))).real

    stack = np.repeat(b[None], starts, axis=0)
    for axis in axes * 2:
        stack = turn(stack, *axis, rng.uniform(0, 2 * np.pi, starts))
    for sweep in range(150):
        stack = kabsch(a, stack)
        if sweep == 10:
            stack = stack[np.argsort(np.linalg.norm(stack - a, axis=(1, 2)))[:8]]
        for orders, vectors in axes:
            terms = (vectors.T @ a) * (vectors.conj().T @ stack)
            slope, bend = -(orders * terms.imag).sum((1, 2)), (orders ** 2 * terms.real).sum((1, 2))
            stack = turn(stack, orders, vectors, np.clip(slope / abs(bend), -angle, angle))
    return np.linalg.norm(stack - a, axis=(1, 2)).min()


@pytest.mark.heavy
@pytest.mark.parametrize("model", MODELS)
def test_an_independent_multistart_agrees_and_never_wins(sh, model):
    rng, agreed = np.random.default_rng(2), 0
    for trial in range(TRIALS):
        a, b = cohort(sh, 2, degree=2 + trial % 11, seed=trial)
        [row] = sh(f"sh-orbitdist --model {model} in.shs").rows
        rival, norm = multistart(a[model], b[model], 200, rng), harmonics.shape_norm(a[model])
        assert float(row["lower"]) <= float(row["distance"]) <= rival + 1e-11 * norm
        assert float(row["relative"]) == pytest.approx(float(row["distance"]) / norm, rel=1e-14)
        agreed += rival <= float(row["distance"]) + 1e-6 * norm
    assert agreed > TRIALS / 2


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("mirror", ["", "--mirror"])
def test_the_rotations_attain_the_distance(sh, model, mirror):
    records = {record.name: record[model] for record in cohort(sh, 4)}
    rows = sh(f"sh-orbitdist --model {model} {mirror} --rotation --certify in.shs").rows
    assert [(row["a"], row["b"]) for row in rows] == list(itertools.combinations(records, 2))
    for row in rows:
        a, b = records[row["a"]], records[row["b"]]
        b = wigner(3, rotation(row, "q")) @ (harmonics.mirrored(b) if mirror else b)
        b = b @ rotation(row, "r").T if model == "coord" else b
        assert np.linalg.norm(a - b) == pytest.approx(float(row["distance"]), rel=1e-12)
        assert 0 <= float(row["distance"]) - float(row["lower"]) <= 1e-4 * harmonics.shape_norm(a)


def test_the_golden_rotation_is_recovered(sh):
    def column(name, value):
        return np.array([value(*map(float, row[3:])) for row in golden(name) if row[0] == "r6"])

    sh.write("in.shs", stream.write([
        stream.make("turned", radial=column("rotated", float)),
        stream.make("start", radial=column("radial_inputs", lambda p, q: p / q))]))
    [row] = sh("sh-orbitdist --rotation in.shs").rows
    assert float(row["relative"]) < 1e-14
    expected = np.array([[-10, 2, 11], [10, -5, 10], [5, 14, 2]]) / 15
    assert abs(rotation(row, "q") - expected).max() < 1e-14


@pytest.mark.heavy
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("table", ["conformal", "equal-area"])
def test_the_atlas_is_certified(sh, shared, model, table):
    command = f"sh-orbitdist --model {model} $SHARED/golden/atlas-{table}.tsv"
    found, certified = sh(command), sh(command + " --certify")
    assert len(certified.rows) == 231 and certified.err == found.err == ""
    for quick, row in zip(found.rows, certified.rows, strict=True):
        distance, relative, lower = (float(row[key]) for key in ("distance", "relative", "lower"))
        assert 0 <= distance - lower <= 1e-4 * distance / relative
        assert float(quick["relative"]) == pytest.approx(relative, abs=1e-13)


@pytest.mark.heavy
@pytest.mark.parametrize("model", MODELS)
def test_meshed_spheres_and_ellipsoids_are_certified(sh, model):
    for k, axes in enumerate([(1, 1, 1), (1, 1, 1), (1, 1, 1.5), (1, 1, 0.6), (1, 1.2, 1.5)]):
        sh.write(f"e{k}.off", shapes.to_off(shapes.ellipsoid(axes, 2 + k % 2)))
    sh("sh-confmap e?.off | sh-center | sh-coef > in.shs")
    norms = {r.name: harmonics.shape_norm(r[model]) for r in stream.read(sh("cat in.shs").bytes)}
    result = sh(f"sh-orbitdist --model {model} --certify --mirror --against in.shs in.shs")
    assert len(result.rows) == 25 and result.err == ""
    for row in result.rows:
        assert 0 <= float(row["distance"]) - float(row["lower"]) <= 1e-4 * norms[row["a"]]


@pytest.mark.parametrize("model", MODELS)
def test_chirality_is_the_relative_distance_from_the_mirror_image(sh, model):
    chiral = rough("chiral", 4, np.random.default_rng(3))
    even = stream.make("even", map="conformal",
                       **{m: chiral[m] + harmonics.mirrored(chiral[m]) for m in MODELS})
    ball = stream.make("ball", map="conformal", radial=np.eye(25)[0] + 1e-17,
                       coord=np.eye(25, 3, -1))
    sh.write("in.shs", stream.write([chiral, turned(even, "achiral", 1), ball]))
    command = f"sh-orbitdist --model {model} in.shs"
    index = [float(row["chirality"]) for row in sh(command + " --chirality").rows]
    own = sh(command + " --mirror --against in.shs").rows[0]
    assert index[0] == pytest.approx(float(own["relative"]), rel=1e-13)
    assert index[0] > 0.1 and max(index[1:]) < 1e-13


@pytest.mark.parametrize("options", ["", "--mirror", "--model coord", "--metric gauged"])
def test_every_layout_has_the_same_distances(sh, options):
    names = [record.name for record in cohort(sh, 9)]
    command = f"sh-orbitdist in.shs {options}"
    square = distances(sh(command + " --against in.shs"))
    assert list(square) == list(itertools.product(names, names))
    assert distances(sh(command)) == {(a, b): square[a, b] for a, b in square if a < b}
    matrix = {row["name"]: row for row in sh(command + " --matrix").rows}
    for a, b in square:
        assert matrix[a][b] == matrix[b][a]
        assert float(matrix[a][b]) == pytest.approx(square[a, b], abs=1e-12)
    for count in 1, 3, 99:
        expected = [((a, b), square[a, b]) for a in names
                    for b in sorted(set(names) - {a}, key=lambda b: square[a, b])[:count]]
        assert list(distances(sh(f"{command} --nearest {count}")).items()) == expected


@pytest.mark.parametrize("model", MODELS)
def test_pruning_loses_no_neighbour(sh, model):
    rng = np.random.default_rng(4)
    base = rough("base", 3, rng)
    spread = [stream.make(f"s{k}", map="conformal", **{
        m: base[m] * rng.uniform(0.7, 1.3) + 0.3 * rough("", 3, rng)[m] for m in MODELS})
        for k in range(40)]
    sh.write("atlas.shs", stream.write(spread + [turned(spread[0], "twin", 1)]))
    sh.write("in.shs", stream.write(spread[:3]))
    command = f"sh-orbitdist --model {model} --certify in.shs --against atlas.shs"
    rows = sorted(sh(command).rows, key=lambda row: (row["a"], float(row["distance"])))
    assert sh(command + " --nearest 4").rows == rows[:4] + rows[41:45] + rows[82:86]
    assert [row["b"] for row in rows[:2]] == ["s0", "twin"]


@pytest.mark.parametrize("layout", ["", "--matrix", "--nearest 2", "--chirality"])
def test_threads_and_json_change_nothing(sh, layout):
    cohort(sh, 25, degree=2)
    table = sh(f"sh-orbitdist -j 1 {layout} in.shs")
    assert sh(f"sh-orbitdist -j 3 {layout} in.shs").bytes == table.bytes
    lines = sh(f"sh-orbitdist --json {layout} in.shs").out.splitlines()
    assert [json.loads(line, parse_float=str, parse_int=str) for line in lines] == table.rows


@pytest.mark.heavy
def test_a_matrix_beyond_what_is_remembered(sh):
    means = np.random.default_rng(5).random(740)
    sh.write("in.shs", stream.write(stream.make(f"s{f0}", radial=[f0]) for f0 in means))
    lines = sh("sh-orbitdist --matrix in.shs").out.splitlines()[1:]
    matrix = np.array([line.split("\t")[1:] for line in lines], float)
    assert np.array_equal(matrix, abs(means[:, None] - means))


@pytest.mark.parametrize("options", [
    "--model radial", "--model coord --rotation", "--metric gauged", "--against in.shs"])
def test_either_hand_takes_the_closer_of_a_shape_and_its_mirror_image(sh, options):
    cohort(sh, 4)
    either, plain, mirrored = (sh(f"sh-orbitdist {options} {hand} in.shs").rows
                               for hand in ("--either-hand", "", "--mirror"))
    assert {row["mirrored"] for row in either} == {"0", "1"}
    for row, *both in zip(either, plain, mirrored, strict=True):
        closer = min(both, key=lambda other: float(other["distance"]))
        assert row == closer | {"mirrored": str(both.index(closer)),
                                "lower": min((other["lower"] for other in both), key=float)}


def test_either_hand_finds_a_mirrored_copy_in_every_layout(sh):
    records = cohort(sh, 6)
    copy = turned(records[2], "copy", 1)
    copy.arrays["radial"] = harmonics.mirrored(copy["radial"])
    sh.write("in.shs", stream.write(records + [copy]))
    found = sh("sh-orbitdist --either-hand --nearest 1 in.shs").rows[-1]
    assert (found["b"], found["mirrored"]) == ("s2", "1") and float(found["distance"]) < 1e-12
    assert float(sh("sh-orbitdist --either-hand --matrix in.shs").rows[2]["copy"]) < 1e-12


def test_a_shape_that_is_its_own_mirror_image_is_not_called_mirrored(sh):
    records = cohort(sh, 5)
    for record in records:
        record.arrays["radial"] = record["radial"] + harmonics.mirrored(record["radial"])
    rows = sh("sh-orbitdist --either-hand", stream.write(records)).rows
    assert [row["mirrored"] for row in rows] == ["0"] * 10


def test_the_shapes_own_columns_end_each_row(sh):
    rng = np.random.default_rng(1)
    sh.write("in.shs", stream.write([
        rough("p", 2, rng, **{"column.age": "-61", "label": "17"}),
        rough("q", 2, rng, **{"column.chirality": "=x", "column.Age": "70"}),
        stream.make("r", error="sh-confmap: a hole", **{"column.age": "5"})]))
    sh.write("pairs.csv", "visit,a,b,distance\n2,p,q,far\n3,r,p,\n")
    ends = {"a_age": "-61", "a_label": "17", "a_chirality": "",
            "b_age": "70", "b_label": "", "b_chirality": "'=x"}
    for options in "", "--nearest 1":
        row = sh(f"sh-orbitdist {options} in.shs", status=1).rows[0]
        assert list(row.items())[5:] == list(ends.items())
    listed, failed = sh("sh-orbitdist --pairs pairs.csv in.shs", status=1).rows
    assert list(listed.items())[5:] == [*ends.items(), ("visit", "2"), ("user_distance", "far")]
    assert (failed["distance"], failed["a_age"], failed["visit"]) == ("", "5", "3")
    first, _ = sh("sh-orbitdist --chirality in.shs", status=1).rows
    assert list(first.items())[2:] == [("age", "-61"), ("label", "17"), ("user_chirality", "")]
    assert list(sh("sh-orbitdist --matrix in.shs", status=1).rows[0]) == ["name", "p", "q", "r"]


def test_listed_pairs_as_a_spreadsheet_saves_them(sh):
    cohort(sh, 3, prefix="study/left")
    cohort(sh, 3, path="right.shs", prefix="study/right", seed=2)
    square = distances(sh("sh-orbitdist in.shs --against right.shs"))
    sh.write("pairs.csv", "\ufeffnote;B;A\r\nx;right0;left2\r\n\r\ny;study/right1.off;left2\r\n")
    expected = [(pair, square[pair]) for pair in
                [("study/left2", "study/right0"), ("study/left2", "study/right1")]]
    for inputs in "in.shs right.shs", "in.shs --against right.shs":
        assert list(distances(sh(f"sh-orbitdist --pairs pairs.csv {inputs}")).items()) == expected


@pytest.mark.parametrize("table, complaint", [
    ("a\tb\ns0\tnobody\n", "nobody"), ("a,b\ns0,s1\ns1,\n", "line 3"),
    ("x\ty\ns0\ts1\n", "pairs.tsv")])
def test_bad_lists_of_pairs(sh, table, complaint):
    cohort(sh, 2)
    sh.write("pairs.tsv", table)
    result = sh("sh-orbitdist --pairs pairs.tsv in.shs", status=2)
    assert complaint in result.err and result.out == ""


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("scale", ["f0", "norm"])
def test_a_larger_copy_with_more_bands_is_the_same_shape(sh, model, scale):
    fine = rough("fine", 5, np.random.default_rng(6))
    coarse = stream.make("coarse", **{m: 3 * fine[m][:16] for m in MODELS})
    sh.write("in.shs", stream.write([fine, turned(coarse, "coarse", 2)]))
    result = sh(f"sh-orbitdist --model {model} --scale {scale} in.shs")
    assert float(result.rows[0]["relative"]) < 1e-13
    assert "compared at L = 3, that of coarse" in result.err
    assert float(sh(f"sh-orbitdist --model {model} in.shs").rows[0]["relative"]) > 1.9
    assert "not comparable" in sh(f"sh-orbitdist --model {model} --chirality in.shs").err


@pytest.mark.parametrize("other", ["equal-area", "unknown"])
def test_different_maps_are_refused(sh, other):
    cohort(sh, 2)
    sh.write("other.shs", stream.write([rough("odd", 3, np.random.default_rng(7), map=other)]))
    for inputs in "in.shs other.shs", "in.shs --against other.shs":
        result = sh(f"sh-orbitdist {inputs}", status=1)
        assert result.out == "" and all(word in result.err for word in ("odd", other, "conformal"))


def test_doubts_are_noted(sh):
    rng = np.random.default_rng(8)
    sh.write("in.shs", stream.write([rough("x", 2, rng), rough("x", 2, rng, handedness="unknown")]))
    notes = sh("sh-orbitdist --matrix in.shs").err
    assert "handedness of 1 shape is unknown" in notes and "column is called x" in notes
    cohort(sh, 1)
    alone = sh("sh-orbitdist in.shs")
    assert alone.rows == [] and "no pair" in alone.err


def test_failed_shapes_keep_their_place_in_a_matrix(sh):
    first, last = cohort(sh, 2)
    broken = stream.make("broken", error="sh-confmap: it has a hole")
    sh.write("in.shs", stream.write([first, broken, last]))
    result = sh("sh-orbitdist --matrix in.shs", status=1)
    assert "it has a hole" in result.err
    assert result.rows[1] == {"name": "broken", "s0": "", "broken": "", "s1": ""}
    assert [row["broken"] for row in result.rows] == [""] * 3 and result.rows[0]["s0"] == "0"
    distance = float(result.rows[0]["s1"])
    assert distances(sh("sh-orbitdist in.shs", status=1)) == {("s0", "s1"): distance}
    assert len(sh("sh-orbitdist --nearest 5 in.shs", status=1).rows) == 2
    assert len(sh("sh-orbitdist --chirality in.shs", status=1).rows) == 2
    listed = sh("sh-orbitdist --pairs - in.shs", input="a b\ns0 broken\ns0 s1\n", status=1)
    assert [row["distance"] for row in listed.rows] == ["", result.rows[0]["s1"]]
    sh.write("in.shs", stream.write([broken]))
    assert sh("sh-orbitdist --matrix in.shs", status=1).rows == [{"name": "broken", "broken": ""}]


def test_the_wrong_stage_and_a_cut_stream(sh):
    sh.write("ball.off", shapes.to_off(shapes.ellipsoid((1, 1, 1), 0)))
    assert "sh-coef" in sh("sh-orbitdist ball.off", status=1).err
    cohort(sh, 3)
    assert sh("head -c -11 in.shs | sh-orbitdist", status=3).out == ""


@pytest.mark.parametrize("model", MODELS)
def test_invariant_metrics_follow_from_sh_invariants(sh, model):
    a, b = cohort(sh, 2)
    larger = stream.make("", **{m: 2 * a[m] for m in MODELS})
    sh.write("in.shs", stream.write([a, b, turned(larger, "copy", 3)]))
    rows = sh(f"sh-invariants --model {model} --set core in.shs").rows
    value, root, degree = (np.array([float(row[key]) for row in rows]).reshape(3, -1)
                           for key in ("value", "normalized", "degree"))
    logs = np.log(abs(value)) / degree
    charts = {"gauged": np.sign(root) * abs(root) ** degree, "log": logs - logs.mean(1)[:, None]}
    for metric, points in charts.items():
        command = f"sh-orbitdist --model {model} --metric {metric} in.shs"
        found = distances(sh(command + " --set core"))["s0", "s1"]
        assert found == pytest.approx(np.linalg.norm(points[0] - points[1]), rel=1e-12)
        assert distances(sh(command))["s0", "copy"] < 1e-9
        mirrored = distances(sh(command + " --mirror"))["s0", "copy"]
        assert mirrored < 1e-9 if metric == "log" else mirrored > 1e-6


def test_a_zero_invariant_is_outside_the_log_chart(sh):
    records = cohort(sh, 3)
    records[1]["radial"][1:4] = 0
    sh.write("in.shs", stream.write(records))
    result = sh("sh-orbitdist --metric log --set core in.shs", status=1)
    assert "s1: its invariant a2 is 0" in result.err and list(distances(result)) == [("s0", "s2")]


@pytest.mark.parametrize("options", [
    "--matrix --nearest 2", "--pairs p --chirality", "--chirality --mirror", "--nearest 0",
    "--rotation --matrix", "--rotation --metric log", "--set core", "--against -", "--model x",
    "--either-hand --mirror", "--either-hand --chirality"])
def test_wrong_usage(sh, options):
    assert sh(f"sh-orbitdist {options}", status=2).out == ""


@pytest.mark.parametrize("model", MODELS)
def test_max_filters_are_lipschitz_in_the_orbit_distance(sh, model):
    a, b = cohort(sh, 2, degree=2)
    sh.write("in.shs", stream.write([a, b, turned(a, "copy", 4)]))
    rows = sh(f"sh-invariants --model {model} --set maxfilter in.shs").rows
    values = np.array([float(row["value"]) for row in rows]).reshape(3, -1)
    assert values.shape[1] == {"radial": 19, "coord": 49}[model]
    assert abs(values[0] - values[2]).max() < 1e-12
    distance = distances(sh(f"sh-orbitdist --model {model} in.shs"))["s0", "s1"]
    assert 0.1 < abs(values[0] - values[1]).max() / distance <= 1


@pytest.mark.sanitized_only
@pytest.mark.parametrize("options", [
    "--mirror --matrix", "--pairs pairs.tsv", "--nearest 1 --metric gauged --set power",
    "--chirality", "--either-hand --pairs pairs.tsv"])
def test_each_allocation_may_fail(sh, options):
    records = cohort(sh, 2, degree=1)
    records[1].fields.append(("column.age", "61"))
    sh.write("in.shs", stream.write(records))
    sh.write("pairs.tsv", "a\tb\tside\ns0\ts1\tleft\n")
    sh.fail_each_allocation(f"sh-orbitdist -j 1 {options} in.shs")
