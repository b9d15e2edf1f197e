"""Volumes that sh-mesh must not take in silence: their borders, backgrounds and headers."""
import nibabel
import numpy as np
import pytest
import tifffile

from support import stream, volumes

WRITERS = {"nii": volumes.nifti, "mgz": volumes.mgh, "nrrd": volumes.nrrd,
           "tif": lambda path, data: imagej(path, data, spacing=1, unit="um")}


def egg():
    x, y, z = np.indices((14, 12, 10))
    return (((x - 6.3) / 5)**2 + ((y - 5.6) / 4)**2 + ((z - 4.4) / 3)**2 < 1).astype("u1")


def on_faces(mask):
    return mask.sum() - mask[1:-1, 1:-1, 1:-1].sum()


def imagej(path, data, resolution=(1, 1), axes="ZYX", **metadata):
    tifffile.imwrite(path, data.T, imagej=True, resolution=resolution,
                     metadata={"axes": axes, **metadata})


def ome(path, axes="ZYX", tags=None, **sizes):
    metadata = {"axes": axes} | {"PhysicalSize" + key: value for key, value in sizes.items()}
    tifffile.imwrite(path, egg().T, ome=True, metadata=metadata, **tags or {})


def nrrd(sh, fields, sizes="14 12 10"):
    header = f"NRRD0004\ntype: uint8\nsizes: {sizes}\nencoding: raw\n{fields}\n\n"
    sh.write("a.nrrd", header.encode() + egg().tobytes("F"))


def meshes(sh, arguments):
    return stream.read(sh(f"sh-mesh {arguments}").bytes)


def warnings(record):
    return " ".join(record.all("warning"))


def assert_voxel(record, sizes, unit):
    steps = np.array(record["voxel_grid"].split()[:9], float).reshape(3, 3)
    assert np.abs(steps).sum(0) == pytest.approx(sizes)
    assert record.all("unit") == ([unit] if unit else [])
    assert int(record["diag.voxels"]) == egg().sum()


@pytest.mark.parametrize("suffix", WRITERS)
def test_the_border_is_counted_on_every_face(sh, suffix):
    crops = [np.s_[:], np.s_[4:], np.s_[:9], np.s_[:, 4:], np.s_[:, :8], np.s_[..., 3:],
             np.s_[..., :6], np.s_[5:, 5:, :6], np.s_[6:8], np.s_[:, 6:7]]
    for n, crop in enumerate(crops):
        WRITERS[suffix](sh.folder / f"v{n}.{suffix}", egg()[crop])
    for record, crop in zip(meshes(sh, "v*"), crops, strict=True):
        count = on_faces(egg()[crop])
        assert int(record["diag.border"]) == count and "voxel_counts" not in record
        assert ("on the border" in warnings(record)) == (count > 0)


def test_each_piece_and_each_union_has_its_own_border(sh):
    cut = egg()[5:]
    volumes.nifti(sh.folder / "a.nii", np.concatenate([cut, egg()]))
    whole, part = meshes(sh, "--pieces a.nii")
    assert (whole["diag.border"], int(part["diag.border"])) == ("0", on_faces(cut))
    assert "warning" not in whole and "on the border" in warnings(part)
    halves = cut * np.where(np.arange(12) < 6, 1, 2).astype("u1")[:, None]
    volumes.nifti(sh.folder / "a.nii", halves)
    counts = [int(record["diag.border"]) for record in meshes(sh, "--each a.nii")]
    assert counts == [on_faces(halves == 1), on_faces(halves == 2)]
    assert int(meshes(sh, "--label 1,2 a.nii")[0]["diag.border"]) == sum(counts)


def test_a_speck_on_the_border_cuts_nothing_off(sh):
    data = egg()
    data[0, 0, 0] = 1
    volumes.nifti(sh.folder / "a.nii", data)
    record, = meshes(sh, "a.nii")
    assert record["diag.border"] == "0" and "warning" not in record


@pytest.mark.parametrize("background, label", [(1, 2), (255, 0), (-1, 3), (-1, 0)])
def test_a_background_that_is_not_zero(sh, background, label):
    data = np.where(egg(), label, background).astype("i2")
    for n, variant in enumerate([data, data[5:], np.pad(data, [(1, 0), (0, 0), (0, 0)])]):
        volumes.nifti(sh.folder / f"v{n}.nii", variant)
    assert all("--label" in warnings(record) for record in meshes(sh, "v*"))
    for record in meshes(sh, "--each v*"):
        assert ("background" in warnings(record)) == record.name.endswith(f":{background}")
    if label:
        assert "warning" not in meshes(sh, f"--label {label} v0.nii")[0]


def cropped(data):
    return data[tuple(slice(at.min(), at.max() + 1) for at in data.nonzero())]


@pytest.mark.parametrize("radii", [(20.5, 20.5, 20.5), (13, 9, 7), (5, 4, 3), (18, 15, 2.6)])
def test_a_whole_cell_cropped_to_its_box_is_ordinary(sh, radii):
    offsets = np.moveaxis(np.indices((45, 45, 45)), 0, -1) - [22, 21.7, 22.2]
    cell = cropped((((offsets / radii) ** 2).sum(-1) < 1).astype("u1"))
    volumes.nifti(sh.folder / "whole.nii", cell)
    record, = meshes(sh, "whole.nii")
    assert int(record["diag.border"]) == on_faces(cell) and "warning" not in record
    doubtful = [np.ones_like(cell), np.pad(cell, [(0, 1), (0, 0), (0, 0)]), cell[len(cell) // 4:],
                cell[:, :cell.shape[1] // 2], cell[..., cell.shape[2] // 2:]]
    for n, data in enumerate(doubtful):
        volumes.nifti(sh.folder / f"v{n}.nii", data)
    assert ["on the border" in warnings(record) for record in meshes(sh, "v*")] == [True] * 5


def test_a_background_inside_a_rim_of_zeros(sh):
    volumes.nifti(sh.folder / "v0.nii", np.pad(egg() + 1, 1))
    volumes.nifti(sh.folder / "v1.nii", np.pad(egg() + 1, [(0, 0), (0, 0), (2, 2)]))
    assert all("--label" in warnings(record) for record in meshes(sh, "v*"))
    cell = egg()
    cell[5:8, 5:7, 4:6] = 2
    for n, data in enumerate([np.pad(np.ones_like(cell), 1), cell, cropped(cell)]):
        volumes.nifti(sh.folder / f"w{n}.nii", data)
    assert sh("sh-mesh w*").err == sh("sh-mesh --label 2 v*").err == ""


def test_a_confluent_tissue_and_a_tight_crop_have_no_false_background(sh):
    x, y, z = np.indices((15, 15, 15)) // 5
    volumes.nifti(sh.folder / "tissue.nii", (1 + x + 3 * y + 9 * z).astype("u1"))
    cells = meshes(sh, "--each tissue.nii")
    assert [cell.name for cell in cells if "warning" not in cell] == ["tissue:14"]
    volumes.nifti(sh.folder / "tight.nii", egg()[2:12, 2:10, 2:8])
    assert not any("background" in warnings(record) for record in cells + meshes(sh, "tight.nii"))
    assert "--each" in warnings(meshes(sh, "tissue.nii")[0])


@pytest.mark.parametrize("code, c0, c1", [("u2", -32768, 1), ("u1", -128, 1), ("u2", 300, -1)])
def test_imagej_calibration(sh, code, c0, c1):
    stored = ((egg().astype(int) * -3 - c0) * c1).astype(code)
    imagej(sh.folder / "a.tif", stored, (2, 2), spacing=0.5, unit="micron", cf=0, c0=c0, c1=c1)
    record, = meshes(sh, "--each a.tif")
    assert record.name == "a:-3" and "warning" not in record
    assert_voxel(record, [0.5] * 3, "um")


def test_imagej_leaves_out_a_step_of_one(sh):
    imagej(sh.folder / "a.tif", egg(), (2, 4), unit="\\u00B5m")
    imagej(sh.folder / "b.tif", egg(), (2, 4))
    imagej(sh.folder / "c.tif", egg(), unit="pixel")
    stated, bare, pixels = meshes(sh, "?.tif")
    assert_voxel(stated, [0.5, 0.25, 1], "um")
    assert_voxel(bare, [0.5, 0.25, 1], None)
    assert "warning" not in stated
    assert "--spacing" in warnings(bare) and "--spacing" in warnings(pixels)


@pytest.mark.parametrize("kind", [nibabel.Nifti1Image, nibabel.Nifti2Image])
def test_a_nifti_header_with_two_voxel_sizes(sh, kind):
    other = np.diag([0.5, 0.5, 2, 1])
    volumes.nifti(sh.folder / "q.nii", egg(), np.eye(4), other, kind)
    volumes.nifti(sh.folder / "p.nii", egg(), kind=kind, pixdim=[1, 0.5, 0.5, 2, 1, 1, 1, 1])
    for record in meshes(sh, "q.nii p.nii"):
        assert "1 x 1 x 1" in warnings(record) and "0.5 x 0.5 x 2" in warnings(record)
    volumes.nifti(sh.folder / "near.nii", egg(), np.diag([0.501, 0.5, 2, 1]), other, kind)
    for settled in "--transform sform q.nii", "--transform qform q.nii", "--spacing 1 p.nii":
        assert not sh(f"sh-mesh {settled} near.nii").err


def test_other_headers_with_two_voxel_sizes(sh):
    directions = "space: RAS\nspace directions: (0,0.5,0) (0.5,0,0) (0,0,2)\nspacings: "
    nrrd(sh, directions + "0.5 0.5 2")
    sizes = {"X": 0.5, "Y": 0.5, "Z": 2}
    for name, resolution, unit in ("a", 2e4, "CENTIMETER"), ("b", 2, "INCH"), ("c", 72, "INCH"):
        ome(sh.folder / f"{name}.tif", tags={"resolution": (resolution, resolution),
                                             "resolutionunit": unit}, **sizes)
    assert not sh("sh-mesh a.nrrd ?.tif").err
    nrrd(sh, directions + "1 1 2")
    ome(sh.folder / "a.tif", tags={"resolution": (1e4, 1e4), "resolutionunit": 3}, **sizes)
    image = nibabel.MGHImage(egg(), np.diag([1., 1, 2, 1]))
    content = bytearray(image.to_bytes())
    content[42:66] = np.array([0.5, 0, 0, 0, 0.5, 0], ">f4").tobytes()
    sh.write("a.mgh", bytes(content))
    for record in meshes(sh, "a.nrrd a.tif a.mgh"):
        assert "0.5 x 0.5 x 2" in warnings(record) and "1 x 1 x 2" in warnings(record)


@pytest.mark.parametrize("fields, size, unit", [
    ('spacings: 500 500 0.5\nunits: "nm" "nm" "um"', 0.5, "um"),
    ('spacings: 2 2 2\nunits: "cm" "cm" "cm"\nkinds: domain space ???', 2, "cm"),
    ('spacings: 2 2 2\nunits: "µm" "microns" "um"', 2, "um"),
    ('spacings: 2 2 2\nunits: "pixel" "pixel" "pixel"', 2, None),
    ('space: LPS\nspace directions: (0,0,500) (0.5,0,0) (0,0.5,0)\n'
     'space units: "mm" "mm" "um"', 0.5, "mm")])
def test_nrrd_units(sh, fields, size, unit):
    nrrd(sh, fields)
    assert_voxel(meshes(sh, "a.nrrd")[0], [size] * 3, unit)


def test_tiff_units_for_each_axis(sh):
    ome(sh.folder / "a.tif", X=500, XUnit="nm", Y=5000, YUnit="Å", Z=0.5)
    imagej(sh.folder / "b.tif", egg(), (2, 0.002), unit="um", yunit="nm", zunit="nm", spacing=500)
    for record in meshes(sh, "?.tif"):
        assert_voxel(record, [0.5] * 3, "um")
    assert_voxel(meshes(sh, "--unit nm a.tif")[0], [500] * 3, "nm")
    assert_voxel(meshes(sh, "--spacing 3 a.tif")[0], [3] * 3, None)
    ome(sh.folder / "a.tif", X=1, Y=1, Z=1, ZUnit="pixel")
    assert "mixes units" in sh("sh-mesh a.tif", status=1).err


def test_time_is_not_depth(sh):
    imagej(sh.folder / "v1.tif", egg(), axes="TYX", spacing=2, unit="um")
    imagej(sh.folder / "v2.tif", egg()[..., 3:6], axes="CYX")
    ome(sh.folder / "v3.tif", "TYX", X=1, Y=1, Z=1)
    tifffile.imwrite(sh.folder / "v4.tif", egg().T, metadata={"axes": "TYX"})
    volumes.nifti(sh.folder / "v5.nii", egg()[:, :, None])
    volumes.nifti(sh.folder / "v6.nii", egg(), intent_code=2001)
    volumes.mgh(sh.folder / "v7.mgz", egg()[:, :, None])
    for n, fields in enumerate(["kinds: domain domain time", "kinds: list space space",
                                'spacings: 1 1 1\nunits: "um" "um" "s"',
                                "space directions: (1,0,0) (0,1,0) none"]):
        nrrd(sh, fields)
        sh(f"mv a.nrrd v{n}.nrrd")
    records = stream.read(sh("sh-mesh v*", status=1).bytes)
    assert len(records) == 11 and all("frames are flat" in record["error"] for record in records)


def test_a_stack_with_one_frame_or_unnamed_pages_is_deep(sh):
    nrrd(sh, "kinds: time domain domain domain\nspacings: 9 1 1 2", "1 14 12 10")
    tifffile.imwrite(sh.folder / "a.tif", egg().T, imagej=True, resolution=(1, 1),
                     metadata={"spacing": 2})
    for record in meshes(sh, "a.nrrd a.tif"):
        assert_voxel(record, [1, 1, 2], None)
        assert "warning" not in record
