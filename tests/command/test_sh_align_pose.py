"""Alignment that keeps something of the files' pose: --pose, --by, --together and --either-hand."""
import json

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from support import cohorts, harmonics, stream

POSES = ["any", "near", "upright", "fixed"]
SWAP_SIDES = np.diag([-1.0, 1, 1])
STRUCTURES = [10, 11, 12, 13, 17, 18, 26, 49, 50, 51, 52, 53, 54, 58]


def numbers(text):
    return np.array(text.split(), float)


def place(record):
    return numbers(record["center"]) if "center" in record else np.zeros(3)


def make(name, c, center=(0, 0, 0), **columns):
    record = cohorts.record(name, c, **columns)
    record.fields += [("center", " ".join(map(repr, map(float, center)))), ("space", "RAS")]
    return record


def on_any_sphere(c, random):
    known = cohorts.turns(harmonics.degree_of(c))
    return known[random.integers(len(known))][1] @ c


def moved(record, matrix, shift=(0, 0, 0)):
    """The same surface after a motion of space, which may be a reflection."""
    c = record["coord"] @ matrix.T
    if np.linalg.det(matrix) < 0:
        c = -harmonics.mirrored(c)
    copy = make(record.name, c, matrix @ place(record) + shift)
    copy.fields += [field for field in record.fields if field[0].startswith("column.")]
    return copy


def small_turn(random):
    return Rotation.from_rotvec(0.12 * random.normal(size=3)).as_matrix()


def scans(count, seed=1, noise=0.03):
    """Eggs that lie nearly alike, as the scans of a study do."""
    random = np.random.default_rng(seed)
    eggs = [on_any_sphere(cohorts.shape(random, noise=noise), random) for _ in range(count)]
    return [moved(make(f"s{i}", c, [20, 5, 0]), small_turn(random), random.normal(size=3))
            for i, c in enumerate(eggs)]


def heads(count, turn=small_turn, seed=1):
    """Three structures of each, in one motion. The third of the last is missing."""
    random = np.random.default_rng(seed)
    records = []
    for head in range(count):
        matrix, shift = turn(random), 10 * random.normal(size=3)
        for label, (size, center) in enumerate([(10, [0, 0, 0]), (4, [25, 0, 5]), (6, [0, 20, 0])]):
            c = on_any_sphere(cohorts.shape(random, size=size, degree=3), random)
            records.append(moved(make(f"h{head}:{label}", c, center + random.normal(size=3),
                                      label=label, subject=f"h{head}"), matrix, shift))
    return records[:-1]


def align(sh, records, options="", **run):
    return stream.read(sh(f"sh-align -j 1 {options}", stream.write(records), **run).bytes)


def table(sh, records, options=""):
    return sh(f"sh-align -j 1 --table {options}", stream.write(records)).rows


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


def rotation(row):
    return np.array([[float(row[f"r{i}{j}"]) for j in "123"] for i in "123"])


def whole(record):
    """The coefficients, with the place in band 0."""
    return np.vstack([record["coord"][:1] + place(record), record["coord"][1:]])


def mean_of(records, **columns):
    return make("mean", np.mean([record["coord"] for record in records], 0),
                np.mean([place(record) for record in records], 0), **columns)


def sphere_turn(degree, vector):
    u, inverse = cohorts.nodes(degree)
    return inverse @ harmonics.basis(degree, u @ Rotation.from_rotvec(vector).as_matrix())


def moments(record):
    """What no turn of the sphere changes, and every turn of space does."""
    return record["coord"][1:].T @ record["coord"][1:]


@pytest.mark.parametrize("options", [f"--pose {pose} {more}" for pose in POSES
                                     for more in ("--either-hand", "--together subject")])
def test_the_table_and_the_record_hold_the_motion_that_was_made(sh, options):
    records = heads(4)
    if "hand" in options:
        records[:3] = [moved(record, SWAP_SIDES) for record in records[:3]]
    rows, aligned = (run(sh, records, f"--by label {options}") for run in (table, align))
    assert list(rows[0])[:4] == ["name", "distance", "turn", "mirrored"]
    assert column(rows, "mirrored").any() == ("hand" in options)
    for row, before, after in zip(rows, records, aligned, strict=True):
        assert row["mirrored"] == after["mirrored"]
        mirrored = row["mirrored"] == "1"
        assert (numbers(after["rotation"]) == rotation(row).ravel()).all()
        assert float(row["turn"]) == pytest.approx(
            np.degrees(Rotation.from_matrix(rotation(row)).magnitude()))
        matrix = rotation(row) @ (SWAP_SIDES if mirrored else np.eye(3))
        shift = [float(row[f"shift_{axis}"]) for axis in "xyz"]
        assert np.allclose(moments(after), matrix @ moments(before) @ matrix.T)
        assert np.allclose(place(after), matrix @ place(before) + shift)
        peers = [other for other in aligned if other["column.label"] == row["label"]]
        assert float(row["distance"]) == pytest.approx(
            np.linalg.norm(whole(after) - whole(mean_of(peers))))


@pytest.mark.parametrize("pose", POSES)
@pytest.mark.parametrize("more", ["", "--together subject"])
def test_shapes_end_on_their_stored_means_where_they_did_in_making_them(sh, pose, more):
    records, options = heads(4), f"--pose {pose} --by label {more}"
    aligned = align(sh, records, options)
    means = [mean_of([record for record in aligned if record["column.label"] == label],
                     label=f"0{label}") for label in "210"]
    sh.write("means.shs", stream.write(means))
    for first, again in zip(aligned, align(sh, records, f"{options} --against means.shs")):
        assert np.allclose(whole(first), whole(again), 0, 1e-8)
    if not more:
        sh.write("one.shs", stream.write(means[2:]))
        alone, = align(sh, records[:1], f"--pose {pose} --against one.shs")
        assert np.allclose(whole(alone), whole(aligned[0]), 0, 1e-8)


@pytest.mark.parametrize("pose", POSES[1:])
def test_neither_order_nor_threads_nor_spheres_matter(sh, pose):
    records, random = scans(6), np.random.default_rng(5)
    first = align(sh, records, f"--pose {pose}")
    again = stream.read(sh(f"sh-align -j 3 --pose {pose}", stream.write(records[::-1])).bytes)
    assert all((whole(a) == whole(b)).all() for a, b in zip(first, again[::-1], strict=True))
    others = [make(r.name, on_any_sphere(r["coord"], random), place(r)) for r in records]
    for a, b in zip(first, align(sh, others, f"--pose {pose}"), strict=True):
        assert np.allclose(whole(a), whole(b), 0, 1e-9)


def test_near_keeps_the_axes_and_the_place_and_is_the_best_fit_where_that_is_near(sh):
    records = scans(8)
    result = sh("sh-align --pose near --table", stream.write(records))
    assert not result.err and column(result.rows, "turn").max() < 30
    assert Rotation.from_matrix([rotation(row) for row in result.rows]).mean().magnitude() < 1e-9
    assert column(result.rows, "distance") == pytest.approx(column(table(sh, records), "distance"))
    for record in align(sh, records, "--pose near"):
        assert (record["space"], record["pose"]) == ("RAS", "near")
        assert np.allclose(place(record), np.mean([place(other) for other in records], 0))
    assert not any("space" in record for record in align(sh, records))


def nearly_symmetric(count, turn, seed=1):
    """Ellipsoids with some noise, which fit about as well after a half turn."""
    random = np.random.default_rng(seed)
    records = []
    for i in range(count):
        c = 0.3 * random.normal(size=(16, 3)) * (np.arange(16) > 3)[:, None]
        c[[3, 1, 2], [0, 1, 2]] = 9, 6, 4
        records.append(make(f"s{i}", on_any_sphere(c, random) @ turn(random).T))
    return records


def any_turn(random):
    return Rotation.random(random_state=random).as_matrix()


@pytest.mark.parametrize("against", ["", "--against one.shs"])
def test_any_warns_of_shapes_that_shared_a_pose_and_were_turned_over(sh, against):
    for turn, warns in (small_turn, True), (any_turn, False):
        records = nearly_symmetric(12, turn)
        sh.write("one.shs", stream.write(records[:1]))
        assert ("--pose near" in sh(f"sh-align {against}", stream.write(records)).err) == warns
    sh.write("one.shs", stream.write(scans(1)))
    assert not sh(f"sh-align {against}", stream.write(scans(12))).err


def test_near_says_when_the_poses_are_not_shared(sh):
    result = sh("sh-align --pose near", stream.write(nearly_symmetric(12, any_turn)))
    assert "--pose any" in result.err and "space" not in stream.read(result.bytes)[0]
    assert "lost their" in sh("sh-align | sh-align --pose near", stream.write(scans(3))).err
    for degrees, words in (180, "would fit much better"), (60, "had to turn"):
        records = scans(8)
        records[3] = moved(records[3], Rotation.from_euler("z", degrees, degrees=True).as_matrix())
        err = sh("sh-align --pose near", stream.write(records)).err
        assert err.count("\n") == 1 and "s3: warning" in err and words in err


@pytest.mark.parametrize("pose", POSES[1:])
def test_a_file_in_the_other_anatomical_space_is_the_same_shape(sh, pose):
    records = scans(4)
    expected = align(sh, records, f"--pose {pose}")
    records[2] = moved(records[2], np.diag([-1.0, -1, 1]))
    records[2].fields.append(("space", "LPS"))
    for a, b in zip(expected, align(sh, records, f"--pose {pose}"), strict=True):
        assert np.allclose(whole(a), whole(b), 0, 1e-9) and b["space"] == "RAS"
        assert float(a["turn"]) == pytest.approx(float(b["turn"]))


@pytest.mark.parametrize("pose", POSES[1:])
def test_the_other_side_is_pooled_upright_after_sh_cat_mirror(sh, pose):
    records = scans(4)
    sh.write("left.shs", stream.write(records[:2]))
    sh.write("right.shs", stream.write([moved(record, SWAP_SIDES) for record in records[2:]]))
    result = sh(f"sh-cat --mirror right.shs | sh-align --pose {pose} left.shs -")
    for a, b in zip(align(sh, records, f"--pose {pose}"), stream.read(result.bytes), strict=True):
        assert np.allclose(whole(a), whole(b), 0, 1e-9) and b["space"] == "RAS"
    assert not result.err


@pytest.mark.parametrize("pose", ["upright", "fixed"])
def test_an_independent_search_finds_nothing_better(sh, pose):
    random = np.random.default_rng(3)
    target, source = (cohorts.posed(cohorts.shape(random, noise=0.1, degree=2), random)
                      for _ in range(2))
    sh.write("target.shs", stream.write([make("target", target)]))
    row, = table(sh, [make("source", source)], f"--pose {pose} --against target.shs")

    def distance(vector):
        turned = sphere_turn(2, vector) @ source
        if pose == "upright":
            plane = turned[:, :2] @ [1, 1j]
            plane *= np.exp(1j * np.angle(np.vdot(plane, target[:, :2] @ [1, 1j])))
            turned[:, :2] = np.transpose([plane.real, plane.imag])
        return np.linalg.norm(turned - target)
    best = min(minimize(distance, start).fun for start in Rotation.random(8, 1).as_rotvec())
    assert float(row["distance"]) == pytest.approx(best, rel=1e-6)
    assert np.allclose(rotation(row)[2], [0, 0, 1], 0, 1e-14)


def test_upright_undoes_any_turn_about_z_and_no_tilt(sh):
    record, = scans(1)
    sh.write("one.shs", stream.write([record]))
    turns = [("z", 170), ("z", -95), ("x", 30)]
    copies = [moved(record, Rotation.from_euler(*turn, degrees=True).as_matrix()) for turn in turns]
    rows = table(sh, copies, "--pose upright --against one.shs")
    assert column(rows, "turn")[:2] == pytest.approx([170, 95])
    assert column(rows, "distance")[:2].max() < 1e-10 and float(rows[2]["distance"]) > 0.3


def test_fixed_leaves_each_surface_where_it_is(sh):
    random = np.random.default_rng(1)
    ball = cohorts.fit(lambda u: 1 + 0 * u[:, 0], 2, "coord")
    # The second has lost 2 at +x, and nothing at -x.
    records = [make("whole", on_any_sphere(10 * ball, random), [30, 0, 0]),
               make("less", on_any_sphere(ball * [9, 10, 10], random), [29, 0, 0])]
    result = sh("sh-align --pose fixed | sh-recon --level 2", stream.write(records))
    first, second = (record["points"] for record in stream.read(result.bytes))
    assert (second - first)[[first[:, 0].argmin(), first[:, 0].argmax()], 0] == pytest.approx(
        [0, -2], abs=0.05)
    assert first[:, 0].max() == pytest.approx(40, abs=0.1) and not result.err
    records[1] = moved(records[1], np.eye(3), [0, 50, 0])
    assert "template" in sh("sh-align --pose fixed", stream.write(records)).err


@pytest.mark.parametrize("pose", ["any", "near", "upright"])
def test_symmetric_shapes_are_left_in_peace(sh, pose):
    balls = [make(f"s{size}", size * cohorts.fit(lambda u: 1 + 0 * u[:, 0], 3, "coord"))
             for size in range(4, 10)]
    result = sh(f"sh-align --pose {pose} --either-hand --table", stream.write(balls))
    assert not result.err and not column(result.rows, "mirrored").any()
    assert pose == "any" or column(result.rows, "turn").max() < 1e-6
    assert column(result.rows, "distance") == pytest.approx(abs(np.arange(4, 10) - 6.5))


def test_by_is_one_alignment_for_each_value(sh):
    records = heads(3)
    records[0].fields.append(("column.label", "NA"))
    result = sh("sh-align --by LABEL", stream.write(records), status=1)
    lacking, *aligned = stream.read(result.bytes)
    assert "no value of `LABEL`" in lacking["error"] and "h0:0: it has no value" in result.err
    for label in "012":
        alone = align(sh, [record for record in records if record["column.label"] == label])
        among = [record for record in aligned if record["column.label"] == label]
        assert [r["aligned"] for r in alone] == [r["aligned"] for r in among]


def test_together_gives_a_subject_one_motion_whatever_its_pose(sh):
    options = "--by label --together subject"
    first, second = (align(sh, heads(4, turn), options) for turn in (
        lambda random: any_turn(random).T, any_turn))
    for a, b in zip(first, second, strict=True):
        assert np.allclose(whole(a), whole(b), 0, 1e-8)
    assert len({(r["column.subject"], r["rotation"], r["shift"]) for r in first}) == 4
    assert max(float(record["distance"]) for record in first) < 3


def test_together_keeps_the_place_of_a_nucleus_in_its_cell(sh):
    random = np.random.default_rng(2)
    cell, nucleus = cohorts.shape(random), cohorts.fit(lambda u: 2 + 0 * u[:, 0], 4, "coord")
    records = []
    for name, offset in ("a", 0), ("b", 0), ("c", 3):
        matrix = any_turn(random)
        records += [moved(make(f"{name}1", cell, part="cell", id=name), matrix, offset),
                    moved(make(f"{name}2", nucleus, [0, offset, 0], part="core", id=name), matrix,
                          offset)]
    aligned = align(sh, records, "--by part --together id")
    apart = [np.linalg.norm(place(aligned[i]) - place(aligned[i + 1])) for i in (0, 2, 4)]
    assert apart == pytest.approx([0, 0, 3], abs=1e-9)
    assert np.allclose(aligned[0]["coord"], aligned[4]["coord"], 0, 1e-6)


@pytest.mark.parametrize("options", ["--pose any", "--pose near", "--pose fixed", "--model radial"])
@pytest.mark.parametrize("others", [{0, 1}, {1, 3, 4}])
def test_either_hand_mirrors_the_fewer(sh, options, others):
    records = scans(7)
    mixed = [moved(r, SWAP_SIDES) if i in others else r for i, r in enumerate(records)]
    if "radial" in options:
        records = cohorts.cohort(7, model="radial")
        mixed = [cohorts.record(r.name, harmonics.mirrored(r["radial"])) if i in others else r
                 for i, r in enumerate(records)]
    result = sh(f"sh-align --either-hand --table {options}", stream.write(mixed))
    assert set(np.flatnonzero(column(result.rows, "mirrored"))) == others and not result.err
    assert column(result.rows, "distance") == pytest.approx(
        column(table(sh, records, options), "distance"))


@pytest.mark.parametrize("against", ["", "--against one.shs"])
def test_the_table_has_failed_shapes_and_ends_with_the_shapes_own_columns(sh, against):
    records = scans(2) + [stream.make("bad", error="sh-confmap: a hole", label="17")]
    records[1].fields += [("column.age", "61"), ("column.turn", "second")]
    sh.write("one.shs", stream.write(records[:1]))
    lines = sh(f"sh-align --table --json {against}", stream.write(records), status=1).out
    _, good, bad = map(json.loads, lines.splitlines())
    assert list(good.items())[-4:] == [
        ("error", None), ("age", "61"), ("user_turn", "second"), ("label", None)]
    assert (bad["distance"], bad["error"], bad["label"]) == (None, "sh-confmap: a hole", "17")


@pytest.mark.parametrize("options, words", [
    ("--together subject", "needs --by"), ("--pose near --model radial", "coordinate model"),
    ("--by label --together subject --scale norm", "--scale"), ("--json", "--table"),
    ("--table --blend 0.5", "--blend"), ("--by side", "only `label`, `subject`"),
    ("--by label --together head", "`head`"), ("--by label --together label", "h0:0 and h1:0"),
    ("--by label --against in.shs", "several shapes of label 0"),
    ("--by label --against one.shs", "none of its shapes")])
def test_wrong_usage_says_what_is_wrong(sh, options, words):
    sh.write("in.shs", stream.write(heads(2)))
    sh.write("one.shs", stream.write(scans(1)))
    result = sh(f"sh-align {options} in.shs", status=2)
    assert words in result.err and not result.bytes


@pytest.mark.parametrize("options, power", [("--pose near", 0), ("--scale norm", 1)])
def test_the_measures_are_those_of_the_shape_as_it_is_left(sh, options, power):
    for seed in (1, 2):
        sh(f'awk -v level=2 -v seed={seed} -f "$ROOT"/examples/surface.awk | sh-confmap --no-refine'
           f" | sh-center | sh-coef -L 8 | sh-cat --name s{seed} >> in.shs")
    sh(f"sh-align {options} in.shs > out.shs")
    before, kept, rebuilt = (sh(f"{source} | sh-invariants --set measures --wide").rows
                             for source in ("cat in.shs", "cat out.shs", "sh-recon out.shs"))
    norm = harmonics.shape_norm(stream.read(sh("cat in.shs").bytes)[0]["coord"])
    assert float(kept[0]["area"]) * norm ** (2 * power) == pytest.approx(float(before[0]["area"]))
    for axis in "xyz":
        assert column(kept, f"centroid_{axis}") == pytest.approx(
            column(rebuilt, f"centroid_{axis}"), abs=0.002 * float(kept[0]["axis1"]))
    assert "measure.area" not in stream.read(sh("sh-align --blend 0.5 in.shs").bytes)[0]


@pytest.mark.parametrize("more", ["", "--together subject"])
def test_a_value_without_a_reference_fails_alone(sh, more):
    records = heads(2)
    sh.write("some.shs", stream.write(records[1:3]))
    aligned = align(sh, records, f"--by label --against some.shs {more}", status=1)
    assert ["error" in record for record in aligned] == [True, False, False, True, False]


@pytest.mark.heavy
def test_real_structures_keep_their_anatomical_pose(sh, shared):
    sh(f"sh-mesh --each --label {','.join(map(str, STRUCTURES))} $SHARED/data/subcortical/*.nii.gz"
       " | sh-confmap --no-refine | sh-center | sh-equiarea | sh-coef -L 6 > all.shs")
    near = sh("sh-align --pose near --by label --table all.shs")
    assert len(near.rows) == 140
    turned, = [row["name"] for row in near.rows if float(row["turn"]) > 45]
    assert turned.endswith("head_07:17") and near.err.count("\n") == 1 and turned in near.err

    warnings = sh("sh-align --by label all.shs").err.splitlines()
    for label in 18, 26, 58:
        assert any(f"label {label}:" in line and "--pose near" in line for line in warnings)
    random = np.random.default_rng(1)
    records = stream.read(sh("cat all.shs").bytes)
    for record in records:
        record.arrays["coord"] = cohorts.posed(record["coord"], random)
    assert "--pose near" not in sh("sh-align --by label", stream.write(records)).err


@pytest.mark.sanitized_only
@pytest.mark.parametrize("options", [
    "--by label --together subject --either-hand --pose fixed --table",
    "--by label --together subject --against two.shs", "--pose near --against one.shs --table"])
def test_each_allocation_may_fail(sh, options):
    ball = cohorts.fit(lambda u: 1 + 0.3 * u[:, 0] ** 2, 1, "coord")
    records = [make(f"s{label}", ball, [label, 0, 0], label=label, subject=1) for label in (1, 2)]
    sh.write("one.shs", stream.write(records[:1]))
    sh.write("two.shs", stream.write(records))
    sh.fail_each_allocation(f"sh-align -j 1 {options} two.shs")
