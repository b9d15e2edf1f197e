import numpy as np
import pytest

from support import cohorts, harmonics, stream

MODELS = ["coord", "radial"]


def align(sh, records, options=""):
    return stream.read(sh(f"sh-align {options}", stream.write(records)).bytes)


def average(records, model="coord"):
    return np.mean([record[model] for record in records], 0)


def distances(sh, records, reference, options):
    sh.write("other.shs", stream.write([reference]))
    rows = sh(f"sh-orbitdist {options} --against other.shs", stream.write(records)).rows
    return np.array([float(row["distance"]) for row in rows])


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("noise", [0.02, 0.2])
def test_the_mean_depends_on_neither_order_nor_poses(sh, model, noise):
    records = cohorts.cohort(12, noise=noise, model=model)
    first, second = (average(align(sh, given, f"--model {model}"), model)
                     for given in (records, cohorts.reposed(records, 2, model)))
    assert harmonics.shape_norm(first - second) < 1e-10 * harmonics.shape_norm(first)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("radius", [
    lambda u: 1 + 0.3 * u[:, 2] + 0.4 * u[:, 2] ** 2,
    lambda u: 1 + 0.5 * u[:, 0] ** 2 + 0.2 * u[:, 1] ** 2,
    lambda u: 1 + u.prod(1),
    lambda u: 1 + 0 * u[:, 0]], ids=["revolution", "ellipsoid", "tetrahedral", "sphere"])
def test_a_symmetric_mean_has_one_pose_too(sh, model, radius):
    records = [cohorts.record(f"s{size}", size * cohorts.fit(radius, 4, model)) for size in (1, 2)]
    first, second = (average(align(sh, cohorts.reposed(records, seed, model), f"--model {model}"),
                             model) for seed in (1, 2))
    assert np.linalg.norm(first - second) < 1e-8 * np.linalg.norm(first)


@pytest.mark.parametrize("model", MODELS)
def test_each_shape_ends_at_its_orbit_distance_from_the_mean(sh, model):
    records = cohorts.cohort(8, noise=0.2, model=model)
    aligned = align(sh, records, f"--model {model}")
    mean = average(aligned, model)
    expected = distances(sh, records, cohorts.record("mean", mean), f"--model {model}")
    assert np.allclose([np.linalg.norm(r[model] - mean) for r in aligned], expected, 1e-9, 0)


def test_the_mean_lies_on_its_axes_and_is_not_mirrored(sh):
    band = average(align(sh, cohorts.cohort(5)))[[3, 1, 2]]
    assert np.allclose(band, np.diag(np.diag(band)), 0, 1e-10)
    assert band[0, 0] > band[1, 1] > band[2, 2] > 0


def test_a_shape_of_the_other_side_is_pointed_out(sh):
    records = cohorts.cohort(8)
    records[5].arrays["coord"] = harmonics.mirrored(records[5]["coord"])
    warning, = sh("sh-align", stream.write(records)).err.splitlines()
    assert "s005" in warning and "mirror" in warning


def test_order_threads_and_groups_change_no_bit(sh):
    records = cohorts.cohort(9, bump=0.2)
    plain = [cohorts.record(record.name, record["coord"]) for record in records[::-1]]
    for _, one, other in zip(records, align(sh, records, "-j 1"), align(sh, plain, "-j 3")[::-1],
                             strict=True):
        assert one.name == other.name and (one["coord"] == other["coord"]).all()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("weight", [0, 0.3, 1])
def test_a_blend_lies_at_its_share_of_the_orbit_distance(sh, model, weight):
    source, target = cohorts.cohort(2, bump=0.3, noise=0.1, model=model)
    sh.write("target.shs", stream.write([target]))
    blend, = align(sh, [source], f"--model {model} --against target.shs --blend {weight}")
    from_source, from_target = distances(sh, [source, target], blend, f"--model {model}")
    whole, = distances(sh, [source], target, f"--model {model}")
    assert np.allclose([from_source, from_target], [weight * whole, (1 - weight) * whole], 0, 1e-9)


def test_a_blend_without_a_reference_goes_toward_the_mean(sh):
    records = cohorts.cohort(4)
    aligned = align(sh, records)
    for blend, whole in zip(align(sh, records, "--blend 0.25"), aligned, strict=True):
        assert np.allclose(blend["coord"], 0.75 * whole["coord"] + 0.25 * average(aligned))


def test_a_moved_copy_is_rebuilt_on_its_reference(sh):
    for seed in (1, 2):
        sh(f'awk -v level=2 -v seed={seed} -f "$ROOT"/examples/surface.awk | sh-confmap --no-refine'
           f" | sh-center | sh-coef --keep -L 4 > {seed}.shs")
    aligned, = stream.read(sh("sh-align --against 1.shs 2.shs | tee aligned.shs").bytes)
    assert list(aligned.arrays) == ["coord"]
    reference, copy = stream.read(sh("sh-recon --level 2 1.shs aligned.shs").bytes)
    assert np.allclose(reference["points"], copy["points"], 0, 1e-6)


@pytest.mark.parametrize("scale", ["norm", "f0"])
def test_scale_takes_size_out(sh, scale):
    random = np.random.default_rng(1)
    both = {model: cohorts.shape(random, noise=0, model=model) for model in MODELS}
    records = [stream.make(f"s{size}", **{k: size * cohorts.posed(c, random)
                                          for k, c in both.items()}) for size in (1, 3)]
    small, large = align(sh, records, f"--scale {scale}")
    divisor = both["radial"][0, 0] if scale == "f0" else np.linalg.norm(both["coord"])
    assert np.allclose(small["coord"], large["coord"])
    assert np.isclose(np.linalg.norm(small["coord"]), np.linalg.norm(both["coord"]) / divisor)


def test_failed_shapes_and_foreign_keys_pass_through_in_order(sh):
    records = cohorts.cohort(3)
    records[0].fields.append(("scanner", "B"))
    records[0].arrays["extra"] = np.array([[1.5]])
    records.insert(1, stream.make("zz", error="sh-confmap: a hole"))
    out = stream.read(sh("sh-align", stream.write(records), status=1).bytes)
    assert [record.name for record in out] == ["s000", "zz", "s001", "s002"]
    assert out[0]["scanner"] == "B" and out[0]["extra"] == 1.5 and "a hole" in out[1]["error"]
    assert len(stream.read(sh("sh-align", stream.write(records[1:2]), status=1).bytes)) == 1


def test_shapes_that_cannot_be_compared_are_refused(sh):
    records = cohorts.cohort(3)
    sh.write("one.shs", stream.write(records[:1]))
    records[2].fields.append(("map", "equal-area"))
    sh.write("mixed.shs", stream.write(records))
    result = sh("sh-align mixed.shs", status=1)
    assert "equal-area" in result.err and not result.bytes
    out = stream.read(sh("sh-align --against one.shs mixed.shs", status=1).bytes)
    assert ["error" in record for record in out] == [False, False, True]
    assert "3 usable shapes" in sh("sh-align --against mixed.shs one.shs", status=2).err
    assert "--scale" in sh("sh-align --scale norm one.shs | sh-align - one.shs", status=1).err
    assert not sh("head -c -11 one.shs | sh-align", status=3).bytes


def test_mixed_degrees_are_aligned_at_the_lowest(sh):
    records = cohorts.cohort(2) + cohorts.cohort(1, degree=3)
    result = sh("sh-align", stream.write(records))
    assert "L = 3" in result.err
    assert {len(record["coord"]) for record in stream.read(result.bytes)} == {16}


@pytest.mark.sanitized_only
@pytest.mark.parametrize("options", ["--blend 0.5", "--against one.shs --blend 0.5"])
def test_each_allocation_may_fail(sh, options):
    records = cohorts.cohort(2, degree=1)
    sh.write("one.shs", stream.write(records[:1]))
    sh.write("two.shs", stream.write(records[1:] if "against" in options else records))
    sh.fail_each_allocation(f"sh-align -j 1 {options} two.shs")
