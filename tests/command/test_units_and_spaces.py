"""A record's unit and anatomical space, from the file through comparisons to exported meshes."""
import meshio
import nibabel
import numpy as np
import pytest

from support import stream, volumes

DESCRIBE = "sh-confmap --edge 0.3 | sh-center | sh-coef -L 3"
PER_MM = {"m": 1e-3, "cm": 0.1, "mm": 1, "um": 1e3, "nm": 1e6, "inch": 1 / 25.4, None: 1}


def lump():
    x, y, z = np.indices((14, 12, 10)) - np.reshape([6.3, 5.6, 4.4], (3, 1, 1, 1))
    return ((x / 5)**2 + ((y - x * x / 20) / 3.5)**2 + ((z - x * y / 15) / 2.5)**2 < 1).astype("u1")


def records(sh, script):
    return stream.read(sh(script).bytes)


def shape(name, unit, seed=0, per_mm=None):
    """The coefficients of a seeded shape, in that unit."""
    random, factor = np.random.default_rng(seed), per_mm or PER_MM[unit]
    radial, coord = random.normal(size=16), random.normal(size=(16, 3))
    radial[0], coord[0] = 10, 0
    coord[1:4] += np.array([[0, 6, 0], [0, 0, 4], [9, 0, 0]])
    fields = {"map": "conformal", "space": "RAS", "center": f"{factor} 0 0",
              "voxel_grid": " ".join(map(str, factor * np.eye(4, 3).ravel())),
              "diag.area": str(100 * factor**2), "column.group": "ab"[seed % 2]}
    return stream.make(name, radial=factor * radial, coord=factor * coord, **fields,
                       **{"unit": unit} if unit else {})


def save(sh, name, *shapes):
    sh.write(name, stream.write(shapes))


def numbers(result, column):
    return [float(row[column]) for row in result.rows]


@pytest.fixture
def scan(sh):
    volumes.nifti(sh.folder / "a.nii", lump(), xyzt_units=2)


def test_files_that_state_their_unit(sh):
    for code in range(4):
        volumes.nifti(sh.folder / f"v{code}.nii", lump(), xyzt_units=code + 8)
    volumes.mgh(sh.folder / "v4.mgz", lump())
    analyze = nibabel.AnalyzeImage(lump(), np.eye(4))
    analyze.header["vox_units"] = b"cm"
    analyze.to_filename(sh.folder / "w.hdr")
    found = records(sh, "sh-mesh v* w.hdr")
    assert [r.all("unit") for r in found] == [[], ["m"], ["mm"], ["um"], ["mm"], ["cm"]]
    assert [r.all("space") for r in found] == [["RAS"]] * 5 + [[]]
    nibabel.freesurfer.write_geometry(sh.folder / "lh.white", found[0]["points"], found[0]["faces"])
    surface, = records(sh, "sh-cat lh.white")
    assert (surface["unit"], surface["space"]) == ("mm", "RAS")
    sh.write("a.csv", "l,m,radial,unit\n0,0,1,micron\n")
    assert records(sh, "sh-cat a.csv")[0]["unit"] == "um"


def test_the_option_states_a_unit_and_changes_no_number(sh, scan):
    result = sh("sh-mesh --unit um a.nii")
    stated, = stream.read(result.bytes)
    assert stated["unit"] == "um" and "note: its file says mm" in result.err
    assert np.array_equal(stated["points"], records(sh, "sh-mesh a.nii")[0]["points"])
    assert records(sh, "sh-mesh --spacing 2 a.nii")[0]["unit"] == "mm"
    sh("sh-mesh a.nii | sh-cat --to off | grep -v '#' > a.off")
    assert records(sh, "sh-mesh --unit nm a.off")[0]["unit"] == "nm"
    assert "--unit takes" in sh("sh-mesh --unit feet a.nii", status=2).err


def test_one_object_in_two_units(sh, scan):
    volumes.nifti(sh.folder / "b.nii", lump(), np.diag([1e3, 1e3, 1e3, 1]), xyzt_units=3)
    result = sh(f"sh-mesh a.nii b.nii | {DESCRIBE} | tee ab.shs | sh-orbitdist")
    assert numbers(result, "relative")[0] < 1e-6 and result.err.count("converted to mm") == 1
    first, second = records(sh, "sh-align ab.shs")
    for key, value in first.fields:
        if key.startswith("diag.") or key == "voxel_grid":
            assert np.array(second[key].split(), float) == pytest.approx(
                np.array(value.split(), float), rel=1e-4, abs=1e-6), key


@pytest.mark.parametrize("options", ["", "--model coord", "--metric gauged", "--metric log",
                                     "--scale f0", "--scale norm", "--against b.shs",
                                     "--pairs pairs.csv", "--nearest 1"])
def test_distances_do_not_depend_on_later_units(sh, options):
    sh.write("pairs.csv", "a,b\ns2,s1\ns3,s0\n")
    save(sh, "b.shs", shape("b", "mm", 9))
    for name, units in ("same", ["mm"] * 4), ("mixed", ["mm", "um", "inch", "m"]):
        save(sh, f"{name}.shs", *[shape(f"s{n}", unit, n) for n, unit in enumerate(units)])
    same, mixed = (sh(f"sh-orbitdist {options} {name}.shs") for name in ("same", "mixed"))
    assert numbers(mixed, "distance") == pytest.approx(numbers(same, "distance"), rel=1e-7)
    assert not same.err and mixed.err.count("note") == ("--scale" not in options)


def test_statistics_take_the_unit_of_the_first_name(sh):
    units = ["mm", "um", "nm", "cm", "um", "m"]
    mixed = [shape(f"s{n}", unit, n) for n, unit in enumerate(units)]
    save(sh, "mixed.shs", *mixed[::-1])
    save(sh, "same.shs", *[shape(f"s{n}", "mm", n) for n in range(6)][::-1])
    mean, expected = (records(sh, f"sh-stats mean {name}.shs")[0] for name in ("mixed", "same"))
    assert mean["coord"] == pytest.approx(expected["coord"], abs=1e-6)
    for verb, column in ("pca --modes", "score"), ("test --level 1 --map", "statistic"):
        same, result = (sh(f"sh-stats {verb} out.shs {name}.shs") for name in ("same", "mixed"))
        assert numbers(result, column) == pytest.approx(numbers(same, column), rel=1e-5)
        assert result.err.count("differ in unit") == 1
        for made in records(sh, "cat out.shs") + [mean]:
            assert made["unit"] == "mm" and "space" not in made
    assert "unit" not in records(sh, "sh-stats mean --scale norm mixed.shs")[0]


def test_alignment_to_a_reference_takes_its_unit(sh):
    save(sh, "r.shs", shape("r", "um"))
    save(sh, "a.shs", shape("a", "mm"), shape("b", "nm"), shape("c", "um"))
    result = sh("sh-align --against r.shs --blend 0.5 a.shs | tee out.shs")
    assert result.err.count("note") == 1
    for record in stream.read(result.bytes):
        assert record["coord"] == pytest.approx(shape("r", "um")["coord"], abs=1e-5)
        assert (record["unit"], record["center"]) == ("um", "1000 0 0") and "space" not in record
    assert not sh("sh-stats mean out.shs").err


def test_a_conversion_keeps_the_mark_of_alignment(sh):
    save(sh, "r.shs", shape("r", None))
    save(sh, "a.shs", shape("a", "mm", 1), shape("b", "cm", 2))
    err = sh("sh-align --against r.shs a.shs | sh-stats mean").err
    assert "converted to mm" in err and "not in one pose" not in err


@pytest.mark.parametrize("command", ["sh-orbitdist a.shs b.shs", "sh-stats mean b.shs a.shs",
                                     "sh-align --against a.shs b.shs"])
def test_an_unknown_unit_is_taken_as_it_is(sh, command):
    save(sh, "a.shs", shape("a", "mm"))
    for factor in 1e-3, 3, 1e3:
        save(sh, "b.shs", shape("b", None, per_mm=factor))
        err = sh(command).err
        assert ("about 1000" in err) == (factor != 3) and "converted" not in err


def test_a_table_keeps_each_unit_and_says_so(sh):
    save(sh, "a.shs", shape("a", "mm"), shape("b", "um"), shape("c", "nm"))
    result = sh("sh-invariants --wide a.shs")
    assert numbers(result, "f0") == pytest.approx([10, 1e4, 1e7])
    assert result.err.count("keeps its unit") == 1
    assert not sh("sh-invariants --scale f0 a.shs").err


def test_a_picture_takes_the_unit_of_its_shapes(sh):
    def picture(source, options=""):
        return sh(f"{source} | sh-plot --zoom 0.5 {options}").bytes

    save(sh, "known.shs", shape("a", "um"))
    save(sh, "bare.shs", shape("a", None, per_mm=1e3))
    assert picture("cat known.shs") == picture("cat bare.shs", "--unit um")
    assert picture("cat known.shs") != picture("cat known.shs", "--unit nm")
    assert picture("sh-align --scale norm known.shs") == picture("sh-align --scale norm bare.shs")


@pytest.fixture
def vtk():
    return pytest.importorskip("vtk")


def header_as_slicer_reads_it(vtk, path):
    reader = {".obj": vtk.vtkOBJReader, ".ply": vtk.vtkPLYReader, ".stl": vtk.vtkSTLReader,
              ".vtk": vtk.vtkPolyDataReader}[path.suffix]()
    reader.SetFileName(str(path))
    reader.Update()
    assert reader.GetOutput().GetNumberOfCells() > 0
    if path.suffix == ".ply":
        return reader.GetComments().GetValue(0)
    return reader.GetComment() if path.suffix == ".obj" else reader.GetHeader()


@pytest.mark.parametrize("encoding", ["--text", "--binary"])
def test_exported_meshes_say_their_space_and_read_back(sh, scan, vtk, encoding):
    sh("sh-mesh a.nii > a.shs")
    for suffix in "obj", "ply", "stl", "vtk", "off", "gii":
        path = sh.folder / f"out.{suffix}"
        back, = records(sh, f"sh-cat {encoding} a.shs -o {path} && sh-cat {path}")
        assert (back["unit"], back["space"]) == ("mm", "RAS")
        if suffix not in ("off", "gii"):
            assert "SPACE=RAS" in header_as_slicer_reads_it(vtk, path)
        if suffix not in ("vtk", "gii"):
            assert len(meshio.read(path).points) == len(back["points"])


def test_the_space_lasts_only_while_it_is_true(sh, scan):
    sh(f"sh-mesh a.nii | {DESCRIBE} > a.shs")
    for stages, stays in [("sh-recon", True), ("sh-recon --model radial", False),
                          ("sh-align | sh-recon", False), ("sh-stats mean | sh-recon", False),
                          ("sh-cat --mirror | sh-recon", False)]:
        title = sh(f"< a.shs {stages} --level 1 | sh-cat --to obj").out.splitlines()[0]
        assert title == ("# shinv SPACE=RAS UNIT=mm" if stays else "# shinv UNIT=mm")
    volumes.nrrd(sh.folder / "a.nrrd", lump())
    sh("sed 's/left-posterior-superior/3D-right-handed/' a.nrrd > b.nrrd")
    assert [r.all("space") for r in records(sh, "sh-mesh ?.nrrd")] == [["RAS"], []]


@pytest.mark.parametrize("space", ["RAS", "LPS"])
def test_meshes_of_slicer_keep_their_space(sh, vtk, space):
    sphere = vtk.vtkSphereSource()
    sphere.Update()
    mesh, name = sphere.GetOutput(), vtk.vtkStringArray()
    name.SetName("SPACE")
    name.InsertNextValue(space)
    mesh.GetFieldData().AddArray(name)
    writers = {"v.vtk": vtk.vtkPolyDataWriter(), "v.stl": vtk.vtkSTLWriter()}
    for writer in writers.values():
        writer.SetHeader(f"3D Slicer output. SPACE={space}")
    for mode in range(3):
        writers[f"v{mode}.vtp"] = vtk.vtkXMLPolyDataWriter()
        writers[f"v{mode}.vtp"].SetDataMode(mode)
    for file, writer in writers.items():
        writer.SetFileName(str(sh.folder / file))
        writer.SetInputData(mesh)
        writer.Write()
    assert [record["space"] for record in records(sh, "sh-cat v*")] == [space] * 5
    assert sh("sh-cat v.vtk --to obj").out.startswith(f"# shinv SPACE={space}\n")


def test_gifti_in_an_anatomical_space(sh, scan):
    mesh, = records(sh, "sh-mesh a.nii")
    for n, (data_space, target) in enumerate([(3, 3), (0, 1), (0, 0)]):
        system = nibabel.gifti.GiftiCoordSystem(data_space, target, np.eye(4))
        points = nibabel.gifti.GiftiDataArray(mesh["points"].astype("f4"), "pointset",
                                              coordsys=system)
        faces = nibabel.gifti.GiftiDataArray(mesh["faces"], "triangle")
        nibabel.GiftiImage(darrays=[points, faces]).to_filename(sh.folder / f"v{n}.gii")
    assert [r.all("space") for r in records(sh, "sh-cat v*")] == [["RAS"], ["RAS"], []]


def test_a_mesh_of_fsl_is_of_unknown_handedness(sh, scan):
    text = sh("sh-mesh a.nii | sh-cat --text --to vtk").out
    for n, title in enumerate(["surface file", "surface file \r", "my surface file"]):
        sh.write(f"v{n}.vtk", text.replace("shinv SPACE=RAS UNIT=mm", title))
    assert [r.all("handedness") for r in records(sh, "sh-cat v*")] == [["unknown"]] * 2 + [[]]


@pytest.mark.sanitized_only
@pytest.mark.parametrize("command", ["sh-align --against r.shs", "sh-stats mean r.shs"])
def test_each_allocation_of_a_conversion_may_fail(sh, command):
    for name, unit in ("r", "mm"), ("s", "um"):
        save(sh, f"{name}.shs", stream.make(name, unit=unit, center="1 0 0", map="conformal",
                                            radial=np.array([10., 1, 2, 3])))
    sh.fail_each_allocation(f"{command} -j 1 --model radial s.shs")


def test_a_table_of_coefficients_keeps_each_unit(sh):
    radial = np.array([2, .1, .2, .3])
    both = stream.write([stream.make("a", radial=radial, unit="mm"),
                         stream.make("b", radial=1000 * radial, unit="um")])
    pair, = sh("sh-cat --to coef | sh-orbitdist", both).rows
    assert float(pair["distance"]) < 1e-12
