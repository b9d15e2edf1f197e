"""The options of sh-cat that pick and change shapes, and --from."""
import re

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from support import harmonics, mesh_files, shapes, stream

MESH = shapes.paper(2)
GOOD = [stream.make(name, radial=np.ones(4), colour="red") for name in ("l/a", "r/a", "l/b[1]")]
FAILED = stream.make("l/c", error="sh-confmap: 2 handles")


def names(result):
    return [record.name for record in stream.read(result.bytes)]


def test_text_and_binary_convert_without_loss(sh):
    original = stream.write([stream.make("a", points=MESH[0], faces=MESH[1]), *GOOD])
    text = sh("sh-cat --text", original).bytes
    assert text.isascii() and sh("sh-cat --binary", text).bytes == original


def test_list_select_and_drop_failed(sh):
    sh.write("a.shs", stream.write([*GOOD, FAILED]))
    rows = sh("sh-cat --list a.shs", status=1).rows
    assert [(row["status"], row["holds"], row["L"]) for row in rows[2:]] == [
        ("ok", "radial", "1"), ("failed", "", "")]
    assert names(sh("sh-cat --select 'l/*' a.shs", status=1)) == ["l/a", "l/b[1]", "l/c"]
    assert names(sh("sh-cat --select 'l/b[1]' a.shs")) == ["l/b[1]"]
    assert "no shape matches" in sh("sh-cat --select x a.shs", status=1).err
    kept = sh("sh-cat --drop-failed a.shs missing.off")
    assert names(kept) == ["l/a", "r/a", "l/b[1]"] and "2 handles" in kept.err
    sh("head -c -3 a.shs | sh-cat --drop-failed", status=3)


@pytest.mark.parametrize("options", ["--list --to off", "--to nii", "--json", "-o a.vtp", "-o -"])
def test_wrong_usage(sh, options):
    assert sh(f"sh-cat {options}", mesh_files.off(), status=2).bytes == b""


@pytest.mark.parametrize("stages", ["", "| sh-equiarea"])
def test_mirroring_commutes_with_the_expansion(sh, stages):
    sh(f"sh-confmap --no-refine | sh-center {stages} > map.shs", shapes.to_off(MESH))
    plain, before, after = (stream.read(sh(pipe).bytes)[0] for pipe in (
        "sh-coef -L 3 map.shs", "sh-cat --mirror map.shs | sh-coef -L 3",
        "sh-coef -L 3 map.shs | sh-binform | sh-cat --mirror"))
    np.testing.assert_allclose(after["radial"], harmonics.mirrored(plain["radial"]), atol=1e-12)
    for model in "radial", "coord":
        np.testing.assert_allclose(before[model], after[model], atol=1e-9)
    np.testing.assert_allclose(*(np.array(r["center"].split(), float) for r in (before, after)),
                               atol=1e-9)


def test_a_mirrored_mesh_is_wound_outward(sh):
    record, = stream.read(sh("sh-cat --mirror --to off | sh-cat", shapes.to_off(MESH)).bytes)
    assert (record["points"] == -MESH[0]).all() and "note" not in record


def test_a_mesh_of_polygons_gives_one_descriptor_in_any_pose(sh):
    outline = [(0, 0), (3, 0), (3, 1), (1, 1), (1, 2), (0, 2)]
    points = np.array([(x + z * y / 4, y, z) for z in (0, 1) for x, y in outline])
    faces = [[5, 4, 3, 2, 1, 0], [6, 7, 8, 9, 10, 11],
             *([i, (i + 1) % 6, (i + 1) % 6 + 6, i + 6] for i in range(6))]
    turn = Rotation.random(random_state=1).as_matrix()
    sh.write("a.off", mesh_files.off(points, faces))
    sh.write("b.off", mesh_files.off(points[::-1] @ turn + 7,
                                     [11 - np.roll(face, k) for k, face in enumerate(faces)]))
    a, b = stream.read(sh("sh-confmap --edge 0.4 ?.off | sh-center | sh-coef -L 2").bytes)
    for band in slice(0, 1), slice(1, 4), slice(4, 9):
        assert np.linalg.norm(a["radial"][band]) == pytest.approx(
            np.linalg.norm(b["radial"][band]), abs=1e-9)


def attach(sh, mesh, sphere, status=0):
    sh.write("m.off", mesh_files.off(*mesh))
    sh.write("m.sphere.off", mesh_files.off(*sphere))
    return stream.read(sh("sh-cat m.off --sphere %s.sphere.off", status=status).bytes)[0]


def conformal_sphere(sh):
    return stream.read(sh("sh-confmap --no-refine", shapes.to_off(MESH)).bytes)[0]["sphere"]


def test_a_sphere_of_any_size_place_and_orientation_gives_the_same_map(sh):
    sphere = conformal_sphere(sh)
    for given, reflected in (sphere, False), (sphere * [-100, 100, 100] + [5, 6, 7], True):
        record = attach(sh, MESH, (given, MESH[1][::-1, ::-1]))
        np.testing.assert_allclose(record["sphere"], sphere, atol=1e-12)
        assert record["map"] == "conformal" and ("reflected" in record.all("note")[0]) == reflected
    assert attach(sh, MESH, shapes.ellipsoid(level=2))["map"] == "unknown"


def test_a_sphere_matches_the_mesh_as_stored_or_as_tidied(sh):
    def soup(points):
        return points[MESH[1]].reshape(-1, 3), np.arange(MESH[1].size).reshape(-1, 3)

    sphere = conformal_sphere(sh)
    welded, = stream.read(sh("sh-cat", mesh_files.off(*soup(MESH[0]))).bytes)
    place = dict(zip(map(tuple, MESH[0]), sphere))
    expected = np.array([place[tuple(point)] for point in welded["points"]])
    tidy = welded["points"], welded["faces"]
    for mesh, given in ((soup(MESH[0]), soup(sphere)), (soup(MESH[0]), (expected, tidy[1])),
                        (tidy, soup(sphere))):
        np.testing.assert_allclose(attach(sh, mesh, given)["sphere"], expected, atol=1e-12)


def test_a_sphere_of_polygons_is_split_as_the_mesh_is(sh):
    cube = np.array(list(np.ndindex(2, 2, 2))) * 2.0 - 1
    quads = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
    record = attach(sh, (cube @ [[1, 0, 0], [0.5, 1, 0], [0, 0, 1]], quads), (cube, quads))
    assert len(record["sphere"]) == 12 and "warning" not in record
    np.testing.assert_allclose(np.abs(record["sphere"][8:]).max(axis=1), 1)


def test_a_sphere_that_is_no_map_of_the_mesh_is_refused(sh):
    sphere, faces = shapes.ellipsoid(level=2)
    turn = 2 * np.arctan2(sphere[:, 1], sphere[:, 0])
    radius = np.hypot(sphere[:, 0], sphere[:, 1])
    twice = np.stack([radius * np.cos(turn), radius * np.sin(turn), sphere[:, 2]], axis=1)
    for given, cause in (((sphere * [1, 2, 3], faces), "not on a sphere"),
                         ((twice, faces), "covers the sphere 2 times"),
                         (shapes.ellipsoid(level=1), "same faces"),
                         ((sphere[::-1], len(sphere) - 1 - faces), "same faces")):
        assert cause in attach(sh, MESH, given, status=1)["error"]


@pytest.fixture
def cohort(sh):
    for path in "study/s1/mri/aseg.off", "study/s2/mri/aseg.off", "study/é 3.off":
        sh.write(path, mesh_files.off())
    return sh


CLEAN = "path\tage\ns1/mri/aseg.off\t61.5\ns2/mri/aseg.off\t-0.25\né 3.off\t\n"


@pytest.mark.parametrize("table", [
    CLEAN.encode("utf-16"),
    "Our cohort;\r\n;\r\nPath;age;\r\ns1;61,5;\r\n;\r\ns2\\mri\\aseg;-0,25\r\né 3".encode("cp1252"),
    '\ufeff"PATH", AGE\n\ns1/ ,"61,5"\n# left out: s9\n"s2/mri","-0,25"\né 3.off,\n'])
def test_a_list_from_a_spreadsheet_gives_the_same_records(cohort, table):
    cohort.write("study/clean.tsv", CLEAN)
    cohort.write("study/saved.csv", table)
    clean = cohort("cd study; sh-cat --from clean.tsv")
    assert names(clean) == ["s1/mri/aseg", "s2/mri/aseg", "é 3"]
    assert cohort("sh-cat --from study/saved.csv").bytes == clean.bytes


@pytest.mark.parametrize("table, cause", [
    ("path\nstudy/s1\nstudy/s1/mri/aseg\n", '1 repeated name.*"study/s1/mri/aseg.off"'),
    ("path\nstudy\n", 'line 2: the path "study" is ambiguous'),
    ("path,age\nstudy/s1,61,5\n", "line 2 has more cells"),
    ("path,age\n,61\n", "line 2 has no path"),
    ("path,age,Age\nstudy/s1,1,2\n", "two columns"),
    ('path\n"study/s1\nstudy/s2\n', "line 2: a quotation mark"),
    ("file\nstudy/s1\n", "no row names the column `path`"),
    ("path\n", "no rows")])
def test_a_faulty_list_is_refused(cohort, table, cause):
    cohort.write("list.csv", table)
    assert re.search(cause, cohort("sh-cat --from list.csv", status=2).err)


def test_a_listed_file_that_is_missing_fails_alone(cohort):
    rows = cohort("sh-cat --list --from -", "path\nstudy/s9\nstudy/s1\n", status=1).rows
    assert [row["status"] for row in rows] == ["failed", "ok"]


@pytest.mark.sanitized_only
def test_each_allocation_may_fail(cohort):
    cohort.write("study/list.csv", "path,age\ns1,3\n")
    cohort.write("sphere.off", mesh_files.off(
        mesh_files.POINTS / np.linalg.norm(mesh_files.POINTS, axis=1, keepdims=True)))
    cohort.fail_each_allocation("sh-cat -j 1 --from study/list.csv --sphere sphere.off --list")
