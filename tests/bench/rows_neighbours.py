"""sh-orbitdist on real hippocampi, and on a large cohort drawn from their distribution."""
from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from support import populations, stream
from support.shell import SHARED

if TYPE_CHECKING:
    from run import Bench

FILES = '"$SHARED"/data/hippocampi/*.nii.gz'
DISTANCES = "sh-orbitdist -j 1 --model coord"
SHAPES, CHECKED = 20000, 200


def pair_seconds(bench: Bench, path: str) -> float:
    return bench.cost(f"{DISTANCES} {path}").cpu / len(bench(f"{DISTANCES} {path}").rows)


def rows(bench: Bench) -> None:
    if not SHARED.is_dir():
        print("sh-orbitdist, the hippocampi\tskipped: there is no ../shared")
        return
    for name in "conformal", "equal-area":
        bench(f"sh-describe --map {name} -L 6 --save {name}.shs {FILES}")
        seconds = pair_seconds(bench, f"{name}.shs")
        bench.row(f"sh-orbitdist, a pair of hippocampi, coord, {name}",
                  seconds * bench.mflop_per_second, "MFLOP", "", f"{1e6 * seconds:.0f} us")

    rng = np.random.default_rng(1)
    aligned = stream.read(bench("sh-align equal-area.shs").bytes)
    drawn = populations.drawn_like(np.array([shape["coord"] for shape in aligned]), SHAPES, rng)
    records = populations.posed_at_random(drawn, rng)
    bench.write("many.shs", stream.write(records))
    bench.write("few.shs", stream.write(records[:CHECKED]))
    distance = pair_seconds(bench, "few.shs")
    search = f"{DISTANCES} --nearest 5 --approximate many.shs"
    bench.row(f"sh-orbitdist --nearest 5 --approximate, a shape of {SHAPES}",
              bench.cost(search, 2).cpu / SHAPES / distance, "x a distance", "40",
              f"{1e6 * distance:.0f} us")
    bench.row("  its memory", bench.peak_bytes(search) / 1e6, "MB", "", "")
    exact = bench("sh-orbitdist --model coord --nearest 6 --against many.shs few.shs").rows
    others = [row for row in exact if row["a"] != row["b"]]
    bench.row("  true neighbours found", 100 * populations.share_found(bench(search).rows, others),
              "%", "99", f"the exact search, for {CHECKED} of the shapes")
