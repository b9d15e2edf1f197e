"""Table 3. Argument: a folder of meshes named STRUCTURE_L and STRUCTURE_R, in any format."""
import math
import sys
from pathlib import Path

import pandas as pd

import shinv
import tables

COLUMNS = ["structure", "flipped_faces", "distortion_max", "sup_factor", "copy_distance",
           "left_right", "left_mirrored_right", "chirality_left", "chirality_right", "eps", "R"]


def find_pairs(folder: Path) -> dict[str, list[str]]:
    sides: dict[str, dict[str, str]] = {}
    for path in sorted(folder.glob("*_[LR].*")):
        structure, _, rest = path.name.rpartition("_")
        if sides.setdefault(structure, {}).setdefault(rest[0], str(path)) != str(path):
            sys.exit(f"{folder} has two files for {structure}_{rest[0]}: remove one")
    if lone := [structure for structure, found in sides.items() if len(found) < 2]:
        sys.exit(f"{folder} has only one side of: {', '.join(lone)}")
    if not sides:
        sys.exit(f"{folder} has no meshes named STRUCTURE_L and STRUCTURE_R")
    return {structure: [found["L"], found["R"]] for structure, found in sides.items()}


def distance(a: shinv.Record, b: shinv.Record, mirror: bool = False) -> pd.Series:
    return shinv.run(a, ("orbitdist", {"scale": "f0", "mirror": mirror, "against": b})).iloc[0]


def sign(shape: shinv.Record, checks: pd.DataFrame, invariant: str) -> str:
    """In parentheses if the error of the mesh could change it."""
    table = shinv.run(shape, ("invariants", {"set": "core", "wide": True}))
    symbol = "+" if table[invariant][0] > 0 else "-"
    return symbol if checks.status[f"margin_{invariant}"] == "ok" else f"({symbol})"


def measure(meshes: list[str]) -> list[object]:
    left, right = shapes = shinv.run(meshes, "confmap", "center", ("coef", {"keep": True}))
    if errors := [f"{shape.name}: {shape['error']}" for shape in shapes if "error" in shape]:
        sys.exit("\n".join(errors))
    checks = [shinv.run(shape, "diag").set_index("diagnostic") for shape in shapes]
    distances = [distance(left, right), distance(left, right, mirror=True),
                 distance(left, left, mirror=True), distance(right, right, mirror=True)]
    # The paper divides every distance by the norm of the left side, the right's chirality too.
    norm = distances[0].distance / distances[0].relative
    value = checks[0].value
    return [value["flipped_faces"], value["distortion_max"],
            value["sup_factor"] * 4 * math.pi / value["area"], value["copy_distance_radial"],
            *(row.distance / norm for row in distances),
            *(" ".join(sign(shape, found, name) for shape, found in zip(shapes, checks))
              for name in ("eps", "R"))]


if __name__ == "__main__":
    tables.write(COLUMNS, ([structure, *measure(meshes)]
                           for structure, meshes in find_pairs(Path(sys.argv[1])).items()))
