"""Section 9.2: the largest local Lipschitz ratio of each descriptor as two eigenvalues of the
quadrupole meet. Argument: the perturbations at each gap."""
import sys
from typing import Iterator

import numpy as np

import pairs
import tables

STEP = 1e-7


def rows(count: int) -> Iterator[tuple]:
    random = np.random.default_rng(1)
    for gap in np.logspace(-4, 0, 9):
        base = pairs.Pair(np.array([0.3, 0.4, 0.5]),
                          np.diag([1 / 3 + gap / 2, 1 / 3 - gap / 2, -2 / 3]))
        steps = STEP * pairs.directions_normal_to(base.orbit_tangents(), count, random)
        samples = base.coefficients() + np.vstack([np.zeros(8), steps])
        described = pairs.describe(samples, "core,frame,maxfilter")
        for name in ("frame", "seven invariants", "maxfilter"):
            values = described[name].values
            yield name, gap, np.linalg.norm(values[1:] - values[0], axis=1).max() / STEP


if __name__ == "__main__":
    tables.write(["descriptor", "gap", "ratio"], rows(int(sys.argv[1])))
