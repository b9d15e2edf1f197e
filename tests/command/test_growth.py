"""Many handles, long rims and vertices of high valence give the right surface and the right map."""
import numpy as np
import pytest

from support import growth, shapes, stream, volumes
from support.shell import FULL

RIM = 30000 if FULL else 2000
FIT = "sh-center | sh-equiarea -L 6 | sh-coef"


def mended(sh, mesh):
    result = sh("sh-mesh", shapes.to_off(shapes.moved(mesh)))
    assert "cross" not in result.err
    record, = stream.read(result.bytes)
    assert 2 * len(record["points"]) - len(record["faces"]) == 4
    return record


def volume(points, faces):
    return np.linalg.det(points[faces]).sum() / 6


def test_every_tunnel_of_a_plate_is_filled(sh):
    side = 64 if FULL else 12
    record = mended(sh, growth.plate(side))
    assert int(record["diag.handles_filled"]) == side ** 2 and "diag.handles_cut" not in record
    slab = (3 * side + 2) ** 2
    assert volume(record["points"], record["faces"]) == pytest.approx(slab, 1e-9)


@pytest.mark.parametrize("mesh, height", [
    (growth.cup(RIM), 1 / 3), (growth.cup(RIM, aspect=3, wave=0.3), 1 / 3),
    (growth.square_cup(RIM), 1 / 3), (growth.pipe(RIM), 2)],
    ids=["round", "lobed", "square", "pipe"])
def test_a_long_rim_gets_a_flat_lid(sh, mesh, height):
    rim = mesh[0][:RIM]
    lid = np.cross(rim, np.roll(rim, -1, 0))[:, 2].sum() / 2
    record = mended(sh, mesh)
    points, faces = record["points"], record["faces"]
    assert len(points) == len(mesh[0])
    assert volume(points, faces) == pytest.approx(height * lid, 1e-9)

    def area(points, faces):
        sides = np.diff(points[faces], axis=1)
        return np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2

    lids = int(record["diag.holes_filled"])
    assert area(points, faces) == pytest.approx(area(*mesh) + lids * lid, 1e-7)


# A double cone unrolls into two sectors, so a point at r of the way from an apex goes to the
# stereographic radius r^(slant / radius).
@pytest.mark.parametrize("height", [0.3, 1, 2])
def test_a_bipyramid_maps_as_a_double_cone_does(sh, height):
    mesh = growth.bipyramid(4000 if FULL else 200, height)
    record, = stream.read(sh("sh-confmap", shapes.to_off(mesh)).bytes)
    axis = record["sphere"][len(mesh[0]) - 2]
    heights = record["points"][:, 2] / height
    radius = (1 - np.abs(heights)) ** np.hypot(1, height)
    latitude = np.sign(heights) * (np.pi / 2 - 2 * np.arctan(radius))
    assert np.abs(record["sphere"] @ axis - np.sin(latitude)).max() < 3e-3


@pytest.mark.parametrize("mesh", [shapes.paper(5), shapes.ellipsoid(level=5)],
                         ids=["paper", "tied"])
def test_a_coarse_map_takes_fewer_samples_in_any_pose(sh, mesh):
    sh.write("a.off", shapes.to_off(mesh))
    sh.write("b.off", shapes.to_off(shapes.moved(mesh)))
    sh("sh-confmap --edge 0.4 a.off b.off | sh-center | sh-equiarea -L 6 > few.shs")
    few = stream.read(sh("cat few.shs").bytes)
    assert len(few[0]["sample_points"]) == len(few[1]["sample_points"]) < len(mesh[1])
    sh(f"sh-coef few.shs > coarse.shs; sh-confmap --no-refine --name all a.off | {FIT} > all.shs")
    twins, *others = sh("sh-orbitdist --model coord coarse.shs all.shs").rows
    assert float(twins["relative"]) < 1e-8
    assert all(float(row["relative"]) < 2e-3 for row in others)


def test_fewer_samples_still_cover_the_sphere_evenly_on_regular_faces(sh):
    x, y, z = np.indices((45, 45, 45)) - 22
    volumes.nifti(sh.folder / "egg.nii", np.uint8(x ** 2 / 400 + y ** 2 / 324 + z ** 2 / 256 < 1))
    record, = stream.read(sh(f"sh-mesh egg.nii | sh-confmap --edge auto | {FIT}").bytes)
    assert float(record["diag.gram_deviation"]) < 0.04
