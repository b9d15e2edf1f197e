"""The figures that Section 9 quotes. Arguments: the tables of frames.py and stability.py."""
import sys
from typing import Iterator

import numpy as np
import pandas as pd

import tables

PAPER_SLOPES = {"principal": "0.96", "axial": "1.97", "origin": "2.00"}


def curves(path: str, x: str, y: str) -> dict[str, np.ndarray]:
    table = pd.read_csv(path, sep="\t")
    return {name: curve[[x, y]].to_numpy().T for name, curve in table.groupby("descriptor")}


def slope(curve: np.ndarray) -> float:
    return np.polyfit(*np.log(curve), 1)[0]


def rows(frames: str, stability: str) -> Iterator[tuple]:
    ratios = curves(frames, "gap", "ratio")
    near = ratios["frame"][:, ratios["frame"][0] <= 1e-2]
    yield "frame: ratio times gap", near.prod(axis=0).mean(), "0.65"
    yield "frame: slope", slope(near), "-1.00"
    for name, least, most in [("seven invariants", "4.2", "5.7"), ("maxfilter", "", "")]:
        yield f"{name}: least ratio", ratios[name][1].min(), least
        yield f"{name}: largest ratio", ratios[name][1].max(), most
    for label, curve in sorted(curves(stability, "distance", "change").items()):
        name, point = label.split(", ")
        yield f"{label}: exponent", slope(curve), "" if name == "maxfilter" else PAPER_SLOPES[point]


if __name__ == "__main__":
    tables.write(["quantity", "shinv", "paper"], rows(*sys.argv[1:3]))
