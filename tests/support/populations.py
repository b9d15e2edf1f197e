"""Large cohorts of one structure, each shape in a pose of its own."""
import numpy as np

from support import cohorts, harmonics, stream


def posed_at_random(coords, rng, prefix="s"):
    """Records with these coordinate models, and their x as a radial one."""
    records = []
    for k, coord in enumerate(coords):
        radial = cohorts.posed(coord[:, :1], rng)
        radial[0] = 2 * harmonics.shape_norm(coord)
        records.append(stream.make(f"{prefix}{k}", map="conformal", radial=radial,
                                   coord=cohorts.posed(coord, rng)))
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
