"""Mistakes that would give a wrong number in silence, if the commands did not notice them."""
import numpy as np
import pytest

from support import cohorts, shapes, stream, volumes

MESH = shapes.to_off(shapes.paper(2))
COHORT = stream.write(cohorts.cohort(6))


@pytest.mark.parametrize("command", ["sh-center", "sh-equiarea", "sh-coef"])
def test_a_map_whose_points_alone_were_reflected(sh, command):
    (record,) = stream.read(sh("sh-confmap --no-refine | sh-center", MESH).bytes)
    record["points"][:, 0] *= -1
    assert "inside out" in sh(command, stream.write([record]), status=1).err


def test_a_table_whose_x_alone_was_negated(sh):
    (record,) = cohorts.cohort(1)
    read_back = "sh-cat --to coef | sh-cat"
    assert not sh(f"sh-cat --mirror | {read_back}", stream.write([record])).err
    record["coord"][:, 0] *= -1
    assert "inside out" in sh(read_back, stream.write([record])).err


def test_scaled_shapes_stay_apart_from_unscaled_ones(sh):
    sh.write("plain.shs", COHORT)
    sh("sh-align --scale norm plain.shs > scaled.shs")
    compare = "sh-orbitdist --model coord --nearest 1 --against scaled.shs plain.shs"
    assert "give --scale norm" in sh(compare, status=1).err
    assert max(float(row["distance"]) for row in sh(f"{compare} --scale norm").rows) < 1e-12
    for layout in ("", "--wide"):
        assert sh(f"sh-invariants --model coord {layout} scaled.shs").rows[0]["scale"] == "norm"
    assert "--scale norm, which this format" in sh("sh-cat --to coef scaled.shs").err


def test_scaling_by_f0_twice_changes_nothing(sh):
    sh("sh-confmap --edge 0.4 | sh-center | sh-coef > plain.shs", MESH)
    sh("sh-align --scale f0 plain.shs | sh-stats mean --scale f0 > mean.shs")
    (row,) = sh("sh-orbitdist --model coord --scale f0 --against mean.shs plain.shs").rows
    assert float(row["relative"]) < 1e-12


def test_a_blend_inherits_unknown_handedness(sh):
    source, target = cohorts.cohort(2)
    target.fields.append(("handedness", "unknown"))
    sh.write("target.shs", stream.write([target]))
    for options, marked in ("", False), ("--blend 0.5", True):
        result = sh(f"sh-align --against target.shs {options}", stream.write([source]))
        assert ("handedness" in stream.read(result.bytes)[0]) == marked


def test_subjects_given_twice(sh):
    assert '6 repeated names: "s000", ' in sh("sh-stats test", COHORT * 2, status=2).err
    namesakes = COHORT + stream.write(cohorts.cohort(2, seed=2))
    assert "2 repeated names" in sh("sh-stats test", namesakes).err


def test_one_group_in_two_spellings(sh):
    def tested(groups):
        rows = "".join(f"s{i:03},{group}\n" for i, group in enumerate(groups.split()))
        sh.write("groups.csv", "name,group\n" + rows)
        return sh("sh-stats test --groups groups.csv", COHORT)
    assert tested("2 2.0 2 10 10 1e1").out.split()[:10] == tested("a a a b b b").out.split()[:10]
    assert '3 groups: "b" (2), "ctl" (2), "ctrl" (2)' in tested("ctl ctl ctrl ctrl b b").err


def test_a_small_label_that_lies_apart_from_its_union(sh):
    data = np.zeros((12, 6, 6), "i4")
    data[:5], data[5, :2, :2], data[9, :2, :2] = 1, 2, 3
    volumes.mgh(sh.folder / "a.mgz", np.pad(data, 1))
    assert not sh("sh-mesh --label 1,2 a.mgz").err
    err = sh("sh-mesh --label 1,2,3 a.mgz").err
    assert "label 3 does not touch" in err and err.count("warning") == 1
    assert "--label is given twice" in sh("sh-mesh --label 1 --label 2 a.mgz", status=2).err
    sh.write("list.csv", "path;label\na.mgz;1,0\n")
    assert sh("sh-mesh --from list.csv | sh-cat --list").rows[0]["name"] == "a:1"


@pytest.mark.parametrize("kind", ["off", "obj", "stl"])
def test_a_mesh_that_is_cut_off_and_still_parses(sh, kind):
    whole = sh(f"sh-cat --text --to {kind}", MESH).out.rstrip()
    if kind == "stl":
        whole = whole[:whole.rindex("endsolid")]
    assert not sh("sh-cat", whole).err
    cut = whole[:whole.rindex("facet normal")] if kind == "stl" else whole[:-1]
    assert "may be cut off" in sh("sh-cat", cut).err


@pytest.mark.parametrize("export", ["--to shtools", "--to coef | cut -f 1-4"])
def test_coefficients_that_are_cut_off_in_the_last_number(sh, export):
    whole = sh(f"sh-cat {export}", stream.write(cohorts.cohort(1, model="radial"))).out.rstrip()
    assert not sh("sh-cat", whole).err
    assert "may be cut off" in sh("sh-cat", whole[:whole.rindex(".") + 2]).err


def test_a_listed_path_that_means_two_files(sh):
    sh.write("study/list.csv", "path,label\na.off,tumour\n")
    sh.write("study/a.off", MESH)
    for command in ("sh-cat --from study/list.csv", "cd study; sh-cat --from ./list.csv"):
        assert stream.read(sh(command).bytes)[0]["column.label"] == "tumour"
    sh.write("a.off", MESH)
    assert "a.off or study/a.off" in sh("sh-cat --from study/list.csv", status=2).err


def test_awkward_names_come_back_from_our_tables(sh):
    names = ["ünï 海馬", "latin\udce9"]
    records = stream.write([stream.make(name, radial=np.ones(4)) for name in names])
    assert [r.name for r in stream.read(sh("sh-cat --to coef | sh-cat", records).bytes)] == names


def test_an_empty_selection_fails_the_end_of_the_pipe(sh):
    assert sh("set +o pipefail; sh-cat --select x | sh-invariants", COHORT, status=1).rows == []


def test_unmatched_pairs_are_listed_from_both_columns(sh):
    sh.write("pairs.csv", "a,b\nx,s001\ns000,y\n")
    err = sh("sh-orbitdist --model coord --pairs pairs.csv", COHORT, status=2).err
    assert '"x"' in err and '"y"' in err


def test_rare_warnings_are_counted_apart_from_common_ones(sh):
    records = cohorts.cohort(3)
    for record in records:
        record.fields.append(("warning", "it is cut"))
    records[1].fields.append(("diag.voxels", "5"))
    assert "voxels 1, warnings 3" in sh("sh-diag", stream.write(records)).err


def test_a_failed_subject_leaves_the_picture_of_the_mean_alone(sh):
    draw = "sh-stats mean | sh-plot --format svg"
    failed = stream.write([stream.make("x", error="sh-confmap: 2 handles")])
    assert sh(draw, COHORT + failed, status=1).out == sh(draw, COHORT).out
