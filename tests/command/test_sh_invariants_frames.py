"""Frames on every stratum, and their monomials."""
import numpy as np
import pytest

from support.bands import (as_stream, band, by_shape, degrees, invariants, mirrored, orders, posed,
                           random_shape, wigner)

L, M = degrees(6), orders(6)
GOLDEN = (1 + 5 ** 0.5) / 2


def symmetrized(shape, *turns):
    """The part of a radial shape that these rotations fix."""
    parts = []
    for degree in range(7):
        moved = np.vstack([wigner(degree, turn) - np.eye(2 * degree + 1) for turn in turns])
        parts.append(band(shape, degree) - np.linalg.lstsq(
            moved, moved @ band(shape, degree), rcond=1e-9)[0] if degree else shape[:1])
    return np.concatenate(parts)


def turn(axis, fold):
    return 2 * np.pi / fold * np.array(axis) / np.linalg.norm(axis)


def radial_cases():
    c = random_shape(np.random.default_rng(1), "radial", 6)
    axial = c * ((L != 2) | (M == 0))
    return {
        "two-fold": ("principal", c * (M % 2 == 0)),
        "ellipsoid": ("principal", c * (M % 2 == 0) * (M >= 0) * (L % 2 == 0)),
        "axial": ("axial", axial),
        "axial-other-sign": ("axial", axial * np.where(L == 2, -1, 1)),
        "axial-no-dipole": ("axial", axial * (L != 1)),
        "three-fold": ("axial", c * (M % 3 == 0)),
        "five-fold": ("axial", c * (M % 5 == 0)),
        "revolution": ("axial", c * (M == 0)),
        "dipole-first": ("vanishing", c * (L != 2)),
        "octupole-first": ("vanishing", c * (L != 1) * (L != 2)),
        "zonal-octupole-first": ("vanishing", c * ((L > 3) | (M == 0)) * (L != 1) * (L != 2)),
        "tetrahedral-first": ("vanishing", c * ((L > 3) | (L == 0) | (L == 3) & (M == -2))),
        "tetrahedral": ("vanishing", symmetrized(c, turn([0, 0, 1], 2), turn([1, 1, 1], 3))),
        "cubic": ("vanishing", symmetrized(c, turn([0, 0, 1], 4), turn([1, 1, 1], 3))),
        "icosahedral": ("vanishing", symmetrized(c, turn([0, 1, GOLDEN], 5), turn([1, 1, 1], 3))),
        "sphere": ("vanishing", c * (L == 0)),
    }


def coordinate_cases():
    c = random_shape(np.random.default_rng(2), "coord", 4)
    cases = {}
    for stratum, values in [("principal", (3, 2, 0)), ("axial", (3, 3, 1)), ("axial", (3, 3, 0)),
                            ("axial", (3, 2, 2)), ("axial", (3, 2, -2)), ("isotropic", (2, 2, 2)),
                            ("isotropic", (2, 2, -2))]:
        shape = c.copy()
        band(shape, 1)[:] = np.diag(values)
        cases[str(values)] = (stratum, shape)
        cases[f"{values} alone"] = (stratum, shape * (degrees(4) == 1)[:, None])
    return cases


@pytest.mark.parametrize("model, cases", [("radial", radial_cases), ("coord", coordinate_cases)])
@pytest.mark.parametrize("options", ["", "--precision 80"])
def test_every_stratum_is_named_and_gives_one_tuple_for_every_pose(sh, model, cases, options):
    rng, cases = np.random.default_rng(3), cases()
    shapes = {f"{name}/{i}": posed(shape, rng) if i else shape
              for name, (_, shape) in cases.items() for i in range(2 if options else 6)}
    result = sh(f"sh-invariants --model {model} --set frame {options}", as_stream(shapes))
    strata = {row["name"]: row["stratum"] for row in result.rows}
    values = {name: np.array(list(row.values())) for name, row in by_shape(result).items()}
    for name, shape in shapes.items():
        case = name.split("/")[0]
        assert strata[name] == cases[case][0]
        warned = f"{name}: warning" in result.err or f" is {strata[name]}, " in result.err
        assert warned == (strata[name] != "principal")
        assert np.abs(values[name] - values[f"{case}/0"]).max() < 1e-7, name
        assert np.linalg.norm(values[name]) == pytest.approx(np.linalg.norm(shape), 1e-12)


def test_a_degenerate_frame_still_tells_a_shape_from_its_mirror_image(sh):
    cases = radial_cases()
    for name in ("axial", "three-fold", "octupole-first", "tetrahedral-first", "tetrahedral"):
        own, image = invariants(sh, [cases[name][1], mirrored(cases[name][1])], "--set frame")
        assert np.abs(own - image).max() > 0.01, name


def test_the_gap_decides_the_stratum(sh):
    shape = radial_cases()["axial"][1]
    shape[8] = 1e-4 * shape[6]
    near = sh("sh-invariants --set frame --wide", as_stream([shape]))
    assert near.rows[0]["stratum"] == "principal" and "ill-conditioned" in near.err
    assert sh("sh-invariants --set frame --wide --gap 1e-2",
              as_stream([shape])).rows[0]["stratum"] == "axial"


def test_a_flat_band_one_has_no_frame(sh):
    shape = np.zeros((9, 3))
    shape[1, 0] = 1
    assert "undefined" in sh("sh-invariants --model coord --set frame", as_stream([shape]), 1).err


def test_monomials_are_the_products_that_their_names_say(sh):
    shape = random_shape(np.random.default_rng(4), "radial", 3)
    values = by_shape(sh("sh-invariants --set monomials,frame", as_stream([shape])))["s0"]
    monomials = [name for name in values if name.startswith("mono")]
    assert len(monomials) == 4 + 3 * 6 + 3 ** 3  # 4 coordinates are fixed by K, and 3 * 3 are not
    for name in monomials:
        factors = [values[f"frame_{label}"] for label in name.split("_")[1:]]
        assert values[name] == pytest.approx(np.prod(factors), 1e-14)


@pytest.mark.heavy
def test_monomials_are_streamed_and_refused_beyond_their_limit(sh):
    rng = np.random.default_rng(5)
    for top in (18, 40):
        sh.write(f"{top}.shs", as_stream([random_shape(rng, "radial", top)]))
    result = sh("/usr/bin/time -f %M sh-invariants --set monomials 18.shs | wc -c")
    assert int(result.out) > 5e7 and int(result.err) < 15000
    assert "over the limit of 20000000" in sh("sh-invariants --set monomials 40.shs", status=1).err
    assert "limit of 100000" in sh("sh-invariants --set monomials --wide 18.shs", status=1).err
