"""sh-cat --select, --exclude and --where."""
import pytest

from support import shapes, stream

COLUMNS = {"a1": ("AD", "61", "007"), "a2": ("ad", "70.5", "7"), "b1": ("Contrôle", "9", "8"),
           "b2": ("", "n/a", "9")}


@pytest.fixture
def cohort(sh):
    records = []
    for size, (name, values) in enumerate(COLUMNS.items(), 1):
        points, faces = shapes.box((size, 1, 1))
        columns = dict(zip(("column.group", "column.age", "column.subject"), values))
        records.append(stream.make(name, points=points, faces=faces, label=str(size), **columns,
                                   **{"diag.border": str(size % 2)}))
    sh.write("in.shs", stream.write(records))
    return sh


def kept(sh, options, **more):
    result = sh(f"sh-cat --list {options} in.shs", **more)
    return " ".join(row["name"] for row in result.rows), result.err


@pytest.mark.parametrize("options, names", [
    ("--select 'a*' --select b2 --exclude a2", "a1 b2"), ("--exclude '*1' --exclude b2", "a2"),
    ("--where group=AD", "a1 a2"), ("--where 'Group == \"CONTRÔLE\"'", "b1"),
    ("--where group!=ad", "b1 b2"), ("--where group=", "b2"), ("--where age=70.50", "a2"),
    ("--where subject=007", "a1"), ("--where subject=7", "a2"), ("--where 'label>=3'", "b1 b2"),
    ("--where 'volume>1.5' --where 'volume<=3.5'", "a2 b1"), ("--where border=0", "a2 b2"),
    ("--where 'label<3' --exclude a1 --where status=ok", "a2")])
def test_a_shape_is_kept_if_every_rule_keeps_it(cohort, options, names):
    assert kept(cohort, options) == (names, "")


def test_what_is_left_out_by_mistake_is_said(cohort):
    names, err = kept(cohort, "--where 'age>10'")
    assert names == "a1 a2" and 'left out 1 shape whose "age" is missing' in err
    assert "matches no name" in kept(cohort, "--exclude a")[1]
    assert "kept no shape" in kept(cohort, "--where group=x")[1]
    names, err = kept(cohort, "--select a1 --select c1", status=1)
    assert names == "a1" and '"c1"' in err


def test_a_failed_shape_passes_what_it_cannot_answer(cohort):
    cohort.write("list.csv", "path,group\nabsent.off,x\nother.off,y\n")
    rows = cohort("sh-cat --from list.csv --where 'volume>1' --where group=x --list", status=1).rows
    assert [(row["name"], row["status"]) for row in rows] == [("absent", "failed")]


def test_an_unknown_column_lists_the_columns_and_replaces_no_file(cohort):
    cohort.write("out.shs", "old")
    err = cohort("sh-cat --where agee=3 in.shs -o out.shs", status=2).err
    assert all(f" {name}" in err for name in ("group", "age", "label", "volume", "border"))
    assert (cohort.folder / "out.shs").read_text() == "old"
    cohort("sh-cat --where agee=3 in.shs | sh-cat", status=3)


@pytest.mark.parametrize("condition, message", [
    ("age", "in quotes"), ("=3", "in quotes"), ("age=>3", "one of"), ("age<1,5", "plain number")])
def test_a_condition_that_is_none_is_wrong_usage(cohort, condition, message):
    assert message in cohort(f"sh-cat --where '{condition}' in.shs", status=2).err


def test_a_threshold_over_two_units_is_a_warning(cohort):
    cohort("sh-mesh --unit mm in.shs > mm.shs; sh-mesh --unit um in.shs > um.shs")
    assert "own unit" in cohort("sh-cat --where 'volume>2' mm.shs um.shs").err
    result = cohort("sh-cat --list --where unit=um --where 'solidity>0.5' mm.shs um.shs")
    assert len(result.rows) == 4 and not result.err
