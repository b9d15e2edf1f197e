"""examples/cohort, from a copy of its Makefile, as a user would run it."""
import os
import re
import signal
import subprocess

import nibabel
import numpy as np
import pytest
import zarr

from support import shapes, stream, volumes
from support.shell import FULL, ROOT

pytestmark = pytest.mark.heavy

EXAMPLE = ROOT / "examples" / "cohort"
QUICK = "MAP=conformal L=3"


@pytest.fixture
def make(sh):
    """Runs make, and gives the files that it had to work on."""
    sh(f"cp '{EXAMPLE}'/Makefile .")
    for name in ("MAKEFLAGS", "MAKELEVEL", "MFLAGS"):
        sh.env.pop(name, None)

    def run(settings):
        return sorted(re.findall("^shape (.*)", sh(f"make -j2 {settings}").out, re.M))
    return run


def subject(seed):
    return shapes.generated("surface.awk", level=2, seed=seed, noise=0.02)


def times(sh):
    return {path.name: path.stat().st_mtime_ns for path in sh.folder.glob("results/*.*")}


def test_the_generated_cohort_shows_its_bump(sh, make):
    assert len(make(f"-C '{EXAMPLE}' OUT=\"$PWD\"/results")) == 24
    assert all(float(row["p"]) < 0.01 for row in sh("cat results/test.tsv").rows)
    scores = [row for row in sh("cat results/pca.tsv").rows if row["component"] == "1"]
    assert len({(row["group"], float(row["score"]) > 0) for row in scores}) == 2
    for picture in ("contact", "mean", "modes", "scores", "map"):
        assert sh(f"cat results/{picture}.png").bytes.startswith(b"\x89PNG")

    sh.write("plain.off", shapes.generated("surface.awk", level=3, size=12, bump=0.125))
    sh("sh-confmap plain.off | sh-center | sh-equiarea | sh-coef > plain.shs")
    sh("sh-align --against plain.shs results/shapes.shs | sh-stats test --map map.shs")
    reference, found = stream.read(sh("cat plain.shs map.shs").bytes)
    points = found["points"] + np.array(reference["center"].split(), float)
    for array in ("displacement", "statistic"):
        peak = points[found[array].argmax()]
        assert np.degrees(np.arccos(peak @ [0, 0.6, 0.8] / np.linalg.norm(peak))) < 12

    lines = re.search(r"```python\n(.*?)```", (EXAMPLE / "README.md").read_text(), re.S)[1]
    loaded = sh("/usr/bin/python3 -", lines +
                "print(len(table), table.volume.dtype, *table.group[:2])")
    assert loaded.out.split() == ["24", "float64", "control", "patient"]


def test_only_what_changed_is_made_again(sh, make):
    folders = ["Ann Lee", "b#2 (50%)", "c'd$e;f", "g+41@é=h"]
    for seed, folder in enumerate(folders, 1):
        sh.write(f"my study/{folder}/surf/shape.off", subject(seed))
        sh.write(f"my study/{folder}/surf/other.off", "not wanted")
    settings = f"tables SUBJECTS='my study' FILES='*/shape.off' {QUICK}"
    assert len(make(settings)) == 4
    assert [row["name"] for row in sh("cat results/table.tsv").rows] == [
        f"{folder}/surf/shape" for folder in folders]
    before = times(sh)
    assert make(settings) == [] and times(sh) == before

    os.utime(sh.write("my study/Ann Lee/surf/shape.off", subject(9)), (1e9, 1e9))
    sh.write("my study/new/surf/shape.off", subject(10))
    assert make(settings) == ["Ann Lee/surf/shape.off", "new/surf/shape.off"]

    sh.write("the groups.csv", "name\tgroup\n" + "".join(
        f"{name}\t{group}\n" for name, group in zip(folders + ["new"], "ababa")))
    assert make(f"{settings} GROUPS='the groups.csv' results/test.tsv") == []
    assert sh("cat results/test.tsv").rows[0]["subjects"] == "5"

    sh("rm -r 'my study/new'")
    assert make(settings) == []
    assert len(sh("cat results/table.tsv").rows) == 4 and "test.tsv" not in times(sh)
    assert len(make(f"{settings} L=2")) == 4


def test_bad_subjects_end_in_the_table_of_failures(sh, make):
    for seed in (1, 2):
        sh.write(f"in/good{seed}.off", subject(seed))
    sh.write("in/cut.off", subject(3)[:500])
    sh.write("in/empty.nii", "")
    sh("ln -s nowhere in/lost.obj")
    make(f"tables SUBJECTS=in {QUICK}")
    failures = sh("cat results/failures.tsv").rows
    assert [row["name"].split(".")[0] for row in failures] == ["cut", "empty", "lost"]
    assert "empty" in failures[1]["error"] and "No such file" in failures[2]["error"]
    assert len(sh("cat results/table.tsv").rows) == 5
    assert make(f"retry SUBJECTS=in {QUICK}") == ["cut.off", "empty.nii", "lost.obj"]
    assert "5 shapes, 3 failed" in sh("sh-plot --format svg results/work/aligned.shs", status=1).out


def test_a_stage_that_dies_is_reported_and_tried_again(sh, make):
    for seed in (1, 2, 3):
        sh.write(f"in/{seed}.off", subject(seed))
    sh.write("bin/sh-describe", '#!/bin/sh\ncase "$*" in *2.off) kill -9 $$; esac\n'
             'PATH=${PATH#*:} exec sh-describe "$@"\n').chmod(0o755)
    sh(f'PATH="$PWD/bin:$PATH" make tables SUBJECTS=in {QUICK}')
    assert [row["name"] for row in sh("cat results/failures.tsv").rows] == ["2.off"]
    assert make(f"tables SUBJECTS=in {QUICK}") == ["2.off"]
    assert sh("cat results/failures.tsv").rows == []


def test_wrong_settings_stop_the_run(sh, make):
    sh.write("in/1.off", subject(1))
    for settings, word in (("SUBJECTS=in L=many", "many"), ("SUBJECTS=in FILES=x", "holds no x")):
        assert word in sh(f"make {settings}", status=2).err
    assert not times(sh)


def test_hippocampi_killed_halfway_give_the_same_bytes(sh, make, shared):
    paths = sorted((shared / "data" / "hippocampi").iterdir())[:None if FULL else 6]
    count = len(paths)
    sh("mkdir in")
    for path in paths:
        (sh.folder / "in" / path.name).symlink_to(path)
    assert len(make("SUBJECTS=in OUT=whole")) == count

    with subprocess.Popen(["make", "-j2", "SUBJECTS=in"], cwd=sh.folder, env=sh.env,
                          stdout=subprocess.PIPE, start_new_session=True) as killed:
        for _ in range(count // 2 + 1):
            killed.stdout.readline()
        os.killpg(killed.pid, signal.SIGKILL)
    assert 0 < len(make("SUBJECTS=in")) < count
    sh("diff -r -x work whole results")

    mean, = stream.read(sh("cat results/mean.shs").bytes)
    points = stream.read(sh("sh-recon --level 3 results/mean.shs").bytes)[0]["points"]
    axes = np.linalg.svd(points - points.mean(0), full_matrices=False)[2]
    length, width, height = np.ptp(points @ axes.T, axis=0)
    assert mean["pose"] == "near" and abs(axes[0, 1]) > 0.7
    assert mean["shapes"] == str(count) and 35 < length < 50 and 15 < width < 25 and height < 15


def test_every_format_is_taken_and_other_files_are_named(sh, make):
    ball = (np.square(np.mgrid[-6:7, -6:7, -6:7]).sum(0) < 20).astype("u1")
    sh("mkdir -p in/c")
    volumes.nifti(sh.folder / "in/a.img", ball, kind=nibabel.Nifti1Pair)
    sh("sh-cat -o in/B.PLY.gz --to ply", subject(1))
    nibabel.freesurfer.write_geometry(sh.folder / "in/c/lh.pial", *shapes.paper(2))
    for name in "notes.docx", "lonely.img":
        sh.write(f"in/{name}", "")
    sh.write("in/groups.csv", "name,group\na,x\nB,y\nc,y\n")
    result = sh(f"make tables SUBJECTS=in OUT=in/results GROUPS=in/groups.csv {QUICK}")
    assert re.findall("^shape (.*)", result.out, re.M) == ["B.PLY.gz", "a.hdr", "c/lh.pial"]
    assert re.search(r"passed over 2 .*: lonely.img, notes.docx$", result.err, re.M)
    assert [row["status"] for row in sh("cat in/results/table.tsv").rows] == ["ok"] * 3


@pytest.mark.parametrize("said, status", [("", 2), ("Submitted batch job 7", 0)])
def test_a_job_that_sbatch_refuses_is_not_run_here(sh, make, said, status):
    for seed in 1, 2, 3:
        sh.write(f"in/{seed}.off", subject(seed))
    sh.write("bin/sbatch", f"#!/bin/sh\nprintf '{said}'\nexit 1\n").chmod(0o755)
    result = sh(f'PATH="$PWD/bin:$PATH" make slurm SUBJECTS=in {QUICK}', status=status)
    assert ("refused" in result.err) == (not said) == (not times(sh))


def test_a_zarr_folder_is_one_subject_and_changes_with_its_chunks(sh, make):
    ball = (np.square(np.mgrid[-6:7, -6:7, -6:7]).sum(0) < 20).astype("u1")
    for name in "a.zarr", "b c.zarr":
        zarr.save_group(sh.folder / "in" / name, cells=ball, raw=ball)
    settings = f"tables SUBJECTS=in MESH_OPTIONS='--dataset cells --spacing 2' {QUICK}"
    assert make(settings) == ["a.zarr", "b c.zarr"] and make(settings) == []
    zarr.open(sh.folder / "in/a.zarr")["cells"][:6] = 0
    assert make(settings) == ["a.zarr"]
    found = [float(row["volume"]) for row in sh("cat results/features.tsv").rows]
    assert found == pytest.approx([8 * ball[6:].sum(), 8 * ball.sum()], rel=0.02)
