"""Bands of harmonic coefficients, for the tests of the algebra. A radial shape is a vector of
(L + 1)^2 coefficients, and a coordinate shape has three such columns."""
from fractions import Fraction
from functools import cache
from math import factorial, sqrt

import mpmath
import numpy as np
from scipy.linalg import expm
from scipy.spatial.transform import Rotation

from support import harmonics, stream
from support.shell import ROOT

MODELS = ("radial", "coord")


def band(shape, degree):
    return shape[degree ** 2:(degree + 1) ** 2]


def degrees(top):
    return np.repeat(np.arange(top + 1), 2 * np.arange(top + 1) + 1)


def orders(top):
    return np.arange((top + 1) ** 2) - degrees(top) * (degrees(top) + 1)


def random_shape(rng, model, top):
    shape = rng.normal(size=((top + 1) ** 2, 3)) / np.sqrt(2 * degrees(top) + 1)[:, None]
    return shape[:, 0] if model == "radial" else shape * (degrees(top) > 0)[:, None]


def mirrored(shape):
    return harmonics.mirrored(shape.reshape(len(shape), -1)).reshape(shape.shape)


@cache
def to_complex(degree):
    """The unitary matrix from a real band to its eta_m of Theorem 3.8(iii)."""
    matrix = np.zeros((2 * degree + 1,) * 2, complex)
    for m in range(-degree, degree + 1):
        weights = (1, 0) if m == 0 else np.array((1, 1j) if m < 0 else (1, -1j)) / sqrt(2)
        matrix[degree + m, degree - abs(m)] = (-1) ** max(m, 0) * weights[1]
        matrix[degree + m, degree + abs(m)] = (-1) ** max(m, 0) * weights[0]
    return matrix


def wigner(degree, turn):
    """The action on a real band of the rotation with this rotation vector."""
    m = np.arange(-degree, degree + 1)
    up = np.diag(np.sqrt((degree - m[:-1]) * (degree + m[1:])), -1)
    spin = turn[0] * (up + up.T) / 2 + turn[1] * (up - up.T) / 2j + turn[2] * np.diag(m)
    return (to_complex(degree).conj().T @ expm(-1j * spin) @ to_complex(degree)).real


def posed(shape, rng):
    """The same shape in a random pose."""
    turn = Rotation.random(random_state=rng).as_rotvec()
    turned = np.concatenate([wigner(degree, turn) @ band(shape, degree)
                             for degree in range(harmonics.degree_of(shape) + 1)])
    return turned if shape.ndim == 1 else turned @ Rotation.random(random_state=rng).as_matrix()


def clebsch_gordan(a, m, b, n, j):
    """Racah's formula for <a m, b n | j m + n>."""
    f = factorial
    total = sum(Fraction((-1) ** k, f(k) * f(a + b - j - k) * f(a - m - k) * f(b + n - k)
                         * f(j - b + m + k) * f(j - a - n + k))
                for k in range(max(0, b - m - j, a + n - j), min(a + b - j, a - m, b + n) + 1))
    size = Fraction((2 * j + 1) * f(j + a - b) * f(j - a + b) * f(a + b - j), f(a + b + j + 1))
    size *= f(j + m + n) * f(j - m - n) * f(a - m) * f(a + m) * f(b - n) * f(b + n)
    return sqrt(size * total ** 2) * (1 if total > 0 else -1)


@cache
def coupling(a, b, j):
    """The tensor of [x, y]_j."""
    tensor = np.zeros((2 * a + 1, 2 * b + 1, 2 * j + 1))
    for m in range(-a, a + 1):
        for n in range(max(-b, -j - m), min(b, j - m) + 1):
            tensor[a + m, b + n, j + m + n] = clebsch_gordan(a, m, b, n, j)
    real = np.einsum("mnk,mx,ny,kz->xyz", tensor, to_complex(a), to_complex(b),
                     to_complex(j).conj(), optimize=True)
    return ((-1j) ** (a + b - j) * real).real


def couple(x, y, j):
    return np.einsum("xyz,x,y->z", coupling(len(x) // 2, len(y) // 2, j), x, y)


def as_stream(shapes, **fields):
    """Shapes named s0, s1, ..., or by their keys if they come in a dict."""
    named = shapes if isinstance(shapes, dict) else {f"s{i}": s for i, s in enumerate(shapes)}
    return stream.write([stream.make(name, **{MODELS[shape.ndim - 1]: shape}, **fields)
                         for name, shape in named.items()])


def by_shape(result, column="value", number=float):
    """{name: {invariant: number}} from the long table of sh-invariants."""
    table = {}
    for row in result.rows:
        table.setdefault(row["name"], {})[row["invariant"]] = number(row[column])
    return table


def invariants(sh, shapes, options="", column="value"):
    """An array with a row for each shape, all of one model and degree."""
    result = sh(f"sh-invariants --model {MODELS[shapes[0].ndim - 1]} {options}", as_stream(shapes))
    return np.array([list(row.values()) for row in by_shape(result, column).values()])


def golden(name):
    text = (ROOT / f"tests/golden/{name}.tsv").read_text()
    return [line.split("\t") for line in text.splitlines()[1:]]


def golden_inputs(model):
    shapes = {}
    for case, *place, numerator, denominator in golden(
            "radial_inputs" if model == "radial" else "coordinate_inputs"):
        *row, degree, m = map(int, place)
        index = (degree * (degree + 1) + m, row[0] - 1 if row else 0)
        shapes.setdefault(case, {})[index] = int(numerator) / int(denominator)
    for case, entries in shapes.items():
        shape = np.zeros(np.max(list(entries), axis=0) + 1)
        shape[tuple(zip(*entries))] = list(entries.values())
        shapes[case] = shape[:, 0] if model == "radial" else shape
    return shapes


# Test modules share mpmath's global precision, so these tests have a context of their own.
mp = mpmath.mp.clone()
mp.dps = 120
