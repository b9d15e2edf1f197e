"""sh-describe on images of touching cells."""
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from support import volumes

PITCH = 9  # voxels from a cell to the next


def write_cells(bench: Any, counts: tuple[int, int, int]) -> str:
    """The Voronoi cells of a jittered lattice, which fill the image."""
    sites = np.argwhere(np.ones(counts)) + 0.5
    sites += np.random.default_rng(1).uniform(-0.3, 0.3, sites.shape)
    size = PITCH * np.array(counts)
    nearest = cKDTree(PITCH * sites).query(np.argwhere(np.ones(size)) + 0.5)[1]
    name = f"cells{len(sites)}.tif"
    volumes.tiff(bench.folder / name, (nearest + 1).reshape(size).astype(np.uint16))
    return name


def rows(bench: Any) -> None:
    few, many = (f"sh-describe --each --spacing 1 {write_cells(bench, counts)}"
                 for counts in ((5, 10, 10), (10, 20, 25)))
    floor = bench.cost(f"{few} -j 1", 3).cpu
    alone, both = (bench.cost(f"{many} -j {jobs}", 1) for jobs in (1, 2))
    bench.row("sh-describe, 5,000 touching cells", alone.cpu / floor, "x floor", "12",
              f"500 cells, {floor:.2f} s")
    bench.row("sh-describe, 5,000 touching cells, memory", bench.peak_bytes(many) / 1e6, "MB",
              "200", "")
    bench.row("sh-describe, 5,000 touching cells, speed of -j 2", alone.wall / both.wall, "x floor",
              "1.7", f"-j 1, {alone.wall:.1f} s")
