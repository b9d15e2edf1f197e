"""Section 9.3: the median change of each descriptor against the orbit distance, at three
base points. Argument: the perturbations of each size."""
import sys
from typing import Iterator

import numpy as np

import pairs
import tables

# Each with the coefficients that its stabilizer fixes, which the perturbations leave alone.
BASES = {
    "principal": (pairs.Pair(np.sqrt(pairs.SQUARES_A), np.diag(pairs.EIGENVALUES)), []),
    "axial": (pairs.Pair(np.array([0, 0, 0.5]), np.diag([0.5, 0.5, -1])), [1, 5]),
    "origin": (pairs.Pair(np.zeros(3), np.zeros((3, 3))), []),
}


def rows(count: int) -> Iterator[tuple]:
    random = np.random.default_rng(1)
    for point, (base, fixed) in BASES.items():
        span = np.vstack([base.orbit_tangents(), np.eye(8)[fixed]])
        for size in np.geomspace(3e-4, 0.3, 7):
            steps = size * pairs.directions_normal_to(span, count, random)
            samples = base.coefficients() + np.vstack([np.zeros(8), steps])
            first, *others = pairs.with_constant_band(samples)
            distance = np.median(tables.distances(first, others))
            described = pairs.describe(samples, "core,maxfilter")
            for name in ("seven invariants", "maxfilter"):
                values = described[name].values
                change = np.median(np.linalg.norm(values[1:] - values[0], axis=1))
                yield f"{name}, {point}", distance, change


if __name__ == "__main__":
    tables.write(["descriptor", "distance", "change"], rows(int(sys.argv[1])))
