"""shinv.run, describe and Features, against the commands that they drive."""
import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.compose import ColumnTransformer

import shinv
from support import shapes, stream, volumes
from support.shell import ROOT

pytestmark = [pytest.mark.heavy, pytest.mark.filterwarnings("error::shinv.ShinvWarning")]

SPACING = (1.5, 1.0, 0.75)
TEXTS = ["007", "NA", "1e3", "-1.50", "=A1", "'x", 'a\tb\\n"', "é脳", "caf\udce9", r"\u00e9"]
QUICK = {"edge": 0.5, "jobs": 1}


@pytest.fixture(autouse=True)
def in_folder_with_commands(sh, monkeypatch):
    monkeypatch.setenv("PATH", sh.env["PATH"])
    monkeypatch.chdir(sh.folder)
    before = children()
    yield
    assert children() == before


def children():
    return {pid for task in Path("/proc/self/task").glob("*/children")
            for pid in task.read_text().split()}


def mesh(seed=1):
    points, faces = shapes.paper(2)
    return points * np.random.default_rng(seed).uniform(0.8, 1.2, 3), faces


def labels():
    """Two twisted lumps, longest in x, in z, y, x order."""
    z, y, x = np.mgrid[-6:7, -8:9, -14:15]
    lump = (x / 12) ** 2 + (y / 5 - (x / 16) ** 2) ** 2 + (z / 4 - (x / 14) ** 3) ** 2 < 1
    return np.concatenate([7 * lump, 300 * lump[:, ::-1]], axis=2)


def assert_same(frame, result):
    """As the command's own table, every number to the last bit."""
    assert list(frame.columns) == list(result.rows[0]) and len(frame) == len(result.rows)
    for name in frame:
        for cell, row in zip(frame[name], result.rows):
            assert pd.isna(cell) if row[name] == "" else cell == type(cell)(row[name]), name


def test_an_array_gives_the_table_of_the_same_voxels_in_a_file(sh):
    table = shinv.describe(labels(), spacing=SPACING)
    volumes.tiff(sh.folder / "array.tif", labels().T.astype(np.uint16))
    assert_same(table, sh("sh-describe --each --spacing 0.75,1,1.5 array.tif"))
    assert list(table.label) == [7, 300] and table.label.dtype == np.int64
    assert table.equals(shinv.describe("array.tif", spacing=SPACING, each=True))


def test_the_axes_are_z_y_x_and_no_mirror_image_is_taken_unasked(sh):
    table = shinv.describe(labels(), spacing=SPACING, label=7)
    assert "mirror image" in table.advice[0]
    centroid = table[["centroid_z", "centroid_y", "centroid_x"]].to_numpy()[0]
    assert centroid == pytest.approx(np.argwhere(labels() == 7).mean(0) * SPACING, abs=0.1)
    volumes.nifti(sh.folder / "a.nii", labels().T.astype(np.int16), np.diag([0.75, 1, 1.5, 1]))
    oriented = shinv.describe("a.nii", label=7).shape_odd_product[0]
    assert table.shape_odd_product[0] == pytest.approx(oriented, rel=1e-6)
    for hand, sign in ("right", 1), ("left", -1):
        declared = shinv.describe(labels(), spacing=SPACING, label=7, handedness=hand)
        assert declared.shape_odd_product[0] == pytest.approx(sign * oriented, rel=1e-3)
        assert declared.advice[0] is None


def test_how_an_array_lies_in_memory_does_not_matter():
    mask = labels() == 7
    views = [mask, np.asfortranarray(mask), mask.astype(">i4"), mask.astype(np.float32),
             mask[::-1].copy()[::-1], np.repeat(mask, 2, axis=2)[..., ::2],
             np.ma.masked_equal(np.where(mask, 1, 9), 9)]
    table = shinv.describe(views, spacing=SPACING, **QUICK)
    assert list(table.name) == [f"{k}:1" for k in range(len(views))]
    assert len(table.drop(columns="name").drop_duplicates()) == 1


def test_a_time_lapse_has_a_row_for_each_frame_and_label():
    table = shinv.describe(np.stack([labels(), labels()]), spacing=1, frame="all", **QUICK)
    assert list(zip(table.frame, table.label)) == [(0, 7), (0, 300), (1, 7), (1, 300)]


def test_meshes_files_and_records_mix_and_keep_their_order(sh):
    points, faces = mesh()
    path = sh.write("-m.off", shapes.to_off((points, faces)))
    record = shinv.Record("r", {"column.age": "07"}, {"points": points, "faces": faces})
    table = shinv.describe([(points, faces), "-m.off", record, [points.tolist(), faces.tolist()]])
    assert list(table.name) == ["0", "-m", "r", "3"] and list(table.age) == [None, None, "07", None]
    assert list(table.columns[7:10]) == ["border", "age", "volume"]
    assert len(table.filter(like="shape_").drop_duplicates()) == 1
    assert_same(shinv.describe((points, faces), name="m"), sh("sh-describe --name m ./-m.off"))
    assert list(shinv.describe({"a": path, 5: record, "c": mesh()}, **QUICK).name) == list("a5c")


def test_names_and_the_users_text_come_back_as_they_went_in(sh):
    arrays = dict(zip(["points", "faces"], mesh()))
    records = [shinv.Record(text, {"column.id": text, "column.n": "007", "column.label": "007"},
                            arrays) for text in TEXTS]
    table = shinv.describe(records, **QUICK)
    assert list(table.name) == list(table.id) == TEXTS
    assert set(table.n) == set(table.label) == {"007"}
    sh.write("m.off", shapes.to_off(mesh()))
    table = shinv.describe(pd.DataFrame({"path": "m.off", "name": TEXTS, "id": TEXTS}), **QUICK)
    assert list(table.name) == list(table.id) == TEXTS


def test_a_failed_shape_is_a_row_and_a_warning():
    points, faces = mesh()
    with pytest.warns(shinv.ShinvWarning) as said:
        table = shinv.describe([mesh(), "absent.off", (points, faces + 1)], **QUICK)
    assert list(table.status) == ["ok", "failed", "failed"]
    assert list(table.volume.isna()) == [False, True, True] and "absent.off" in table.advice[1]
    assert any("absent.off" in str(each.message) and each.filename == __file__ for each in said)


def test_warnings_are_counted_in_one_run_and_over_many():
    with pytest.warns(shinv.ShinvWarning) as said:
        shinv.run([f"absent{k}.off" for k in range(300)], "confmap")
    assert len(said) <= 3 and "and 295 more" in str(said[-1].message)
    with pytest.warns(shinv.ShinvWarning) as said:
        shinv.describe(8 * [labels()], label=7, **QUICK)
    assert len(said) <= 2 and str(said[0].message).endswith("=(z, y, x)\nand 3 more like this")


def test_a_table_without_rows_has_its_columns():
    full = shinv.describe(labels(), spacing=1, set="measures", **QUICK)
    with pytest.warns(shinv.ShinvWarning, match="left out 2 objects"):
        empty = shinv.describe(labels(), spacing=1, set="measures", min_voxels=10 ** 6)
    assert len(empty) == 0 and list(empty.columns) == list(full.columns)


def test_run_gives_what_the_pipe_prints(sh):
    sh.write("m.off", shapes.to_off(mesh()))
    stored = sh("sh-confmap --edge 0.3 m.off | sh-center | sh-coef -L 4 --binary | tee m.shs").bytes
    records = shinv.run("m.off", ("confmap", {"edge": 0.3}), "sh-center", ("coef", {"L": 4}))
    assert stream.write(records) == stored
    assert_same(shinv.run(records, ("invariants", {"set": ["core", "power"], "wide": True})),
                sh("sh-invariants --set core,power --wide m.shs"))
    assert_same(shinv.run("m.shs", ("cat", {"list": True})), sh("sh-cat --list m.shs"))
    assert_same(shinv.run(records, ("binform", {"table": "axes"})),
                sh("sh-binform --table axes m.shs"))
    assert shinv.run(records, "plot").startswith(b"\x89PNG")
    scores = pd.DataFrame({"name": ["a", "b"], "pc1": [1.0, 2.0], "pc2": [0.0, 1.0]})
    assert b"Principal component scores" in shinv.run(scores, ("plot", {"format": "svg"}))
    assert shinv.run(records, ("cat", {"to": "coef", "o": Path("c.tsv")})) is None
    assert Path("c.tsv").read_text() == sh("sh-cat --to coef m.shs").out
    precise = shinv.run(records, ("invariants", {"set": "core", "precision": 200}))
    assert list(precise.value) == [
        Decimal(row["value"]) for row in sh("sh-invariants --set core --precision 200 m.shs").rows]


def test_verbs_repeated_options_and_second_inputs():
    cohort = shinv.run({f"{k:03}": mesh(k) for k in range(8)}, ("confmap", QUICK), "center", "coef")
    groups = pd.DataFrame({"name": [r.name for r in cohort], "group": 4 * ["a", "b"]})
    groups = groups.set_index("name")
    joined = shinv.run(cohort, ("stats", "join", {"groups": groups}),
                       ("cat", {"where": ["group=b"], "exclude": ["001", "007"]}))
    assert [record.name for record in joined] == ["003", "005"]
    pairs = shinv.run(joined, ("orbitdist", {"against": cohort, "nearest": 1}))
    assert list(pairs.a) == list(pairs.b) == ["003", "005"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert set(shinv.run(cohort, "align", "stats pca").name) == set(groups.index)
        assert len(shinv.run(cohort, "align", "stats mean")) == 1


def test_large_input_output_and_messages_cannot_deadlock():
    big = (shinv.Record(f"r{k}", arrays={"x": np.full(10 ** 6, k + 0.5)}) for k in range(5))
    back = shinv.run(big, ("cat", {"binary": True}), ("cat", {"binary": True}))
    assert [record["x"].mean() for record in back] == [0.5, 1.5, 2.5, 3.5, 4.5]
    words = ["".join("abcdefghij"[int(digit)] for digit in str(k)) for k in range(3000)]
    failed = [shinv.Record("x" * 100, {"error": f"sh-mesh: {word}"}) for word in words]
    with pytest.warns(shinv.ShinvWarning) as said:
        assert len(shinv.run(failed, ("cat", {"list": True}))) == len(words)
    assert sum(len(str(each.message)) for each in said) > 1 << 17


@pytest.mark.parametrize("call, cause", [
    (lambda: shinv.describe(np.ones((99, 99, 99)), colour=1), "sh-describe: unknown option --col"),
    (lambda: shinv.run(mesh(), "confmap", ("coef", {"L": 999}), "diag"), "sh-coef: -L takes"),
    (lambda: shinv.describe(labels(), spacing=(1, 0, 1)), "three positive numbers"),
    (lambda: shinv.describe(labels(), spacing=(1, 1)), "z, y, x order"),
    (lambda: shinv.describe(labels(), spacing="1,1,2"), "z, y, x order"),
    (lambda: shinv.run(labels(), ("mesh", {"spacing": (2, 1, 1)})), '"X,Y,Z"'),
    (lambda: shinv.describe(mesh(), spacing=2), "is for voxels"),
    (lambda: shinv.describe(labels()[0]), "axes z, y, x"),
    (lambda: shinv.describe(mesh()[::-1]), r"\(points, faces\)"),
    (lambda: shinv.describe([3.5]), "not float"),
    (lambda: shinv.describe(), "needs data"),
    (lambda: shinv.describe([labels(), labels()], save="a.shs"), "or one array"),
    (lambda: shinv.run([mesh(), "m.off"], "cat"), "or one array"),
    (lambda: shinv.run(["m.off", mesh()], "cat"), "or one array"),
    (lambda: shinv.run(10 ** 4 * ["x" * 1000], "cat"), "too many files"),
    (lambda: shinv.run(mesh(), "coef -L 3 | cat"), "a stage is"),
    (lambda: shinv.run(mesh()), "needs a stage")])
def test_wrong_usage_raises_with_its_cause(call, cause):
    with pytest.raises(shinv.UsageError, match=cause):
        call()
    assert not os.listdir()


def test_a_broken_stream_raises_with_the_message_of_the_command_that_met_it():
    with pytest.raises(shinv.StreamError, match="^sh-cat: .*short-row.shs: line .*2 numbers"):
        shinv.run(ROOT / "formats/samples/invalid/short-row.shs", "cat", "invariants")


@pytest.mark.parametrize("script, cause", [
    (None, "sh-center is not on the PATH"),
    ("echo 'sh-center (shinv) 1.0.0'", f"of shinv 1.0.0, but .* {shinv.__version__}"),
    ("echo something else", "does not answer --version"),
    (f'[ "$1" = --version ] && echo "(shinv) {shinv.__version__}" || kill -9 $$', "Killed")])
def test_a_missing_mismatched_or_killed_command_is_named(sh, monkeypatch, script, cause):
    if script:
        sh.write("sh-center", f"#!/bin/sh\n{script}\n").chmod(0o755)
    monkeypatch.setenv("PATH", str(sh.folder))
    with pytest.raises(shinv.CommandError, match=cause):
        shinv.run(mesh(), "center")


def test_an_interrupt_leaves_no_child_and_no_open_file():
    def interrupt():
        running.append(len(children()))
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    def shapes_then_interrupt():
        yield mesh()
        threading.Timer(0.1, interrupt).start()

    os.mkfifo("never")
    running, files = [len(children())], os.listdir("/proc/self/fd")
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        shinv.run(shapes_then_interrupt(), "cat", ("cat", {"from": "never"}), "center")
    signal.signal(signal.SIGINT, handler)
    assert running[0] < running[1] and len(children()) == running[0]
    assert os.listdir("/proc/self/fd") == files


def test_features_keep_to_scikit_learns_conventions():
    features = shinv.Features(set="measures", spacing=SPACING)
    assert clone(features).get_params() == features.get_params()
    assert repr(shinv.Features(L=8)) == "Features(L=8)"
    names = list(features.get_feature_names_out())
    assert names[:2] == ["volume", "area"] and len(names) == 10
    masks = np.stack([labels() == 7, labels() == 300])
    assert features.set_params(set="features", **QUICK).fit(masks) is features
    expected = shinv.describe(labels(), spacing=SPACING, **QUICK).filter(like="shape_")
    assert np.array_equal(pickle.loads(pickle.dumps(features)).transform(masks), expected)
    assert features.set_output(transform="pandas").transform(masks).equals(expected)


def test_features_have_one_row_for_each_sample(sh):
    sh.write("m.off", shapes.to_off(mesh()))
    subjects = pd.DataFrame({"file": ["m.off", "absent.off", "m.off"], "age": [1, 2, 3]})
    for column in "file", ["file"]:
        both = ColumnTransformer([("", shinv.Features(**QUICK), column)], remainder="passthrough")
        with pytest.warns(shinv.ShinvWarning):
            matrix = both.fit_transform(subjects)
        assert list(np.isnan(matrix).sum(axis=1)) == [0, matrix.shape[1] - 1, 0]
        assert len(both.get_feature_names_out()) == matrix.shape[1]
    shinv.write("two.shs", shinv.run([mesh(1), mesh(2)], "cat"))
    for samples, cause in (["two.shs"], "hold 2 shapes"), (labels(), "list"), ("m.off", "list"):
        with pytest.raises(shinv.UsageError, match=cause):
            shinv.Features(**QUICK).transform(samples)


def test_only_features_need_scikit_learn():
    script = "import sys; sys.modules['sklearn'] = None; import shinv; print(1); shinv.Features"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT / "lib/python", text=True,
                          capture_output=True)
    assert done.stdout == "1\n" and "needs scikit-learn" in done.stderr
