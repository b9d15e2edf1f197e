"""Table 2 and the text after it. Arguments: the test surface at levels 5 and 4, as OFF."""
import sys
from typing import Iterator

import numpy as np

import pairs
import shinv
import tables

SEXTIC = ["J2", "J4", "J6", "J10"]
DIAGNOSTICS = {
    "max_weight": "1.9e-4", "center_residual": "6e-16", "distortion_max": "1.030",
    "distortion_mean": "1.009", "gram_deviation": "1.4e-3", "c0_norm": "2.3e-5",
    "truncation_coord": "2.5e-5", "truncation_bound": "4.5e-2", "sup_factor": "3.10",
    "quad_eig1": "0.3029", "quad_eig2": "-0.0843", "quad_eig3": "-0.2186",
    "copy_distance_radial": "2.0e-8", "copy_distance_coord": "9.2e-8"}


def moved_copy(mesh: shinv.Record) -> shinv.Record:
    """Rotated at random, with the vertices in a random order."""
    random = np.random.default_rng(1)
    order = random.permutation(len(mesh["points"]))
    points = mesh["points"][order] @ pairs.random_rotation(random)
    faces = np.argsort(order)[mesh["faces"]]
    return shinv.Record("copy", arrays={"points": points, "faces": faces})


def expand(mesh: shinv.Record, degree: int = 6) -> shinv.Record:
    return shinv.run(mesh, ("confmap", {"no_refine": True}), "center",
                     ("coef", {"quadrature": "vertex", "L": degree, "keep": True}))[0]


def diagnostics(mesh: shinv.Record, degree: int) -> dict[str, float]:
    table = shinv.run(expand(mesh, degree), "diag")
    return dict(zip(table.diagnostic, table.value))


def radial(mesh: shinv.Record) -> np.ndarray:
    return expand(mesh)["radial"][:, 0]


def invariants(c: np.ndarray, names: list[str]) -> np.ndarray:
    table = shinv.run(tables.records([c]), ("invariants", {"set": "core", "wide": True}))
    return table[names].to_numpy()[0]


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


def rows(fine: shinv.Record, coarse: shinv.Record) -> Iterator[tuple]:
    found, low = diagnostics(fine, 6), diagnostics(fine, 3)
    yield from ((name, found[name], paper) for name, paper in DIAGNOSTICS.items())
    share = found["truncation_coord"] / found["truncation_bound"]
    yield "truncation_coord / bound", share, "5.6e-4"
    yield "copy_distance_radial, L = 3", low["copy_distance_radial"], "1.8e-8"
    yield "copy_distance_coord, L = 3", low["copy_distance_coord"], "8.7e-8"

    a, b = radial(fine), radial(moved_copy(fine))
    mirror = radial(*shinv.run(fine, ("cat", {"mirror": True})))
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
    tables.write(["quantity", "shinv", "paper"], rows(*shinv.run(sys.argv[1:3], "cat")))
