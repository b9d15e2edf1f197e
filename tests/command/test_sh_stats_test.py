"""Permutation tests, their maps, and the tables that describe the subjects."""
import itertools

import numpy as np
import pytest

from support import cohorts, harmonics, stream
from support.shell import FULL

NULL_COHORTS = 1000 if FULL else 200


def run_test(sh, records, options=""):
    """The first row, as numbers."""
    row = sh(f"sh-stats test {options}", stream.write(records)).rows[0]
    return {key: float(row[key]) for key in ("statistic", "p", "subjects")}


def align(sh, records):
    """The records, and their coefficients as the rows of a matrix."""
    records = stream.read(sh("sh-align", stream.write(records)).bytes)
    return records, np.array([record["coord"].ravel() for record in records])


def set_column(records, name, values):
    for record, value in zip(records, values):
        record.fields.append((f"column.{name}", str(value)))


def residuals(terms, y):
    return y - terms @ np.linalg.lstsq(terms, y, rcond=None)[0]


def goodall_f(nuisance, tested, y):
    full = np.column_stack([nuisance, tested])
    before, after = (np.sum(residuals(terms, y) ** 2) for terms in (nuisance, full))
    return (before - after) / tested.shape[1] / (after / (len(y) - full.shape[1]))


def test_a_planted_bump_is_found_in_its_place(sh):
    records = cohorts.cohort(30, bump=0.25)
    sh("sh-align > aligned.shs", stream.write(records))
    rows = sh("sh-stats test --permutations 999 --map map.shs --level 3 aligned.shs").rows
    assert [row["test"] for row in rows] == ["groups", "map"]
    assert all(float(row["p"]) < 0.01 and row["permutations"] == "999" for row in rows)

    scores = sh("sh-stats pca --components 1 aligned.shs").rows
    low, high = sorted(sorted(float(row["score"]) for row in scores if row["group"] == group)
                       for group in ("control", "patient"))
    assert low[-1] < high[0]

    sh.write("egg.shs", stream.write([cohorts.record(
        "egg", cohorts.shape(np.random.default_rng(0), bump=0.125, noise=0))]))
    found, = stream.read(sh("sh-align --against egg.shs aligned.shs | sh-stats test "
                            "--permutations 999 --map map.shs > /dev/null; cat map.shs").bytes)
    peak = found["displacement"].argmax()
    direction = found["points"][peak] / np.linalg.norm(found["points"][peak])
    assert np.degrees(np.arccos(direction @ cohorts.BUMP_DIRECTION)) < 12
    assert found["p"][peak] < 0.01 and found["statistic"][peak] > 0
    assert found["contrast"] == "patient - control"


@pytest.mark.heavy
@pytest.mark.parametrize("design", ["groups", "confounded", "paired"])
def test_without_a_difference_p_is_uniform(sh, design):
    sh.write("pairs.csv", "a,b\n" + "".join(f"s{i:03},s{i + 1:03}\n" for i in range(0, 16, 2)))
    options = {"groups": "", "confounded": "--covariates age", "paired": "--pairs pairs.csv"}
    for seed in range(NULL_COHORTS):
        records = cohorts.cohort(16, seed, degree=3)
        if design == "confounded":
            ages = np.random.default_rng([seed, 1]).normal(60, 5, 16) + np.arange(16) % 2 * 8
            set_column(records, "age", ages)
            for record, age in zip(records, ages):
                record.arrays["coord"] *= 1.6 - age / 100
        sh.write(f"{seed}.shs", stream.write(records))
    lines = sh(f"for seed in $(seq 0 {NULL_COHORTS - 1}); do sh-stats test -j 1 {options[design]}"
               " --seed $seed --permutations 499 --map /dev/null --level 1 $seed.shs; done").out
    p = np.array([float(line.split("\t")[2]) for line in lines.splitlines()
                  if not line.startswith("test")]).reshape(NULL_COHORTS, 2)
    assert all(0.02 <= share <= 0.09 for share in np.mean(p < 0.05, 0))
    assert np.allclose(p.mean(0), 0.5, 0, 0.07)


def test_covariates_follow_freedman_and_lane(sh):
    records, y = align(sh, cohorts.cohort(6, bump=0.05))
    ages = np.array([50, 61, 57, 70, 66, 64])
    set_column(records, "age", ages)
    nuisance, tested = np.column_stack([np.ones(6), ages]), np.arange(6)[:, None] % 2
    observed, left = goodall_f(nuisance, tested, y), residuals(nuisance, y)
    exact = np.mean([goodall_f(nuisance, tested, left[list(order)]) >= observed - 1e-9
                     for order in itertools.permutations(range(6))])
    row = run_test(sh, records, "--covariates age --permutations 99999")
    assert row["statistic"] == pytest.approx(observed)
    assert row["p"] == pytest.approx(exact, abs=0.005)


def test_three_groups_and_a_covariate_of_words(sh):
    records, y = align(sh, cohorts.cohort(12))
    groups, sites = np.arange(12) % 3, np.arange(12) // 5
    set_column(records, "group", np.array(["a", "b", "c"])[groups])
    set_column(records, "site", np.array(["Oslo", "Lyon", "Bonn"])[sites])
    row = run_test(sh, records, "--covariates SITE --permutations 9 --map map.shs --level 1")
    assert row["statistic"] == pytest.approx(goodall_f(np.eye(3)[sites], np.eye(3)[groups, 1:], y))
    assert (stream.read(sh("cat map.shs").bytes)[0]["displacement"] > 0).all()


def test_the_map_holds_each_vertex_against_the_largest_t(sh):
    records, _ = align(sh, cohorts.cohort(8, bump=0.08))
    run_test(sh, records, "--permutations 99999 --map map.shs --level 1")
    found, = stream.read(sh("cat map.shs").bytes)
    points = np.array([record["points"] for record in
                       stream.read(sh("sh-recon --level 1", stream.write(records)).bytes)])
    a, b, c = found["points"][found["faces"].T]
    normals = np.zeros_like(found["points"])
    np.add.at(normals, found["faces"], np.cross(b - a, c - a)[:, None])
    heights = np.sum(points * normals, 2) / np.linalg.norm(normals, axis=1)

    def t(chosen):
        one, other = heights[list(chosen)], np.delete(heights, chosen, 0)
        return (one.mean(0) - other.mean(0)) / np.sqrt((one.var(0) + other.var(0)) / 3)
    observed = t((1, 3, 5, 7))
    maxima = np.array([abs(t(chosen)).max() for chosen in itertools.combinations(range(8), 4)])
    assert np.allclose(found["points"], points.mean(0))
    assert np.allclose(found["displacement"][:, 0], heights[1::2].mean(0) - heights[::2].mean(0))
    assert np.allclose(found["statistic"][:, 0], observed)
    exact = np.mean(maxima[:, None] >= abs(observed) - 1e-9, 0)
    assert np.allclose(found["p"][:, 0], exact, 0, 0.01)


def sides(sh, bump):
    """Subjects who differ far more than their sides do, with the right one mirrored."""
    random, records = np.random.default_rng(3), []
    for i in range(10):
        own = cohorts.shape(random, noise=0.05)
        left, right = (own + cohorts.shape(random, height, 0.002) - cohorts.shape(random, 0, 0)
                       for height in (0, bump))
        records += [cohorts.record(f"s{i}/left", cohorts.posed(left, random)),
                    cohorts.record(f"s{i}/right", cohorts.posed(harmonics.mirrored(right), random))]
    sh.write("pairs.csv", "a,b\n" + "".join(f"s{i}/left,s{i}/right\n" for i in range(10)))
    return records


def test_left_against_mirrored_right(sh):
    assert run_test(sh, sides(sh, 0), "--pairs pairs.csv --mirror")["p"] > 0.05
    row = run_test(sh, sides(sh, 0.03), "--pairs pairs.csv --mirror --permutations 99999")
    assert row["subjects"] == 10 and row["p"] == pytest.approx(2 / 2 ** 10, abs=5e-4)
    for options, warned in (("", True), ("--mirror", False)):
        result = sh(f"sh-align | sh-stats test --pairs pairs.csv {options}",
                    stream.write(sides(sh, 0)))
        assert ("more alike with --mirror" in result.err) == warned


def test_a_pair_with_a_failed_shape_is_listed(sh):
    records = sides(sh, 0)
    records[3] = stream.make("s1/right", error="sh-mesh: empty")
    result = sh("sh-stats test --pairs pairs.csv --mirror", stream.write(records), status=1)
    assert "line 3: the pair s1/left and s1/right" in result.err
    assert result.rows[0]["subjects"] == "9"


def test_rounding_is_no_difference(sh):
    row = run_test(sh, cohorts.cohort(8, noise=0))
    assert (row["statistic"], row["p"]) == (0, 1)


def test_size_counts_unless_it_is_scaled_out(sh):
    records = cohorts.cohort(16)
    scaled = run_test(sh, records, "--scale norm")
    for record in records[1::2]:
        record.arrays["coord"] *= 1.1
    assert run_test(sh, records)["p"] < 0.01
    assert run_test(sh, records, "--scale norm") == pytest.approx(scaled)
    assert run_test(sh, align(sh, records)[0], "--scale norm") == pytest.approx(scaled)


def test_the_seed_alone_moves_p(sh):
    records = cohorts.cohort(10)
    first = run_test(sh, records)
    assert run_test(sh, records[::-1], "--seed 1 -j 3") == first
    assert 0 < abs(run_test(sh, records, "--seed 2")["p"] - first["p"]) < 0.03


CLEAN = "name,group,age\n" + "".join(
    f"p{i}/mri/aseg:17,{'ab'[i % 2]},{60.5 + i * i}\n" for i in range(8))
GROUPS = "sh-stats test --groups groups.csv --covariates age --permutations 99 study.shs"


@pytest.fixture
def study(sh):
    records = [cohorts.record(f"p{i}/mri/aseg:17", record["coord"])
               for i, record in enumerate(cohorts.cohort(8, degree=2))]
    sh("sh-align > study.shs", stream.write(records))

    def run(table, status=0):
        sh.write("groups.csv", table)
        return sh(GROUPS, status=status)
    return run


def test_a_spreadsheet_gives_the_result_of_a_clean_table(study):
    header, *rows = CLEAN.splitlines(True)
    expected = study(CLEAN).out
    for table in (
            "\ufeffStudy 7;;\r\n\r\n" + CLEAN.translate(str.maketrans(",.", ";,")) + ";;\r\n",
            header.upper() + "".join(rows[::-1]),
            CLEAN.replace(",", "\t").replace(":17", ".mgz"),
            CLEAN.replace("/mri/aseg:17", "").replace("p2,a", "p2, A")):
        assert study(table).out == expected


@pytest.mark.parametrize("old, new, status, words", [
    ("p3/mri/aseg:17", "aseg", 2, ["ambiguous", '"aseg"']),
    ("p3/", "p2/", 2, ["repeated", "p2/mri"]),
    ("p3/", "p9/", 1, ["unmatched", "p9/mri", "p3/mri"]),
    ("b,69.5", ",69.5", 1, ["p3/mri", "`group` is missing"]),
    ("69.5", "NA", 1, ["p3/mri", "`age` is missing"]),
    ("69.5", "69 y", 2, ["p3/mri", '"69 y"']),
    ("b,69.5", "bb,69.5", 2, ["too few", '"bb"']),
    (",b,", ",a,", 2, ["one group"]),
    ("age", "years", 2, ["no `age`"]),
    ("group", "arm", 2, ["groups.csv", "group"])])
def test_a_fault_in_the_table_is_named(study, old, new, status, words):
    result = study(CLEAN.replace(old, new), status)
    assert all(word in result.err for word in words), result.err
    assert [row["subjects"] for row in result.rows] == (["7"] if status == 1 else [])


def test_covariates_that_leave_nothing_to_test_are_refused(sh):
    records = cohorts.cohort(4, degree=2)
    for name, values in dict(dose=[0, 5, 0, 5], x=[1, 2, 4, 8], y=[3, 1, 1, 7]).items():
        set_column(records, name, values)
    sh.write("four.shs", stream.write(records))
    assert "tell the groups apart" in sh("sh-stats test --covariates dose four.shs", status=2).err
    assert "too few" in sh("sh-stats test --covariates 'x, y' four.shs", status=2).err
    assert "dose,x,y" in sh("sh-stats test four.shs").err


def test_join_puts_the_columns_into_the_records(sh, study):
    sh.write("groups.csv", CLEAN.replace("/mri/aseg:17", ""))
    rows = sh("sh-stats join --groups groups.csv study.shs"
              " | sh-invariants --model coord --wide").rows
    assert (rows[3]["name"], rows[3]["group"], rows[3]["age"]) == ("p3/mri/aseg:17", "b", "69.5")


@pytest.mark.parametrize("groups, least", [
    ("aaabbb", "0.1"), ("aabbbb", "0.067"), ("aabbcc", "0.067"), ("aaabbbb", None)])
def test_groups_too_small_for_any_finding_get_a_warning(sh, groups, least):
    random = np.random.default_rng(1)
    study = cohorts.study([cohorts.shape(random, size=10 + 9 * "abc".index(group))
                           for group in groups], group=list(groups))
    result = sh("sh-stats test --pose fixed", stream.write(study))
    assert (f"p below {least}," in result.err) if least else "p below" not in result.err
    assert float(result.rows[0]["p"]) == pytest.approx(float(least or 1 / 35), abs=0.01)


@pytest.mark.parametrize("count, warned", [(5, True), (6, False)])
def test_five_pairs_are_too_few(sh, count, warned):
    records = sides(sh, 0)[:2 * count]
    sh.write("pairs.csv", "a,b\n" + "".join(f"s{i}/left,s{i}/right\n" for i in range(count)))
    result = sh("sh-stats test --pairs pairs.csv --mirror", stream.write(records))
    assert ("p below 0.062" in result.err) == warned
