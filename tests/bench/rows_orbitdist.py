"""sh-orbitdist on all pairs of a cohort at L = 6."""
from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from support import stream

if TYPE_CHECKING:
    from run import Bench

TARGETS = {"radial": "4", "coord": "30"}
# The norms of bands 1 to 6 that are typical of brain structures under the conformal map.
SPECTRA = {"radial": [0.2, 0.9, 0.2, 0.25, 0.09, 0.14], "coord": [0.2, 0.1, 0.2, 0.05, 0.09, 0.03]}


def cohort(count: int) -> bytes:
    """Unrelated shapes, which are harder than the like ones of a study."""
    rng = np.random.default_rng(1)

    def bands(model: str, channels: int) -> np.ndarray:
        return np.vstack([np.zeros(channels)] + [
            rng.normal(0, norm / np.sqrt(channels * (2 * band + 1)), (2 * band + 1, channels))
            for band, norm in enumerate(SPECTRA[model], 1)])

    records = []
    for k in range(count):
        radial, coord = bands("radial", 1), bands("coord", 3)
        radial[0] = 3
        coord[1:4] += 0.55 * np.eye(3)[[1, 2, 0]]
        size = rng.lognormal(0, 0.1)
        records.append(stream.make(f"s{k}", map="conformal",
                                   radial=size * radial, coord=size * coord))
    return stream.write(records)


def rows(bench: Bench) -> None:
    floor = f"dgemm at {bench.mflop_per_second / 1000:.0f} GFLOP/s"
    for model, count in ("radial", 300), ("coord", 140):
        bench.write("pairs.shs", cohort(count))
        command = f"sh-orbitdist --model {model} pairs.shs"
        per_pair = bench.mflop_per_second / (count * (count - 1) / 2)
        alone = bench.cost(f"{command} -j 1")
        bench.row(f"sh-orbitdist, a pair, {model}", alone.cpu * per_pair, "MFLOP",
                  TARGETS[model], floor)
        bench.row(f"sh-orbitdist --certify, a pair, {model}",
                  bench.cost(f"{command} -j 1 --certify", 2).cpu * per_pair, "MFLOP", "", floor)
        bench.row(f"sh-orbitdist -j 2, all pairs, {model}",
                  alone.wall / bench.cost(f"{command} -j 2").wall,
                  "x as fast", "1.7", f"-j 1 takes {alone.wall:.2f} s")
        bench.row(f"sh-orbitdist --nearest 3 of {count}, {model}",
                  alone.cpu / bench.cost(f"{command} -j 1 --nearest 3").cpu,
                  "x as fast", "", "all pairs")
