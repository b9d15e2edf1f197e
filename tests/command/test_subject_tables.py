"""Covariates, groups and names as people write them."""
import re
import unicodedata

import numpy as np
import pytest

from support import stream

COUNT = 18
AGES = [50 + 7 * i % 31 for i in range(COUNT)]
TEST = "sh-stats test --permutations 99 --groups t.csv s.shs"


def study(sh, names=None, typed=None, groups="ab", **columns):
    names = names or [f"s{i}" for i in range(COUNT)]
    random = np.random.default_rng(1)
    mean = np.array([5, .1, .2, .3, .9, .1, -.6, .5, .3])
    sh.write("s.shs", stream.write([
        stream.make(name, radial=mean + 0.01 * random.normal(size=9), map="conformal")
        for name in names]))
    typed = typed or names
    table = {"name": typed, "group": [groups[i % len(groups)] for i in range(len(typed))]} | columns
    sh.write("t.csv", "\n".join(
        ",".join(f'"{cell}"' for cell in row) for row in [table, *zip(*table.values())]))


@pytest.mark.parametrize("form", [
    "{:03}Y", "{}%", "{} y", "{}\u00a0years", "${}", "{} mm3", "{},0 °C"])
def test_numbers_with_a_unit_are_numbers(sh, form):
    study(sh, age=AGES, typed_age=[form.format(age) for age in AGES])
    result = sh(f"{TEST} --covariates typed_age")
    assert result.out == sh(f"{TEST} --covariates age").out and "unit" in result.err


@pytest.mark.parametrize("cell", ["011M", "61", "unknown", ">89Y"])
def test_a_cell_in_another_unit_is_named(sh, cell):
    study(sh, age=[f"{age:03}Y" for age in AGES[1:]] + [cell])
    assert f'"{cell}" for s17' in sh(f"{TEST} --covariates age", status=2).err


def test_a_few_values_in_several_units_are_no_categories(sh):
    study(sh, mixed=("018M", "030M", "003Y") * 6, plural=("1 year", "2 years", "9 years") * 6,
          plain=(1, 2, 9) * 6)
    assert '"003Y" for s11' in sh(f"{TEST} --covariates mixed", status=2).err
    assert sh(f"{TEST} --covariates plural").out == sh(f"{TEST} --covariates plain").out


def test_many_subjects_left_out_are_listed_in_one_line(sh):
    study(sh, age=[""] * 12 + AGES[12:])
    err = sh(f"{TEST} --covariates age", status=1).err
    assert err.count("left out") == 6 and "7 more" in err
    assert all(re.search(rf"\bs{i}\b", err) for i in range(12))


@pytest.mark.parametrize("levels", [
    ("1a", "1b", "2a"), ("20-29", "30-39", "40+"), ("3T", "GE", "x")])
def test_a_few_names_with_digits_stay_categories(sh, levels):
    study(sh, site=levels * 6, words=("p", "q", "r") * 6)
    found, wanted = (sh(f"{TEST} --covariates {column}").rows[0] for column in ("site", "words"))
    assert float(found["statistic"]) == pytest.approx(float(wanted["statistic"]))


def test_nearly_as_many_categories_as_subjects_are_refused(sh):
    study(sh, day=[f"2020-01-{i % 14 + 1:02}" for i in range(COUNT)],
          family=[f"f{i // 2}" for i in range(COUNT)])
    assert "14 different texts for 18" in sh(f"{TEST} --covariates day", status=2).err
    assert sh(f"{TEST} --covariates family").rows[0]["subjects"] == "18"


def test_groups_merged_by_case_are_listed_or_kept_apart(sh):
    study(sh, groups=["AA", "Aa", "aa", "Ébb", "ébb", "x"])
    merged = sh(TEST)
    assert merged.rows[0]["contrast"] == "among 3 groups" and "--keep-case" in merged.err
    assert all(f'"{label}" (3)' in merged.err for label in ("AA", "Aa", "aa", "Ébb", "ébb"))
    apart = sh(f"{TEST} --keep-case")
    assert apart.rows[0]["contrast"] == "among 6 groups" and "warning" not in apart.err
    for verb in "mean --each", "pca":
        assert "merged" in sh(f"sh-stats {verb} --groups t.csv s.shs").err


def test_a_dash_is_a_group_beside_a_plus_and_else_is_missing(sh):
    study(sh, groups="+-")
    assert sh(TEST).rows[0]["subjects"] == "18"
    study(sh, groups="ab-")
    assert sh(TEST, status=1).rows[0]["subjects"] == "12"


@pytest.mark.parametrize("stored, typed", [("NFC", "NFD"), ("NFD", "NFC")])
def test_unicode_forms_make_no_difference(sh, stored, typed):
    names = [f"Zoë{i}/aseg" for i in range(COUNT)]
    study(sh, [unicodedata.normalize(stored, name) for name in names],
          [unicodedata.normalize(typed, name[:-5]) for name in names],
          groups=[unicodedata.normalize(form, "sévère") for form in (stored, typed)] + ["sain"])
    result = sh(TEST)
    assert result.rows[0]["subjects"] == "18" and "groups:" not in result.err
    glob = unicodedata.normalize(typed, "Zoë1?/*")
    assert len(sh(f"sh-cat --list --select '{glob}' s.shs").rows) == 8


@pytest.mark.parametrize("others", ["{}/1/aseg", "{}/aseg"])
def test_a_subject_is_never_taken_for_a_session(sh, others):
    subjects = [str(i) for i in range(10, 20)]
    study(sh, ["9/2/aseg"] + [others.format(name) for name in subjects], ["2"] + subjects)
    result = sh("sh-stats join --groups t.csv s.shs", status=1)
    assert '"2"' in result.err and "9/2/aseg" in result.err
    assert [record["column.group"] for record in stream.read(result.bytes)][:3] == ["", "b", "a"]


def test_without_a_majority_no_place_is_trusted(sh):
    study(sh, ["1/2/aseg", "3/4/aseg"], ["2", "3"])
    assert "another place" in sh("sh-stats join --groups t.csv s.shs", status=2).err


def test_paths_may_differ_in_depth_above_or_below_the_subject(sh):
    study(sh, ["all/s1/mri/aseg", "all/s2/mri/aseg", "all/late/s3/mri/aseg", "all/s4/aseg",
               "far/away/s5/ses/mri/aseg"], ["s1", "s2", "s3", "s4", "s5"])
    joined = stream.read(sh("sh-stats join --groups t.csv s.shs").bytes)
    assert [record["column.group"] for record in joined] == list("ababa")
