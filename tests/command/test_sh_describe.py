import json

import numpy as np
import pytest

from support import shapes, stream, volumes

FIRST = "name status quality label label_name frame unit border".split()


@pytest.fixture
def cells(sh):
    """A whole cell, one that the border cuts, a speck, and a flake in one slice."""
    x, y, z = np.indices((44, 30, 20))
    image = np.zeros(x.shape, np.uint8)
    image[(x - 10) ** 2 / 2 + (y - 9) ** 2 + (z - 9 - (x - 10) ** 2 / 20) ** 2 < 30] = 1
    image[(x - 42) ** 2 + (y - 9) ** 2 + (z - 9) ** 2 < 36] = 2
    image[25:27, 5:7, 5] = 3
    image[((x - 25) ** 2 + (y - 21) ** 2 < 50) & (z == 15)] = 7
    volumes.nifti(sh.folder / "cells.nii", image)
    return sh


def test_every_object_has_a_row_and_a_quality(cells):
    result = cells("sh-describe --each --unit um cells.nii absent.nii", status=1)
    rows = result.rows
    assert list(rows[0])[:9] == FIRST + ["volume"] and list(rows[0])[-1] == "advice"
    assert [[row[key] for key in ("name", "status", "quality", "label")] for row in rows] == [
        ["cells:1", "ok", "ok", "1"], ["cells:2", "ok", "warn", "2"],
        ["cells:3", "ok", "warn", "3"], ["cells:7", "ok", "warn", "7"],
        ["absent", "failed", "fail", ""]]
    assert [rows[0][key] for key in ("unit", "border", "advice")] == ["um", "0", ""]
    for row, cause in zip(rows[1:], ["border", "voxels is 4", "slices", "absent.nii"]):
        assert cause in row["advice"]
    assert int(rows[1]["border"]) > 50 and '3 shapes have the quality "warn"' in result.err


def test_a_table_of_failures_has_the_same_columns(cells):
    good = cells("sh-describe --label 1 cells.nii")
    assert not good.err
    assert list(cells("sh-describe absent.nii", status=1).rows[0]) == list(good.rows[0])


def test_a_table_without_rows_has_the_same_columns_and_a_warning(cells):
    none = cells("sh-describe --each --label 2,3 --min-voxels 9 --drop-border cells.nii")
    assert none.out.split() == list(cells("sh-describe --label 1 cells.nii").rows[0])
    assert "warning: no shape is left" in none.err and "--where 'border<" in none.err


@pytest.mark.parametrize("options", [
    "", "--map conformal -L 7 --edge 0.25 --set features,power --model coord --scale norm",
    "--min-voxels 10 --drop-border --spacing '1, 1, 2' --where 'volume > 400' --save \"it's.shs\""])
def test_the_shown_pipe_gives_the_same_numbers(cells, options):
    command = f"sh-describe --each {options} cells.nii"
    rows, piped = cells(command).rows, cells(cells(f"{command} --show-pipe").out).rows
    assert len(rows) == len(piped) > 0
    for row, same in zip(rows, piped):
        values = list(row)[len(FIRST):-1]
        assert len(values) > 63 and all(row[key] == same[key] for key in values + ["name", "label"])


def test_threads_change_no_byte(cells):
    assert len({cells(f"sh-describe --each -j {j} cells.nii").bytes for j in (1, 3)}) == 1


def test_the_users_columns_come_before_the_sets(cells):
    cells.write("m.off", shapes.generated("surface.awk", level=2))
    cells.write("list.csv", "path;label;age;shape_type;volume;unit\n"
                            "cells.nii;1;61;=round;3;ward 2\nm.off;mine;007;flat;4;x\n")
    first, second = cells("sh-describe --edge 0.3 --from list.csv").rows
    assert list(first)[8:13] == ["age", "user_shape_type", "user_volume", "user_unit", "volume"]
    assert [first["label"], second["label"], first["user_shape_type"]] == ["1", "mine", "'=round"]
    row = json.loads(cells("sh-describe --edge 0.3 --from list.csv --where label=mine --json").out)
    assert row["age"] == "007" and row["volume"] == float(second["volume"]) and row["frame"] is None


def test_the_label_ends_the_other_wide_tables(cells):
    cells("sh-describe --each --label 1,2 --save s.shs cells.nii")
    for command in "sh-invariants --wide --set power", "sh-diag --wide --quick":
        rows = cells(f"{command} s.shs").rows
        assert list(rows[0])[-1] == "label" and [row["label"] for row in rows] == ["1", "2"]


def test_where_counts_what_it_keeps_and_warns_of_nothing_else(cells):
    result = cells("sh-describe --each --where 'label<7' --where 'border<20' cells.nii")
    assert [row["label"] for row in result.rows] == ["1", "3"]
    assert "--where kept 2 of 4 shapes" in result.err and "border" not in result.err
    failing = cells("sh-describe --each --where quality=ok cells.nii absent.nii", status=1)
    assert len(failing.rows) == 1 and "absent.nii" in failing.err


def test_the_saved_stream_gives_the_table_again(cells):
    rows = cells("sh-describe --each --where quality=ok --save out/s.shs.gz cells.nii").rows
    again = cells("sh-invariants --wide --set measures,features out/s.shs.gz").rows
    assert len(rows) == len(again) == 1
    assert all(rows[0][key] == again[0][key] for key in list(rows[0])[len(FIRST):-1])
    assert cells("sh-describe out/s.shs.gz").rows == rows
    for options, remedy in ("--map conformal", "--map"), ("--set power -L 8", "-L"), (
            "--handedness left", "options of sh-mesh"):
        assert remedy in cells(f"sh-describe {options} out/s.shs.gz", status=1).rows[0]["advice"]


@pytest.mark.parametrize("options, message", [
    ("--save cells.nii", "no stream"), ("--save -", "takes a file"), ("-L 4", "-L 6"),
    ("--set shape", "features"), ("--edge fine", "or auto"), ("--where colour=red", " volume "),
    ("--show-pipe --where quality=ok", "quality")])
def test_wrong_usage_writes_nothing(cells, options, message):
    before = (cells.folder / "cells.nii").read_bytes()
    result = cells(f"sh-describe {options} --label 1 cells.nii", status=2)
    assert message in result.err and not result.out
    assert (cells.folder / "cells.nii").read_bytes() == before


def test_a_mesh_that_passes_through_itself_is_no_confident_row(sh):
    points, faces = shapes.ellipsoid((1, 1, 0.3), 2)
    grazing = points.copy()
    grazing[np.argmax(points[:, 2]), 2] = -0.31
    assert sh("sh-describe --edge 0.3", shapes.to_off((grazing, faces))).rows[0]["quality"] == "ok"
    points[points[:, 2] > 0.25, 2] = -0.5
    row, = sh("sh-describe --edge 0.3", shapes.to_off((points, faces))).rows
    assert row["quality"] == "warn" and "passes through itself" in row["advice"]


def test_a_round_cell_of_unknown_handedness_has_advice_and_no_warning(sh):
    z, y, x = np.indices((16, 16, 20))
    ball = (x - 9) ** 2 + (y - 7) ** 2 + (z - 8) ** 2 < 30
    volumes.tiff(sh.folder / "c.tif", ball.astype(np.uint8))
    result = sh("sh-describe --spacing 1 c.tif")
    assert result.rows[0]["quality"] == "ok" and "mirror" in result.rows[0]["advice"]
    assert not result.err


def test_the_automatic_edge_follows_the_grid(cells):
    def edge(source):
        record, = stream.read(cells(f"{source} | sh-confmap --edge auto").bytes)
        return float(record["setting.edge"])

    x, y, z = np.indices((50,) * 3) - 24.3
    volumes.nifti(cells.folder / "ball.nii", (x * x + y * y + z * z < 400).astype(np.uint8))
    assert edge("sh-mesh ball.nii") == pytest.approx(10 ** -0.5, 0.01)
    assert edge("sh-mesh --label 1 cells.nii") == 0.4
    assert edge("sh-mesh --label 1 cells.nii | sh-cat --to off") == 0.1
    relaxed, = stream.read(cells("sh-mesh --label 1 cells.nii | sh-confmap --no-refine | "
                                 "sh-center | sh-relax --edge auto").bytes)
    assert float(relaxed["setting.edge"]) == 0.14


@pytest.mark.heavy
def test_freesurfers_hippocampi_by_name(sh, shared):
    result = sh('sh-describe --each --label Left-Hippocampus,Right-Hippocampus '
                '"$SHARED"/data/heads/*.mgz')
    assert [(row["label"], row["label_name"], row["quality"]) for row in result.rows] == [
        ("17", "Left-Hippocampus", "ok"), ("53", "Right-Hippocampus", "ok")]
    assert not result.err


@pytest.mark.sanitized_only
def test_each_allocation_may_fail(sh):
    sh.write("t.off", shapes.to_off(shapes.ellipsoid((1, 2, 3), 0)))
    sh.fail_each_allocation("sh-describe -j 1 --edge 1 --where 'volume>0' --save s.shs t.off")
