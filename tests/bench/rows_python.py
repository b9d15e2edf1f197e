"""shinv.describe on an array, against sh-describe on the same voxels in a file."""
import os
import time
from typing import Any
from unittest import mock

import numpy as np
import tifffile

import shinv
from rows_describe import write_cells


def cost_of_describe(bench: Any, labels: np.ndarray) -> tuple[float, float]:
    """CPU time, of this process and the command, and the time that passes."""
    with mock.patch.dict(os.environ, bench.env):
        before, start = os.times(), time.perf_counter()
        shinv.describe(labels, spacing=1, jobs=1)
        return sum(os.times()[:4]) - sum(before[:4]), time.perf_counter() - start


def rows(bench: Any) -> None:
    labels = tifffile.imread(bench.folder / write_cells(bench, (10, 10, 10)))
    np.save(bench.folder / "cells.npy", labels)
    floors, costs = [], []
    for _ in range(3):  # in turns, so that both meet the same load
        floor = bench.cost("sh-describe --each --spacing 1 -j 1 cells.npy", 1)
        floors.append((floor.cpu, floor.wall))
        costs.append(cost_of_describe(bench, labels))
    for clock, floor, cost in zip(("CPU", "wall"), np.min(floors, 0), np.min(costs, 0)):
        bench.row(f"shinv.describe, an array of 1,000 cells, {clock} time", cost / floor, "x floor",
                  "1.1", f"sh-describe on a .npy file, {floor:.2f} s")
