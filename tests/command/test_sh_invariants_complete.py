"""The complete set determines the orbit: its Jacobian has full rank, and the shape can be rebuilt
from the printed table, whose names say which covariants each value pairs."""
import numpy as np
import pytest

from support.bands import (MODELS, as_stream, band, by_shape, couple, coupling, degrees, invariants,
                           mirrored, posed, random_shape)

CASES = [(model, top) for model in MODELS for top in range(3, 9)]


@pytest.mark.parametrize("model, top", CASES)
@pytest.mark.heavy
def test_the_jacobian_has_the_rank_of_the_quotient(sh, model, top):
    shape = random_shape(np.random.default_rng(top), model, top)
    steps = 1e-6 * np.eye(shape.size)[3 * (model == "coord"):].reshape(-1, *shape.shape)
    table = sh(f"sh-invariants --model {model} --set complete --wide | cut -f 7-",
               as_stream([*(shape + steps), *(shape - steps)]))
    values = np.array([line.split() for line in table.out.splitlines()[1:]], float)
    jacobian = values[:len(steps)] - values[len(steps):]
    singular = np.linalg.svd(jacobian / np.linalg.norm(jacobian, axis=0), compute_uv=False)
    rank = len(steps) - (3 if model == "radial" else 6)
    assert singular[rank - 1] > 1e-5 and singular[rank] < 1e-8


def solve_frame(value, q_name):
    """Q in its eigenframe, where it has only the terms m = 0 and 2, and d2 = [Q, T]_2 there."""
    def diagonal(angle):
        return np.sqrt(value[f"{q_name}_{q_name}"]) * np.array(
            [0, 0, np.cos(angle), 0, np.sin(angle)])

    def cubic(x):
        return x @ couple(x, x, 2)

    q = diagonal(np.arccos(value[f"{q_name}_P"] / cubic(diagonal(0))) / 3)
    p = couple(q, q, 2)
    across = p - q * (p @ q) / (q @ q)  # d2 is orthogonal to Q
    s = across * value["d2_P"] / (across @ p)
    off = np.eye(5)[[0, 1, 3]]

    def quadratics(x):
        return np.array([x @ x, couple(x, x, 2) @ q, couple(x, x, 2) @ p])

    wanted = np.array([value["d2_d2"], value[f"U_{q_name}"], value["U_P"]]) - quadratics(s)
    sizes = np.sqrt(np.linalg.solve(np.transpose([quadratics(e) for e in off]), wanted))
    return q, min(s + sizes @ off, s - sizes @ off, key=lambda x: abs(cubic(x) - value["U_d2"]))


def solve_band(value, known, name, j):
    """From the values named NAME_X_Y, which are <band, [X, Y]_j>."""
    rows, sides = [], []
    for key in value:
        pair = [(x, key[len(name) + len(x) + 2:]) for x in known if key.startswith(f"{name}_{x}_")]
        if pair:
            probe = couple(known[pair[0][0]], known[pair[0][1]], j)
            rows.append(probe / np.linalg.norm(probe))
            sides.append(value[key] / np.linalg.norm(probe))
    known[name] = np.linalg.lstsq(rows, sides, rcond=None)[0]
    return known[name]


def rebuild(printed, model, top):
    value = {name.removeprefix("c_"): number for name, number in printed.items()}
    spine = (lambda j: f"h{j}") if model == "radial" else (lambda j: f"g{j - 1}_{j}")
    q, s = solve_frame(value, spine(2))
    p = couple(q, q, 2)
    known = {spine(2): q, "d2": s, "P": p, "U": couple(s, s, 2), "a": couple(q, s, 1),
             "b": couple(p, s, 1)}
    t = solve_band(value, known, spine(3), 3)
    known |= {f"d{j}": couple(q, t, j) for j in (1, 3, 4)} | {"e4": couple(t, t, 4)}
    for j in range(4, top + 1 + (model == "coord")):
        solve_band(value, known, spine(j), j)
    if model == "radial":
        return np.concatenate([[value["f0"]], solve_band(value, known, "h1", 1),
                               *(known[spine(j)] for j in range(2, top + 1))])
    squares = np.diag(coupling(1, 1, 2) @ q) + value["trM2"] / 3
    m = np.diag(np.sqrt(squares) * np.sign(value["detM"]))
    bands = [np.zeros((3, 1)), m]
    for n in range(2, top + 1):
        parts = [solve_band(value, known, f"g{n}_{j}", j) for j in (n - 1, n)] + [
            known[spine(n + 1)]]
        bands.append(np.linalg.solve(m.T, sum(coupling(1, n, len(g) // 2) @ g for g in parts)))
    return np.hstack(bands).T


@pytest.mark.parametrize("model, top", CASES)
def test_the_orbit_and_its_mirror_image_are_rebuilt_from_the_table(sh, model, top):
    shape = random_shape(np.random.default_rng(top), model, top)
    result = sh(f"sh-invariants --model {model} --set complete", as_stream([shape]))
    printed = by_shape(result)["s0"]
    flipped = {row["invariant"]: float(row["value"]) * (-1 if row["parity"] == "odd" else 1)
               for row in result.rows}
    own, image, rebuilt, rebuilt_image = invariants(
        sh, [shape, mirrored(shape), rebuild(printed, model, top), rebuild(flipped, model, top)],
        "--set frame")
    assert np.abs(rebuilt - own).max() < 1e-8 and np.abs(rebuilt_image - image).max() < 1e-8
    assert np.abs(own - image).max() > 0.1


def surface_like(rng, model, top, roughness=0.5):
    """A sphere with bands that decay as a surface's do."""
    shape = (roughness * random_shape(rng, model, top).T / np.maximum(degrees(top), 1) ** 2).T
    if model == "radial":
        shape[0] = 1
    else:
        band(shape, 1)[:] += np.eye(3)
    return shape


@pytest.mark.parametrize("model", MODELS)
def test_normalized_values_classify_shapes_and_their_mirror_images(sh, model):
    rng = np.random.default_rng(1)
    classes = [surface_like(rng, model, 6) for _ in range(5)]
    classes += [mirrored(shape) for shape in classes]
    samples = [posed(shape + 1e-3 * rng.normal(size=shape.shape), rng) * rng.uniform(0.1, 100)
               for shape in classes for _ in range(3)]
    features = invariants(sh, classes + samples, "--set complete", "normalized")
    assert np.abs(features).max() <= 1 and np.median(features.std(axis=0)) > 0.1
    distances = np.linalg.norm(features[10:, None] - features[:10], axis=2)
    assert list(distances.argmin(axis=1)) == list(np.repeat(range(10), 3))


@pytest.mark.parametrize("model", MODELS)
def test_noise_on_a_symmetric_shape_stays_small_when_normalized(sh, model):
    rng = np.random.default_rng(2)
    shape, sphere = surface_like(rng, model, 6), surface_like(rng, model, 6, 0)
    shape = (shape + mirrored(shape)) / 2
    noisy = [posed(s + 1e-6 * rng.normal(size=s.shape), rng) for s in (shape, sphere)]
    features = invariants(sh, [shape, sphere, *noisy], "--set complete", "normalized")
    assert np.abs(features[:2] - features[2:]).max() < 0.01
