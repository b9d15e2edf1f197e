"""What sh-cat writes, read back by other programs and by itself."""
import gzip
import json
import math

import meshio
import nibabel
import numpy as np
import pytest
from scipy.special import lpmv

from support import harmonics, mesh_files, shapes, stream

SPHERE = shapes.ellipsoid(level=1)[0]
MESH = shapes.paper(1)
COLUMNS = {"sphere_y": SPHERE[:, 1], "p_value": np.linspace(0, 1, len(SPHERE))}


def mapped(name="a", **fields):
    record = stream.make(name, points=MESH[0], faces=MESH[1], sphere=SPHERE, **fields,
                         **{"p.value": COLUMNS["p_value"]})
    record.domains["p.value"] = "vertex"
    return record


def expansion(name, degree=3, seed=1):
    random = np.random.default_rng(seed)
    coord = random.normal(size=((degree + 1) ** 2, 3)) / 50
    coord[:4] += [[0, 0, 0], [0, 2, 0], [0, 0, 3], [1, 0, 0]]
    coord[0] = 0
    return stream.make(name, map="equal-area", center="1 2 3", coord=coord,
                       radial=random.normal(size=(len(coord), 1)))


def read_meshio(path):
    mesh = meshio.read(path)
    return mesh.points, mesh.cells_dict["triangle"], mesh.point_data


def read_nibabel(path):
    points, faces, *columns = nibabel.load(path).darrays
    return points.data, faces.data, {column.meta["Name"]: column.data for column in columns}


def read_vtk(path):
    reader = pytest.importorskip("vtkmodules.vtkIOLegacy").vtkPolyDataReader()
    to_numpy = pytest.importorskip("vtkmodules.util.numpy_support").vtk_to_numpy
    reader.SetFileName(str(path))
    reader.Update()
    mesh = reader.GetOutput()
    columns = map(mesh.GetPointData().GetArray, range(mesh.GetPointData().GetNumberOfArrays()))
    return (to_numpy(mesh.GetPoints().GetData()),
            to_numpy(mesh.GetPolys().GetConnectivityArray()).reshape(-1, 3),
            {column.GetName(): to_numpy(column) for column in columns})


@pytest.mark.filterwarnings("ignore:overflow")  # meshio tries a text STL as binary first
@pytest.mark.parametrize("suffix, option, read, tolerance", [
    ("off", "", read_meshio, 0), ("obj", "", read_meshio, 0),
    ("stl", "", read_meshio, 0), ("stl", "--binary", read_meshio, 1e-7),
    ("ply", "", read_meshio, 0), ("ply", "--binary", read_meshio, 0),
    ("vtk", "", read_vtk, 0), ("vtk", "--binary", read_vtk, 0),
    ("gii", "", read_nibabel, 1e-7), ("gii", "--text", read_nibabel, 1e-7)])
def test_a_mesh_reads_back(sh, suffix, option, read, tolerance):
    sh(f"sh-cat {option} -o a.{suffix}", stream.write([mapped(handedness="unknown")]))
    points, faces, columns = read(sh.folder / f"a.{suffix}")
    again, = stream.read(sh(f"sh-cat a.{suffix}").bytes)
    for corners in points[faces], again["points"][again["faces"]]:
        np.testing.assert_allclose(corners, MESH[0][MESH[1]], rtol=tolerance)
    assert again["handedness"] == "unknown"
    if suffix in ("ply", "vtk", "gii"):
        for name, values in COLUMNS.items():
            np.testing.assert_allclose(columns[name], values, rtol=tolerance)
        assert 1 < columns["angle_distortion"].mean() < 1.3 and columns["area_distortion"].any()


def test_files_of_vtk_itself_are_read(sh):
    legacy = pytest.importorskip("vtkmodules.vtkIOLegacy")
    xml = pytest.importorskip("vtkmodules.vtkIOXML")
    sh("sh-cat -o a.vtk", stream.write([mapped()]))
    reader = legacy.vtkPolyDataReader()
    reader.SetFileName(str(sh.folder / "a.vtk"))
    writers = [(legacy.vtkPolyDataWriter, ["SetFileTypeToBinary"])] + [
        (xml.vtkXMLPolyDataWriter, steps) for steps in (
            [], ["EncodeAppendedDataOff", "SetHeaderTypeToUInt64"], ["SetDataModeToAscii"],
            ["SetDataModeToBinary", "SetByteOrderToBigEndian"], ["SetCompressorTypeToNone"])]
    for number, (kind, steps) in enumerate(writers):
        writer = kind()
        writer.SetInputConnection(reader.GetOutputPort())
        writer.SetFileName(str(sh.folder / f"copy{number}"))
        for step in steps + ["Write"]:
            getattr(writer, step)()
    records = stream.read(sh("sh-cat copy*").bytes)
    assert len(records) == len(writers)
    assert all((r["points"] == MESH[0]).all() and (r["faces"] == MESH[1]).all() for r in records)


def test_the_coefficient_table_keeps_every_name_and_digit(sh):
    records = [expansion(name, degree, degree) for degree, name in enumerate(
        ["=1+1", 'a\t"b"\\n', "'c\x01", "1,5", "# d", "name", "v"], 1)]
    del records[1].arrays["radial"], records[2].arrays["coord"]
    table = sh("sh-cat --to coef", stream.write(records))
    assert list(table.rows[0]) == "name l m radial x y z map unit".split()
    for before, after in zip(records, stream.read(sh("sh-cat", table.bytes).bytes), strict=True):
        assert (after.name, after["map"]) == (before.name, "equal-area")
        assert after.arrays.keys() == before.arrays.keys()
        assert all((after[model] == before[model]).all() for model in before.arrays)


def test_a_table_from_a_spreadsheet_gives_the_same_shapes(sh):
    clean = sh("sh-cat --to coef", stream.write([expansion("a"), expansion("b", 2, 2)])).out
    header, *rows = clean.splitlines()
    rows.sort(key=lambda row: -int(row.split("\t")[2]))
    saved = "\r\n".join(["\ufeffMy shapes;;", "", header.upper(), ";;;", *rows])
    assert sh("sh-cat --to coef", saved.replace("\t", ";").replace(".", ",")).out == clean


def test_one_bad_shape_in_a_table_leaves_the_others(sh):
    table = ("name,l,m,radial\ngood,0,0,1\nshort,0,0,1\nshort,1,0,1\ntwice,0,0,1\ntwice,0,0,2\n"
             "word,0,0,x\nwild,1,2,0\n")
    errors = [row["error"] for row in sh("sh-cat --list", table, status=1).rows]
    causes = ["l = 1, m = -1 is missing", "line 6 repeats", "line 7", "no harmonic"]
    assert errors[0] == ""
    assert all(cause in error for cause, error in zip(causes, errors[1:], strict=True))


def test_shtools_has_a_cosine_and_a_sine_term(sh):
    record = expansion("a")
    text = sh("sh-cat --to shtools", stream.write([record])).out
    c = record["radial"].ravel()
    assert np.loadtxt(text.splitlines()).tolist() == [
        [n, m, c[n * n + n + m], c[n * n + n - m] if m else 0]
        for n in range(4) for m in range(n + 1)]
    for saved in text, "# note\n1738.0, 3\n" + text.replace(" ", ", "), text.replace(" ", ","):
        again, = stream.read(sh("sh-cat", saved).bytes)
        assert (again["radial"] == record["radial"]).all() and again["map"] == "unknown"
    assert "l = 3, m = 3" in sh("sh-cat", text[:text.rindex("3 3 ")], status=1).err


def spharm_surface(text, u):
    """Evaluates a .coef file as SPHARM-PDM does. SciPy's lpmv has the Condon-Shortley sign."""
    _, *rows = json.loads(text.replace("{", "[").replace("}", "]"))
    phi, terms = np.arctan2(u[:, 1], u[:, 0]), []
    for n in range(math.isqrt(len(rows))):
        for m in range(n + 1):
            p = lpmv(m, n, u[:, 2]) * math.sqrt((2 * n + 1) / (4 * np.pi) / math.perm(n + m, 2 * m))
            terms += [p * np.cos(m * phi), p * np.sin(m * phi)] if m else [p]
    return np.array(terms).T @ rows


def test_spharm_pdm_draws_the_same_surface(sh):
    record = expansion("a")
    text = sh("sh-cat --to spharm", stream.write([record])).out
    np.testing.assert_allclose(spharm_surface(text, SPHERE),
                               harmonics.basis(3, SPHERE) @ record["coord"] + [1, 2, 3], atol=1e-12)
    again, = stream.read(sh("sh-cat", text).bytes)
    np.testing.assert_allclose(again["coord"], record["coord"], atol=1e-15)
    assert again["map"] == "unknown" and "note" not in again
    np.testing.assert_allclose(np.array(again["center"].split(), float), [1, 2, 3])


def test_a_reflected_parameter_sphere_does_not_mirror_the_shape(sh):
    record = expansion("a")
    expected = record["coord"].copy()
    record["coord"][[1, 2, 3, *range(9, 16)]] *= -1
    again, = stream.read(sh("sh-cat --to spharm | sh-cat", stream.write([record])).bytes)
    np.testing.assert_allclose(again["coord"], expected, atol=1e-15)
    assert "reflected" in again["note"]


def test_a_pattern_gives_a_file_for_each_shape(sh):
    sh("mkdir out; sh-cat -o 'out/%s.off.gz'", stream.write([mapped("s/1"), mapped("..")]))
    assert sh("ls out").out.split() == ["__.off.gz", "s_1.off.gz"]
    assert gzip.open(sh.folder / "out/s_1.off.gz").read().startswith(b"OFF\n42 80 0\n")


def test_two_shapes_for_one_file_are_an_error(sh):
    two = stream.write([mapped("s/1"), mapped("s_1")])
    assert "same file" in sh("sh-cat -o '%s.obj'", two, status=2).err
    assert sh("sh-cat --to off", two, status=2).bytes == b""
    sh("sh-cat -o one.off", two, status=2)
    assert sh("ls").out.split() == ["s_1.obj"]


def test_a_file_is_written_whole_or_not_at_all(sh):
    many = stream.write([mapped(str(number)) for number in range(400)])
    assert sh("sh-cat -o all.shs.gz && zcat all.shs.gz", many).bytes == sh("sh-cat", many).bytes
    sh.write("old.shs", "old")
    sh("sh-cat -o old.shs", many[:-5], status=3)
    sh("ulimit -f 1; sh-cat -o 'new%s.ply'", many, status=3)
    assert sh("cat old.shs; ls").out.split() == ["oldall.shs.gz", "old.shs"]


def test_the_wrong_stage_is_named(sh):
    assert "sh-recon" in sh("sh-cat --to ply", stream.write([expansion("a")]), status=1).err
    assert "sh-confmap" in sh("sh-cat --to coef", mesh_files.off(), status=1).err


@pytest.mark.sanitized_only
@pytest.mark.parametrize("command", [
    "sh-cat -j 1 --to gii map.shs", "sh-cat -j 1 --mirror --to coef table.csv",
    "sh-cat -j 1 a.coef --to spharm -o '%s.gz' && cat a.gz"])
def test_each_allocation_may_fail(sh, command):
    sh.write("map.shs", stream.write([mapped()]))
    sh.write("table.csv", "l;m;radial\n0;0;1,5\n".encode("utf-16"))
    sh.write("a.coef", "{ 1,{1, 2, 3}}")
    sh.fail_each_allocation(command)
