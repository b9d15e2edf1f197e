import numpy as np
import pytest

from support import harmonics, shapes, stream
from support.surfaces import distances_to, surface_points


def rebuilt(sh, options, **parts):
    result = sh(f"sh-recon {options}", input=stream.write([stream.make("s", **parts)]))
    return stream.read(result.bytes)[0]


def unit_sphere(sh, level):
    return rebuilt(sh, f"--level {level}", radial=[1.0])["points"]


def volume(record):
    return np.linalg.det(record["points"][record["faces"]]).sum() / 6


def ellipsoid_coefficients(axes):
    return np.vstack([np.zeros(3), np.diag(axes)[[1, 2, 0]] / 3 ** 0.5])


def test_each_model_is_evaluated_on_the_icosphere_about_its_centre(sh):
    random = np.random.default_rng(1)
    parts = dict(radial=random.normal(size=(36, 1)), coord=random.normal(size=(36, 3)),
                 center="10 20 -30")
    u = unit_sphere(sh, 2)
    for degree, options in [(5, ""), (3, "-L 3")]:
        y = harmonics.basis(degree, u)
        expected = {"": y @ parts["coord"][:y.shape[1]],
                    "--model radial": y @ parts["radial"][:y.shape[1]] * u}
        for model, offsets in expected.items():
            points = rebuilt(sh, f"--level 2 {options} {model}", **parts)["points"]
            assert points == pytest.approx(offsets + [10, 20, -30], abs=1e-11)


@pytest.mark.parametrize("options, degree, count", [
    ("--level 0", 1, 12), ("", 1, 10242), ("", 33, 40962), ("-L 32", 33, 10242)])
def test_the_level_follows_the_degree(sh, options, degree, count):
    radial = np.eye((degree + 1) ** 2, 1)
    assert len(rebuilt(sh, options, radial=radial)["points"]) == count


def test_the_record_becomes_a_plain_mesh_that_keeps_the_users_fields(sh):
    record = rebuilt(sh, "--level 1", coord=ellipsoid_coefficients([3, 2, 1]), radial=np.eye(4, 1),
                     map="conformal", center="1 2 3", own=[7.0], **{
                         "diag.c0_norm": "0", "diag.coverage": "1", "column.group": "a"})
    assert set(record.arrays) == {"points", "faces", "own"}
    assert [key for key, _ in record.fields] == ["column.group", "stage"]


def test_an_expansion_that_reverses_orientation_is_wound_outward_with_a_warning(sh):
    plain = rebuilt(sh, "--level 3", coord=ellipsoid_coefficients([3, 2, 1]))
    reversing = rebuilt(sh, "--level 3", coord=ellipsoid_coefficients([3, 2, -1]))
    assert volume(plain) == pytest.approx(8 * np.pi, rel=0.01) and "warning" not in plain
    assert volume(reversing) == pytest.approx(volume(plain))
    assert "inside out" in reversing["warning"]


def test_a_degree_beyond_the_coefficients_is_noted(sh):
    assert "sh-coef -L 9" in rebuilt(sh, "-L 9 --level 0", radial=np.eye(4, 1))["note"]


@pytest.mark.parametrize("options, parts, words", [
    ("--model coord", dict(radial=[1.0]), "--model radial"),
    ("-L 0", dict(coord=ellipsoid_coefficients([1, 1, 1])), "single point"),
    ("", dict(zip(["points", "faces"], shapes.tetrahedron())), "sh-coef"),
    ("", dict(radial=[1e308] * 4), "finite")])
def test_what_cannot_be_rebuilt_fails_and_the_rest_goes_on(sh, options, parts, words):
    good = stream.make("good", coord=np.vstack([[1, 0, 0], np.eye(3)]))
    result = sh(f"sh-recon --level 1 {options}", status=1,
                input=stream.write([stream.make("bad", **parts), good]))
    bad, after = stream.read(result.bytes)
    assert words in bad["error"] and after.name == "good"


def misses(sh, path, stages, degrees):
    """RMS distance from the surface to the rebuilt one, over the radius of gyration."""
    points = surface_points(stream.read(sh(f"sh-cat '{path}'").bytes)[0], 2000)
    sh(f"sh-confmap '{path}' | {stages} > map.shs")
    meshes = [stream.read(sh(f"sh-coef -L {degree} map.shs | sh-recon").bytes)[0]
              for degree in degrees]
    return [np.sqrt(np.mean(distances_to(mesh, points) ** 2) / points.var(0).sum())
            for mesh in meshes]


def test_a_moved_surface_comes_back_in_its_own_place_and_size(sh):
    points, faces = shapes.moved(shapes.paper())
    sh.write("moved.off", shapes.to_off((25 * points + [100, -40, 7], faces)))
    assert misses(sh, "moved.off", "sh-center", [8])[0] < 0.003


@pytest.mark.heavy
@pytest.mark.parametrize("structure", ["hippocampus_L", "caudate_L", "ventricle_L"])
def test_long_structures_come_back_from_the_equal_area_map(sh, shared, structure):
    miss = misses(sh, shared / f"data/atlas/{structure}.obj", "sh-center | sh-equiarea",
                  [12, 18, 24, 30])
    print(structure, miss)
    assert miss[0] <= 0.025 and all(np.diff(miss) < 0)


@pytest.mark.sanitized_only
def test_every_failed_allocation_is_reported(sh):
    sh.write("s.shs", stream.write([stream.make("s", coord=ellipsoid_coefficients([3, 2, 1]))]))
    sh.fail_each_allocation("sh-recon -j 1 -L 1 --level 1 s.shs")
