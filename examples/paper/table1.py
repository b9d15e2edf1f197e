"""Table 2 and the text after it. Arguments: the test surface at levels 5 and 4, as OFF."""
import sys
from pathlib import Path
from typing import Iterator

import numpy as np

import pairs
import tables

PIPELINE = "sh-confmap --no-refine | sh-center | sh-coef --quadrature vertex"
SEXTIC = ["J2", "J4", "J6", "J10"]
DIAGNOSTICS = {
    "max_weight": "1.9e-4", "center_residual": "6e-16", "distortion_max": "1.030",
    "distortion_mean": "1.009", "gram_deviation": "1.4e-3", "c0_norm": "2.3e-5",
    "truncation_coord": "2.5e-5", "truncation_bound": "4.5e-2", "sup_factor": "3.10",
    "quad_eig1": "0.3029", "quad_eig2": "-0.0843", "quad_eig3": "-0.2186",
    "copy_distance_radial": "2.0e-8", "copy_distance_coord": "9.2e-8"}


def moved_copy(off: str) -> str:
    """Rotated at random, with the vertices in a random order."""
    random, lines = np.random.default_rng(1), off.splitlines()
    count = int(lines[1].split()[0])
    order = random.permutation(count)
    points = np.loadtxt(lines[2:2 + count])[order] @ pairs.random_rotation(random)
    faces = np.argsort(order)[np.loadtxt(lines[2 + count:], int)[:, 1:]]
    return "\n".join([*lines[:2], *(f"{x!r} {y!r} {z!r}" for x, y, z in points.tolist()),
                      *(f"3 {a} {b} {c}" for a, b, c in faces), ""])


def diagnostics(off: str, degree: int) -> dict[str, float]:
    found = tables.run(f"{PIPELINE} -L {degree} --keep | sh-diag", text=off)
    return {row["diagnostic"]: float(row["value"]) for row in found if row["value"]}


def radial(off: str, before: str = "") -> np.ndarray:
    found = tables.run(f"{before} {PIPELINE} | sh-cat --to coef", text=off)
    return np.array([float(row["radial"]) for row in found])


def invariants(c: np.ndarray, names: list[str]) -> np.ndarray:
    (row,) = tables.run("sh-invariants --set core --wide", text=tables.coefficient_table([c]))
    return np.array([float(row[name]) for name in names])


def difference(a: np.ndarray, b: np.ndarray, names: list[str], sign: int = 1) -> float:
    """The largest relative difference among those invariants."""
    return float(np.max(np.abs(sign * invariants(b, names) / invariants(a, names) - 1)))


def sensitivity(a: np.ndarray, b: np.ndarray) -> float:
    """The largest |I(a) - I(b)| / (|grad I| distance) among the seven invariants."""
    step = 1e-6
    gradients = [(invariants(a + nudge, pairs.SEVEN) - invariants(a - nudge, pairs.SEVEN))
                 / (2 * step) for nudge in step * np.eye(9, len(a))]
    change = np.abs(invariants(a, pairs.SEVEN) - invariants(b, pairs.SEVEN))
    return float(np.max(change / np.linalg.norm(gradients, axis=0)) / tables.distances(a, [b])[0])


def rows(fine: str, coarse: str) -> Iterator[tuple]:
    found, low = diagnostics(fine, 6), diagnostics(fine, 3)
    yield from ((name, found[name], paper) for name, paper in DIAGNOSTICS.items())
    share = found["truncation_coord"] / found["truncation_bound"]
    yield "truncation_coord / bound", share, "5.6e-4"
    yield "copy_distance_radial, L = 3", low["copy_distance_radial"], "1.8e-8"
    yield "copy_distance_coord, L = 3", low["copy_distance_coord"], "8.7e-8"

    a, b, mirror = radial(fine), radial(moved_copy(fine)), radial(fine, "sh-cat --mirror |")
    yield "copy: seven invariants", difference(a, b, pairs.SEVEN), "8e-7"
    yield "copy: J2 to J10", difference(a, b, SEXTIC), "2e-6"
    yield "copy: R", difference(a, b, ["R"]), "2.5e-5"
    yield "copy: sensitivity ratio", sensitivity(a, b), "0.83"
    yield "mirror: even invariants", difference(a, mirror, pairs.SEVEN[:6] + SEXTIC), "1e-6"
    yield "mirror: eps and R, negated", difference(a, mirror, ["eps", "R"], -1), ""

    rough = radial(coarse)
    yield "2562 vertices: distance", tables.distances(a, [rough])[0] / np.linalg.norm(a), "1.1e-4"
    yield "2562 vertices: J2 to J10", difference(a, rough, SEXTIC), "3e-3"
    yield "2562 vertices: seven invariants", difference(a, rough, pairs.SEVEN), "2e-2"
    yield "a2", invariants(a, ["a2"])[0], "4.7e-4"


if __name__ == "__main__":
    tables.write(["quantity", "shinv", "paper"],
                 rows(*(Path(path).read_text() for path in sys.argv[1:3])))
