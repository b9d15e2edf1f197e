"""What one signal adds to the pipe from a mesh to its coefficients."""
from typing import Any

import numpy as np

from support import shapes

MAPS = {"conformal": "sh-confmap | sh-center",
        "equal-area": "sh-confmap | sh-center | sh-equiarea -L 12"}


def rows(bench: Any) -> None:
    mesh = shapes.paper(5)
    bench.write("mesh.off", shapes.to_off(mesh))
    np.savetxt(bench.folder / "x.txt", mesh[0][:, 0])
    files = "mesh.off " * 8
    for name, pipe in MAPS.items():
        floor = bench.cost(f"sh-cat {files} | {pipe} | sh-coef -L 12", 3).cpu
        cost = bench.cost(f"sh-cat {files} --signal x=x.txt | {pipe} | sh-coef -L 12 --signal x", 3)
        bench.row(f"one signal, {name} map, L = 12", cost.cpu / floor, "x floor", "1.25",
                  f"the same pipe without it, {floor:.2f} s")
