"""Slow, plain harmonics to check the commands with. Coefficients have a row for each (l, m)."""
import numpy as np
from scipy.special import sph_harm


def degree_of(c):
    return round(len(c) ** 0.5) - 1


def basis(degree, u):
    """The paper's Y_lm at unit vectors, from SciPy's complex harmonics."""
    polar, azimuth = np.arccos(np.clip(u[:, 2], -1, 1)), np.arctan2(u[:, 1], u[:, 0])
    y = np.empty((len(u), (degree + 1) ** 2))
    for band in range(degree + 1):
        for m in range(band + 1):
            factor = (-1) ** m * np.sqrt(4 * np.pi * (1 + (m > 0)))
            value = factor * sph_harm(m, band, azimuth, polar)
            y[:, band * band + band - m], y[:, band * band + band + m] = value.imag, value.real
    return y


def mirrored(c):
    bands = np.sqrt(np.arange(len(c))).astype(int)
    return c * (-1.0) ** (bands + (c.shape[1] == 3))[:, None]


def shape_norm(c):
    """The norm of bands 1 to L."""
    return np.linalg.norm(c[1:])
