"""How the work on a cohort grows with its size."""
from typing import TYPE_CHECKING

from support import cohorts, stream

if TYPE_CHECKING:
    from run import Bench


def rows(bench: "Bench") -> None:
    for spread, noise in (("alike", 0.02), ("varied", 0.1)):
        costs = []
        for count in (200, 2000):
            bench.write("cohort.shs", stream.write(cohorts.cohort(count, noise=noise, degree=6)))
            costs.append(bench.cost("sh-align -j 1 cohort.shs", repeats=3).cpu)
        bench.row(f"sh-align, 2,000 {spread} shapes, L = 6", costs[1] / costs[0], "x floor", "12",
                  f"200 shapes, {costs[0]:.3f} s")
