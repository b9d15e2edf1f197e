"""sh-mesh: no pose decides a repair, a repair leaves no pit or horn, and a doubtful one warns."""
import nibabel
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from support import shapes, stream, volumes
from support.shell import FULL

CHOICE = "the choice of repair decides the shape"
DESCRIBE = "sh-confmap | sh-center | sh-equiarea | sh-coef"


def draw(inside, spacing=(1, 1, 1), seed=None, reach=22):
    """The voxels where inside(x, y, z), turned at random by the seed, and their affine."""
    counts = [int(2 * reach / side) for side in spacing]
    points = (np.moveaxis(np.indices(counts), 0, -1) + 0.3) * spacing - reach
    if seed is not None:
        points = points @ Rotation.random(random_state=seed).as_matrix()
    return inside(*np.moveaxis(points, -1, 0)).astype("u1"), volumes.affine_of(np.diag(spacing))


def lump(x, y, z):
    return (x / 15) ** 2 + (y / 10) ** 2 + ((z + x * y / 50) / 8) ** 2 < 1


def tunnelled(radius, y0=2):
    return lambda x, y, z: lump(x, y, z) & (np.hypot(x - 3, y - y0) > radius)


def bridged(x, y, z):
    return lump(x, y, z) | (np.hypot(np.hypot(x, z - 7) - 6, y) < 1.2)


def ring(x, y, z, radius=13, tube=3):
    return np.hypot(np.hypot(x, y) - radius, z) < tube


def cytoplasm(x0, width, height):
    return lambda x, y, z: (((x / 21) ** 2 + (y / 14) ** 2 + (z / 6) ** 2 < 1)
                            & (((x - x0) ** 2 + y * y) / width ** 2 + (z / height) ** 2 > 1))


def surface_of(inside):
    """The faces of its voxels, smoothed."""
    points, faces = shapes.staircase(draw(inside)[0] > 0)
    points = np.array(points, float)
    tails, heads = faces.ravel(), np.roll(faces, 1, 1).ravel()
    for step in [0.5, -0.53] * 10:
        sums = np.zeros_like(points)
        np.add.at(sums, tails, points[heads] - points[tails])
        points += step * sums / np.maximum(np.bincount(tails, minlength=len(points)), 1)[:, None]
    return shapes.to_off((points, faces))


def distances(sh, options):
    return [float(row["relative"]) for row in sh(f"sh-orbitdist --model coord {options}").rows]


def turned(affine, seed):
    return volumes.affine_of(Rotation.random(random_state=seed).as_matrix()) @ affine


def ragged():
    return (draw(lump, (2, 2, 2))[0] & (np.random.default_rng(3).random((22,) * 3) < 0.8))


def frame():
    """It has every symmetry of a square, and its cut has none."""
    data = np.ones((9, 9, 2), "u1")
    data[2:7, 2:7] = 0
    return data


@pytest.mark.parametrize("label, spacing", [(ragged, (1, 1, 1)), (ragged, (0.7, 0.7, 2)),
                                            (frame, (0.9, 0.9, 0.9)), (frame, (1, 1.3, 1))])
def test_neither_pose_nor_storage_changes_the_shape(sh, label, spacing):
    orders = list(volumes.storage_orders(label(), volumes.affine_of(np.diag(spacing))))
    for n, (data, affine) in enumerate(orders[::1 if FULL else 7]):
        volumes.nifti(sh.folder / f"v{n}.nii", data, turned(affine, n))
    sh("sh-mesh v*.nii | sh-confmap --edge 0.3 | sh-center | sh-coef > all.shs")
    found = distances(sh, "all.shs")
    assert len(found) >= 21 and max(found) < 1e-6


def test_a_mirrored_label_gives_the_mirrored_repairs(sh):
    volumes.nifti(sh.folder / "a.nii", ragged())
    volumes.nifti(sh.folder / "b.nii", ragged()[::-1])
    a, b = stream.read(sh("sh-mesh a.nii b.nii").bytes)
    assert float(a["diag.voxels_added"]) > 0
    assert a["points"] == pytest.approx(b["points"] * [-1, 1, 1] + [21, 0, 0])


def test_pieces_of_one_size_are_numbered_by_form_and_place(sh):
    data = np.zeros((20, 4, 4), "u1")
    data[:2, :2, :2] = data[4:6, :2, :2] = data[12:, 0, 0] = 1
    for n, (stored, affine) in enumerate(volumes.storage_orders(data, np.eye(4))):
        volumes.nifti(sh.folder / f"v{n}.nii", stored, affine)
    pieces = stream.read(sh("sh-mesh --pieces v*").bytes)
    places = [record["points"][:, 0].mean() for record in pieces]
    assert places == pytest.approx([4.5, 0.5, 15.5] * 48, abs=0.1)


@pytest.mark.heavy
def test_every_label_of_a_head_under_a_turned_header(sh, shared):
    image = nibabel.load(shared / "data/heads/aparc.a2009s+aseg.mgz")
    orders = list(volumes.storage_orders(np.asarray(image.dataobj, "i2"), image.affine))
    found = []
    for seed in 0, 29:
        volumes.nifti(sh.folder / "a.nii", orders[seed][0], turned(orders[seed][1], seed))
        labels = "" if FULL else "--label 11101-11112"
        result = sh(f"sh-mesh --each {labels} a.nii | {DESCRIBE}", status=None)
        found.append([record for record in stream.read(result.bytes) if "error" not in record])
    assert len(found[0]) == len(found[1]) >= 10
    for pair in zip(*found):
        sh.write("pair.shs", stream.write(pair))
        assert distances(sh, "pair.shs")[0] < 1e-6


@pytest.mark.parametrize("spoiled, spacing, seed", [
    (tunnelled(0.6), (1, 1, 1), None), (tunnelled(1), (1, 1, 1), 1), (tunnelled(1.8), (1, 1, 1), 2),
    (tunnelled(1.5), (0.6, 0.6, 1.8), 3), (tunnelled(2, y0=6), (1, 1, 1), None),
    (bridged, (1, 1, 1), None), (bridged, (0.8, 0.8, 1.2), 4)])
def test_a_tunnel_or_a_bridge_goes_through_its_length(sh, spoiled, spacing, seed):
    volumes.nifti(sh.folder / "a.nii", *draw(lump, spacing, seed))
    volumes.nifti(sh.folder / "b.nii", *draw(spoiled, spacing, seed))
    assert sh(f"sh-mesh a.nii b.nii | {DESCRIBE} > both.shs").err == ""
    assert distances(sh, "both.shs")[0] < 0.01


@pytest.mark.parametrize("spoiled", [tunnelled(1.5), bridged])
def test_also_in_a_mesh(sh, spoiled):
    sh.write("a.off", surface_of(lump))
    sh.write("b.off", surface_of(spoiled))
    assert CHOICE not in sh(f"sh-mesh a.off b.off | {DESCRIBE} > both.shs").err
    assert distances(sh, "both.shs")[0] < 0.02


UNEVEN_TUNNELS = {
    "cone": lambda x, y, z: np.hypot(x - 3, y - 2) < 1.9 + z / 8,
    "step": lambda x, y, z: np.hypot(x - 3, y - 2) < np.where(z > 0, 2.6, 1),
    "wavy": lambda x, y, z: np.hypot(y - 2 * np.sin(x / 3), z) < 1.5 + 0.6 * np.cos(x / 2),
    "branch": lambda x, y, z: (np.hypot(x - 3, y) < 1.3) | ((np.hypot(x - 3, z) < 1.3) & (y > 0)),
    "chamber": lambda x, y, z: np.hypot(x - 3, y - 1) < np.sqrt(np.maximum(1.21, 10.24 - z * z))}


@pytest.mark.parametrize("kind", UNEVEN_TUNNELS)
def test_a_tunnel_that_widens_or_branches_leaves_no_pit(sh, kind):
    def spoiled(x, y, z):
        return lump(x, y, z) & ~UNEVEN_TUNNELS[kind](x, y, z)
    for name, inside in ("a", lump), ("b", spoiled):
        sh.write(f"{name}.off", surface_of(inside))
        volumes.nifti(sh.folder / f"{name}.nii", *draw(inside, seed=1))
    for form in "off", "nii":
        sh(f"sh-mesh a.{form} b.{form} | {DESCRIBE} > both.shs")
        assert distances(sh, "both.shs")[0] < 0.01, form


def two_necks(x, y, z):
    return ring(x, y, z, tube=5 - 3.4 * np.exp(-(y / 4) ** 2))


def bowl_with_a_pinhole(x, y, z):
    return (abs(np.sqrt(x * x + y * y + z * z) - 14) < 2.5) & (z < 4) & (np.hypot(x, y) > 1.3)


@pytest.mark.parametrize("inside, doubtful", [
    (cytoplasm(7, 8, 8), True), (cytoplasm(0, 7, 8), True), (ring, True), (two_necks, True),
    (lambda x, y, z: ring(x, y, z, 18, 1.6), True), (bowl_with_a_pinhole, False)])
def test_a_repair_with_a_rival_warns(sh, inside, doubtful):
    volumes.nifti(sh.folder / "a.nii", *draw(inside))
    volumes.nifti(sh.folder / "b.nii", *draw(inside, (0.8, 0.8, 1.6), seed=1))
    sh.write("c.off", surface_of(inside))
    for record in stream.read(sh("sh-mesh a.nii b.nii c.off").bytes):
        warnings = " ".join(record.all("warning"))
        assert (CHOICE in warnings) == doubtful, record.name
        assert ("--label 1,2" in warnings) == (doubtful and record.name != "c")


def test_a_chamber_with_two_windows_warns(sh):
    def inside(x, y, z):
        return (lump(x, y, z) & ~lump(1.3 * x, 1.6 * y, 1.6 * z)) & (np.hypot(y, z) > 1.3)
    volumes.nifti(sh.folder / "a.nii", *draw(inside))
    assert CHOICE in sh("sh-mesh a.nii").err


@pytest.mark.parametrize("value", [np.nan, -np.inf])
def test_points_that_are_not_finite_leave_holes_that_are_filled(sh, value):
    points, faces = shapes.paper(3)
    sh.write("clean.off", shapes.to_off((points, faces)))
    points[[5, 300], [0, 2]] = value
    sh.write("bad.off", shapes.to_off((points, faces)))
    assert "sh-mesh" in sh("sh-confmap bad.off", status=1).err
    assert sh(f"sh-mesh bad.off clean.off | {DESCRIBE} > both.shs").err == ""
    mended = stream.read(sh("sh-cat both.shs").bytes)[0]
    assert mended["diag.non_finite_vertices"] == mended["diag.holes_filled"] == "2"
    assert "NaN or infinite" in mended.all("note")[0] and distances(sh, "both.shs")[0] < 0.01
    sh.write("none.off", shapes.to_off((points * np.nan, faces)))
    assert "every face" in sh("sh-mesh none.off", status=1).err


@pytest.mark.sanitized_only
@pytest.mark.parametrize("name", ["a.nii", "b.off"])
def test_each_allocation_may_fail(sh, name):
    data = np.zeros((9, 9, 12), "u1")
    data[:, :, :7] = data[1:8, 1, 7:] = 1
    data[4, 5] = data[2:7, 1, 7:11] = 0
    volumes.nifti(sh.folder / "a.nii", data)
    points, faces = shapes.staircase(data[2:7, 3:8, :4] > 0)
    points = np.array(points, float)
    points[faces[0, 0]] = np.nan
    sh.write("b.off", shapes.to_off((points, faces)))
    sh.fail_each_allocation(f"sh-mesh -j 1 {name}")
