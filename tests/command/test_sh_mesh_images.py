"""What microscopes, 3D Slicer and ITK save: frames, channels, segments and their formats."""
import gzip
import json
import struct

import h5py
import mrcfile
import nibabel
import numpy as np
import pytest
import tifffile
import zarr
from scipy.spatial.transform import Rotation
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOImage import vtkMetaImageWriter

from support import stream, volumes

SPACING = (0.5, 0.25, 2.0)
SCALED = np.diag([*SPACING, 1])
GREY = {"photometric": "minisblack"}


def hook(longer=0):
    """Three arms along x, y and z, which no rotation takes to their mirror image."""
    data = np.zeros((11, 10, 15), "u2")
    data[1:10, 1:4, 1:3] = data[1:4, 1:8, 1:3] = data[7:10, 1:4, 1:6 + longer] = 7
    return data


def movie():
    """Along t, c, z, y and x. Each volume has its own number of voxels."""
    return np.array([[hook(2 * t + c).T for c in range(2)] for t in range(3)])


def meshes(sh, arguments):
    return stream.read(sh(f"sh-mesh -j 1 {arguments}").bytes)


def refusal(sh, arguments):
    return sh(f"sh-mesh -j 1 {arguments}", status=1).err


def assert_same(records, expected):
    assert records
    for record in records:
        assert np.array_equal(record["faces"], expected["faces"]), record.name
        assert np.abs(record["points"] - expected["points"]).max() < 1e-5, record.name


def reference(sh, data, affine=np.eye(4)):
    volumes.nifti(sh.folder / "reference.nii", data, affine)
    return meshes(sh, "reference.nii")[0]


def hdf5(path, array, attributes={}, **options):
    with h5py.File(path, "w") as file:
        file.create_dataset("a/labels", data=array, **options).attrs.update(attributes)


def vtk_metaimage(path, data, compressed):
    image, writer = vtkImageData(), vtkMetaImageWriter()
    image.SetDimensions(data.shape)
    image.SetSpacing(SPACING)
    image.GetPointData().SetScalars(numpy_to_vtk(data.ravel("F"), deep=True))
    writer.SetInputData(image)
    writer.SetFileName(str(path))
    writer.SetCompression(compressed)
    writer.Write()


def slices(folder, array, **options):
    folder.mkdir()
    for z, page in enumerate(array):
        tifffile.imwrite(folder / f"slice {z}.tif", page, **options)


def write_every_format(folder):
    """The hook, with voxels of SPACING. The names of files with an orientation start with o."""
    data, array = hook(), hook().T
    volumes.nifti(folder / "o.nii.gz", data, SCALED)
    volumes.mgh(folder / "o.mgz", data.astype("i2"), SCALED)
    volumes.nrrd(folder / "o.nrrd", data, SCALED)
    vtk_metaimage(folder / "o.mha", data, True)
    vtk_metaimage(folder / "o-packed.mhd", data, True)
    vtk_metaimage(folder / "o-plain.mhd", data, False)
    mrcfile.write(folder / "u.mrc", array, voxel_size=SPACING)
    imagej = {"imagej": True, "resolution": (2, 4)}
    calibration = {"spacing": 2, "unit": "um"}
    tifffile.imwrite(folder / "u.tif", array, metadata={"axes": "ZYX"} | calibration, **imagej)
    tifffile.imwrite(folder / "u.ome.tif", array, metadata={"axes": "ZYX"} | {
        f"PhysicalSize{axis}": size for axis, size in zip("XYZ", SPACING)})
    slices(folder / "u-slices", array, metadata=calibration, **imagej)
    hdf5(folder / "u.h5", array, {"element_size_um": SPACING[::-1]}, chunks=(4, 4, 4),
         compression="gzip", shuffle=True)
    hdf5(folder / "u-xyz.h5", data.astype(">f4"), {"element_size_um": SPACING[::-1], "axistags": (
        json.dumps({"axes": [{"key": key} for key in "xyz"]}))})
    for name, codec in {"blosc": zarr.Blosc(), "zstd": zarr.Zstd(), "gzip": zarr.GZip(),
                        "zlib": zarr.Zlib(), "raw": None}.items():
        volumes.ome_zarr(zarr.open_group(folder / f"u-{name}.zarr"), array, "zyx", SPACING[::-1],
                         chunks=(4, 3, 5), compressor=codec, write_empty_chunks=False)
    volumes.ome_zarr(zarr.open_group(folder / "u-xzy.zarr"), data.transpose(0, 2, 1), "xzy",
                     (0.5, 2, 0.25), chunks=(4, 3, 5), order="F", dtype=">i4")
    np.save(folder / "bare.npy", np.ascontiguousarray(array))
    np.save(folder / "bare-fortran.npy", np.asfortranarray(array > 0))
    hdf5(folder / "bare.h5", array[..., None] > 0)
    zarr.save(folder / "bare.zarr", array)


def test_one_chiral_label_gives_one_descriptor_in_every_format(sh):
    write_every_format(sh.folder)
    sh("sh-mesh o*.{gz,mgz,nrrd,mha,mhd} u* > all.shs")
    sh("sh-mesh --spacing .5,.25,2 bare* >> all.shs")
    records = stream.read(sh("sh-cat all.shs").bytes)
    assert len(records) == 22 and {record["diag.voxels"] for record in records} == {"105"}
    assert all(("handedness" in record) != record.name.startswith("o") for record in records)
    assert not any("warning" in record for record in records)
    units = {record.name: record["unit"] for record in records if "unit" in record}
    assert units["u-slices"] == units["u-xyz"] == units["u-zstd"] == "um"
    volume = [np.linalg.det(record["points"][record["faces"]]).sum() / 6 for record in records]
    assert volume == pytest.approx([volume[0]] * len(records), rel=1e-9)
    rows = sh("sh-confmap -j 1 --edge 0.3 all.shs | sh-center | sh-coef -j 1 -L 4"
              " | sh-invariants --json --wide").out.splitlines()
    table = np.array([[value for value in json.loads(row).values() if isinstance(value, float)]
                      for row in rows])
    assert table.shape[1] > 10 and np.allclose(table, table[0], rtol=1e-6, atol=0)


def test_gzipped_files_and_pipes_give_the_same(sh):
    write_every_format(sh.folder)
    for name in "o.mha", "u.mrc", "u.tif", "u.h5", "bare.npy":
        expected, = meshes(sh, name)
        assert_same(meshes(sh, f"<(gzip < {name}) <(cat {name}) - < {name}"), expected)


def test_metaimage_in_all_48_storage_orders(sh):
    oblique = volumes.affine_of(Rotation.from_rotvec([0.3, -0.5, 0.4]).as_matrix() * SPACING,
                                (10, -20, 30))
    for n, (data, affine) in enumerate(volumes.storage_orders(hook(), oblique)):
        kind = ["u1", ">i2", "u4", "i8", "f4"][n % 5]
        volumes.metaimage(sh.folder / f"v{n}.mh{'ad'[n % 2]}", data.astype(kind), affine,
                          compressed=n % 3 == 0)
    assert_same(meshes(sh, "v*.mh?"), reference(sh, hook(), oblique))


def test_metaimage_headers_as_people_write_them(sh):
    text = "NDims=3\r\nDimSize = 11 10 15\r\nElementType = MET_USHORT\r\nElementSize = 1 1 1\r\n"
    raw = hook().tobytes("F")
    sh.write("my data.raw", b"junk" + raw)
    sh.write("v1.mhd", f"\ufeff{text}HeaderSize = 4\r\nElementDataFile = my data.raw")
    sh.write("v2.mhd", f"Comment = a\n\n{text}HeaderSize = -1\nElementDataFile = my data.raw \n")
    sh.write("v3.mha", f"{text}BinaryData = False\nElementDataFile = LOCAL\n"
             + " ".join(map(str, hook().ravel("F"))))
    records = meshes(sh, "v*")
    assert_same(records, reference(sh, hook()))
    assert all("handedness" in record for record in records)


def test_mrc_axes_may_be_stored_in_any_order(sh):
    with mrcfile.new(sh.folder / "v.mrc", hook().transpose(1, 0, 2).astype(">i2")) as file:
        file.set_extended_header(np.zeros(10, "i4"))
        header = file.header
        header.mapc, header.mapr, header.maps = 3, 1, 2
        header.mx, header.my, header.mz = hook().shape
        header.nxstart = 3
        file.voxel_size = SPACING
    expected = reference(sh, hook(), volumes.affine_of(np.diag(SPACING), (0, 0, 6)))
    assert_same(meshes(sh, "v.mrc"), expected)


def test_the_sign_of_mrc_bytes(sh):
    mrcfile.write(sh.folder / "v.mrc", -hook().T.astype("i1"))
    older = bytearray((sh.folder / "v.mrc").read_bytes())
    older[76:80] = older[108:112] = bytes(4)
    sh.write("w.mrc", older)
    assert [record["label"] for record in meshes(sh, "--each v.mrc w.mrc")] == ["-7", "249"]


def write_movies(folder):
    array = movie()
    zc = {"data": array.transpose(0, 2, 1, 3, 4), "imagej": True, "metadata": {"axes": "TZCYX"}}
    tifffile.imwrite(folder / "v-imagej.tif", **zc)
    tifffile.imwrite(folder / "v-one-page.tif", truncate=True, byteorder=">", **zc)
    tifffile.imwrite(folder / "v-plain.tif", array, compression="zlib", **GREY)
    for axes in "TCZYX", "ZTCYX", "CZTYX":
        tifffile.imwrite(folder / f"v-{axes}.ome.tif", array.transpose(*map("TCZYX".index, axes)),
                         metadata={"axes": axes}, **GREY)
    volumes.nifti(folder / "v.nii.gz", array.transpose(4, 3, 2, 0, 1))
    volumes.nrrd_of_more_axes(folder / "v-last.nrrd", array.T, "domain domain domain list time")
    volumes.nrrd_of_more_axes(folder / "v-first.nrrd", array.transpose(0, 4, 1, 3, 2),
                              "time domain vector domain domain")
    volumes.metaimage(folder / "v.mha", array.transpose(1, 4, 3, 2, 0), compressed=True, channels=2)
    np.save(folder / "v.npy", np.ascontiguousarray(array))
    np.save(folder / "v-fortran.npy", np.asfortranarray(array))
    hdf5(folder / "v.h5", array, chunks=(2, 2, 4, 4, 4))
    hdf5(folder / "v-tzyxc.h5", array.transpose(0, 2, 3, 4, 1), {"DIMENSION_LABELS": list("tzyxc")})
    volumes.ome_zarr(zarr.open_group(folder / "v.zarr"), array, "tczyx", [1] * 5,
                     chunks=(2, 2, 4, 4, 4))
    return 15


def test_frames_and_channels_in_every_format(sh):
    count = write_movies(sh.folder)
    every = meshes(sh, "--frame all --channel 1 --each v*")
    assert len(every) == 3 * count
    for t in range(3):
        assert_same(every[t::3], reference(sh, hook(2 * t + 1)))
        assert all(record["frame"] == str(t) and record.name.endswith(f":t{t}:7")
                   for record in every[t::3])
    assert_same(meshes(sh, "--frame 1 --channel 0 v*"), reference(sh, hook(2)))
    causes = {"": "3 frames with --frame 0 to 2, or --frame all; choose among its 2 channels",
              "--frame all": "2 channels with --channel 0 to 1", "--frame 3": "no frame 3",
              "--frame 0 --channel 2": "no channel 2"}
    for options, cause in causes.items():
        failed = stream.read(sh(f"sh-mesh {options} v*", status=1).bytes)
        assert len(failed) == count and all(cause in record["error"] for record in failed)


def test_a_fourth_axis_of_unknown_meaning_is_frames_or_channels(sh):
    array = movie()[:, 0]
    volumes.nifti(sh.folder / "v.nii", array.T)
    volumes.mgh(sh.folder / "v.mgz", array.T.astype("i2"))
    mrcfile.write(sh.folder / "v.mrc", array, voxel_size=1)
    np.save(sh.folder / "v.npy", array)
    header = ("NRRD0004\ntype: ushort\ndimension: 4\n%s\nsizes: 11 10 15 3\nendian: little\n"
              "space directions: (1,0,0,0) (0,1,0,0) (0,0,1,0) (0,0,0,2)\nencoding: raw\n"
              "kinds: domain domain domain domain\nspace origin: (0,0,0,5)\n\n")
    for n, space in enumerate(["space dimension: 4", "space: right-anterior-superior-time"]):
        sh.write(f"v.{n}.nrrd", (header % space).encode() + array.tobytes())
    for option in "--frame", "--channel":
        assert_same(meshes(sh, f"{option} 2 v.*"), reference(sh, hook(4)))
    assert meshes(sh, "--frame 2 --name mine v.nii")[0].name == "mine"


def test_frames_stream_and_fail_one_by_one(sh):
    array = movie()[:, 0].copy()
    array[1] = 0
    volumes.nifti(sh.folder / "v.nii", np.concatenate([array, array]).T)
    sh("head -c -4000 v.nii > cut.nii; printf 'path,age\\ncut.nii,3\\n' > list")
    records = stream.read(sh("sh-mesh --frame all --from list", status=1).bytes)
    assert [(record.name, "error" in record, record["column.age"]) for record in records] == [
        (f"cut:t{t}", t in (1, 4), "3") for t in range(5)]
    assert "no labels" in records[1]["error"] and records[4]["frame"] == "4"
    assert "cut off" in records[4]["error"] and "later frames" in records[4]["error"]


def test_interleaved_frames_that_are_longer_than_a_piece_of_the_sorting(sh):
    data = np.zeros((3, 111, 110, 115), "u2")
    for t in range(3):
        data[t, 50:61, 50:60, 50:65] = hook(t)
    volumes.nrrd_of_more_axes(sh.folder / "v.nrrd", data, "list domain domain domain")
    for t, record in enumerate(meshes(sh, "--frame all < v.nrrd")):
        assert_same([record], reference(sh, data[t]))
    assert "set TMPDIR" in sh("TMPDIR=none sh-mesh --frame all v.nrrd", status=1).err


def test_frames_and_names_reach_the_tables(sh):
    named_nifti(sh.folder / "v.nii", np.stack([hook(), hook(1)], -1), "hook")
    options = "-j 1 --each --frame all --min-voxels 2 --handedness right v.nii"
    for command in (f"sh-describe {options}", f"sh-mesh {options} | sh-diag --wide"):
        rows = sh(command).rows
        assert [(row["name"], row["label_name"], row["frame"]) for row in rows] == [
            ("v:t0:7", "hook", "0"), ("v:t1:7", "hook", "1")]
    assert "--frame all" in sh(f"sh-describe --show-pipe {options}").out


def test_ome_planes_out_of_order_are_refused(sh):
    volumes.tiff(sh.folder / "v.tif", hook()[:, :, 1:3], description=(
        '<Pixels SizeZ="2"><TiffData FirstZ="1" IFD="0"/><TiffData FirstZ="0" IFD="1"/>'))
    assert "order of its axes" in refusal(sh, "v.tif")


SEGMENTS = ("Segment0_Name:=the hook\nSegment0_LabelValue:=1\nSegment0_Layer:=0\n"
            "Segment1_Name:=cube: inner\nSegment1_LabelValue:=1\nSegment1_Layer:=1\n"
            "Segment2_Name:=empty\nSegment2_LabelValue:=2\nSegment2_Layer:=0\n")


@pytest.mark.parametrize("keys, label", [
    (SEGMENTS, "3"), ("Segment0_Name:=the hook\nSegment1_Name:=cube: inner\n", "2")])
def test_segments_that_overlap(sh, keys, label):
    layers = np.stack([hook() > 0, np.zeros(hook().shape, bool)])
    layers[1, 2:6, 2:6, 2:6] = True
    volumes.nrrd_of_more_axes(sh.folder / "v.seg.nrrd", layers, "list domain domain domain", keys)
    first, second = meshes(sh, "--each v.seg.nrrd")
    assert (first.name, first["label_name"]) == ("v:1", "the hook")
    assert (second["label"], second["label_name"]) == (label, "cube: inner")
    assert_same([first], reference(sh, hook()))
    assert_same([second] + meshes(sh, "--label 'cube: inner' v.seg.nrrd"),
                reference(sh, layers[1].astype("u1")))
    assert_same(meshes(sh, "v.seg.nrrd"), reference(sh, layers.any(0).astype("u1")))


def named_nifti(path, data, *tables):
    image = (nibabel.Nifti1Pair if path.suffix == ".img" else nibabel.Nifti1Image)(data, np.eye(4))
    xml = "".join(f'<VolumeInformation><LabelTable><Label Key="7">{name}</Label></LabelTable>'
                  "</VolumeInformation>" for name in tables)
    for code, content in (6, "a comment"), (30, f"<CaretExtension>{xml}</CaretExtension>"):
        image.header.extensions.append(nibabel.nifti1.Nifti1Extension(code, content.encode()))
    image.to_filename(path)


def test_names_in_a_nifti_extension(sh):
    for name in "v.nii.gz", "v.img":
        named_nifti(sh.folder / name, hook(), "<![CDATA[a & b]]>")
        assert meshes(sh, f"--label 'a & b' {name}")[0]["label_name"] == "a & b"
    assert "are a & b (7)" in refusal(sh, "--label Left-Cerebellum-White-Matter v.nii.gz")
    named_nifti(sh.folder / "two.nii", np.stack([hook(), hook()], -1), "early", "late")
    assert [record["label_name"] for record in meshes(sh, "--each --frame all two.nii")] == [
        "early", "late"]
    named_nifti(sh.folder / "bad.nii", hook(), "a & b")
    assert "names of its labels are damaged" in sh("sh-mesh bad.nii").err


def test_handedness_is_declared_only_where_it_is_unknown(sh):
    np.save(sh.folder / "v.npy", hook().T)
    np.save(sh.folder / "mirrored.npy", hook().T[::-1, ::-1, ::-1])
    expected = reference(sh, hook())
    right, = meshes(sh, "--handedness right v.npy")
    left, known = meshes(sh, "--handedness left mirrored.npy reference.nii")
    assert "handedness" not in right and "handedness" not in left
    assert_same([right, known], expected)
    left["points"][:] += np.array(hook().shape) - 1
    distances = np.linalg.norm(left["points"][:, None] - expected["points"], axis=2)
    assert distances.min(1).max() < 1e-6 and np.linalg.det(left["points"][left["faces"]]).sum() > 0
    assert "no effect" in sh("sh-mesh --handedness left reference.nii").err
    assert "handedness" not in meshes(sh, "--handedness right < <(sh-mesh v.npy)")[0]


def test_every_number_type_of_an_array(sh):
    for n, kind in enumerate([*volumes.NRRD_TYPES, ">u2", ">i8", ">f8"]):
        label = np.array(-3 if "i" in kind else 200, kind)
        array = np.where(hook().T, label, 0).astype(kind)
        np.save(sh.folder / f"v{n}.npy", array)
        hdf5(sh.folder / f"v{n}.h5", array)
        zarr.save(sh.folder / f"v{n}.zarr", array)
        records = meshes(sh, f"--each v{n}.*")
        assert [(record["label"], record["diag.voxels"]) for record in records] == [
            (str(int(label)), "105")] * 3


def test_datasets_are_listed_and_chosen(sh):
    with h5py.File(sh.folder / "v.h5", "w") as file:
        group = zarr.open_group(sh.folder / "v.zarr")
        for store in file, group:
            store["one"], store["deep/two"], store["table"] = hook().T, hook(1).T, np.ones((2, 2))
    for name in "v.h5", "v.zarr/":
        assert "2 datasets: deep/two, one; choose one with --dataset" in refusal(sh, name)
        assert "no dataset `tow`; it has deep/two, one" in refusal(sh, f"--dataset tow {name}")
        for image in name, ":one":
            message = refusal(sh, f"--dataset one --signal s={image} {name}")
            assert "FILE:/NAME" in message and "--dataset" not in message
        record, = meshes(sh, f"--dataset /deep/two {name}")
        assert (record.name, record["diag.voxels"]) == ("v", "114")


def test_the_labels_of_an_ome_zarr_image(sh):
    image = zarr.open_group(sh.folder / "v.ome.zarr")
    volumes.ome_zarr(image, hook(2).T / 10, "zyx", (1, 1, 1))
    cells = image.create_group("labels/cells")
    volumes.ome_zarr(cells, hook().T, "zyx", (1000, 125, 250), "nanometer")
    pyramid, = cells.attrs["multiscales"]
    pyramid["coordinateTransformations"] = [{"type": "scale", "scale": [2, 2, 2]}]
    pyramid["datasets"][0]["coordinateTransformations"].append(
        {"type": "translation", "translation": [3, 2, 1]})
    cells.attrs.put({"multiscales": [pyramid],
                     "image-label": {"properties": [{"label-value": 7, "name": "hook"}]}})
    expected = reference(sh, hook(), volumes.affine_of(1000 * np.diag(SPACING), (2, 4, 6)))
    for choice in "", "--dataset labels", "--dataset labels/cells", "--dataset labels/cells/0":
        record, = meshes(sh, f"--label hook {choice} v.ome.zarr")
        assert_same([record], expected)
        assert record["unit"] == "nm"
    assert meshes(sh, "--threshold 0.5 v.ome.zarr")[0]["diag.voxels"] == "123"
    volumes.ome_zarr(image.create_group("labels/nuclei"), hook().T, "zyx", (1, 1, 1))
    assert "labels/cells, labels/nuclei" in refusal(sh, "v.ome.zarr")


def test_missing_zarr_chunks_have_the_fill_value_and_damaged_ones_fail(sh):
    zarr.array(hook().T, store=sh.folder / "v.zarr", chunks=(1, 1, 3), fill_value=7,
               write_empty_chunks=False)
    assert_same(meshes(sh, "v.zarr"), reference(sh, hook()))
    for codec in zarr.Blosc(), zarr.Zstd(), zarr.GZip(), None:
        zarr.array(hook().T, store=sh.folder / "w.zarr", compressor=codec, overwrite=True)
        assert "chunk 0.0.0" in refusal(sh, "$(truncate -s -9 w.zarr/0.0.0) w.zarr")


def test_a_file_cannot_lead_outside_its_folder(sh):
    inside = sh.write("in/v.mhd", "").parent
    sh.write("outside.raw", hook().tobytes("F"))
    volumes.metaimage(inside / "v.mhd", hook())
    sh("sed -i 's,v.raw,../outside.raw,' in/v.mhd")
    assert "outside its own folder" in refusal(sh, "in/v.mhd")
    hdf5(sh.folder / "outside.h5", hook())
    with h5py.File(inside / "v.h5", "w") as file:
        file["link"] = h5py.ExternalLink("../outside.h5", "/a")
        file["soft"] = h5py.SoftLink("/link/labels")
        file.create_dataset("raw", hook().shape, "u2", external=[("outside.raw", 0, 3300)])
        layout = h5py.VirtualLayout(hook().shape, "u2")
        layout[:] = h5py.VirtualSource(str(sh.folder / "outside.h5"), "a/labels", hook().shape)
        file.create_virtual_dataset("virtual", layout)
    for name in "link/labels", "soft", "raw", "virtual":
        assert "another file" in refusal(sh, f"--dataset {name} in/v.h5")
    zarr.save(sh.folder / "outside.zarr", hook())
    for name in "path", "link":
        volumes.ome_zarr(zarr.open_group(inside / name), hook(), "zyx", (1, 1, 1), compressor=None)
    sh("""sed -i 's,"0","../../outside.zarr",' in/path/.zattrs""")
    sh('ln -sf "$PWD/outside.raw" in/link/0/0/0/0')
    for arguments in "in/path", "in/link", "--dataset ../../outside.zarr in/link":
        assert "outside its own folder" in refusal(sh, arguments)


@pytest.mark.heavy
def test_limits_hold_before_anything_is_allocated(sh):
    cases = {"crop the volume": ((5000,) * 3, (64,) * 3), "larger ones": ((1000,) * 3, (1, 1, 8)),
             "other chunks": ((1100,) * 3, (1100,) * 3), "frames and channels": ((10**7, 9, 9, 9),
                                                                                 (1, 9, 9, 9))}
    for cause, (shape, chunks) in cases.items():
        zarr.create(shape, chunks, "u1", store=sh.folder / "v.zarr", overwrite=True)
        hdf5(sh.folder / "v.h5", None, shape=shape, chunks=chunks, dtype="u1")
        assert sh("ulimit -v 100000; sh-mesh -j 1 v.*", status=1).err.count(cause) == 2


def test_what_is_not_read_is_named_with_its_remedy(sh):
    np.save(sh.folder / "pickled.npy", {"masks": hook()})
    np.save(sh.folder / "complex.npy", hook().astype(complex))
    hdf5(sh.folder / "lzf.h5", hook(), compression="lzf")
    with h5py.File(sh.folder / "two.mnc", "w") as file:
        file["minc-2.0/image/0/image"] = hook()
    zarr.save_array(sh.folder / "bz2.zarr", hook(), compressor=zarr.BZ2())
    sh("head -c 2000 lzf.h5 > cut.h5; mkdir empty")
    files = {"three.zarr/zarr.json": "{}", "one.mnc": b"CDF\1" + bytes(40),
             "image": bytes(128) + b"DICM", "series/1.dcm": bytes(128) + b"DICM",
             "v.gipl": bytes(252) + b"\xef\xff\xe9\xb0", "v+orig.BRIK.gz": gzip.compress(bytes(99)),
             "v+orig.HEAD": "\ntype = string-attribute\n", "v.gltf": '{\n"asset": {}}',
             "v.glb": b"glTF\2\0\0\0", "tube.mha": "ObjectType = Tube\n",
             "list.mhd": "NDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\n"
                         "ElementDataFile = LIST"}
    for name, content in files.items():
        sh.write(name, content)
    for name, cause in {
            "pickled.npy": "pickled", "complex.npy": "c16", "lzf.h5": "with gzip",
            "cut.h5": "cut off", "empty": "this is a folder",
            "two.mnc": "mnc2nii", "one.mnc": "mnc2nii", "bz2.zarr": "`bz2`", "three.zarr": "Zarr 3",
            "image": "dcm2niix", "series": "dcm2niix", "v.gipl": "GIPL", "v+orig.BRIK.gz": "3dAFNI",
            "v+orig.HEAD": "3dAFNI", "v.gltf": "assimp", "v.glb": "assimp", "tube.mha": "Tube",
            "list.mhd": "single file"}.items():
        err = refusal(sh, name)
        assert cause in err and len(err.splitlines()) == 1, name
    assert "run sh-mesh" in sh("sh-cat bz2.zarr", status=1).err


def test_a_folder_of_slices_that_is_not_one_stack(sh):
    slices(sh.folder / "v", hook().T)
    sh.write("v/._slice 1.tif", "left by macOS")
    sh.write("v/notes.txt", "no slice")
    assert_same(meshes(sh, "v"), reference(sh, hook()))
    assert "slice 10.tif follows slice 8.tif" in sh("rm v/slice\\ 9.tif; sh-mesh v").err
    tifffile.imwrite(sh.folder / "v/slice 9.tif", hook()[0])
    assert "slice 9.tif differs" in refusal(sh, "v")
    tifffile.imwrite(sh.folder / "v/slice 9.tif", hook().T)
    assert "slice 9.tif is a stack" in refusal(sh, "v")


def test_scaled_values_are_labels_only_if_each_has_its_own(sh):
    for name, values in {"labels": (0, 163, 255), "blurred": (0, 162, 163)}.items():
        volumes.nifti(sh.folder / f"{name}.nii", np.resize(np.array(values, "u1"), (3, 3, 3)))
        data = bytearray((sh.folder / f"{name}.nii").read_bytes())
        struct.pack_into("<ff", data, 112, 0.0123, 0)
        sh.write(f"{name}.nii", data)
    assert [record["label"] for record in meshes(sh, "--each labels.nii")] == ["2", "3"]
    assert "no label" in refusal(sh, "blurred.nii")


@pytest.mark.sanitized_only
@pytest.mark.parametrize("name", ["v.seg.nrrd", "v.nii", "v.mha", "v.npy", "v.h5", "v.zarr", "v"])
def test_each_allocation_may_fail(sh, name):
    data = np.full((2, 2, 2, 2), 7, "u2")
    volumes.nrrd_of_more_axes(sh.folder / "v.seg.nrrd", data // 7, "list domain domain domain",
                              SEGMENTS)
    named_nifti(sh.folder / "v.nii", data, "a", "b")
    volumes.metaimage(sh.folder / "v.mha", data, compressed=True)
    np.save(sh.folder / "v.npy", data)
    hdf5(sh.folder / "v.h5", data, {"axes": "tzyx"})
    volumes.ome_zarr(zarr.open_group(sh.folder / "v.zarr"), data, "tzyx", [1] * 4)
    slices(sh.folder / "v", data[0])
    sh.fail_each_allocation(f"sh-mesh -j 1 --frame all --each --min-voxels 9 {name}")


def test_several_series_are_refused_unless_they_are_slices(sh):
    for name, series in ("two.ome.tif", [hook().T] * 2), ("planes.ome.tif", hook().T):
        with tifffile.TiffWriter(sh.folder / name) as file:
            for array in series:
                file.write(array, metadata={"axes": "ZYX"[-array.ndim:]})
    err = refusal(sh, "two.ome.tif")
    assert "2 series" in err and "bfconvert FILE series%s" in err
    assert "taken for slices" in sh("sh-mesh --spacing 1 planes.ome.tif").err


def test_a_list_names_volumes_that_are_folders(sh):
    zarr.save_array(sh.folder / "study/a.zarr", hook().T)
    slices(sh.folder / "study/b", hook().T)
    sh.write("study/list.csv", "path\na.zarr\nb/\n")
    records = meshes(sh, "--spacing 1 --from study/list.csv")
    assert [record.name for record in records] == ["a", "b"]
