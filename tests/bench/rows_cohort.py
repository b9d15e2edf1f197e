"""What a subject costs, and how the work on a cohort grows with its size."""
from typing import TYPE_CHECKING

import numpy as np

from support import cohorts, stream
from support.shell import SHARED

if TYPE_CHECKING:
    from run import Bench


def alignment(bench: "Bench") -> None:
    for spread, noise in (("alike", 0.02), ("varied", 0.1)):
        costs = []
        for count in (200, 2000):
            bench.write("cohort.shs", stream.write(cohorts.cohort(count, noise=noise, degree=6)))
            costs.append(bench.cost("sh-align -j 1 cohort.shs", repeats=3).cpu)
        bench.row(f"sh-align, 2,000 {spread} shapes, L = 6", costs[1] / costs[0], "x floor", "12",
                  f"200 shapes, {costs[0]:.3f} s")


def bootstrap(bench: "Bench") -> None:
    """The whole command, with its reading and its four tests, over the number of draws."""
    random, count, draws = np.random.default_rng(1), 1000, 1999
    shapes = np.pad(cohorts.shape(random), ((0, 144), (0, 0))) + random.normal(
        0, 0.02, (count, 169, 3))
    bench.write("cohort.shs", stream.write(cohorts.study(
        shapes, age=random.uniform(50, 80, count), sex=random.choice(["f", "m"], count),
        group=random.choice(["a", "b"], count))))
    command = (f"sh-stats test -j 1 --formula age+sex+group --permutations {draws} "
               "--map /dev/null cohort.shs")
    cost = bench.cost(command, repeats=2).cpu / draws
    bench.row(f"sh-stats test, 1,000 shapes, L = 12, three terms and a map, {1000 * cost:.2f} ms a "
              "draw", cost * bench.mflop_per_second, "MFLOP", "150",
              f"dgemm {bench.mflop_per_second:.0f} MFLOP/s")
    bench.row("the same, peak memory", bench.peak_bytes(command) / 1e6, "MB", "1000", "")


def label_to_table(bench: "Bench") -> None:
    files = '"$SHARED"/data/hippocampi/*'
    count = len(list((SHARED / "data/hippocampi").iterdir()))
    bench(f"sh-mesh {files} | sh-confmap > maps.shs")
    floor = bench.tool("cholmod_floor maps.shs")
    for kind, stages in (("conformal", "sh-confmap | sh-center"),
                         ("equal-area", "sh-confmap | sh-center | sh-equiarea"),
                         ("low-stretch", "sh-confmap --no-refine | sh-center | sh-relax")):
        cost = bench.cost(f"sh-mesh {files} | {stages} | sh-coef | sh-invariants --wide",
                          repeats=2).cpu
        bench.row(f"label file to table, {kind}, {1000 * cost / count:.0f} ms a hippocampus",
                  cost / floor, "x floor", "", f"CHOLMOD {1000 * floor / count:.0f} ms")


def rows(bench: "Bench") -> None:
    alignment(bench)
    bootstrap(bench)
    if SHARED.is_dir():
        label_to_table(bench)
    else:
        print("skipped the hippocampi: there is no ../shared")
