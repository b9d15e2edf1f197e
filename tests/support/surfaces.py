"""Distances between the surfaces of records."""
import numpy as np
from scipy.spatial import cKDTree


def surface_points(mesh, count):
    corners, random = mesh["points"][mesh["faces"]], np.random.default_rng(1)
    areas = np.linalg.norm(np.cross(*(corners[:, 1:] - corners[:, :1]).swapaxes(0, 1)), axis=1)
    chosen = random.choice(len(corners), count, p=areas / areas.sum())
    return np.einsum("nk,nkx->nx", random.dirichlet([1, 1, 1], count), corners[chosen])


def distances_to(mesh, points):
    """To the nearest of some nearby faces, so never too small."""
    corners = mesh["points"][mesh["faces"]]
    near = corners[cKDTree(corners.mean(1)).query(points, 24)[1]] - points[:, None, None]
    edges = np.roll(near, -1, 2) - near
    along = np.clip(-(near * edges).sum(-1) / (edges * edges).sum(-1), 0, 1)
    to_edges = np.linalg.norm(near + along[..., None] * edges, axis=-1).min(-1)
    normals = np.cross(edges[:, :, 0], edges[:, :, 1])
    above = ((np.cross(near, edges) * normals[:, :, None]).sum(-1) >= 0).all(-1)
    to_plane = abs((near[:, :, 0] * normals).sum(-1)) / np.linalg.norm(normals, axis=-1)
    return np.where(above, to_plane, to_edges).min(-1)


def strays(true, rebuilt, count=2000):
    """The RMS distance from the true surface to the rebuilt one, and back, over the radius of
    gyration."""
    on_true, on_rebuilt = surface_points(true, count), surface_points(rebuilt, count)
    return [np.sqrt(np.mean(distances_to(mesh, points) ** 2) / on_true.var(0).sum())
            for mesh, points in ((rebuilt, on_true), (true, on_rebuilt))]
