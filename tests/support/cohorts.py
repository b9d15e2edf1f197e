"""Cohorts of coefficients: an egg with smooth noise and perhaps a bump, in random poses."""
from functools import cache

import numpy as np
from scipy.spatial.transform import Rotation

from support import harmonics, shapes, stream

BUMP_DIRECTION = np.array([0, 0.6, 0.8])


@cache
def nodes(degree):
    """Unit vectors, and the matrix that fits coefficients to values at them."""
    u = shapes.ellipsoid(level=2)[0]
    return u, np.linalg.pinv(harmonics.basis(degree, u))


def fit(radius, degree, model):
    """The coefficients of the surface with this radius in each direction."""
    u, inverse = nodes(degree)
    if model == "radial":
        return inverse @ radius(u)[:, None]
    c = inverse @ (radius(u)[:, None] * u)
    c[0] = 0
    return c


@cache
def turns(degree):
    """Some rotations, each with its action on coefficients. Their products give many more."""
    u, inverse = nodes(degree)
    return [(turn, inverse @ harmonics.basis(degree, u @ turn))
            for turn in Rotation.random(16, random_state=0).as_matrix()]


def posed(c, random):
    """A copy with the sphere, and space, turned at random."""
    known = turns(harmonics.degree_of(c))
    for i, j in random.integers(len(known), size=(4, 2)):
        c = known[i][1] @ c
        c = c @ known[j][0] if c.shape[1] == 3 else c
    return c


def shape(random, bump=0.0, noise=0.02, size=10.0, degree=4, model="coord"):
    """In the egg's own pose."""
    waves, heights = 2 * random.normal(size=(3, 12)), noise * random.normal(size=12) / 6 ** 0.5

    def radius(u):
        x, y, z = u.T
        egg = 1 + 0.2 * z + 0.35 * x * x - 0.15 * y * y + 0.25 * x * z + 0.4 * x * y * z + 0.1 * y
        return size * (egg + np.sin(u @ waves + np.arange(12)) @ heights
                       + bump * np.exp(6 * (u @ BUMP_DIRECTION - 1)))
    return fit(radius, degree, model)


def record(name, c, **columns):
    model = "coord" if c.shape[1] == 3 else "radial"
    fields = {f"column.{key}": str(value) for key, value in columns.items()}
    return stream.make(name, map="conformal", **fields, **{model: c})


def cohort(count, seed=1, bump=0.0, **settings):
    """Records s000, s001... in random poses. The odd ones are patients, and have the bump."""
    random = np.random.default_rng(seed)
    return [record(f"s{i:03}", posed(shape(random, bump * (i % 2), **settings), random),
                   group=("control", "patient")[i % 2]) for i in range(count)]


def reposed(records, seed, model="coord"):
    """The same shapes in other poses and another order, under other names."""
    random = np.random.default_rng(seed)
    return [record(f"t{k:03}", posed(records[i][model], random))
            for k, i in enumerate(random.permutation(len(records)))]


def fingerprint(values):
    total, mask = 0, 2 ** 64 - 1
    for bits in (values.ravel() + 0.0).view(np.uint64).tolist():
        z = (total ^ bits) + 0x9e3779b97f4a7c15 & mask
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9 & mask
        z = (z ^ z >> 27) * 0x94d049bb133111eb & mask
        total = z ^ z >> 31
    return f"{total:016x}"


def marked(record):
    """The record, marked as aligned in the pose that it has. All such share one frame."""
    model = "coord" if "coord" in record else "radial"
    record.fields.append(("aligned", f"{1:016x} {fingerprint(record[model].T)}"))
    return record


def study(coefficients, **columns):
    """Records s000, s001... that count as aligned. Each column has a value for each."""
    return [marked(record(f"s{i:03}", c, **{key: cells[i] for key, cells in columns.items()}))
            for i, c in enumerate(coefficients)]
