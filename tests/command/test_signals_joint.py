"""What is done with a signal's coefficients: invariants, distances, poses, tests and pictures."""
import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from support import cohorts, harmonics, pictures, shapes, stream
from support.shell import FULL

MODELS = ["radial", "coord"]


def record(name, c, signals, **columns):
    made = cohorts.record(name, c, **columns)
    made.fields.append(("signals_of", cohorts.fingerprint(c)))
    made.arrays |= {f"signal_coef.{key}": values for key, values in signals.items()}
    return made


def pair(name, both, **columns):
    return record(name, both[0], {"s": both[1]}, **columns)


def fit(function, degree=4):
    return cohorts.fit(function, degree, "radial")


def spot(direction, sharpness=6):
    return lambda u: np.exp(sharpness * (u @ direction / np.linalg.norm(direction) - 1))


def turned(c, turn):
    u, inverse = cohorts.nodes(harmonics.degree_of(c))
    return inverse @ harmonics.basis(harmonics.degree_of(c), u @ turn) @ c


def posed(both, random):
    sphere, space = Rotation.random(2, random_state=random.integers(1 << 30)).as_matrix()
    c = turned(both[0], sphere)
    return c @ space if c.shape[1] == 3 else c, turned(both[1], sphere)


def mirrored(both):
    return tuple(map(harmonics.mirrored, both))


def symmetric_radius(u):
    """Its one symmetry is the mirror y = 0."""
    x, y, z = u.T
    return 1 + 0.3 * x * x - 0.2 * y * y + 0.3 * spot([1, 0, 1])(u) + 0.2 * spot([-2, 0, 1], 4)(u)


def joint(sh, records, options="", column="value"):
    """A row for each record, and the parities."""
    result = sh(f"sh-invariants --set complete --signal s {options}", stream.write(records))
    rows = [row for row in result.rows if row["invariant"].startswith("signal_s_c_")]
    values = np.array([float(row[column]) for row in rows]).reshape(len(records), -1)
    return values, np.array([row["parity"] for row in rows[:values.shape[1]]]), result.err


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("symmetric", [False, True])
def test_joint_invariants_rebuild_the_signal_and_keep_their_parity(sh, model, symmetric):
    random = np.random.default_rng(1)
    c = (cohorts.fit(symmetric_radius, 6, model) if symmetric
         else cohorts.shape(random, degree=6, size=1, model=model))
    both = c, random.normal(size=(49, 1))
    inputs = [both, posed(both, random), mirrored(both)] + [(c, e[:, None]) for e in np.eye(49)]
    values, parity, err = joint(sh, [pair(f"r{i}", x) for i, x in enumerate(inputs)],
                                f"--model {model}")
    assert not err and len(parity) == 102
    size = np.linalg.norm(values[3:], axis=0)
    own, moved, image, *units = values[:, size > 0] / size[size > 0]
    rebuilt, _, rank, _ = np.linalg.lstsq(np.transpose(units), moved, rcond=1e-6)
    assert rank == 49 and np.allclose(rebuilt, both[1][:, 0], atol=1e-8, rtol=0)
    assert np.allclose(image, np.where(parity[size > 0] == "odd", -own, own), atol=1e-9, rtol=0)


def test_sizes_and_the_warning_on_a_symmetric_shape(sh):
    signal = fit(lambda u: 2 + 3 * u[:, 2])
    data = stream.write([pair("egg", (fit(lambda u: 1 + u ** 2 @ [0.3, 0.1, 0]), signal))])
    result = sh("sh-invariants --set power --signal s --scale norm --wide", data)
    row = result.rows[0]
    assert [float(row[f"signal_s_{key}"]) for key in ("mean", "sd", "power_1", "power_2")] == \
        pytest.approx([2, 3 ** 0.5, 3 ** 0.5, 0], abs=1e-12)
    assert not result.err and "signal_s_c_s0" not in row
    assert "joint invariants may not tell" in sh("sh-invariants --signal s", data).err


@pytest.mark.parametrize("stage", ["", "| sh-equiarea", "| sh-relax"] if FULL else [""])
def test_from_meshes_pose_does_not_matter_but_place_and_hand_do(sh, stage):
    u, faces = shapes.ellipsoid(level=3)
    points = u * symmetric_radius(u)[:, None]
    chiral = spot([1, 1, 0])(u) + 0.5 * spot([0, 1, 2])(u)
    copy = shapes.moved((points, faces))
    order = np.random.default_rng(1).permutation(len(points))
    inputs = [((points, faces), chiral), (copy, chiral[order]),
              (shapes.mirrored((points, faces)), chiral),
              ((points, faces), spot([1, 0, 0])(u)), ((points, faces), spot([0, 0, -1])(u))]
    records = [pictures.mesh_record(f"m{i}", mesh, **{"signal.s": values[:, None]})
               for i, (mesh, values) in enumerate(inputs)]
    coefs = stream.read(sh(f"sh-confmap -j 1 | sh-center {stage} | sh-coef -j 1 --signal s",
                           stream.write(records)).bytes)
    for model in MODELS:
        cosines, parity, _ = joint(sh, coefs, f"--model {model}", "normalized")
        (own, moved, image, here, there), odd = cosines, parity == "odd"
        errors = [np.abs(own - moved).max(), np.abs(np.where(odd, -own, own) - image).max()]
        assert max(errors) < 1e-8
        assert np.abs(own[odd]).max() > 0.3 and np.abs(here - there).max() > 0.3


def distance_at(turn, a, b, weight):
    c = turned(b[0], turn)
    if c.shape[1] == 3:
        c = Rotation.align_vectors(a[0], c)[0].apply(c)
    apart = np.linalg.norm(a[1] - turned(b[1], turn))
    return np.hypot(np.linalg.norm(a[0] - c), weight * apart), apart


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("weight", [0, 0.03, 0.3, 30] if FULL else [0.3])
def test_the_distance_is_the_least_over_one_rotation(sh, model, weight):
    random = np.random.default_rng(2)
    a, b = (posed((cohorts.shape(random, noise=0.1, size=1, degree=3, model=model),
                   random.normal(size=(16, 1)) / 4), random) for _ in range(2))
    data = stream.write([pair("a", a), pair("b", b), pair("image", posed(mirrored(a), random))])
    row, image, _ = sh(f"sh-orbitdist --model {model} --signal s --weight {weight} --rotation "
                       "--certify --either-hand", data).rows
    assert float(image["distance"]) < 1e-10 and image["mirrored"] == "1"
    assert float(image["signal_distance"]) < 1e-9
    b = mirrored(b) if row["mirrored"] == "1" else b
    turn = np.array([[float(row[f"q{i}{k}"]) for k in "123"] for i in "123"])
    assert distance_at(turn, a, b, weight) == pytest.approx(
        (float(row["distance"]), float(row["signal_distance"])))

    def cost(vector):
        return distance_at(Rotation.from_rotvec(vector).as_matrix(), a, b, weight)[0]
    starts = sorted(Rotation.random(200, random_state=0).as_rotvec(), key=cost)[:3]
    assert min(minimize(cost, x, tol=1e-4).fun for x in starts) > float(row["distance"]) - 1e-9
    assert float(row["lower"]) > 0.999 * float(row["distance"])


@pytest.mark.parametrize("model", MODELS)
def test_a_pattern_gives_a_ball_its_pose_and_its_hand(sh, model):
    random = np.random.default_rng(3)
    both = cohorts.fit(lambda u: 1 + 0 * u[:, 0], 4, model), random.normal(size=(25, 1))
    data = stream.write([pair("a", both), pair("b", posed(both, random)),
                         pair("plain", (both[0], fit(spot([1, 2, 3]))))])
    command = f"sh-orbitdist --model {model} --signal s"
    assert float(sh(command + " --nearest 1", data).rows[0]["distance"]) < 1e-10
    chiral, _, plain = (float(row["chirality"]) for row in sh(command + " --chirality", data).rows)
    assert chiral > 0.2 and plain < 1e-2


def test_the_approximate_search_goes_by_the_signal_too(sh):
    random = np.random.default_rng(6)
    egg, pattern = cohorts.shape(random, size=1, degree=3), random.normal(size=(16, 1))
    sh.write("in.shs", stream.write([
        pair(f"r{i}", posed((egg, pattern + random.normal(size=(16, 1)) / 5), random))
        for i in range(60)]))
    rough, exact = (sh(f"sh-orbitdist --model coord --signal s --nearest 1 {flag} in.shs").out
                    for flag in ("--approximate", ""))
    assert rough == exact


@pytest.mark.parametrize("options", [
    "", "--model radial --either-hand", "--either-hand --scale norm", "--pose near",
    "--pose upright --either-hand", "--pose fixed", "--against first.shs --either-hand",
    "--by kind --together subject --either-hand"])
def test_alignment_takes_the_signal_along(sh, options):
    random = np.random.default_rng(4)
    model = "radial" if "radial" in options else "coord"
    inputs = [posed((cohorts.shape(random, model=model), random.normal(size=(25, 1))), random)
              for _ in range(6)]
    inputs[2:4] = map(mirrored, inputs[2:4])
    records = [pair(f"r{i}", x, kind=i % 2, subject=i // 2) for i, x in enumerate(inputs)]
    sh.write("first.shs", stream.write(records[:1]))
    aligned = stream.read(sh(f"sh-align {options}", stream.write(records)).bytes)
    flipped = np.array([made["mirrored"] == "1" for made in aligned])
    assert flipped.any() == ("either" in options)
    before, parity, _ = joint(sh, records, f"--model {model} --scale norm")
    after, _, _ = joint(sh, aligned, f"--model {model} --scale norm")
    signs = np.where(np.outer(flipped, parity == "odd"), -1, 1)
    assert np.allclose(after, signs * before, rtol=1e-7, atol=1e-13)


@pytest.mark.parametrize("command", [
    "sh-invariants --signal s", "sh-orbitdist --signal s", "sh-orbitdist --chirality --signal s",
    "sh-stats mean --signal s", "sh-plot --signal s -o x.png", "sh-align",
    "sh-align --against good.shs"])
def test_a_stale_or_missing_signal_is_named(sh, command):
    random = np.random.default_rng(5)
    good, stale = (pair(name, (cohorts.shape(random, model="radial"), fit(spot([1, 0, 0]))))
                   for name in ("good", "stale"))
    stale.arrays["radial"] = cohorts.posed(stale["radial"], random)
    sh.write("good.shs", stream.write([good]))
    data = stream.write([good, stale, cohorts.record("bare", good["radial"])])
    err = sh(command + " --model radial", data, status=1).err
    assert "stale: the shape's coefficients have changed" in err and "good:" not in err
    assert ("bare: it has no coefficients of the signal" in err) == ("--signal" in command)


PATCH = np.array([0.6, -0.64, 0.48])


def patched_cohort(count, degree=6):
    """In random poses. The odd ones have a patch in their signal, but no other shape."""
    random = np.random.default_rng(6)
    inputs = [(cohorts.shape(random, degree=degree),
               fit(lambda u: 2.5 + 0.5 * u[:, 0] + i % 2 * spot(PATCH, 10)(u), degree)
               + 0.02 * random.normal(size=((degree + 1) ** 2, 1))) for i in range(count)]
    records = [pair(f"s{i:02}", posed(x, random), group="ab"[i % 2]) for i, x in enumerate(inputs)]
    return inputs, stream.write(records)


@pytest.mark.parametrize("form", ["", "--formula group"])
def test_a_planted_patch_is_found_where_it_is(sh, form):
    inputs, data = patched_cohort(24)
    sh.write("egg.shs", stream.write([cohorts.record("egg", inputs[0][0])]))
    rows = sh(f"sh-align --against egg.shs | sh-stats test {form} --signal s --level 3 "
              "--permutations 199 --map map.shs", data).rows
    assert [float(row["p"]) for row in rows] == [0.005, 0.005]
    found = stream.read((sh.folder / "map.shs").read_bytes())[0]
    u = found["points"] / np.linalg.norm(found["points"], axis=1, keepdims=True)
    angles, difference = np.degrees(np.arccos(u @ PATCH)), found["signal.s"].ravel()
    significant = found["p"].ravel() < 0.05
    assert angles[difference.argmax()] < 10 and 0.7 < difference.max() < 1.1
    assert significant[angles < 15].all() and not significant[angles > 50].any()
    assert "outlined" in pictures.draw(sh, "--flat map.shs").text


def test_mirrored_pairs_have_mirrored_signals(sh):
    random = np.random.default_rng(8)
    lefts = patched_cohort(4, degree=4)[0]
    records = [pair(f"{side}{i}", posed(x, random)) for i, (c, s) in enumerate(lefts)
               for side, x in (("l", (c, s)), ("r", mirrored((c, s + np.eye(25, 1)))))]
    sh.write("pairs.csv", "a,b\n" + "".join(f"l{i},r{i}\n" for i in range(4)))
    sh("sh-stats test --pairs pairs.csv --mirror --signal s --level 1 --map map.shs",
       stream.write(records))
    assert np.allclose(stream.read((sh.folder / "map.shs").read_bytes())[0]["signal.s"], 1)


def test_mean_components_and_values(sh):
    inputs, data = patched_cohort(8, degree=4)
    signals = np.array([x[1][:, 0] for x in inputs])
    means = stream.read(sh("sh-stats mean --each --signal s", data).bytes)
    for mean, part in zip(means, (signals, signals[::2], signals[1::2]), strict=True):
        assert np.linalg.norm(mean["signal_coef.s"][1:]) == pytest.approx(
            np.linalg.norm(part.mean(0)[1:]), rel=0.02)
    rows = sh("sh-stats pca --signal s --wide --components 1 --modes modes.shs", data).rows
    signs = np.sign([float(row["pc1"]) for row in rows])
    assert (signs == signs[0] * (-1) ** np.arange(8)).all()
    assert "signal, less the mean" in pictures.draw(sh, "--signal s modes.shs").text
    rows = sh("sh-stats values --signal s --level 2", data).rows
    assert [np.mean([float(row[f"v{k}"]) for k in range(162)]) for row in rows] == pytest.approx(
        signals[:, 0], abs=1e-3)
    assert "--signal is for" in sh("sh-stats outliers --signal s", data, status=2).err


def test_the_flat_picture_keeps_areas_and_is_seen_from_outside(sh):
    ball = cohorts.fit(lambda u: 1 + 0 * u[:, 0], 2, "coord")
    both = ball, fit(lambda u: u @ [0, 0.6, 0.8] - 0.5, 2)
    turn = Rotation.random(random_state=7).as_matrix()
    data = stream.write([pair("ball", tuple(turned(c, turn) for c in both))])
    image = pictures.draw(sh, "--flat --signal s", input=data).images[0]
    covered, red = image[..., 3] > 0, pictures.redness(image) > 4  # that of zero
    assert covered.mean() == pytest.approx(np.pi / 4, rel=0.005)
    assert red.sum() / covered.sum() == pytest.approx(0.25, abs=0.01)
    row, column = np.argwhere(red).mean(0) / red.shape
    assert row < 0.35 and column > 0.55
    assert "distance from the centroid" in pictures.draw(sh, "--flat", input=data).text
    mesh = shapes.to_off(shapes.moved(shapes.paper(2)))
    assert "curvature" in pictures.draw(sh, "--signal curvature", input=mesh).texts
    assert "needs a map" in sh("sh-plot --flat -o x.png", mesh, status=1).err


@pytest.mark.sanitized_only
@pytest.mark.parametrize("command", [
    "sh-invariants --signal s --model coord", "sh-orbitdist --signal s --model coord",
    "sh-stats mean --signal s"][:3 if FULL else 1])
def test_each_allocation_may_fail(sh, command):
    sh.write("two.shs", patched_cohort(2, degree=2)[1])
    sh.fail_each_allocation(command + " -j 1 two.shs")
