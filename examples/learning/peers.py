"""The descriptors of two peers, each in the forms that its users choose from, as one table.

    peers.py MESHES.shs

The third peer, volume with area and axes, is among the columns of sh-describe.
"""
import sys

import numpy as np
import pandas
import shinv
from scipy import sparse, special
from scipy.sparse.linalg import eigsh
from scipy.spatial import cKDTree

EIGENVALUES = 50
DEGREE = 16
RINGS = 64


def face_areas(points: np.ndarray, faces: np.ndarray) -> np.ndarray:
    a, b, c = points[faces].transpose(1, 0, 2)
    areas: np.ndarray = np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2
    return areas


def laplace_spectrum(points: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """Shape-DNA, as BrainPrint computes it: linear elements with their full mass matrix."""
    areas = face_areas(points, faces)
    areas = np.maximum(areas, 1e-6 * areas.mean())[:, None, None]
    sides = points[np.roll(faces, 1, 1)] - points[np.roll(faces, 2, 1)]
    places = np.repeat(faces, 3, 1).ravel(), np.tile(faces, 3).ravel()
    products = sides @ sides.transpose(0, 2, 1)
    stiffness = sparse.csc_matrix(((products / (4 * areas)).ravel(), places))
    mass = sparse.csc_matrix((((1 + np.eye(3)) * areas / 12).ravel(), places))
    values = eigsh(stiffness, EIGENVALUES + 1, mass, sigma=-1 / areas.sum(), tol=1e-6,
                   v0=np.cos(np.arange(len(points))), return_eigenvectors=False)
    return np.sort(values)[1:]


def sphere_analysis() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Nodes, the matrix from values there to real coefficients, and each coefficient's band."""
    z, weights = np.polynomial.legendre.leggauss(RINGS)
    polar, azimuth = (angles.ravel() for angles in np.meshgrid(
        np.arccos(z), np.arange(2 * RINGS) * np.pi / RINGS, indexing="ij"))
    nodes = np.c_[np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)]
    rows, bands = [], []
    for band in range(DEGREE + 1):
        for order in range(band + 1):
            y = special.sph_harm(order, band, azimuth, polar)
            parts = [2 ** 0.5 * y.real, 2 ** 0.5 * y.imag] if order else [y.real]
            rows += parts
            bands += [band] * len(parts)
    return nodes, np.array(rows) * np.repeat(weights, 2 * RINGS), np.array(bands)


NODES, ANALYSIS, BANDS = sphere_analysis()


def radial_harmonics(points: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """As aics-shparam: the radius of the vertex that is nearest in direction. It turns shapes in
    the plane alone; here it gets all three principal axes, each with its sign fixed."""
    weights = np.bincount(faces.ravel(), np.repeat(face_areas(points, faces), 3))
    points = points - weights @ points / weights.sum()
    axes = np.linalg.eigh(points.T * weights @ points)[1]
    axes *= np.sign(weights @ (points @ axes) ** 3)
    axes[:, 0] *= np.linalg.det(axes)
    radii = np.linalg.norm(points, axis=1)
    nearest = cKDTree(points @ axes / radii[:, None]).query(NODES)[1]
    coefficients: np.ndarray = ANALYSIS @ radii[nearest]
    return coefficients


def describe(points: np.ndarray, faces: np.ndarray) -> dict[str, float]:
    spectrum, harmonics = laplace_spectrum(points, faces), radial_harmonics(points, faces)
    scaled, power = spectrum * face_areas(points, faces).sum(), np.bincount(BANDS, harmonics ** 2)
    forms = {"dna_raw": spectrum, "dna_scaled": scaled, "dna_log": np.log(spectrum),
             "radial_coefficients": harmonics, "radial_power": power, "radial_log": np.log(power)}
    return {f"{form}_{i}": x for form, values in forms.items() for i, x in enumerate(values)}


def main(path: str) -> None:
    rows = {record.name: describe(record.arrays["points"], record.arrays["faces"])
            for record in shinv.read(path)}
    pandas.DataFrame(rows).T.to_csv(sys.stdout, sep="\t", index_label="name")


if __name__ == "__main__":
    main(*sys.argv[1:])
