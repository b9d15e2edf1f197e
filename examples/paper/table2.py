"""Table 3. Argument: a folder of meshes named STRUCTURE_L and STRUCTURE_R, in any format."""
import math
import sys
import tempfile
from pathlib import Path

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


def distance(a: str, b: str, mirror: str = "") -> tables.Row:
    return tables.run(f'sh-orbitdist --scale f0 {mirror} "$1" --against "$2"', a, b)[0]


def sign(stream: str, checks: dict[str, tables.Row], invariant: str) -> str:
    """In parentheses if the error of the mesh could change it."""
    (row,) = tables.run('sh-invariants --set core --wide "$1"', stream)
    symbol = "+" if float(row[invariant]) > 0 else "-"
    return symbol if checks[f"margin_{invariant}"]["status"] == "ok" else f"({symbol})"


def measure(meshes: list[str], scratch: str) -> list[object]:
    left, right = streams = [f"{scratch}/left.shs", f"{scratch}/right.shs"]
    checks = []
    for mesh, stream in zip(meshes, streams):
        tables.run('sh-confmap "$1" | sh-center | sh-coef --keep > "$2"', mesh, stream)
        found = tables.run('sh-diag "$1"', stream, failures_allowed=True)
        checks.append({row["diagnostic"]: row for row in found})
    distances = [distance(left, right), distance(left, right, "--mirror"),
                 distance(left, left, "--mirror"), distance(right, right, "--mirror")]
    # The paper divides every distance by the norm of the left side, the right's chirality too.
    norm = float(distances[0]["distance"]) / float(distances[0]["relative"])
    value = {name: float(row["value"] or "nan") for name, row in checks[0].items()}
    return [value["flipped_faces"], value["distortion_max"],
            value["sup_factor"] * 4 * math.pi / value["area"], value["copy_distance_radial"],
            *(float(row["distance"]) / norm for row in distances),
            *(" ".join(sign(stream, found, name) for stream, found in zip(streams, checks))
              for name in ("eps", "R"))]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        tables.write(COLUMNS, ([structure, *measure(meshes, scratch)]
                               for structure, meshes in find_pairs(Path(sys.argv[1])).items()))
