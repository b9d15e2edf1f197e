"""sh-mesh on every way of storing a volume, and on volumes that it must refuse."""
import gzip
import struct

import nibabel
import numpy as np
import pytest
from PIL import Image
from scipy.spatial.transform import Rotation

from support import stream, volumes

OBLIQUE = volumes.affine_of(Rotation.from_rotvec([0.3, -0.5, 0.4]).as_matrix() * [1, 0.75, 1.5],
                            (10, -20, 30))


def hook(dtype="u1", label=7):
    """Three arms of different lengths, which no rotation takes to their mirror image."""
    data = np.zeros((9, 8, 7), dtype)
    data[:, 1:4, 1:3] = data[:3, 1:7, 1:3] = data[6:, 1:4, 1:6] = label
    return data


def meshes(sh, arguments):
    return stream.read(sh(f"sh-mesh {arguments}").bytes)


def assert_same(records, expected, tolerance=2e-5):
    for record in records:
        assert np.array_equal(record["faces"], expected["faces"]), record.name
        assert np.abs(record["points"] - expected["points"]).max() < tolerance, record.name


def refusal(sh, arguments):
    return sh(f"sh-mesh {arguments}", status=1).err


def patch(path, offset, form, *values):
    data = bytearray(path.read_bytes())
    struct.pack_into(form, data, offset, *values)
    path.write_bytes(data)


@pytest.fixture
def plain(sh):
    volumes.nifti(sh.folder / "plain.nii", hook(), OBLIQUE)
    return meshes(sh, "plain.nii")[0]


def test_the_surface_lies_in_the_world_and_is_wound_outward(plain):
    corners = plain["points"][plain["faces"]]
    sixfold = np.linalg.det(corners)
    centres = nibabel.affines.apply_affine(OBLIQUE, np.argwhere(hook()))
    assert sixfold.sum() / 6 == pytest.approx(len(centres) * 1.125, rel=1e-3)
    assert sixfold @ corners.sum(1) / 4 / sixfold.sum() == pytest.approx(centres.mean(0), abs=0.25)
    assert "handedness" not in plain


def test_all_48_storage_orders_in_every_format_give_one_surface(sh, plain):
    for n, (data, affine) in enumerate(volumes.storage_orders(hook(), OBLIQUE)):
        volumes.nifti(sh.folder / f"v{n}s.nii", data, affine)
        volumes.nifti(sh.folder / f"v{n}q.nii.gz", data, None, affine)
        volumes.nifti(sh.folder / f"v{n}two.nii", data, affine, affine, nibabel.Nifti2Image)
        volumes.mgh(sh.folder / f"v{n}.mgz", data, affine)
        for space in volumes.NRRD_SPACES:
            volumes.nrrd(sh.folder / f"v{n}{space}.nrrd", data, affine, space)
    records = meshes(sh, "v*")
    assert len(records) == 48 * 7 and not any("handedness" in record for record in records)
    assert_same(records, plain, 1e-4)


def test_a_grid_at_45_degrees_is_no_tie(sh):
    askew = volumes.affine_of(Rotation.from_rotvec([0, 0, np.pi / 4]).as_matrix())
    for n, (data, affine) in enumerate(volumes.storage_orders(hook(), askew)):
        volumes.nifti(sh.folder / f"v{n}.nii", data, affine if n % 2 else None, affine)
    first, *others = meshes(sh, "v*")
    assert_same(others, first, 1e-4)


def test_every_number_type_and_byte_order(sh, plain):
    for code in volumes.NRRD_TYPES:
        for order, word in ("<", "little"), (">", "big"):
            data = hook(order + code)
            volumes.nifti(sh.folder / f"v{code}{word}.nii", data, OBLIQUE)
            volumes.nifti(sh.folder / f"v{code}{word}2.nii", data, OBLIQUE, None,
                          nibabel.Nifti2Image)
            volumes.nrrd(sh.folder / f"v{code}{word}.nrrd", data, OBLIQUE)
    for code in "u1", "i2", "i4", "f4":
        volumes.mgh(sh.folder / f"v{code}.mgh", hook(code), OBLIQUE)
    assert_same(meshes(sh, "--label 7 v*"), plain)


def test_labels_that_are_scaled_inexact_negative_or_on_nan(sh, plain):
    volumes.nifti(sh.folder / "near.nii", hook("f4", 6.99999), OBLIQUE)
    volumes.nifti(sh.folder / "nan.nii", np.where(hook(), 7, np.nan), OBLIQUE)
    volumes.nifti(sh.folder / "scaled.nii", hook("i2", 4) + 1, OBLIQUE)
    patch(sh.folder / "scaled.nii", 112, "<ff", 1.75, -1.75)
    volumes.nifti(sh.folder / "frame.nii", hook()[..., None], OBLIQUE)
    assert_same(meshes(sh, "--label 7 near.nii nan.nii scaled.nii frame.nii"), plain)
    volumes.nifti(sh.folder / "negative.nii", hook("i2", -3), OBLIQUE)
    assert_same(meshes(sh, "--label=-3 negative.nii"), plain)


def test_pairs_pipes_and_detached_data(sh, plain):
    volumes.nifti(sh.folder / "one.img", hook(), OBLIQUE, kind=nibabel.Nifti1Pair)
    volumes.nifti(sh.folder / "two.img.gz", hook(), OBLIQUE, kind=nibabel.Nifti2Pair)
    for encoding in "raw", "gzip", "ascii", "hex":
        volumes.nrrd(sh.folder / f"{encoding}.nrrd", hook("i2"), OBLIQUE, encoding=encoding)
        volumes.nrrd(sh.folder / f"{encoding}.nhdr", hook("i2"), OBLIQUE, encoding=encoding,
                     detached=True)
    sh("cp one.hdr UP.HDR; cp one.img UP.IMG")
    assert_same(meshes(sh, "one.* two.* UP.* *.nrrd *.nhdr - < <(gzip < plain.nii)"), plain)
    assert "give its path" in refusal(sh, "< one.hdr")
    assert "pipe" in refusal(sh, "< raw.nhdr")
    sh("rm one.img")
    assert "one.img" in refusal(sh, "one.hdr")


def test_nrrd_headers_as_people_write_them(sh, plain):
    volumes.nrrd(sh.folder / "a.nhdr", hook(), OBLIQUE, detached=True)
    text = (sh.folder / "a.nhdr").read_text()
    sh.write("b.data", b"two\nlines\nxyz" + hook().tobytes("F"))
    skipping = text.replace("a.data", "b.data")
    variants = ["\ufeff" + text.replace("\n", "\r\n"), text.replace(",", " , ").rstrip(),
                text.replace("left-posterior-superior", "LPS").replace("uchar", "UINT8"),
                skipping + "line skip: 2\nbyteskip: 3\n", skipping + "byte skip: -1\n",
                text.replace("sizes: ", "sizes: 1 ").replace("directions: ", "directions: none ")
                    .replace("dimension: 3", "dimension: 4")]
    for n, variant in enumerate(variants):
        sh.write(f"v{n}.nhdr", variant)
    assert_same(meshes(sh, "v*.nhdr"), plain)


@pytest.mark.parametrize("old, new, cause", [
    ("a.data", "../outside.data", "outside its own folder"),
    ("a.data", "link.data", "outside its own folder"),
    ("a.data", "slice%03d.raw 1 7 1", "single file"),
    ("encoding: raw", "encoding: bzip2", "raw, gzip, text or hex"),
    ("type: uchar\n", "", "no `type` field"),
    ("\n", "\r", "end in CR alone"),
    ("sizes: 9 8 7", "sizes: 9 8 70", "cut off"),
    ("sizes: 9 8 7", "sizes: 9 8 7 2", "four dimensions"),
    ("sizes: 9 8 7", "sizes: 9 56", "needs three"),
    ("(0.0,0.0,1.0)", "(0.0,0.0)", "line 7"),
    ("(0.0,0.0,1.0)", "(0,0,0)", "singular")])
def test_nrrd_refusals(sh, old, new, cause):
    path = sh.write("in/a.nhdr", "")
    volumes.nrrd(path, hook(), space="right-anterior-superior", detached=True)
    (sh.folder / "in/link.data").symlink_to(sh.write("outside.data", hook().tobytes("F")))
    path.write_text(path.read_text().replace(old, new))
    assert cause in refusal(sh, "in/a.nhdr")


def test_a_file_without_orientation_is_of_unknown_handedness(sh):
    volumes.nifti(sh.folder / "v1.nii", hook(), None)
    nibabel.AnalyzeImage(hook(), np.eye(4)).to_filename(sh.folder / "v2.hdr")
    volumes.tiff(sh.folder / "v3.tif", hook())
    sh.write("v4.nrrd", b"NRRD0001\ntype: uint8\ndimension: 3\nsizes: 9 8 7\nencoding: raw\n\n"
             + hook().tobytes("F"))
    volumes.mgh(sh.folder / "v5.mgh", hook())
    patch(sh.folder / "v5.mgh", 28, ">h", 0)
    assert [record["handedness"] for record in meshes(sh, "v*")] == ["unknown"] * 6


def test_the_sform_goes_first_unless_the_qform_is_its_mirror_image(sh, plain):
    mirror = OBLIQUE @ np.diag([-1, 1, 1, 1])
    volumes.nifti(sh.folder / "both.nii", hook(), OBLIQUE, np.eye(4))
    volumes.nifti(sh.folder / "s.nii", hook(), OBLIQUE, mirror)
    volumes.nifti(sh.folder / "q.nii", hook(), mirror, OBLIQUE)
    assert "--transform sform or --transform qform" in refusal(sh, "s.nii")
    assert_same(meshes(sh, "both.nii") + meshes(sh, "--transform sform s.nii")
                + meshes(sh, "--transform qform q.nii"), plain)


def tiled_tiff(data, tile=16):
    """Big-endian, with 16-bit pixels."""
    out = bytearray(b"MM\0*\0\0\0\0")
    link = 4
    for page in data.T:
        padded = np.pad(page, [(0, -n % tile) for n in page.shape]).astype(">u2")
        starts = []
        for y in range(0, padded.shape[0], tile):
            for x in range(0, padded.shape[1], tile):
                starts.append(len(out))
                out += padded[y:y + tile, x:x + tile].tobytes()
        count, table = len(starts), len(out)
        out += struct.pack(f">{2 * count}I", *starts, *[2 * tile * tile] * count)
        tags = [(256, 1, page.shape[1]), (257, 1, page.shape[0]), (258, 1, 16), (262, 1, 1),
                (322, 1, tile), (323, 1, tile), (324, count, table),
                (325, count, table + 4 * count)]
        struct.pack_into(">I", out, link, len(out))
        out += struct.pack(">H", len(tags))
        out += b"".join(struct.pack(">HHII", tag, 4, n, value) for tag, n, value in tags)
        link = len(out)
        out += bytes(4)
    return bytes(out)


def test_tiff_stacks_and_their_spacing(sh):
    data = np.pad(hook(), [(12, 0), (13, 0), (0, 0)])
    volumes.nifti(sh.folder / "a.nii", data, np.diag([0.5, 0.25, 2, 1]))
    expected = meshes(sh, "a.nii")[0]
    for code, compression in [("?", "raw"), ("u1", "tiff_lzw"), ("u2", "tiff_adobe_deflate"),
                              ("i4", "packbits"), ("f4", "raw")]:
        volumes.tiff(sh.folder / f"v{compression}{code[-1].isdigit()}.tif", data.astype(code),
                     compression=compression)
    sh.write("vtiled.tif", tiled_tiff(data))
    assert_same(meshes(sh, "--spacing 0.5,0.25,2 v*.tif"), expected)
    assert "--spacing" in sh("sh-mesh vtiled.tif").err
    volumes.tiff(sh.folder / "imagej.tif", data, x_resolution=2, y_resolution=4,
                 description="ImageJ=1.53\nimages=7\nslices=7\nunit=micron\nspacing=2.0\n")
    volumes.tiff(sh.folder / "ome.tif", data, description='<Pixels SizeC="1" SizeZ="7" '
                 'PhysicalSizeX="0.5" PhysicalSizeY="0.25" PhysicalSizeZ="2">')
    assert_same(meshes(sh, "imagej.tif ome.tif"), expected)


@pytest.mark.parametrize("description", [
    "ImageJ=1.53\nunit=micron\nzunit=%s\nspacing=200\n",
    '<Pixels PhysicalSizeX="1" PhysicalSizeY="1" PhysicalSizeZ="200" PhysicalSizeZUnit="%s">'])
def test_a_tiff_voxel_size_in_mixed_units_is_converted(sh, description):
    for name, unit in ("nm.tif", "nm"), ("um.tif", "&#181;m"):
        volumes.tiff(sh.folder / name, hook(), x_resolution=1, y_resolution=1,
                     description=description % unit)
    assert_same(meshes(sh, "nm.tif"), meshes(sh, "--spacing 1,1,0.2 um.tif")[0])
    assert_same(meshes(sh, "--spacing 1,1,200 nm.tif"), meshes(sh, "um.tif")[0])


def test_tiff_refusals(sh):
    data = hook()[:, :, :6]
    for description in "ImageJ=1\nchannels=2\nslices=3\n", '{"shape": [2, 3, 8, 9]}':
        volumes.tiff(sh.folder / "a.tif", data, description=description)
        assert "four dimensions" in refusal(sh, "a.tif")
    volumes.tiff(sh.folder / "a.tif", data, description="ImageJ=1\nslices=60\n")
    assert "60 pages but lists 6" in refusal(sh, "a.tif")
    volumes.tiff(sh.folder / "a.tif", data[:, :, 1:2])
    assert "needs three" in refusal(sh, "a.tif")
    Image.new("RGB", (4, 4)).save(sh.folder / "a.tif")
    assert "colour" in refusal(sh, "a.tif")
    Image.new("L", (4, 4)).save(sh.folder / "a.tif", save_all=True,
                                append_images=[Image.new("L", (5, 4))])
    assert "page 2 differs" in refusal(sh, "a.tif")


def test_ambiguous_volumes_are_refused_with_their_cause(sh):
    noise = np.random.default_rng(1).random((9, 8, 7))
    cases = {"intensity image": (200 * noise).astype("u1"), "probabilities": noise,
             "four dimensions": np.stack([hook(), hook()], -1), "every voxel is 0": 0 * hook(),
             "needs three": hook()[:, :, 1], "complex": hook("c8")}
    for cause, data in cases.items():
        volumes.nifti(sh.folder / "a.nii", data)
        assert cause in refusal(sh, "a.nii")
    volumes.nifti(sh.folder / "flat.nii", hook(), None, np.eye(4))
    patch(sh.folder / "flat.nii", 88, "<f", 0)
    assert "is zero: give the true one with --spacing" in refusal(sh, "flat.nii")
    assert "handedness" not in meshes(sh, "--spacing 1 flat.nii")[0]


def test_a_smooth_ramp_is_not_taken_for_labels_in_silence(sh):
    volumes.nifti(sh.folder / "a.nii", np.indices((4, 4, 40), "u1")[2])
    assert "if intensities, --threshold" in sh("sh-mesh a.nii").err


def test_a_threshold_makes_labels(sh, plain):
    noise = np.random.default_rng(1).random((9, 8, 7))
    volumes.nifti(sh.folder / "a.nii", (noise + (hook() > 0)) / 2, OBLIQUE)
    assert_same(meshes(sh, "--threshold 0.5 a.nii"), plain)


def test_files_that_are_cut_off_or_damaged(sh):
    volumes.nifti(sh.folder / "a.nii", hook())
    volumes.mgh(sh.folder / "a.mgh", hook())
    volumes.nrrd(sh.folder / "a.nrrd", hook(), encoding="gzip")
    volumes.tiff(sh.folder / "a.tif", hook())
    for name in "a.nii", "a.mgh", "a.nrrd", "a.tif":
        whole = (sh.folder / name).read_bytes()
        for size in 30, len(whole) // 2, len(whole) - 25:
            sh.write(f"cut{size}{name}", whole[:size])
    assert all("error" in record for record in stream.read(sh("sh-mesh cut*", status=1).bytes))
    packed = gzip.compress((sh.folder / "a.nii").read_bytes())
    sh.write("a.nii.gz", packed[:-8] + bytes(4) + packed[-4:])
    assert "damaged" in refusal(sh, "a.nii.gz")


@pytest.mark.heavy
@pytest.mark.parametrize("size, cause", [(1600, "cut off"), (30000, "over the limit")])
def test_a_header_that_lies_costs_no_memory(sh, size, cause):
    volumes.nifti(sh.folder / "a.nii", hook())
    patch(sh.folder / "a.nii", 42, "<3h", size, size, size)
    assert cause in sh("ulimit -v 100000; sh-mesh -j 1 a.nii", status=1).err


@pytest.mark.sanitized_only
@pytest.mark.parametrize("name", ["a.hdr", "a.nrrd", "a.nhdr", "a.tif"])
def test_each_allocation_may_fail(sh, name):
    data = np.ones((1, 1, 2), "u1")
    volumes.nifti(sh.folder / "a.img", data, kind=nibabel.Nifti1Pair)
    volumes.nrrd(sh.folder / "a.nrrd", data, encoding="gzip")
    volumes.nrrd(sh.folder / "a.nhdr", data, encoding="ascii", detached=True)
    volumes.tiff(sh.folder / "a.tif", data)
    sh.fail_each_allocation(f"sh-mesh -j 1 {name}")
