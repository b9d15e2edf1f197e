"""Damaged meshes: refused by sh-confmap with their cause, and repaired by sh-mesh."""
import numpy as np
import pytest

from support import shapes, stream

POINTS, FACES = shapes.paper(2)


def voxels(*cells):
    mask = np.zeros((3, 3, 3), bool)
    mask[tuple(np.transpose(cells))] = True
    return shapes.staircase(mask)


def frame():
    return voxels(*[(x, y, 0) for x in range(3) for y in range(3) if (x, y) != (1, 1)])


def bar_with(cell):
    return voxels(*[(x, y, 0) for x in range(3) for y in range(2)], cell)


DAMAGE = {
    "a hole of 3 edges at vertex": lambda: (POINTS, FACES[1:]),
    "1 handle at vertex": frame,
    "2 pieces": lambda: (np.vstack([POINTS, POINTS / 9 + 4]),
                         np.vstack([FACES, FACES + len(POINTS)])),
    "1 non-manifold edge at vertex": lambda: bar_with((0, 2, 1)),
    "1 non-manifold vertex at vertex 5 ": lambda: (POINTS, np.where(FACES == 6, 5, FACES)),
}


def check_sphere(record):
    points, faces = record["points"], record["faces"]
    edges = {(a, b) for face in faces.tolist() for a, b in zip(face, face[1:] + face[:1])}
    assert len(edges) == faces.size and all((b, a) in edges for a, b in edges)
    assert 2 * len(points) - len(faces) == 4
    assert np.linalg.det(points[faces] - points.mean(0)).sum() > 0


@pytest.mark.parametrize("cause", DAMAGE)
def test_refused_and_repaired(sh, cause):
    sh.write("m.off", shapes.to_off(DAMAGE[cause]()))
    message = sh("sh-confmap m.off", status=1).err
    assert cause in message and "sh-mesh" in message
    record, = stream.read(sh("sh-mesh m.off | sh-confmap --no-refine").bytes)
    check_sphere(record)
    assert record.all("note")


def test_harmless_defects_leave_the_coefficients(sh):
    faces = np.vstack([FACES[:100, ::-1], FACES[100:], FACES[:3], [[0, 0, 1]]])
    soup = np.vstack([POINTS[faces.ravel()], [[9, 9, 9]]]), np.arange(faces.size).reshape(-1, 3)
    sh.write("clean.off", shapes.to_off((POINTS, FACES)))
    sh.write("soup.off", shapes.to_off(soup))
    row, = sh("sh-confmap --no-refine clean.off soup.off | sh-center | sh-coef | sh-orbitdist").rows
    assert float(row["relative"]) < 1e-10


@pytest.mark.parametrize("name, pieces", [
    ("happly/platonic_shelf.ply", 5), ("pmp/hemisphere.off", 1), ("pmp/hole_capsule.off", 1),
    ("pmp/suzanne.obj", 3), ("trimesh/angle_block.STL", 1), ("trimesh/plate_holes.STL", 1),
    ("trimesh/multibody.stl", 2), ("trimesh/reference.ply", 1), ("niivue/issue1298.vtk", 2),
    ("trimesh/joined_tetrahedra.obj", 1), ("niivue/simplify_brain.obj", 4)])
def test_files_of_other_programs(sh, shared, name, pieces):
    records = stream.read(sh(f"sh-mesh --each $SHARED/data/formats/{name}").bytes)
    assert len(records) == pieces
    for record in records:
        check_sphere(record)


@pytest.mark.sanitized_only
def test_each_allocation_may_fail(sh):
    points, faces = frame()
    sh.write("m.off", shapes.to_off((points, faces[1:])))
    sh.fail_each_allocation("sh-mesh -j 1 m.off")


def porous():
    """A slab with tunnels, round which many loops are equally short."""
    mask = np.ones((9, 7, 2), bool)
    mask[2, 2:4] = mask[5:7, 4] = mask[5, 1] = mask[8, 5:] = mask[0, 0, 1] = False
    return shapes.staircase(mask)


def capped():
    """Some edges get a midpoint on one side only, and a flat face to close the gap."""
    points, faces = list(POINTS), FACES.tolist()
    for index in range(0, len(FACES), 3):
        a, b, c = FACES[index]
        points.append((POINTS[a] + POINTS[b]) / 2)
        faces[index] = [a, len(points) - 1, c]
        faces += [[len(points) - 1, b, c], [a, b, len(points) - 1]]
    return np.array(points), np.array(faces)


@pytest.mark.parametrize("mesh", [porous, capped])
def test_repairs_do_not_depend_on_the_numbering(sh, mesh):
    for seed in range(4):
        sh.write(f"{seed}.off", shapes.to_off(shapes.moved(mesh(), seed)))
    rows = sh("sh-mesh ?.off | sh-confmap --edge 0.3 | sh-center | sh-coef | sh-orbitdist").rows
    assert len(rows) == 6 and max(float(row["relative"]) for row in rows) < 1e-9


def test_a_patch_that_crosses_the_surface_is_reported(sh):
    points, faces = shapes.ellipsoid()
    points[points[:, 2].argmin(), 2] = 3  # a spike, up through the hole
    sh.write("m.off", shapes.to_off((points, faces[(points[faces, 2].mean(1) < 0.9)
                                                   | (points[faces, 2].min(1) < 0)])))
    assert "cross the surface" in sh("sh-mesh m.off").err


def test_a_fin_is_no_hole_and_a_floor_is_no_solid(sh):
    fin = np.vstack([POINTS, [[9, 9, 9]]]), np.vstack([FACES, [[*FACES[0, :2], len(POINTS)]]])
    assert "hole" not in sh("sh-confmap", shapes.to_off(fin), status=1).err
    floor = np.vstack([POINTS, 50 * np.eye(3)]), np.vstack([FACES, len(POINTS) + np.arange(3)])
    assert "2 pieces (--each" in sh("sh-mesh", shapes.to_off(floor), status=1).err
