"""Meshes for tests, as (points, faces)."""
import io
import subprocess
from functools import cache

import numpy as np
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from support.shell import ROOT


@cache
def generated(script, **settings):
    """The OFF text of one of the generators in examples/."""
    options = [word for key, value in settings.items() for word in ("-v", f"{key}={value}")]
    return subprocess.check_output(["awk", *options, "-f", ROOT / "examples" / script], text=True)


def from_off(text):
    lines = text.splitlines()
    count = int(lines[1].split()[0])
    return np.loadtxt(lines[2:2 + count]), np.loadtxt(lines[2 + count:], int)[:, 1:]


def to_off(mesh):
    points, faces = mesh
    out = io.StringIO()
    out.write(f"OFF\n{len(points)} {len(faces)} 0\n")
    np.savetxt(out, points, "%.17g")
    np.savetxt(out, faces, "3 %d %d %d")
    return out.getvalue()


def paper(level=3, **settings):
    return from_off(generated("surface.awk", level=level, **settings))


def tailed(**settings):
    return from_off(generated("revolution.awk", **settings))


def hull(points):
    points = np.array(points, float)
    faces = ConvexHull(points).simplices
    outward = np.linalg.det(points[faces] - points.mean(0)) > 0
    return points, np.where(outward[:, None], faces, faces[:, ::-1])


def ellipsoid(axes=(1, 1, 1), level=3):
    points, faces = paper(level)
    return points / np.linalg.norm(points, axis=1, keepdims=True) * axes, faces


def tetrahedron():
    return hull([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])


def box(sides=(1, 1, 1)):
    return hull(np.array(list(np.ndindex(2, 2, 2))) * sides)


def staircase(mask):
    """The raw surface of some voxels."""
    mask, squares = np.pad(mask, 1), []
    for axis in range(3):
        along, u, v = np.roll(np.eye(3, dtype=int), -axis, 0)
        steps = np.diff(mask.astype(int), axis=axis)
        for cell in np.argwhere(steps):
            square = cell + along + [0 * u, u, u + v, v]
            squares.append(square[::-steps[tuple(cell)]])
    points, index = np.unique(np.reshape(squares, (-1, 3)), axis=0, return_inverse=True)
    quads = index.reshape(-1, 4)
    return points.astype(float), np.vstack([quads[:, :3], quads[:, [0, 2, 3]]])


def moved(mesh, seed=1):
    """A copy in another pose, with its vertices, faces and corners in another order."""
    (points, faces), random = mesh, np.random.default_rng(seed)
    order = random.permutation(len(points))
    turn = Rotation.random(random_state=seed).as_matrix()
    points = points[order] @ turn.T + random.normal(size=3) * points.std()
    faces = np.argsort(order)[random.permutation(faces)]
    corners = (random.integers(3, size=(len(faces), 1)) + np.arange(3)) % 3
    return points, np.take_along_axis(faces, corners, 1)


def mirrored(mesh):
    return mesh[0] * [-1, 1, 1], mesh[1][:, ::-1]


def off_center(sphere, x=(0.3, -0.4, 0.5)):
    """Unit vectors after a Moebius map."""
    offset = sphere - x
    return (1 - np.dot(x, x)) * offset / (offset ** 2).sum(1, keepdims=True) - x


def torus(around=8, across=6):
    i, j = np.indices((around, across)).reshape(2, -1)
    a, b = 2 * np.pi * i / around, 2 * np.pi * j / across
    corners = np.stack([(i + di) % around * across + (j + dj) % across
                        for di, dj in ((0, 0), (1, 0), (1, 1), (0, 1))], 1)
    points = np.c_[(3 + np.cos(b)) * np.cos(a), (3 + np.cos(b)) * np.sin(a), np.sin(b)]
    return points, np.vstack([corners[:, :3], corners[:, [0, 2, 3]]])
