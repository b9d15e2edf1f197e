"""Means and principal components."""
import json

import numpy as np
import pytest

from support import cohorts, harmonics, stream


def coefficients(data):
    return np.array([record["coord"] for record in stream.read(data)])


@pytest.fixture
def aligned(sh):
    """The coefficients of aligned.shs, which is raw.shs aligned."""
    sh.write("raw.shs", stream.write(cohorts.cohort(10, bump=0.3)))
    return coefficients(sh("sh-align raw.shs | tee aligned.shs").bytes)


def test_the_mean_is_the_average_of_the_aligned_shapes(sh, aligned):
    result = sh("sh-stats mean aligned.shs")
    mean, = stream.read(result.bytes)
    assert (mean.name, mean["map"], mean["shapes"], result.err) == ("mean", "conformal", "10", "")
    assert np.allclose(mean["coord"], aligned.mean(0), 0, 1e-13)


def test_scale_norm_goes_by_the_bands_that_are_compared(sh):
    c = cohorts.shape(np.random.default_rng(1), bump=0.3)
    data = stream.write([cohorts.record("low", c[:9]), cohorts.record("high", c)])
    for command in "sh-align --scale norm", "sh-stats mean --scale norm":
        norms = np.linalg.norm(coefficients(sh(command, data).bytes), axis=(1, 2))
        assert np.allclose(norms, 1, 0, 1e-12)


def test_each_group_can_have_its_mean(sh, aligned):
    means = stream.read(sh("sh-stats mean --each aligned.shs").bytes)
    assert [record.name for record in means] == ["mean", "mean-control", "mean-patient"]
    assert np.allclose(means[2]["coord"], aligned[1::2].mean(0), 0, 1e-13)


def test_the_pose_of_a_reference_is_kept(sh, aligned):
    posed = sh("sh-cat --select s003 raw.shs | sh-align --against - raw.shs").bytes
    assert np.allclose(coefficients(sh("sh-stats mean", posed).bytes), coefficients(posed).mean(0))


@pytest.mark.parametrize("source", [
    "cat raw.shs",
    "for half in 's00[0-4]' 's00[5-9]'; do sh-cat --select $half raw.shs | sh-align; done",
    "cat stale.shs"], ids=["never", "apart", "turned-since"])
def test_shapes_in_several_poses_are_aligned_first(sh, aligned, source):
    records = stream.read(sh("cat aligned.shs").bytes)
    records[3].arrays["coord"] = cohorts.posed(records[3]["coord"], np.random.default_rng(1))
    sh.write("stale.shs", stream.write(records))
    result = sh(f"{source} | sh-stats mean")
    assert "aligning them" in result.err
    assert harmonics.shape_norm(coefficients(result.bytes)[0] - aligned.mean(0)) < 1e-9


def test_a_failed_shape_is_left_out_and_passed_on(sh, aligned):
    sh.write("failed.shs", stream.write([stream.make("bad", error="sh-mesh: empty")]))
    mean, failed = stream.read(sh("sh-stats mean failed.shs aligned.shs", status=1).bytes)
    assert mean["shapes"] == "10" and failed["error"] == "sh-mesh: empty"
    assert "bad" in sh("sh-stats pca failed.shs aligned.shs", status=1).err
    for verb in ("mean", "pca", "test"):
        assert "bad" in sh(f"sh-stats {verb} failed.shs", status=1).err


def test_the_components_are_those_of_numpy(sh, aligned):
    rows = sh("sh-stats pca --modes modes.shs aligned.shs").rows
    scores, explained = (np.array([float(row[key]) for row in rows]).reshape(10, 9)
                         for key in ("score", "explained"))
    centered = (aligned - aligned.mean(0)).reshape(10, -1)
    variances, vectors = np.linalg.eigh(centered @ centered.T)
    assert np.allclose(explained, variances[:0:-1] / variances.sum())
    assert np.allclose(abs(scores), abs(vectors[:, :0:-1]) * np.sqrt(variances[:0:-1]))
    assert [row["component"] for row in rows[:9]] == list("123456789")

    modes = {record.name: record for record in stream.read(sh("cat modes.shs").bytes)}
    assert len(modes) == 9 and np.allclose(modes["mode2+0sd"]["coord"], aligned.mean(0))
    step = (modes["mode2+2sd"]["coord"] - modes["mode2-2sd"]["coord"]).ravel()
    assert np.allclose(centered @ step, 4 * scores[:, 1].std(ddof=1) * scores[:, 1])
    assert len(stream.read(sh("sh-recon --level 1 modes.shs").bytes)) == 9


def test_scores_follow_the_input_but_not_its_order_or_poses(sh, aligned):
    random = np.random.default_rng(5)
    records = [cohorts.record(f"s{i:03}", cohorts.posed(c, random)) for i, c in enumerate(aligned)]
    lines = sh("sh-stats pca --components 1 --json", stream.write(records[::-1])).out.splitlines()
    expected = sh("sh-stats pca --components 1 aligned.shs").rows[::-1]
    assert len(lines) == 10
    for row, wanted in zip(map(json.loads, lines), expected, strict=True):
        assert row["name"] == wanted["name"] and "group" not in row
        assert row["score"] == pytest.approx(float(wanted["score"]), abs=1e-9)


def test_more_shapes_than_coefficients(sh):
    rows = sh("sh-stats pca", stream.write(cohorts.cohort(20, degree=2, model="radial"))).rows
    shares = [float(row["explained"]) for row in rows if row["name"] == "s000"]
    assert len(shares) == 9 - 3 and sum(shares) == pytest.approx(1)


def test_components_need_shapes_that_differ(sh):
    assert "too few" in sh("sh-stats pca", stream.write(cohorts.cohort(1)), status=2).err
    assert "all alike" in sh("sh-stats pca", stream.write(cohorts.cohort(4, noise=0)), status=1).err


def test_models_are_not_mixed(sh):
    records = cohorts.cohort(2) + cohorts.cohort(2, model="radial")
    assert "--model" in sh("sh-stats mean", stream.write(records), status=1).err


@pytest.mark.parametrize("arguments", [
    "", "median", "mean --map x", "pca --each", "test --modes x", "test --mirror", "join",
    "score", "pca --against x", "test --subject x", "test --term x", "test --measure log_area",
    "mean --measure log_area", "values -o x.txt", "values --by label -o x.mgh",
    "join --groups x --pose near", "test --pairs x --groups y", "mean --json",
    "test --level 2", "test --permutations 0"])
def test_wrong_usage(sh, arguments):
    assert "--help" in sh(f"sh-stats {arguments}", status=2).err


@pytest.mark.sanitized_only
@pytest.mark.parametrize("arguments", [
    "mean --each", "pca --modes modes.shs --components 1",
    "test --groups groups.csv --covariates site --permutations 3 --map map.shs --level 1",
    "test --pairs pairs.csv --permutations 3",
    "test --groups groups.csv --formula site --subject group --permutations 3",
    "test --formula 'x^2' --term x --permutations 3 --map map.shs --level 1",
    "pca --by group --save new.shs --wide", "score --against model.shs", "outliers",
    "values --level 1 -o values.gii"])
def test_each_allocation_may_fail(sh, arguments):
    records = cohorts.cohort(4, degree=1)
    for x, record in enumerate(records):
        record.fields.append(("column.x", str(x)))
    sh("sh-align > four.shs && sh-stats pca --save model.shs four.shs", stream.write(records))
    sh.write("groups.csv", "name,group,site\ns000,a,x\ns001,a,y\ns002,b,x\ns003,b,y\n")
    sh.write("pairs.csv", "a,b\ns000,s001\ns002,s003\n")
    sh.fail_each_allocation(f"sh-stats {arguments} -j 1 four.shs")
