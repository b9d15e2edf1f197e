"""Meshes on which simple methods grow as the square, each against one a tenth of its size."""
from typing import Any

from support import growth
from support.shapes import moved, to_off

CASES = (
    ("sh-mesh", "a plate with 4,096 handles", growth.plate, 20, 64),
    ("sh-mesh", "a round hole with a rim of 30,000", growth.cup, 3000, 30000),
    ("sh-mesh", "a square hole with a rim of 30,000", growth.square_cup, 3000, 30000),
    ("sh-mesh", "a pipe with two rims of 30,000", growth.pipe, 3000, 30000),
    ("sh-confmap", "a bipyramid with 4,000 sides", growth.bipyramid, 400, 4000),
)


def rows(bench: Any) -> None:
    for command, what, make, *sizes in CASES:
        costs = []
        for size in sizes:
            (bench.folder / "m.off").write_text(to_off(moved(make(size))))
            costs.append(bench.cost(f"{command} m.off", 2).cpu)
        bench.row(f"{command}, {what}", costs[1] / costs[0], "x floor", "15",
                  f"a tenth of the size, {costs[0]:.2f} s")
