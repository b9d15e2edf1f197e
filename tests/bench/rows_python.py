"""shinv.describe on an array, against sh-describe on the same voxels in a file."""
import os
import warnings
from typing import Any
from unittest import mock

import numpy as np
import tifffile

import shinv
from rows_describe import write_cells


def cpu_of_describe(bench: Any, labels: np.ndarray) -> float:
    """Of this process and the command together."""
    with mock.patch.dict(os.environ, bench.env), warnings.catch_warnings(record=True):
        before = os.times()
        shinv.describe(labels, spacing=1, jobs=1)
        return sum(os.times()[:4]) - sum(before[:4])


def rows(bench: Any) -> None:
    labels = tifffile.imread(bench.folder / write_cells(bench, (10, 10, 10)))
    np.save(bench.folder / "cells.npy", labels)
    floor, cost = np.min([  # in turns, so that both meet the same load
        (bench.cost("sh-describe --each --spacing 1 -j 1 cells.npy", 1).cpu,
         cpu_of_describe(bench, labels)) for _ in range(2)], axis=0)
    bench.row("shinv.describe, an array of 1,000 cells", cost / floor, "x floor", "1.1",
              f"sh-describe on a .npy file, {floor:.2f} s")
