"""Every file that other programs wrote is described, or refused with its true cause."""
import csv
import gzip
import re

import h5py
import nibabel
import numpy as np
import pytest
import tifffile

from support import stream, volumes

# What the manifest measured, and what the refusal must then say. The first that applies counts.
CAUSES = [
    (r"dtype=", "run sh-mesh"),
    (r"no surface", "no surface"),
    (r"see external.gii", "format is not known"),
    (r"index out of range", "out of range"),
    (r"components=0", "zero area"),
    (r"nonmanifold_edges=(?!3 )", "non-manifold edge"),  # 3 are the rim of a doubled inner wall
    (r"^(?!.*welding.*: SPHERE).*boundary_edges", "hole"),
    (r"^(?!.*welding).*components=(?!1 )(\d+)", r"\1 pieces"),
    (r"euler=-8", "5 handles"),
]
IMAGES = r"formats/(slicerio|totalsegmentator|plant-seg|napari-stress|neubias)/"


def expected_cause(measured):
    for pattern, cause in CAUSES:
        if match := re.search(pattern, measured):
            return match.expand(cause)
    return None


@pytest.mark.heavy
def test_each_file(sh, shared):
    with open(shared / "data/MANIFEST.tsv", encoding="utf-8") as manifest:
        files = {row["file"]: row["measured"] for row in csv.DictReader(manifest, delimiter="\t")
                 if row["file"].startswith("formats/")}
    files = {str(path.relative_to(shared / "data")): measured for pattern, measured in files.items()
             for path in sorted((shared / "data").glob(pattern))}
    sh.write("list", "path\tname\n" + "".join(f"{shared}/data/{file}\t{file}\n" for file in files))
    rows = sh("sh-confmap --edge 0.3 --from list | sh-center | sh-coef"
              " | sh-invariants --set core --wide", status=1).rows
    assert [row["name"] for row in rows] == list(files)
    for row in rows:
        is_image = re.match(IMAGES, row["name"])
        cause = "run sh-mesh" if is_image else expected_cause(files[row["name"]])
        assert cause in row["error"] if cause else row["status"] == "ok", row["name"]


def test_the_same_solids_in_three_encodings_of_ply(sh, shared):
    little, text, big = (
        sh(f"sh-cat --to off $SHARED/data/formats/happly/platonic_shelf{flavour}.ply").out
        for flavour in ("", "_ascii", "_big_endian"))
    assert little == big
    numbers = [[float(word) for word in off.split()[1:]] for off in (text, big)]
    assert numbers[0] == pytest.approx(numbers[1], abs=1e-5)


def test_a_first_mesh_is_wound_outward_once_it_is_unmirrored(sh, shared):
    row, = sh("sh-cat --list $SHARED/data/formats/fslpy/test_mesh.vtk").rows
    assert "un-mirrored" in row["notes"] and "winding" not in row["notes"]


def read_nrrd(path):
    """Slicer's own files: bytes, gzipped, with any layers first."""
    header, _, body = path.read_bytes().partition(b"\n\n")
    fields = dict(re.findall(r"^(\w+):[ =](.*)$", header.decode(), re.M))
    sizes = [int(size) for size in fields["sizes"].split()]
    layers = np.frombuffer(gzip.decompress(body), "u1").reshape(sizes[::-1]).T
    layers = layers.reshape(-1, *sizes[-3:])
    return {fields[f"{key}_Name"]: layers[int(fields[f"{key}_Layer"])]
            == int(fields[f"{key}_LabelValue"])
            for key in re.findall(r"^(Segment\d+)_Name:", header.decode(), re.M)}


def real_objects(folder):
    """For each file: sh-mesh's options, the field that tells its objects apart, and their voxels
    along x, y and z as the file's own library reads them."""
    for path in folder.glob("slicerio/*"):
        yield path, "--each", "label_name", read_nrrd(path)
    image = nibabel.load(path := folder / "totalsegmentator/example_seg.nii.gz")
    names = dict(re.findall(r'Key="(\d+)".*CDATA\[(.*?)\]',
                            image.header.extensions[0].get_content().decode()))
    data = np.asarray(image.dataobj)
    yield path, "--each", "label_name", {names[str(k)]: data == k for k in np.unique(data)[1:]}
    with h5py.File(path := folder / "plant-seg/sample_ovule.h5") as file:
        data = file["label"][:].T
    yield path, "--each --dataset label", "label", {str(k): data == k for k in np.unique(data)[1:]}
    data = tifffile.imread(path := folder / "napari-stress/ExampleTifSequence.tif")
    yield path, "--threshold 100 --frame all", "frame", {
        str(t): frame.T >= 100 for t, frame in enumerate(data)}
    data = tifffile.imread(path := folder / "neubias/xyzc_8bit_spheres.tif")
    for c in 0, 1:
        yield path, f"--threshold 60 --frame 0 --channel {c}", "frame", {"0": data[:, c].T >= 60}


@pytest.mark.heavy
def test_real_images_give_the_objects_that_their_own_library_reads(sh, shared):
    """A surface agrees with every voxel, so the same voxels are known by the same surface."""
    common = "sh-mesh -j 1 --max-dropped 1 --spacing 1"
    for path, options, key, objects in real_objects(shared / "data/formats"):
        records = stream.read(sh(f"{common} {options} {path}").bytes)
        assert sorted(record[key] for record in records) == sorted(objects), path
        for n, record in enumerate(records):
            volumes.nifti(sh.folder / f"{n}.nii", objects[record[key]].astype("u1"))
        expected = stream.read(sh(f"{common} $(seq -f %g.nii 0 {len(records) - 1})").bytes)
        for record, other in zip(records, expected, strict=True):
            assert int(record["diag.voxels"]) == objects[record[key]].sum()
            spread = [np.sort(np.linalg.norm(points - points.mean(0), axis=1))
                      for points in (record["points"], other["points"])]
            assert np.allclose(*spread, rtol=0, atol=1e-6), record.name


@pytest.mark.parametrize("arguments, voxels, size", [
    ("--label 37 scaled-bytes.nii.gz", [4007], None),
    ("--label 3 nearly-whole.nii.gz", [4007], None),
    ("--each --label organ,lesion layers.seg.nrrd", [4007, 533], None),
    ("--frame all frames.nii.gz", [4007, 533], None),
    ("itk.mha itk.mrc.gz imagej-one-directory.tif.gz imagej-cm.tif.gz", [8928] * 4, [.5, .5, .9]),
    ("no-ras.mgh.gz", None, [1, 1, 1])])
def test_ordinary_volumes_that_were_once_refused(sh, shared, arguments, voxels, size):
    records = stream.read(sh(f"cd $SHARED/faults; sh-mesh -j 1 {arguments}").bytes)
    assert not voxels or [int(record["diag.voxels"]) for record in records] == voxels
    for record in records:
        steps = np.array(record["voxel_grid"].split(), float).reshape(4, 3)[:3]
        assert not size or sorted(np.linalg.norm(steps, axis=1)) == pytest.approx(size)
        assert "warning" not in record


def test_ordinary_meshes_that_were_once_refused(sh, shared):
    sh("cp $SHARED/faults/{suma.asc,component-names.vtk,tetrahedra.vtk}.gz . && gunzip *.gz")
    sh("sed '1s/.*/#!ascii from Mesh/' suma.asc > fsl.asc")
    records = stream.read(sh("sh-mesh suma.asc fsl.asc component-names.vtk").bytes)
    assert ["handedness" in record for record in records] == [False, True, False]
    assert all(len(record["faces"]) == 2 * len(record["points"]) - 4 for record in records)
    assert "tetrahedra of a solid" in sh("sh-mesh tetrahedra.vtk", status=1).err
