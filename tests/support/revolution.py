"""The exact coefficients of a surface of revolution, which are integrals along its profile."""
import numpy as np
from scipy.optimize import brentq
from scipy.special import eval_legendre, lpmv

from support import stream


def exact_record(name, mesh, kind, degree=6):
    """For a mesh of examples/revolution.awk, whose rings give the profile."""
    points = mesh[0]
    _, first = np.unique(-points[:, 2], return_index=True)
    corners = np.c_[np.hypot(points[first, 0], points[first, 1]), points[first, 2]]
    along = np.linspace(0, len(corners) - 1, 100 * (len(corners) - 1) + 1)
    profile = np.stack([np.interp(along, np.arange(len(corners)), c) for c in corners.T], 1)
    rho, z = ((profile[1:] + profile[:-1]) / 2).T
    step = np.linalg.norm(np.diff(profile, axis=0), axis=1)
    area = np.r_[0, np.cumsum(rho * step)]
    if kind == "conformal":
        t = np.r_[0, np.cumsum(step / rho)]
        middle = brentq(lambda t0: np.diff(area) @ np.tanh((t[1:] + t[:-1]) / 2 - t0), 0, t[-1])
        ends = np.tanh(middle - t)
    else:
        ends = 1 - 2 * area / area[-1]
    cosine, weight = (ends[1:] + ends[:-1]) / 2, -np.diff(ends) / 2
    z = z - weight @ z
    radial, coord = np.zeros(((degree + 1) ** 2, 1)), np.zeros(((degree + 1) ** 2, 3))
    for band in range(degree + 1):
        row = band * band + band
        zonal = np.sqrt(2 * band + 1) * eval_legendre(band, cosine) * weight
        radial[row], coord[row, 2] = zonal @ np.hypot(rho, z), zonal @ z
        if band:
            factor = np.sqrt(2 * (2 * band + 1) / (band * (band + 1)))
            tesseral = -factor * lpmv(1, band, cosine) * weight
            coord[row + 1, 0] = coord[row - 1, 1] = tesseral @ rho / 2
    return stream.make(name, map=kind, radial=radial, coord=coord)
