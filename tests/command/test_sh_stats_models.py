"""Stored models and their scores, outliers, and the parts of --by."""
import numpy as np
import pytest

from support import cohorts, harmonics, stream
from support.shell import FULL, ROOT

# The first six shapes of the release test, with two components, and the scores of all eight.
STORED = ROOT / "tests/command/stored"


def numbers(rows, *columns):
    """Those columns, or else the scores."""
    columns = columns or [key for key in rows[0] if key.startswith("pc")]
    return np.array([[float(row[key]) for key in columns] for row in rows])


def scans(count, seed=1, x=-25.0, label=17, **settings):
    """Left structures of heads that lie in nearly one pose and place."""
    random, records = np.random.default_rng(seed), []
    for i in range(count):
        record = cohorts.record(f"p{i:02}/aseg:{label}", cohorts.shape(random, **settings),
                                group="ab"[i % 2], age=50 + i * 7 % 23)
        center = " ".join(map(str, [x, -20, -10] + random.normal(0, 1.5, 3)))
        record.fields += [("space", "RAS"), ("center", center), ("unit", "mm"),
                          ("label", str(label))]
        records.append(record)
    return records


@pytest.mark.parametrize("align, options", [
    ("cat", ""), ("cat", "--pose near --scale norm"), ("cat", "--pose fixed"),
    ("sh-align --pose near", ""), ("sh-align --pose upright --either-hand", ""),
    ("sh-align --pose fixed", "")])
def test_the_training_shapes_get_the_scores_of_pca(sh, align, options):
    sh.write("raw.shs", stream.write(scans(10)))
    expected = sh(f"{align} raw.shs | tee used.shs | sh-stats pca {options} --wide "
                  "--save model.shs").rows
    for source in "raw", "used":
        rows = sh(f"sh-stats score --against model.shs {source}.shs").rows
        assert list(rows[0])[:4] == ["name", "distance", "z", "pc1"] and rows[1]["age"] == "57"
        assert np.allclose(numbers(rows), numbers(expected), 0, 1e-8)
        assert np.allclose(numbers(rows, "distance")[:, 0], np.linalg.norm(numbers(rows), axis=1))


def test_shapes_on_a_reference_are_scored_as_they_lie(sh):
    sh.write("raw.shs", stream.write(cohorts.cohort(8)))
    expected = sh("sh-cat --select s003 raw.shs | sh-align --against - raw.shs | tee used.shs |"
                  "sh-stats pca --wide --components 2 --save model.shs").rows
    rows = sh("sh-stats score --against model.shs used.shs").rows
    assert np.allclose(numbers(rows), numbers(expected), 0, 1e-12) and "pc3" not in rows[0]


@pytest.mark.heavy
def test_z_is_standard_normal_for_new_shapes(sh):
    parts = 100
    for name, count in ("old", 8), ("new", 10):
        sh.write(f"{name}.shs", stream.write([
            record for part in range(parts)
            for record in scans(count, [part, count], label=part, degree=2)]))
    sh("sh-stats pca --pose near --by label --save model.shs old.shs")
    z = numbers(sh("sh-stats score --against model.shs new.shs").rows, "z")
    assert abs(z.mean()) < 0.15 and 0.9 < z.std() < 1.2 and 0.03 < np.mean(z > 1.645) < 0.08
    sh.write("odd.shs", stream.write(scans(1, bump=0.5, degree=2)))
    assert float(sh("sh-stats score --against model.shs odd.shs").rows[0]["z"]) > 3


def test_the_stored_sample_of_a_model_keeps_its_scores(sh):
    rows = sh(f"sh-stats score --against {STORED}/model.shs "
              f"{ROOT}/tests/release/inputs/shapes.shs").rows
    stored = sh(f"cat {STORED}/model-scores.tsv").rows
    columns = "distance", "z", "pc1", "pc2"
    assert np.allclose(numbers(rows, *columns), numbers(stored, *columns), 1e-7, 0)


def test_shapes_of_another_kind_are_converted_or_refused(sh):
    sh("sh-stats pca --save model.shs", stream.write(scans(8, degree=3)))

    def score(change, status=0):
        records = scans(2, seed=2, degree=3)
        change(records[0])
        return sh("sh-stats score --against model.shs", stream.write(records), status)

    def in_metres(record):
        record.arrays["coord"] /= 1000
        record.fields.append(("unit", "m"))
    expected = numbers(score(lambda record: None).rows)
    for change, note in (in_metres, "converted"), (lambda record: record.arrays.update(
            coord=np.pad(record["coord"], ((0, 9), (0, 0)), constant_values=0.1)), "L = 3"):
        result = score(change)
        assert note in result.err and np.allclose(numbers(result.rows), expected, 0, 1e-9)
    for change, cause in (
            (lambda record: record.fields.append(("map", "equal-area")), "different maps"),
            (lambda record: record.fields.append(("scaled", "norm")), "--scale norm"),
            (lambda record: record.arrays.update(coord=record["coord"][:9]), "needs L = 3")):
        result = score(change, status=1)
        assert cause in result.err and np.array_equal(numbers(result.rows), expected[1:])


def test_what_is_no_model_for_the_shapes_is_refused(sh):
    sh.write("raw.shs", stream.write(scans(5, degree=2)))
    sh("sh-stats pca --save model.shs raw.shs; sh-cat --mirror model.shs > mirrored.shs")
    model, = stream.read(sh("cat model.shs").bytes)
    model.arrays["components"] = model["components"][1:]
    sh.write("cut.shs", stream.write([model]))
    for options, cause in (("raw.shs", "no model"), ("absent.shs", "absent"), ("cut.shs", "fit"),
                           ("mirrored.shs", "changed"), ("model.shs --pose near", "--pose any")):
        result = sh(f"sh-stats score --against {options} raw.shs", status=2)
        assert cause in result.err and not result.out


def flagged(sh, records, command="sh-stats outliers"):
    rows = sh(command, stream.write(records)).rows
    assert list(rows[0])[:5] == ["name", "distance", "z", "side", "status"]
    return {index: row["side"] for index, row in enumerate(rows) if row["status"] == "warn"}


def test_outliers_do_not_hide_each_other(sh):
    records = scans(26, degree=3)
    assert flagged(sh, records) == {}
    records[3].arrays["coord"] *= 30
    for record in records[20:]:
        record.arrays["coord"] *= 1.2
    assert flagged(sh, records) == dict.fromkeys([3, *range(20, 26)], "same")
    rows = sh("sh-stats outliers", stream.write(records)).rows
    assert [row["reason"] for row in rows[2:4]] == ["", "it is far from the others"]
    assert "p03/aseg:17: warning: it is" in sh("sh-stats pca", stream.write(records)).err


@pytest.mark.parametrize("before", ["", "sh-align |", "sh-align --pose near |"])
def test_the_other_side_is_found_by_shape_or_by_place(sh, before):
    records = scans(10)
    records[2].arrays["coord"] = harmonics.mirrored(records[2]["coord"])
    records[5] = scans(10, x=25)[5]
    records[7].arrays["coord"] *= [-1, -1, 1]
    records[7].fields += [("space", "LPS"), ("center", "25 20 -10")]
    assert flagged(sh, records, f"{before} sh-stats outliers") == {2: "other", 5: "other"}
    assert flagged(sh, scans(10, x=0.5), f"{before} sh-stats outliers") == {}


def test_a_shape_that_needs_a_large_turn_is_flagged_and_a_failed_one_listed(sh):
    records = scans(10)
    turn = [[0.5, 0.866, 0], [-0.866, 0.5, 0], [0, 0, 1]]
    records[4].arrays["coord"] = records[4]["coord"] @ turn
    assert flagged(sh, records, "sh-stats outliers --pose near") == {4: "same"}
    records.append(stream.make("bad", error="sh-mesh: empty"))
    rows = sh("sh-stats outliers", stream.write(records), status=1).rows
    assert [row["status"] for row in rows] == ["ok"] * 10 + ["failed"]
    assert "too few" in sh("sh-stats outliers", stream.write(records[:3]), status=2).err


@pytest.mark.heavy
@pytest.mark.parametrize("stage", ["", "sh-equiarea |"] if FULL else [""])
def test_strangers_among_real_hippocampi_are_found(sh, shared, stage):
    describe = f"sh-confmap | sh-center | {stage} sh-coef"
    files = sorted(shared.glob("data/hippocampi/*"))[:100 if FULL else 26]
    head = shared / "data/subcortical/head_02.nii.gz"
    sh(f"sh-mesh {' '.join(map(str, files[1:]))} | {describe} > own.shs")
    sh(f"(sh-mesh --label 11 {head}; sh-mesh {files[0]} | sh-cat --mirror) | {describe} > odd.shs")
    caudate, mirrored, *own = sh("sh-stats outliers odd.shs own.shs").rows
    assert caudate["status"] == mirrored["status"] == "warn" and mirrored["side"] == "other"
    assert np.mean([row["status"] == "warn" for row in own]) <= 0.05
    rows = sh(f"sh-mesh --label 17 {head.parent}/* | {describe} |"
              "sh-stats outliers --pose near").rows
    assert ["head_07" in row["name"] for row in rows] == [row["status"] == "warn" for row in rows]


@pytest.fixture
def two_labels(sh):
    left, right = scans(8, degree=2), scans(8, 2, 25, 53, degree=2, bump=0.3)
    sh.write("53.shs", stream.write(right))
    sh.write("both.shs", stream.write([record for pair in zip(left, right) for record in pair]))


@pytest.mark.parametrize("verb", [
    "pca", "pca --wide", "outliers", "values --level 1", "test --permutations 99",
    "test --permutations 99 --formula age+group --map /dev/null --level 1"])
def test_a_part_gives_what_its_shapes_give_alone(sh, two_labels, verb):
    rows = sh(f"sh-stats {verb} --pose near --by label both.shs").rows
    alone = sh(f"sh-stats {verb} --pose near 53.shs").rows
    assert [row for row in rows if row["label"] == "53"] == [row | {"label": "53"} for row in alone]
    assert len(rows) == 2 * len(alone)


def test_each_part_has_its_records_and_its_file(sh, two_labels):
    options = "--pose near --by label both.shs"
    sh(f"sh-stats test --permutations 9 --level 1 --map map.shs {options};"
       f"sh-stats pca --save model.shs {options}; sh-stats mean {options} > mean.shs;"
       f"sh-stats values --level 1 -o v%s.mgh {options}")
    for file, name in ("map", "difference"), ("model", "model"), ("mean", "mean"):
        records = stream.read(sh(f"cat {file}.shs").bytes)
        assert [(record.name, record["column.label"], record["space"]) for record in records] == [
            (f"{name}-{label}", label, "RAS") for label in ("17", "53")]
    assert np.allclose([record["points"][:, 0].mean() for record in
                        stream.read(sh("cat map.shs").bytes)], [-25, 25], 0, 2)
    assert sorted(path.name for path in sh.folder.glob("*.mgh")) == ["v17.mgh", "v53.mgh"]
    result = sh("sh-stats score --against model.shs both.shs -", stream.write(scans(1, label=9)), 1)
    assert len(result.rows) == 16 and "label 9: model.shs has no model" in result.err


def test_one_row_of_a_table_serves_all_the_labels_of_its_file(sh, two_labels):
    sh.write("people.csv", "name,dose\n" + "".join(f"p{i:02},{i * i}\n" for i in range(8)))
    rows = sh("sh-stats join --by label --groups people.csv both.shs | sh-stats pca --by label "
              "--components 1").rows
    assert [row["dose"] for row in rows] == [str((i // 2) ** 2) for i in range(16)]
    assert list(rows[0]) == ["name", "component", "score", "explained", "group", "age", "label",
                             "dose"]
    result = sh("sh-stats test --formula dose --groups people.csv both.shs", status=2)
    assert "ambiguous" in result.err and "--by label" in result.err


def test_a_part_that_fails_leaves_the_others(sh, two_labels):
    result = sh("sh-stats test --by label both.shs -", stream.write(scans(1, label=9)), status=1)
    assert "label 9: too few" in result.err and len(result.rows) == 2
    assert "age" in sh("sh-stats pca --by site both.shs", status=2).err


def test_a_pair_belongs_to_the_part_of_its_first_shape(sh, two_labels):
    sh.write("pairs.csv", "a,b\n" + "".join(f"p{i:02}:17,p{i:02}:53\n" for i in range(8)))
    rows = sh("sh-stats test --pairs pairs.csv --by label both.shs").rows
    assert [(row["label"], row["subjects"]) for row in rows] == [("17", "8")]


def test_pca_names_a_shape_that_takes_over_a_small_cohort(sh):
    records = scans(5)
    assert "take over" not in sh("sh-stats pca --pose fixed", stream.write(records)).err
    records[2]["coord"][:] *= 1.5
    warning, = [line for line in sh("sh-stats pca --pose fixed", stream.write(records)).err
                .splitlines() if "take over" in line]
    assert "p02/" in warning
