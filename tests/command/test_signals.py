"""Signals, from their files to coefficients and back."""

import nibabel
import numpy as np
import pytest
import tifffile
from scipy.spatial import cKDTree

import shinv
from support import shapes, stream, volumes
from support.shell import FULL

MAPS = {"conformal": "sh-confmap --edge 0.2 | sh-center",
        "equal-area": "sh-confmap --edge 0.2 | sh-center | sh-equiarea",
        "low-stretch": "sh-confmap --no-refine | sh-center | sh-relax --edge 0.2"}
MAP = MAPS["conformal"]
MESH = shapes.paper(2)
X = MESH[0][:, 0]


def record(mesh=MESH, name="a", **signals):
    arrays = {f"signal.{key}": values for key, values in signals.items()}
    return stream.write([stream.make(name, points=mesh[0], faces=mesh[1], **arrays)])


def one(result):
    (shape,) = stream.read(result.bytes)
    return shape


def column(values):
    return "".join(f"{value!r}\n" for value in np.asarray(values).tolist())


def gifti(**arrays):
    return nibabel.GiftiImage(darrays=[
        nibabel.gifti.GiftiDataArray(values.astype("f4"), "shape", meta={"Name": name})
        for name, values in arrays.items()]).to_bytes()


def ball(radius=9, size=26):
    return (np.linalg.norm(np.indices((size,) * 3).T - size / 2 + [0.3, 0.1, 0.45], axis=3)
            < radius).astype(np.uint8)


@pytest.mark.parametrize("pipe", [f"{pipe} | sh-coef -L 8" for pipe in MAPS.values()]
                         + [f"{MAP} | sh-coef --quadrature vertex"])
def test_x_has_the_coefficients_of_x(sh, pipe):
    mesh = shapes.tailed()
    shape = one(sh(f"{pipe} --signal x", record(mesh, x=mesh[0][:, 0])))
    error = np.abs(shape["signal_coef.x"].ravel() - shape["coord"][:, 0])[1:].max()
    print(f"{pipe}: {error:.1e}")
    assert error < 1e-10


@pytest.mark.parametrize("pipe", MAPS.values(), ids=MAPS)
def test_the_curvature_of_a_sphere(sh, pipe):
    points = np.random.default_rng(1).normal(size=(600, 3))
    for mesh in shapes.ellipsoid(level=2), shapes.hull(
            points / np.linalg.norm(points, axis=1, keepdims=True)):
        shape = one(sh(f"{pipe} | sh-coef -L 10 --signal curvature | sh-recon --level 3",
                       record((7 * mesh[0], mesh[1]))))
        error = np.abs(7 * shape["signal.curvature"] - 1).max()
        print(f"curvature on {len(mesh[0])} vertices: {error:.1e}")
        assert error < 0.01


@pytest.mark.parametrize("radius", [5, 11])
def test_the_curvature_of_a_ball_of_voxels(sh, radius):
    volumes.nifti(sh.folder / "ball.nii", ball(radius))
    shape = one(sh(f"sh-mesh ball.nii | {MAP} | sh-coef --signal curvature"))
    means = shape["signal_coef.curvature"].ravel()[0], shape["signal_summary.curvature"].split()[0]
    print(f"curvature of a ball of {radius} voxels, times that:", radius * np.double(means))
    assert radius * np.double(means) == pytest.approx(1, abs=0.05)


def test_a_curvature_from_before_an_edit_is_not_used(sh):
    shape = one(sh("sh-confmap --edge 0.2", record(shapes.ellipsoid(level=2))))
    shape.arrays["points"] = 2 * shape["points"]
    del shape.arrays["log_scale"]
    result = one(sh("sh-center | sh-coef --signal curvature", stream.write([shape])))
    assert result["signal_coef.curvature"].ravel()[0] == pytest.approx(0.5, rel=0.05)


@pytest.mark.heavy
@pytest.mark.parametrize("remap", ["sh-equiarea -L 60"] + ["sh-relax --edge 0.04"] * FULL)
def test_cortical_thickness_comes_back(sh, shared, remap):
    sh(f"sh-cat {shared}/data/cortex/pial_right.gii.gz "
       f"--signal t={shared}/data/cortex/thick_right.gii.gz > cortex.shs")
    true = one(sh("cat cortex.shs"))
    rebuilt = one(sh(f"sh-confmap cortex.shs | sh-center | {remap} | sh-coef -L 60 --signal t | "
                     "sh-recon --level 7"))
    nearest = cKDTree(rebuilt["points"]).query(true["points"])[1]
    correlation = np.corrcoef(true["signal.t"].ravel(), rebuilt["signal.t"].ravel()[nearest])[0, 1]
    print(f"thickness at L = 60, {remap}: {correlation:.3f}")
    assert correlation > 0.9


def test_every_kind_of_file_of_values(sh):
    sh.write("m.off", shapes.to_off(MESH))
    values = X.astype("f4").astype(float)
    values[5] = np.nan
    text = column(values)
    nibabel.freesurfer.write_morph_data(sh.folder / "lh.curv", values)
    volumes.mgh(sh.folder / "v.mgz", values.astype("f4").reshape(-1, 1, 1))
    volumes.mgh(sh.folder / "folded.mgh", values.astype("f4").reshape(-1, 1, 2, order="F"))
    files = {"v.gii": gifti(any=values), "two.gii": gifti(other=0 * values, t=values),
             "v.txt": text, "headed.csv": "# a note\nthickness in mm\n" + text.replace("nan", '""'),
             "saved.csv": ("t\n" + text).replace(".", ",").replace("\n", "\r\n").encode("utf-16"),
             "quoted.csv": "A title\n\n\"id\",\"t\"\n" + "".join(f"7,{v}\n" for v in text.split()),
             "table.csv": ",T\n" + "".join(f"{i},{v}\n" for i, v in enumerate(text.split()))}
    for name, content in files.items():
        sh.write(name, content)
    for name in *files, "lh.curv", "v.mgz", "folded.mgh":
        np.testing.assert_array_equal(
            one(sh(f"sh-cat m.off --signal t={name}"))["signal.t"].ravel(), values, name)


@pytest.mark.parametrize("content, cause", [
    (column(X[1:]), f"has {len(X) - 1} values, but the mesh has {len(X)} vertices"),
    ("1\n2\nthree\n", 'line 3: expected one number or NaN, but found "three"'),
    ("1 2\n", "line 1"), ("1,234\n", "ambiguous"), ("a,b\n1,2\n", "none of its columns"),
    (gifti(a=X, b=X), "2 arrays"),
    (b"\xff\xff\xff" + bytes([0, 0, 0, 9] + [0] * 7 + [1]), "cut off"),
    (b"\0\1\2", "not a FreeSurfer curv file")], ids=range(8))
def test_bad_files_of_values(sh, content, cause):
    sh.write("v", content)
    assert cause in sh("sh-cat --signal t=v", record(), status=1).err


@pytest.mark.parametrize("line, first", [("{}\n", 1), ("{},\n", 0)])
def test_the_numbers_of_the_vertices_are_no_values(sh, line, first):
    sh.write("v", "".join(line.format(first + i) for i in range(len(X))))
    assert "only counts the vertices" in sh("sh-cat --signal t=v", record()).err


def test_wrong_usage(sh):
    for options in "--signal t", "--signal =v", "--signal a,b=v", "--signal t=v --signal t=w":
        assert "--signal" in sh(f"sh-cat {options}", record(), status=2).err
    assert "--depth" in sh("sh-mesh --depth 2,1", record(), status=2).err


@pytest.mark.parametrize("form", ["ply", "ply --binary", "vtk", "vtk --binary", "gii"])
def test_vertex_data_goes_out_and_in(sh, form):
    holed = np.where(X > 0.5, np.nan, X)
    shape = one(sh(f"sh-cat --to {form} | sh-cat", record(a=X, b=holed)))
    np.testing.assert_allclose(np.c_[shape["signal.a"], shape["signal.b"]], np.c_[X, holed], 1e-6)


def test_vertex_data_as_vtk_writes_it(sh):
    vtk = pytest.importorskip("vtk")
    from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy
    source = vtk.vtkSphereSource()
    source.Update()
    data = source.GetOutput()
    points = vtk_to_numpy(data.GetPoints().GetData())
    for name, values, add in [
            ("cell", np.ones(data.GetNumberOfCells()), data.GetCellData().SetScalars),
            ("my x", points[:, 0].copy(), data.GetPointData().SetScalars),
            ("v", points, data.GetPointData().SetVectors),
            ("n", np.arange(len(points), dtype="i2"), data.GetPointData().AddArray)]:
        array = numpy_to_vtk(values, deep=True)
        array.SetName(name)
        add(array)
    legacy, xml = vtk.vtkPolyDataWriter(), vtk.vtkXMLPolyDataWriter()
    for writer, mode in [(legacy, legacy.SetFileTypeToASCII), (legacy, legacy.SetFileTypeToBinary),
                         (xml, xml.SetDataModeToAscii), (xml, xml.SetDataModeToAppended)]:
        mode()
        writer.SetInputData(data)
        writer.SetFileName(str(sh.folder / "m"))
        writer.Write()
        shape = one(sh("sh-cat m"))
        assert set(shape.arrays) == {"points", "faces"} | {
            f"signal.{name}" for name in ("my x", "n", "v_0", "v_1", "v_2")}
        np.testing.assert_allclose(np.c_[shape["signal.my x"], shape["signal.v_2"]],
                                   shape["points"][:, ::2], atol=1e-6)


def test_damaged_vertex_data_does_not_cost_the_surface(sh):
    shape = one(sh("sh-cat --to vtk | head -n -5 | sh-cat", record(a=X)))
    assert set(shape.arrays) == {"points", "faces"} and "left out vertex data" in shape["note"]


def test_values_go_by_the_numbers_of_the_file_through_welding_and_polygons(sh):
    points, faces = shapes.box((1, 2, 3))
    quads = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
    soup = np.vstack([[9, 9, 9], points[np.ravel(quads)]])
    sh.write("m.obj", "".join(f"v {x} {y} {z}\n" for x, y, z in soup)
             + "".join(f"f {i} {i + 1} {i + 2} {i + 3}\n" for i in range(2, 26, 4)))
    sh.write("z.txt", column(soup[:, 2]))
    shape = one(sh("sh-cat m.obj --signal z=z.txt"))
    assert len(shape["points"]) == 14
    assert shape["signal.z"].ravel() == pytest.approx(shape["points"][:, 2])


def test_repairs_keep_and_interpolate(sh):
    points, faces = shapes.ellipsoid(level=3)
    torus = shapes.torus(16, 8)
    holed = points, faces[points[faces, 2].max(1) < 0.85]
    both = np.vstack([holed[0], torus[0] + 9]), np.vstack([holed[1], torus[1] + len(points)])
    added = 0
    for mesh, options in (holed, ""), (both, "--each"):
        for shape in stream.read(sh(f"sh-mesh {options}", record(mesh, x=mesh[0][:, 0])).bytes):
            error = np.abs(shape["signal.x"].ravel() - shape["points"][:, 0])
            kept = cKDTree(mesh[0]).query(shape["points"])[0] == 0
            added += (~kept).sum()
            assert error[kept].max() == 0
            assert error.max() < 0.03 * np.ptp(shape["points"][:, 0])
    assert added > 0


@pytest.mark.parametrize("height, warns", [(0.8, False), (0.2, True)])
def test_missing_values_are_filled_and_counted(sh, height, warns):
    mesh = shapes.ellipsoid(level=3)
    values = np.where(mesh[0][:, 2] > height, np.nan, 5 + mesh[0][:, 0])
    result = sh("sh-confmap | sh-center | sh-coef --signal t", record(mesh, t=values))
    assert ("is missing on" in result.err) == warns
    (row,) = [row for row in sh("sh-diag --quick", result.bytes, status=None).rows
              if "signal_missing" in row.values()]
    assert float(row["value"]) == pytest.approx((1 - height) / 2, abs=0.02)
    assert (row["status"] == "warn") == warns
    rebuilt = one(sh("sh-recon --level 3", result.bytes))
    x, y, z = rebuilt["points"].T
    harmonic = x / (1 + z) * (1 + height)  # stereographic projection is conformal
    assert rebuilt["signal.t"].ravel() == pytest.approx(5 + np.where(z > height, harmonic, x),
                                                        abs=0.06)


def test_a_signal_that_is_absent_names_the_shape(sh):
    shapes_in = record(t=X) + record(name="b", u=X) + record(name="c", t=X * np.nan)
    result = sh(f"{MAP} | sh-coef --signal t", shapes_in, status=1)
    assert 'b: it has no signal "t"' in result.err and "curvature, u" in result.err
    assert "c: the values" in result.err and "signal_coef.t" in stream.read(result.bytes)[0].arrays


def test_a_table_names_each_shapes_file(sh):
    sh.write("study/m.off", shapes.to_off(MESH))
    sh.write("study/s/thick.txt", column(X))
    sh.write("study/list.csv", "path,name,Signal.GFP\nm.off,a,s\\thick.txt\nm.off,b,\n")
    for command in "sh-cat", "sh-mesh", "sh-confmap --no-refine":
        a, b = stream.read(sh(f"{command} --from study/list.csv").bytes)
        assert (a["signal.GFP"].ravel() == X).all() and "signal.GFP" not in b.arrays
        assert not a.all("column.signal.gfp")
    rows = sh("sh-cat --list --from study/list.csv").rows
    assert [row["signals"] for row in rows] == ["GFP", ""]


@pytest.mark.parametrize("stage, sign", [
    ("cat", 1), ("sh-cat --mirror", -1), ("sh-binform", 1), ("sh-binform --precision 90 --text", 1),
    ("sh-binform | sh-cat --mirror", -1), ("sh-cat --to coef", 1)])
def test_coefficients_are_carried_and_rebuilt(sh, stage, sign):
    shape = one(sh(f"{MAP} | sh-coef --signal x | {stage} | sh-recon -L 4 --level 2", record(x=X)))
    assert np.ptp(shape["signal.x"].ravel() - sign * shape["points"][:, 0]) < 1e-10


def test_a_moved_and_renumbered_copy_has_the_same_band_norms(sh):
    def norms(mesh):
        radii = np.linalg.norm(mesh[0] - mesh[0].mean(0), axis=1)
        values = np.where(radii > np.sort(radii)[-20:-18].mean(), np.nan, radii)
        (row,) = sh(f"{MAP} | sh-coef --signal r,curvature | sh-invariants --wide --set power "
                    "--signal r,curvature", record(mesh, r=values)).rows
        return [float(value) for name, value in row.items() if name.startswith("signal_")]

    assert len(norms(MESH)) == 16 and norms(shapes.moved(MESH)) == pytest.approx(norms(MESH), 1e-8)


def test_a_change_of_unit_converts_the_curvature_alone(sh):
    both = b"".join(sh(f"sh-mesh --unit {unit} | {MAP} | sh-coef --signal x,curvature",
                       record((MESH[0] * factor, MESH[1]), unit, x=X)).bytes
                    for unit, factor in [("mm", 1), ("um", 1000)])
    first, second = stream.read(sh("sh-align --model coord | sh-recon --level 2", both).bytes)
    for name in "signal.x", "signal.curvature":
        np.testing.assert_allclose(first[name], second[name], atol=1e-6)


def test_a_shape_that_was_turned_without_its_signals_is_refused(sh):
    shape = one(sh(f"{MAP} | sh-coef --signal x", record(x=X)))
    shape.arrays["coord"] = shape["coord"][:, [1, 2, 0]]
    for command in "sh-recon", "sh-cat --mirror", "sh-cat --to coef", "sh-binform | sh-recon":
        assert "no longer belong together" in sh(command, stream.write([shape]), status=1).err


def test_a_table_of_coefficients_has_one_set_of_signals(sh):
    both = (sh(f"{MAP} | sh-coef -L 1 --signal x", record(x=X)).bytes
            + sh(f"{MAP} | sh-coef -L 1", record(name="b")).bytes)
    result = sh("sh-cat --to coef", both, status=1)
    assert "b: left out" in result.err and list(result.rows[0])[-2:] == ["unit", "signal.x"]
    assert len(sh("sh-cat --to coef --json", both).out.splitlines()) == 8


def test_an_image_on_another_grid_is_sampled_in_the_world(sh):
    volumes.nifti(sh.folder / "ball.nii", ball())
    affine = volumes.affine_of([[0, -2, 0], [1.5, 0, 0], [0, 0, 2]], (34, -4, -4))
    world = nibabel.affines.apply_affine(affine, np.moveaxis(np.indices((24, 20, 18)), 0, 3))
    volumes.nifti(sh.folder / "xyz.nii", world, affine)
    volumes.nifti(sh.folder / "part.nii", world[:12, ..., 0], affine)
    shape = one(sh("sh-mesh ball.nii --signal x=xyz.nii:0 --signal z=xyz.nii:2"))
    np.testing.assert_allclose(np.c_[shape["signal.x"], shape["signal.z"]],
                               shape["points"][:, ::2], atol=1e-5)
    inside = one(sh("sh-mesh ball.nii --signal x=xyz.nii:0 --depth -4,0"))
    assert np.polyfit(inside["points"][:, 0], inside["signal.x"].ravel(), 1)[0] == pytest.approx(
        7 / 9, abs=0.01)
    mirrored = one(sh("sh-mesh ball.nii | sh-cat --mirror | sh-mesh --signal x=xyz.nii:0"))
    assert (mirrored["signal.x"] == shape["signal.x"]).all()
    for command, cause in [("sh-mesh ball.nii --signal x=part.nii", "does not cover the shape"),
                           ("sh-mesh ball.nii --signal x=xyz.nii", "has 3 channels"),
                           ("sh-mesh ball.nii | sh-cat --signal x=part.nii", "give it to sh-mesh")]:
        assert cause in sh(command, status=1).err


def test_each_cell_of_each_frame_gets_its_own_stain(sh):
    labels = np.concatenate([ball(4, 12), 2 * ball(3, 12)], 2)
    x = np.indices(labels.shape)[2]
    frames = np.array([[labels, x + 100 * frame] for frame in range(3)], np.uint16)
    tifffile.imwrite(sh.folder / "cells.tif", frames.swapaxes(1, 2), imagej=True,
                     metadata={"axes": "TZCYX"})
    command = "sh-mesh cells.tif --each --channel 0 --spacing 0.5,1,2 --signal s=:1 --frame"
    every = sh(f"{command} all --handedness left -j 3")
    cells = stream.read(every.bytes)
    assert len(cells) == 6
    for cell in cells:
        assert cell["signal.s"].ravel() == pytest.approx(
            100 * int(cell["frame"]) - 2 * cell["points"][:, 0], abs=1e-4)
    assert (stream.read(sh(f"{command} 2").bytes)[1]["signal.s"] == cells[5]["signal.s"]).all()


def test_describe_gives_the_numbers_of_its_pipe(sh):
    volumes.nifti(sh.folder / "ball.nii", ball())
    volumes.nifti(sh.folder / "x.nii", np.indices(ball().shape, "f4")[0])
    command = "sh-describe ball.nii --signal curvature --signal x=x.nii --depth 1"
    (row,), (piped,) = sh(command).rows, sh(sh(f"{command} --show-pipe").out).rows
    own = {name: value for name, value in row.items() if name.startswith("signal_")}
    assert len(own) == 2 * 8 and own.items() <= piped.items()
    assert [float(row[f"signal_{name}"]) for name in ("x_mean", "x_sd", "curvature_mean")] == (
        pytest.approx([12.7, 9 / 3 ** 0.5, 1 / 9], rel=0.03))


def test_python_passes_signals_on(sh, monkeypatch):
    monkeypatch.setenv("PATH", sh.env["PATH"])
    stain = np.indices(ball().shape)[2]
    table = shinv.describe(ball(), spacing=(1, 1, 2), signal={"s": stain, "curvature": None})
    assert table["signal_s_mean"].item() == pytest.approx(12.7, abs=0.1)
    assert table["signal_curvature_mean"].item() > 0
    path = sh.write("x.txt", column(X))
    means = [shinv.describe(MESH, signal=signal)["signal_x_mean"].item()
             for signal in ({"x": path}, {"x": X}, f"x={path}")]
    assert len(set(means)) == 1


@pytest.mark.sanitized_only
def test_each_allocation_may_fail(sh):
    mesh = shapes.ellipsoid(level=0)
    sh.write("v.txt", "nan\n" + column(mesh[0][1:, 0]))
    sh.write("m.off", shapes.to_off((mesh[0], mesh[1][1:])))
    volumes.nifti(sh.folder / "i.nii", np.ones((3, 3, 3), "f4"), volumes.affine_of(np.eye(3), -1))
    sh("sh-cat m.off --signal t=v.txt -o m.vtk && sh-mesh m.vtk | sh-confmap --edge 1 | sh-center "
       "> map.shs && sh-coef -L 1 --signal t map.shs > coef.shs")
    slow = ["sh-mesh m.vtk --signal u=v.txt --signal i=i.nii", "sh-cat --to coef coef.shs",
            "sh-recon --level 0 coef.shs"]
    for command in ["sh-coef -L 1 --signal t,curvature map.shs"] + slow * FULL:
        sh.fail_each_allocation(f"{command} -j 1")
