"""Models of a formula, their maps, and the values that other programs get."""
import json

import nibabel
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from statsmodels.stats.multitest import multipletests

from support import cohorts, sandwich, stream

ROWS = np.arange(30)
COLUMNS = dict(age=np.random.default_rng(1).uniform(50, 80, 30).round(1),
               sex=np.array(["f", "m"])[ROWS // 4 % 2], group=np.array(list("abc"))[ROWS // 3 % 3],
               time=ROWS % 3 + ROWS % 2 / 4, person=ROWS // 3)


def write_study(sh, count=30, bumps=None, degree=3, **columns):
    """Writes study.shs, and gives its coefficients as the rows of a matrix."""
    random = np.random.default_rng(2)
    shapes = [cohorts.shape(random, 0 if bumps is None else bumps[i], degree=degree)
              for i in range(count)]
    sh.write("study.shs", stream.write(cohorts.study(shapes, **(columns or COLUMNS))))
    return np.reshape(shapes, (count, -1))


def regress(sh, formula, options="--permutations 19", status=0):
    return sh(f"sh-stats test -j 1 --formula '{formula}' {options} study.shs", status=status)


def by_test(result):
    return {row["test"]: row for row in result.rows}


def read_map(sh):
    found, = stream.read(sh("cat map.shs").bytes)
    found.arrays = {name: values.squeeze() for name, values in found.arrays.items()}
    return found


def values(sh, options="--level 1"):
    rows = sh(f"sh-stats values {options} study.shs").rows
    return np.array([[float(row[key]) for key in row if key[0] == "v"] for row in rows])


def vertex_areas(points, faces):
    a, b, c = points[faces.T]
    return np.bincount(faces.ravel(), np.repeat(np.linalg.norm(np.cross(b - a, c - a), axis=1), 3))


@pytest.mark.parametrize("measure", ["displacement", "log_area"])
@pytest.mark.parametrize("term, contrast", [
    ("age", "age"), ("sex", "sex[T.m]"), ("group (c-a)", "group[T.c]"),
    ("group (c - b)", "group[T.c] - group[T.b]"), ("time:group (b - a)", "group[T.b]:time")])
def test_estimates_and_errors_are_those_of_statsmodels(sh, measure, term, contrast):
    write_study(sh)
    regress(sh, "age + sex + group*time",
            f"--term '{term}' --measure {measure} --map map.shs --level 1 --permutations 9")
    found, y = read_map(sh), values(sh, f"--level 1 --measure {measure}")
    table = pd.DataFrame(COLUMNS).assign(time=COLUMNS["time"] - COLUMNS["time"].mean())
    step = {"age": table.age.std(), "group[T.b]:time": table.time.std()}.get(contrast, 1)
    for vertex in 0, 17, 41:
        fit = smf.ols("y ~ age + sex + group*time", table.assign(y=y[:, vertex])).fit("pinv", "HC2")
        test = fit.t_test(contrast)
        expected = test.effect, test.sd, test.tvalue, test.effect * step / np.sqrt(fit.scale)
        for array, value in zip((measure, "standard_error", "statistic", "effect_size"), expected):
            assert found[array][vertex] == pytest.approx(value.item(), 1e-8)


def enhanced(t, faces, areas):
    """TFCE, with a threshold at each value."""
    result, edges = np.zeros(len(t)), (faces.ravel(), np.roll(faces, 1, 1).ravel())
    heights = np.r_[0, np.sort(abs(t))]
    for low, high in zip(heights, heights[1:]):
        side = np.sign(t) * (abs(t) >= high)
        joined = side[edges[0]] * side[edges[1]] > 0
        graph = coo_matrix((np.ones(joined.sum()), (edges[0][joined], edges[1][joined])),
                           (len(t),) * 2)
        cluster = connected_components(graph)[1]
        result += abs(side) * np.bincount(cluster, areas)[cluster] * (high ** 3 - low ** 3) / 3
    return result


@pytest.mark.heavy
@pytest.mark.parametrize("term", ["time", "group"])
def test_each_p_is_that_of_all_the_patterns_of_signs(sh, term):
    person = np.array([0, 0, 1, 1, 1, 2, 2, 3, 3, 3, 4, 4, 5, 6, 6, 6])
    group, time = person % 3, np.random.default_rng(3).uniform(size=16)
    c = write_study(sh, 16, 0.06 * time, person=person, group=group, time=time)
    row = by_test(regress(sh, "group + time", f"--subject person --term {term} --map map.shs "
                          "--level 1 --permutations 39999"))[term]
    dummies = np.eye(3)[group]
    model = ((time, dummies) if term == "time" else (dummies[:, 1:], np.c_[np.ones(16), time]))

    def exact(drawn, observed):
        return np.maximum(np.mean(drawn >= observed, 0), 2 / 2 ** 7)
    whole = np.divide(*(part.sum() for part in sandwich.squares(c, *model, person)))
    drawn = np.divide(*(part.sum(1) for part in sandwich.all_draws(c, *model, person)))
    assert float(row["statistic"]) == pytest.approx(whole)
    assert float(row["p"]) == pytest.approx(exact(drawn, whole), abs=0.01)
    assert (row["subjects"], row["shapes"]) == ("7", "16")

    found, y = read_map(sh), values(sh)
    f = np.divide(*sandwich.squares(y, *model, person))
    drawn = np.divide(*sandwich.all_draws(y, *model, person))
    assert np.allclose(found["statistic"] ** (2 if term == "time" else 1), f)
    assert np.allclose(found["p_uncorrected"], exact(drawn, f), 0, 0.01)
    assert np.allclose(found["p"], exact(drawn.max(1)[:, None], f), 0, 0.01)
    assert np.allclose(found["q"], multipletests(found["p_uncorrected"], method="fdr_bh")[1])
    if term == "group":
        surface = found["faces"], vertex_areas(found["points"], found["faces"])
        peaks = np.array([[enhanced(np.sqrt(draw), *surface).max()] for draw in drawn[:64]])
        assert np.allclose(found["p_tfce"], exact(peaks, enhanced(np.sqrt(f), *surface)), 0, 0.01)


def test_many_shapes_of_few_coefficients_get_the_p_of_their_t(sh):
    """Here the draws go through the coefficients, not through matrices of subjects."""
    random = np.random.default_rng(4)
    age, radius = random.normal(size=(2, 200))
    radius = 10 + radius + 0.1 * age
    sh.write("study.shs", stream.write(cohorts.study(np.outer(radius, [1, 0, 0, 0])[..., None],
                                                     age=age)))
    row, = regress(sh, "age", "--permutations 9999").rows
    fit = smf.ols("radius ~ age", dict(radius=radius, age=age)).fit(cov_type="HC2")
    assert float(row["statistic"]) == pytest.approx(fit.tvalues["age"] ** 2)
    assert 0.02 < float(row["p"]) == pytest.approx(fit.pvalues["age"], abs=0.015)


@pytest.mark.heavy
def test_a_paired_map_has_the_same_arrays_and_clusters_of_one_sign(sh):
    write_study(sh, 12, ROWS % 2 * 0.05)
    sh.write("pairs.csv", "a,b\n" + "".join(f"s{i:03},s{i + 1:03}\n" for i in range(0, 12, 2)))
    sh("sh-stats test --pairs pairs.csv --map map.shs --level 1 --permutations 39999 study.shs")
    found, y = read_map(sh), values(sh)
    signs = 1 - 2 * (np.arange(32)[:, None] >> np.arange(6) & 1)
    drawn = signs[:, :, None] * (y[1::2] - y[::2])
    d = drawn.mean(1) / drawn.std(1, ddof=1)
    surface = found["faces"], vertex_areas(found["points"], found["faces"])
    tfce = np.array([enhanced(draw, *surface) for draw in d])
    assert np.allclose(found["effect_size"], d[0])
    assert np.allclose(found["p_uncorrected"], np.mean(abs(d) >= abs(d[0]), 0), 0, 0.01)
    assert np.allclose(found["p_tfce"], np.mean(tfce.max(1)[:, None] >= tfce[0], 0), 0, 0.01)


@pytest.mark.parametrize("term, bumps", [
    ("age", (COLUMNS["age"] - 65) / 150),
    ("sex:time", 0.1 * COLUMNS["time"] * (COLUMNS["person"] % 2))])
def test_a_planted_effect_is_found_in_its_place(sh, term, bumps):
    write_study(sh, 30, bumps, 4, **COLUMNS | dict(sex=COLUMNS["person"] % 2))
    rows = by_test(regress(sh, "age + sex*time", f"--subject person --term {term} --map map.shs "
                           "--level 2 --permutations 499"))
    found = read_map(sh)
    directions = found["points"] / np.linalg.norm(found["points"], axis=1)[:, None]
    angles = np.degrees(np.arccos(directions @ cohorts.BUMP_DIRECTION))
    peak = found["displacement"].argmax()
    assert float(rows[term]["p"]) < 0.02 and found["term"] == term and angles[peak] < 15
    assert all(found[name][peak] < 0.05 for name in ("p", "p_tfce"))
    assert np.mean(found["p"][angles > 70] < 0.05) < 0.02


def test_a_term_of_several_levels_is_followed_by_its_pairs(sh):
    write_study(sh, 30, 0.1 * (COLUMNS["group"] == "c"))
    rows = regress(sh, "group*time", "--permutations 199").rows
    pairs = ["", " (b - a)", " (c - a)", " (c - b)"]
    assert [row["test"] for row in rows] == [
        *(f"group{pair}" for pair in pairs), "time", *(f"group:time{pair}" for pair in pairs)]
    assert [float(row["p"]) < 0.01 for row in rows[:4]] == [True, False, True, True]
    for part in rows[1:4], rows[6:]:
        assert np.allclose([float(row["p_adjusted"]) for row in part],
                           multipletests([float(row["p"]) for row in part], method="holm")[1])
    assert rows[7]["contrast"] == "c - a, per unit of time" and rows[0]["df"] == "2"


def test_the_pairs_of_many_levels_are_given_on_request(sh):
    write_study(sh, site=ROWS % 7)
    assert len(regress(sh, "factor(site)").rows) == 1
    assert len(regress(sh, "factor(site)", "--term site --permutations 1").rows) == 1 + 21
    assert regress(sh, "site").rows[0]["contrast"] == "per unit of site"


def test_no_result_depends_on_coding_order_or_threads(sh):
    def statistics(formula):
        return {key: float(row["statistic"]) for key, row in by_test(regress(sh, formula)).items()
                if "(" not in key}
    write_study(sh)
    expected = statistics("age + age^2 + sex + group*time")
    command = "sh-stats test --formula group*time --subject person --permutations 199 --level 1"
    assert (sh(f"{command} -j 1 --map /dev/stdout study.shs").bytes == sh(
        f"{command} -j 3 --map /dev/stdout",
        stream.write(stream.read(sh("cat study.shs").bytes)[::-1])).bytes)
    write_study(sh, **COLUMNS | dict(age=12 * COLUMNS["age"], time=COLUMNS["time"] + 2000,
                                     group=np.array([3, 1, 2])[ROWS // 3 % 3]))
    for formula in ("y ~ 1 + I(age**2) + (`sex` + group:time)", "age^2+C(sex)+group+group*time"):
        assert statistics(formula) == pytest.approx(expected)
    assert "`time` is added" in regress(sh, "group + group:time").err


@pytest.mark.parametrize("formula, options, words", [
    ("age + weight", "", "no `weight`, only `age`, `sex`"),
    ("age", "--subject who", "no `who`"),
    ("age + months + sex", "", "`months` is explained by the other terms (age)"),
    ("group + is_a", "", "`is_a` is explained"),
    ("group*arm", "", "`group:arm` is explained in part"),
    ("age + scanner", "", '`scanner` is "x" for every shape'),
    ("age*time*sex*group*arm", "", "too few subjects for `"),
    ("factor(person)", "--subject person", "too few subjects to test `person`"),
    ("sex^2", "", "`sex^2` needs numbers"),
    ("age + sex", "--term group", "which has `age`, `sex`"),
    ("age +", "", "ends where a column"), ("(age", "", '")"'), ("1", "", "no term"),
    ("age^3", "", '"^3"'), ("log(age)", "", "no function log()"),
    ("age + (1|person)", "", "--subject"), ("(" * 99, "", "deep"),
    (":".join("abcdefghijklmnopqrstuvwxyz"), "", "over 128 terms"),
    ("age", "--covariates sex", "as terms"), ("age", "--pairs x", "--subject")])
def test_a_fault_in_the_formula_is_named(sh, formula, options, words):
    write_study(sh, degree=1, **COLUMNS, months=COLUMNS["age"] * 12, scanner=["x"] * 30,
                is_a=COLUMNS["group"] == "a", arm=(ROWS % 2) * (COLUMNS["group"] != "b"))
    result = regress(sh, formula, options, status=2)
    assert words in result.err and not result.out


def test_a_term_that_few_subjects_carry_is_named(sh):
    write_study(sh, age=COLUMNS["age"], site=["Oslo"] + ["Lyon"] * 29, rare=ROWS > 27)
    result = regress(sh, "site + rare + age", status=1)
    assert "too few subjects to test `site`" in result.err
    assert "too few subjects to trust the p of `rare`" in result.err and "`age`" not in result.err
    assert [bool(row["p"]) for row in result.rows] == [False, True, True]
    assert "map of `site`" in regress(sh, "age + site", "--map map.shs", status=2).err


def test_rows_with_missing_values_are_listed(sh):
    write_study(sh, sex=COLUMNS["sex"])
    table = pd.DataFrame(dict(name=[f"s{i:03}" for i in ROWS], who=ROWS // 2, age=COLUMNS["age"]))
    table.loc[3, "age"] = table.loc[8, "who"] = None
    sh.write("table.csv", table.to_csv(index=False))
    result = regress(sh, "age + sex", "--groups table.csv --subject who --json", status=1)
    assert "s003: left out, since its `age`" in result.err and "s008" in result.err
    assert json.loads(result.out.splitlines()[0])["shapes"] == 28


def test_shapes_that_are_alike_have_no_effect(sh):
    shape = cohorts.shape(np.random.default_rng(1))
    sh.write("study.shs", stream.write(cohorts.study([shape] * 30, **COLUMNS)))
    rows = regress(sh, "age", "--map map.shs --level 1 --permutations 99").rows
    assert [(row["statistic"], row["p"]) for row in rows] == [("0", "1")] * 2
    assert all(np.isfinite(array).all() for array in read_map(sh).arrays.values())


def test_the_values_are_those_of_the_rebuilt_surfaces(sh):
    write_study(sh, 5)
    rebuilt = stream.read(sh("sh-recon --level 2 study.shs").bytes)
    mean, = stream.read(sh("sh-stats mean study.shs | sh-recon --level 2").bytes)
    areas = np.log([vertex_areas(record["points"], mean["faces"]) for record in [mean, *rebuilt]])
    assert np.allclose(values(sh, "--level 2 --measure log_area"), areas[1:] - areas[0])
    a, b, c = mean["points"][mean["faces"].T]
    normals = np.zeros_like(mean["points"])
    np.add.at(normals, mean["faces"], np.cross(b - a, c - a)[:, None])
    offsets = np.array([record["points"] for record in rebuilt]) - mean["points"]
    assert np.allclose(values(sh, "--level 2"),
                       np.sum(offsets * normals, 2) / np.linalg.norm(normals, axis=1))


def test_the_files_of_values_open_in_nibabel_in_the_order_that_is_printed(sh):
    write_study(sh, 5)
    records = stream.read(sh("cat study.shs").bytes)[::-1]
    records[0].name = "<z> & co"
    sh.write("study.shs", stream.write(records))
    expected = values(sh).astype("f4")
    for name in "v.mgh", "v.mgz", "v.func.gii":
        rows = sh(f"sh-stats values --level 1 -o {name} study.shs").rows
        assert [row["name"] for row in rows] == [record.name for record in records]
        assert list(rows[0]) == ["name", *COLUMNS]
        image = nibabel.load(sh.folder / name)
        if name.endswith("gii"):
            assert image.darrays[0].meta["Name"] == "<z> & co"
            assert np.array_equal(image.agg_data(), expected)
        else:
            assert np.array_equal(image.get_fdata(), expected.T[:, None, None])


@pytest.mark.parametrize("sizes, spread, warned", [
    ((8, 32), 1.5, True), ((8, 32), 1, False), ((20, 20), 2, False)])
def test_permuting_groups_of_unequal_size_and_spread_gets_a_warning(sh, sizes, spread, warned):
    random, group = np.random.default_rng(1), np.repeat(["few", "many"], sizes)
    shapes = [cohorts.shape(random, noise=0.02 * (spread if name == "few" else 1))
              for name in group]
    err = sh("sh-stats test --permutations 9", stream.write(cohorts.study(shapes, group=group))).err
    assert ('"few" (8) varies' in err and "--formula group" in err) if warned else not err


def test_repeated_subjects_and_pooled_labels_get_a_warning(sh):
    write_study(sh, group=ROWS // 15, Subject=ROWS // 3)
    for options, warned in ("", True), ("--formula group", True), (
            "--formula group --subject subject", False):
        err = sh(f"sh-stats test --permutations 9 {options} study.shs").err
        assert ("with --subject subject" in err) == warned

    write_study(sh, group=ROWS // 16, label=17 + ROWS % 2)
    records = stream.read(sh("cat study.shs").bytes)
    for i, record in enumerate(records):
        record.name = f"p{i // 2}/aseg:{17 + i % 2}"
    assert "--by label" in sh("sh-stats test --permutations 9", stream.write(records)).err
    assert "warning" not in sh("sh-stats test --by label", stream.write(records)).err


@pytest.mark.parametrize("few, scans, noise, warned", [
    (4, 1, 0.06, True), (4, 3, 0.06, True), (4, 1, 0.02, False), (10, 1, 0.06, False)])
def test_a_small_level_that_varies_more_gets_a_warning(sh, few, scans, noise, warned):
    random, person = np.random.default_rng(3), np.arange(30 * scans) // scans
    shapes = [cohorts.shape(random, noise=noise if i < few else 0.02, degree=3) for i in person]
    sh.write("study.shs", stream.write(cohorts.study(
        shapes, site=np.where(person < few, "few", "many"), person=person)))
    err = regress(sh, "site", "--permutations 19 --subject person").err
    assert '"few" has only 4 subjects and varies' in err if warned else not err


def test_merged_spellings_take_the_commonest(sh):
    write_study(sh, sex=["m"] + ["M"] * 14 + ["F"] * 15)
    assert regress(sh, "sex").rows[0]["contrast"] == "M - F"


def test_one_scan_under_two_names_gets_a_warning(sh):
    shapes = write_study(sh).reshape(30, -1, 3)
    shapes[7] = shapes[2]
    sh.write("study.shs", stream.write(cohorts.study(shapes, **COLUMNS)))
    assert "s002 and s007 are the same shape" in regress(sh, "age").err


def test_a_table_of_paths_serves_for_groups(sh):
    write_study(sh)
    sh.write("subjects.csv", "Path,years\n" + "".join(
        f"s{i:03}.nii.gz,{age}\n" for i, age in enumerate(COLUMNS["age"])))
    joined, = regress(sh, "years", "--permutations 19 --groups subjects.csv").rows
    assert joined["statistic"] == regress(sh, "age").rows[0]["statistic"]


def test_a_test_without_groups_points_to_the_formula(sh):
    write_study(sh, age=COLUMNS["age"])
    assert "with --formula" in sh("sh-stats test study.shs", status=2).err


@pytest.mark.parametrize("term, contrast", [
    ("Age (years)", "Age (years)"), ("`age (years)`", "Age (years)"),
    ("site (new) (c - a)", "c - a")])
def test_a_column_with_brackets_is_chosen_as_the_table_names_it(sh, term, contrast):
    write_study(sh, **{"Age (years)": COLUMNS["age"], "site (new)": COLUMNS["group"]})
    regress(sh, "`Age (years)` + `site (new)`",
            f"--permutations 19 --level 1 --term '{term}' --map map.shs")
    assert contrast in read_map(sh)["contrast"]
    assert "backquotes" in regress(sh, "Age (years)", status=2).err
