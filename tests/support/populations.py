"""Large cohorts of one structure, each shape in a pose of its own."""
import numpy as np
from scipy.spatial.transform import Rotation

from support import harmonics, stream


def posed_at_random(coords, rng, prefix="s"):
    """Records with these coordinate models, and their x as a radial one."""
    degree = harmonics.degree_of(coords[0])
    u = Rotation.random(4 * (degree + 1) ** 2, 0).apply([0, 0, 1])
    fit = np.linalg.pinv(harmonics.basis(degree, u))
    spheres = [fit @ harmonics.basis(degree, u @ q) for q in Rotation.random(50, rng).as_matrix()]
    records = []
    for k, space in enumerate(Rotation.random(len(coords), rng).as_matrix()):
        turned = spheres[k % 50] @ coords[k]
        radial = turned[:, :1].copy()
        radial[0] = 2 * harmonics.shape_norm(turned)
        records.append(stream.make(f"{prefix}{k}", map="conformal", radial=radial,
                                   coord=turned @ space))
    return records


def drawn_like(aligned, count, rng):
    """Coefficients from the Gaussian with the mean and covariance of some aligned ones."""
    mean = np.mean(aligned, 0)
    weights = rng.normal(size=(count, len(aligned))) / np.sqrt(len(aligned) - 1)
    return mean + np.tensordot(weights, aligned - mean, 1)


def share_found(approximate, exact):
    """Of the pairs in the exact table's rows."""
    found = {(row["a"], row["b"]) for row in approximate}
    return np.mean([(row["a"], row["b"]) in found for row in exact])
