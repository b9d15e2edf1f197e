"""The main pipe from end to end, with both maps: accuracy, and what it must not depend on."""
import numpy as np
import pytest

from support import shapes, stream
from support.revolution import exact_record

STAGES = {"conformal": "sh-center | sh-coef", "equal-area": "sh-center | sh-equiarea | sh-coef"}
both_maps = pytest.mark.parametrize("kind", STAGES)


def describe(sh, meshes, kind="conformal", options=""):
    """Writes NAME.shs for each mesh."""
    for name, mesh in meshes.items():
        sh.write(f"{name}.off", shapes.to_off(mesh))
        sh(f"sh-confmap {options} {name}.off | {STAGES[kind]} > {name}.shs")


def distances(sh, arguments, models=("radial", "coord")):
    return [float(row["relative"]) for model in models
            for row in sh(f"sh-orbitdist --model {model} {arguments}").rows]


def assert_copies_agree(sh, mesh, kind, models=("radial", "coord")):
    mirror_image = shapes.moved(shapes.mirrored(mesh), 2)
    describe(sh, {"a": mesh, "b": shapes.moved(mesh), "c": mirror_image}, kind)
    assert max(distances(sh, "a.shs b.shs", models)) < 1e-9
    assert max(distances(sh, "--mirror a.shs c.shs", models)) < 1e-9


@pytest.mark.heavy
@pytest.mark.parametrize("kind, limit", [("conformal", 5e-3), ("equal-area", 6e-3)])
def test_the_atlas_matches_its_reference_values(sh, shared, kind, limit):
    names = [path.stem for path in sorted(shared.glob("data/atlas/*.obj"))]
    sh.write("pairs.tsv", "a\tb\n" + "".join(f"{name}\t{name}\n" for name in names))
    sh(f'(cd "$SHARED"/data/atlas; sh-confmap *.obj) | {STAGES[kind]} > ours.shs')
    found = distances(sh, f'--pairs pairs.tsv --against ours.shs "$SHARED"/golden/atlas-{kind}.tsv')
    print(f"worst of {len(found)}: {max(found):.2g}")
    assert len(found) == 44 and max(found) < limit


@pytest.mark.heavy
@both_maps
@pytest.mark.parametrize("name", ["caudate_L", "caudate_R", "hippocampus_R"])
def test_copies_of_real_anatomy_agree(sh, shared, kind, name):
    mesh = shapes.from_off(sh(f'sh-cat --to off "$SHARED"/data/atlas/{name}.obj').out)
    assert_copies_agree(sh, mesh, kind)


@both_maps
def test_the_mirror_image_changes_the_sign_of_the_odd_invariants_alone(sh, kind):
    assert_copies_agree(sh, shapes.paper(2), kind)
    ours, mirror = (sh(f"sh-invariants {name}.shs").rows for name in "ac")
    assert {row["parity"] for row in ours} == {"even", "odd"}
    for row, other in zip(ours, mirror, strict=True):
        sign = -1 if row["parity"] == "odd" else 1
        assert float(row["value"]) != 0
        assert float(other["value"]) == pytest.approx(sign * float(row["value"]), rel=1e-5, abs=0)


def test_the_papers_surface_gives_its_table(sh):
    (record,) = stream.read(sh("sh-confmap --no-refine | sh-center | sh-coef --quadrature vertex",
                               shapes.generated("surface.awk")).bytes)
    c = record["radial"][:, 0]
    xy, yz, _, xz, d = np.sqrt(15) / 2 * c[4:9]
    z = np.sqrt(5) / 2 * c[6]
    values = np.linalg.eigvalsh([[d - z, xy, xz], [xy, -d - z, yz], [xz, yz, 2 * z]])
    assert 3 * c[1:4] @ c[1:4] == pytest.approx(4.68e-4, abs=5e-7)
    assert values == pytest.approx([-0.21859, -0.08428, 0.30287], abs=5e-6)


@pytest.mark.heavy
@both_maps
@pytest.mark.parametrize("tail, width", [(1.5, 0.5), (12, 0.1)])
def test_surfaces_of_revolution_match_their_integrals(sh, kind, tail, width):
    mesh = shapes.tailed(tail=tail, width=width, segments=128, rings=200)
    describe(sh, {"ours": mesh}, kind)
    sh.write("exact.shs", stream.write([exact_record("exact", mesh, kind)]))
    found = distances(sh, "exact.shs ours.shs")
    print(found)
    assert max(found) < 5e-3


@pytest.mark.heavy
def test_the_error_falls_as_the_square_of_the_edge(sh):
    edges = [0.2, 0.1, 0.05]
    for edge in [*edges, 0.0177]:
        describe(sh, {f"at{edge}": shapes.paper(1)}, options=f"--edge {edge}")
    runs = " ".join(f"at{edge}.shs" for edge in edges)
    errors = distances(sh, f"--against at0.0177.shs {runs}", ["radial"])
    slope = np.polyfit(np.log(edges), np.log(errors), 1)[0]
    print(errors, slope)
    assert 1.7 < slope < 2.4


def ring(count, z):
    return [[np.cos(t), np.sin(t), z] for t in np.arange(count) * 2 * np.pi / count]


AWKWARD = {
    "tetrahedron": shapes.tetrahedron,
    "scalene": lambda: shapes.hull(np.random.default_rng(0).normal(size=(4, 3))),
    "box": shapes.box,
    "pancake": lambda: shapes.box((1, 1, 0.01)),
    "needle": lambda: shapes.box((30, 1, 1)),
    "round needle": lambda: shapes.ellipsoid((30, 1, 1), 2),
    "spike": lambda: shapes.hull([*ring(3, 0), [0, 0, 40]]),
    "cylinder": lambda: shapes.hull(ring(24, 0) + ring(24, 3)),
    "staircase": lambda: shapes.staircase(
        (((np.indices((9, 7, 6)).T - [4.2, 3.1, 2.4]) / [4.5, 3.4, 2.7]) ** 2).sum(-1) < 1),
    "rod past the range of doubles": lambda: shapes.staircase(np.ones((1000, 1, 1), bool)),
}


@pytest.mark.heavy
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_shapes_converge_to_one_answer(sh, name):
    assert_copies_agree(sh, AWKWARD[name](), "conformal", ["coord"])


def test_only_the_equal_area_map_sees_a_bump_on_a_tail(sh):
    meshes = {name: shapes.tailed(bump=bump, rings=80, segments=24)
              for name, bump in (("plain", 0), ("bumped", 0.05))}
    found = {}
    for kind in STAGES:
        describe(sh, meshes, kind, "--edge 0.15")
        (found[kind],) = distances(sh, "plain.shs bumped.shs", ["coord"])
    print(found)
    assert found["equal-area"] > 3e-3 and found["conformal"] < found["equal-area"] / 10


def test_a_stage_in_awk_can_replace_ours(sh):
    sh.write("m.off", shapes.to_off(shapes.paper(3)))
    (record,) = stream.read(sh("sh-confmap --no-refine m.off | tee map.shs").bytes)
    record.arrays["sphere"] = shapes.off_center(record["sphere"])
    del record.arrays["log_scale"]
    sh('sh-cat --text | awk -f "$ROOT"/examples/center.awk | sh-coef > awk.shs',
       stream.write([record] * 2))
    sh("sh-center map.shs | sh-coef > ours.shs")
    assert max(distances(sh, "--against ours.shs awk.shs")) < 1e-9
