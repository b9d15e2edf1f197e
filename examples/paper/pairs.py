"""The dipole-quadrupole pairs c = (a, Q) of Section 9, as the eight coefficients of bands 1
and 2, and their descriptors as sh-invariants computes them."""
from dataclasses import dataclass

import numpy as np

import shinv
import tables

SEVEN = ["f0", "a2", "trQ2", "detQ", "aQa", "aQ2a", "eps"]

EIGENVALUES = np.array([0.7, 0.1, -0.8])
SQUARES_A = np.array([0.1, 0.2, 0.1])
SQUARES_B = SQUARES_A + 0.06 * (np.roll(EIGENVALUES, -1) - np.roll(EIGENVALUES, -2))


@dataclass
class Pair:
    a: np.ndarray
    q: np.ndarray

    def coefficients(self) -> np.ndarray:
        q, k = self.q, 15 ** 0.5 / 2
        return np.array([*self.a[[1, 2, 0]] / 3 ** 0.5, q[0, 1] / k, q[1, 2] / k,
                         q[2, 2] / 5 ** 0.5, q[0, 2] / k, (q[0, 0] - q[1, 1]) / (2 * k)])

    def rotated(self, rotation: np.ndarray) -> "Pair":
        return Pair(rotation @ self.a, rotation @ self.q @ rotation.T)

    def orbit_tangents(self) -> np.ndarray:
        turns = [np.cross(np.eye(3), axis) for axis in np.eye(3)]
        return np.array([Pair(turn @ self.a, turn @ self.q - self.q @ turn).coefficients()
                         for turn in turns])


def random_rotation(random: np.random.Generator) -> np.ndarray:
    q, r = np.linalg.qr(random.normal(size=(3, 3)))
    q = q * np.sign(np.diag(r))
    return q * np.sign(np.linalg.det(q))


def directions_normal_to(span: np.ndarray, count: int, random: np.random.Generator) -> np.ndarray:
    """Random unit vectors at right angles to every row of span."""
    directions = random.normal(size=(count, 8))
    directions -= directions @ np.linalg.pinv(span, rcond=1e-10) @ span
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def with_constant_band(samples: np.ndarray) -> np.ndarray:
    return np.pad(samples, [(0, 0), (1, 0)])


@dataclass
class Descriptor:
    values: np.ndarray  # a row for each sample
    degrees: list[int]


def frame_monomials(column: dict[str, np.ndarray]) -> Descriptor:
    """The paper's six, in the eigenvalues and the aligned dipole, from the aligned coefficients."""
    split, third = 15 ** 0.5 / 2 * column["frame_2p2"], 5 ** 0.5 * column["frame_2p0"]
    a = 3 ** 0.5 * np.array([column["frame_1p1"], column["frame_1m1"], column["frame_1p0"]])
    values = [split - third / 2, -split - third / 2, *a ** 2, a.prod(axis=0)]
    return Descriptor(np.transpose(values), [1, 1, 2, 2, 2, 3])


def describe(samples: np.ndarray, sets: str) -> dict[str, Descriptor]:
    """The descriptors that the named sets of sh-invariants provide."""
    table = shinv.run(tables.records(with_constant_band(samples)), ("invariants", {"set": sets}))
    degrees = dict(zip(table.invariant, table.degree))
    values = table.value.to_numpy().reshape(len(samples), len(degrees))
    column = dict(zip(degrees, values.T))
    members = {
        "power spectrum": ["power_1", "power_2"],
        "bispectrum": [name for name in degrees if name.startswith("B_")],
        "O(3) invariants": SEVEN[1:6],
        "seven invariants": SEVEN,
        "maxfilter": [name for name in degrees if name.startswith("max_")],
    }
    found = {label: Descriptor(np.transpose([column[name] for name in names]),
                               [degrees[name] for name in names])
             for label, names in members.items() if names and names[0] in column}
    return found | ({"frame": frame_monomials(column)} if "frame_2p0" in column else {})
