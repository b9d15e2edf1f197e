"""sh-diag on sound shapes, and each diagnostic tripped by a spoiled one."""
import json

import nibabel
import numpy as np
import pytest

from support import shapes, stream
from support.shell import FULL

MAP = "sh-confmap --no-refine | sh-center"
KEEP = f"{MAP} | sh-coef --keep"
ATLAS = "*" if FULL else "caudate_L"


def diagnose(sh, pipe, input, status=0):
    """The rows of one shape, by diagnostic."""
    rows = sh(pipe, shapes.to_off(input) if isinstance(input, tuple) else input, status).rows
    for row in rows:
        assert row["status"] == "ok" or row["advice"]
    return {row["diagnostic"]: row for row in rows}


def tripped(rows):
    return {name for name, row in rows.items() if row["status"] != "ok"}


def advised(rows):
    """Information about a column, which is no defect of the shape."""
    return {name for name, row in rows.items() if row["status"] == "ok" and row["advice"]}


def value(rows, name):
    return float(rows[name]["value"])


def record_of(sh, pipe, mesh):
    return stream.read(sh(pipe, shapes.to_off(mesh)).bytes)[0]


def foreign(mesh, sphere=None):
    """A record with a map that sh-confmap did not make: by default, projection from the origin."""
    sphere = mesh[0] if sphere is None else sphere
    sphere = sphere / np.linalg.norm(sphere, axis=1, keepdims=True)
    return stream.write([stream.make("a", points=mesh[0], faces=mesh[1], sphere=sphere)])


def write_label(sh, mask):
    nibabel.save(nibabel.Nifti1Image(mask.astype("u1"), np.eye(4)), sh.folder / "label.nii")


@pytest.mark.heavy
def test_table_2(sh):
    rows = diagnose(sh, f"{KEEP} --quadrature vertex | sh-diag", shapes.paper(5))
    printed = {"max_weight": "1.9e-04", "gram_deviation": "1.4e-03", "c0_norm": "2.3e-05",
               "truncation_coord": "2.5e-05", "truncation_bound": "4.5e-02",
               "sup_factor": "3.10e+00", "distortion_mean": "1.009e+00", "quad_eig1": "3.029e-01",
               "quad_eig2": "-8.43e-02", "quad_eig3": "-2.186e-01"}
    for name, text in printed.items():
        digits = len(text.lstrip("-")) - 6
        assert f"{value(rows, name):.{digits}e}" == text
    assert 1 < value(rows, "distortion_max") <= 1.030
    assert value(rows, "center_residual") < 1e-14
    assert value(rows, "copy_distance_radial") < 1e-10
    assert value(rows, "copy_distance_coord") < 1e-10


@pytest.mark.heavy
def test_a_sound_shape_passes_everything(sh):
    pipe = "sh-confmap | sh-center | sh-coef --keep | sh-diag"
    rows = diagnose(sh, pipe, shapes.paper(4))
    assert not tripped(rows)
    assert {name for name in rows if not rows[name]["limit"]} == {"area", "crowded_faces"}
    assert rows["margin_R"]["limit"] == rows["mesh_error"]["value"]


@pytest.mark.heavy
@pytest.mark.parametrize("stage, kind", [("cat", "conformal"), ("sh-equiarea", "equal-area")])
def test_atlas(sh, shared, stage, kind):
    sh(f"cd $SHARED/data/atlas && sh-confmap {ATLAS}.obj | sh-center | {stage} | sh-coef --keep "
       f"> {sh.folder}/atlas.shs")
    distances = sh(f"sh-orbitdist atlas.shs --against $SHARED/golden/atlas-{kind}.tsv").rows
    errors = {row["a"]: float(row["relative"]) for row in distances if row["a"] == row["b"]}
    rows = sh("sh-diag --wide atlas.shs").rows
    assert len(rows) == len(errors) > 0
    for row in rows:
        assert row["flipped_faces"] == row["unresolved_faces"] == row["self_intersections"] == "0"
        assert (int(row["crowded_faces"]) > 0) == row["name"].startswith("caudate")
        assert 1 / 3 < float(row["mesh_error"]) / errors[row["name"]] < 3
        assert float(row["copy_distance_radial"]) < 1e-9


def test_it_reports_what_the_record_allows(sh):
    mesh, seen = shapes.paper(2), set()
    for pipe, new in [("cat", "self_intersections"), (MAP, "flipped_faces"),
                      (f"{MAP} | sh-coef", "quad_eig1"), (KEEP, "mesh_error")]:
        rows = diagnose(sh, f"{pipe} | sh-diag", mesh)
        assert new in rows and new not in seen
        seen |= set(rows)
    assert "mesh_error" not in diagnose(sh, f"{KEEP} | sh-diag --quick", mesh)
    assert "coverage" in diagnose(sh, f"{MAP} | sh-coef | sh-binform | sh-diag", mesh)
    for degree, last in enumerate(["sufficient_L", "gap_coord", "margin_eps", "margin_R"]):
        rows = list(diagnose(sh, f"{MAP} | sh-coef -L {degree} | sh-diag", mesh))
        assert rows[rows.index("warnings") - 1] == last


def test_tables_keep_failed_shapes(sh):
    points, faces = shapes.paper(2)
    sh.write("good.off", shapes.to_off((points, faces)))
    sh.write("open.off", shapes.to_off((points, faces[1:])))
    sh("sh-confmap --no-refine open.off good.off > maps.shs", status=1)
    first = sh("sh-diag maps.shs", status=1).rows[0]
    assert (first["name"], first["status"]) == ("open", "fail") and "hole" in first["advice"]
    assert [row["status"] for row in sh("sh-diag --wide maps.shs", status=1).rows] == [
        "failed", "ok"]
    result = sh("sh-diag --wide --json open.off good.off", status=1)
    assert [json.loads(line)["status"] for line in result.out.splitlines()] == ["fail", "ok"]
    assert "open: mesh_defects" in result.err and "sh-mesh" in result.err


def test_damage_and_its_repair(sh):
    points, faces = shapes.paper(2)
    spiked = points.copy()
    spiked[0] = -1.5 * points[0] + 0.03
    assert tripped(diagnose(sh, "sh-diag", (spiked, faces))) == {"self_intersections"}

    bowl = points, faces[points[faces, 2].mean(1) < 0.3]
    assert tripped(diagnose(sh, "sh-diag", bowl, 1)) == {"mesh_defects"}
    rows = diagnose(sh, "sh-mesh | sh-diag", bowl)
    assert tripped(rows) == {"area_added", "warnings"} and value(rows, "holes_filled") == 1

    pair = np.vstack([points, 0.4 * points + 5]), np.vstack([faces, faces + len(points)])
    assert tripped(diagnose(sh, "sh-mesh | sh-diag", pair)) == {"area_dropped", "warnings"}

    rows = diagnose(sh, "sh-diag", (points, np.vstack([faces, faces[:2]])[:, ::-1]))
    assert value(rows, "repeated_faces") == 2 and value(rows, "wound_inward") == 1


def test_changes_to_a_label(sh):
    mask = np.zeros((16, 10, 10))
    mask[1:9, 1:9, 1:9] = mask[11:15, 1:5, 1:5] = 1
    mask[3:7, 3:7, 3:7] = 0
    write_label(sh, mask)
    assert tripped(diagnose(sh, "sh-mesh label.nii | sh-diag", b"")) >= {
        "voxels_added", "voxels_removed"}
    row, = sh("sh-mesh label.nii | sh-diag --wide").rows
    assert row["advice"].count("changed much of the label") == 1
    assert "voxels_added is" in row["advice"] and ", voxels_removed is" in row["advice"]
    write_label(sh, mask[:10])
    assert "volume_ratio" in tripped(diagnose(sh, "sh-mesh label.nii | sh-diag", b""))


@pytest.mark.heavy
def test_voxel_error_falls_with_the_voxel_and_limits_the_margins(sh):
    def measure(radius):
        x, y, z = (np.mgrid[-24:24, -24:24, -24:24] + 0.3) / radius
        write_label(sh, x * x / 1.5 + y * y + (z + 0.2 * x * y + 0.1 * x * x) ** 2 / 0.8 < 1)
        return diagnose(sh, "sh-mesh label.nii | sh-confmap --edge 0.2 | sh-center | sh-coef --keep"
                        " | sh-diag", b"")
    coarse, fine = measure(2.4), measure(12)
    assert {"voxels", "voxel_error"} <= tripped(coarse) and "margin_eps" in advised(coarse)
    assert not {"voxels", "voxel_error"} & tripped(fine)
    assert fine["margin_R"]["limit"] == fine["voxel_error"]["value"]


def test_unknown_handedness(sh):
    points, faces = shapes.paper(1)
    record = stream.make("a", points=points, faces=faces, handedness="unknown")
    rows = diagnose(sh, "sh-diag", stream.write([record]))
    assert advised(rows) == {"handedness_unknown"} and not tripped(rows)
    wide = sh("sh-diag --wide", stream.write([record]))
    assert wide.rows[0]["status"] == "ok" and "mirror" in wide.rows[0]["advice"] and not wide.err


def test_maps_of_other_programs(sh):
    mesh, pipe = shapes.paper(3), "sh-center | sh-coef --keep | sh-diag"
    rows = diagnose(sh, pipe, foreign(mesh))
    assert value(rows, "copy_distance_coord") < 1e-10
    assert not {"mesh_error", "truncation_bound"} & set(rows)
    assert "center_residual" in tripped(diagnose(sh, "sh-diag", foreign(mesh), 1))

    long = shapes.ellipsoid((1, 1, 20)), shapes.ellipsoid()[0]
    assert {"distortion_max", "distortion_mean"} <= tripped(diagnose(sh, "sh-diag", foreign(*long)))

    sphere, (a, b, _) = mesh[0].copy(), mesh[1][0]
    sphere[a] = sphere[b]
    assert "unresolved_faces" in tripped(diagnose(sh, "sh-center | sh-diag", foreign(mesh, sphere)))
    sphere[b] = mesh[0][a]
    assert "flipped_faces" in tripped(diagnose(sh, pipe, foreign(mesh, sphere), 1))


def test_a_fold_in_a_conformal_map(sh):
    record = record_of(sh, MAP, shapes.paper(2))
    a, b, _ = record["faces"][0]
    record["sphere"][[a, b]] = record["sphere"][[b, a]]
    assert "flipped_faces" in tripped(diagnose(sh, "sh-diag", stream.write([record]), 1))


def test_a_long_tail_is_crowded_and_not_flipped(sh):
    rows = diagnose(sh, f"{MAP} | sh-diag", shapes.tailed(tail=30, rings=200, segments=8))
    assert {"coverage", "sup_factor"} <= tripped(rows)
    assert "sh-equiarea" in rows["coverage"]["advice"]
    assert value(rows, "crowded_faces") > 1000
    assert value(rows, "flipped_faces") == value(rows, "unresolved_faces") == 0


def test_two_clusters_have_no_firm_centre(sh):
    mesh = shapes.moved(shapes.ellipsoid(level=1))
    clustered = (mesh[0] - mesh[0].mean(0)) * [1, 1, 1000]
    assert "center_condition" in tripped(diagnose(sh, "sh-diag", foreign(mesh, clustered)))


def test_coarse_meshes(sh):
    assert "max_weight" in tripped(diagnose(sh, f"{MAP} | sh-diag", shapes.tetrahedron()))
    rows = diagnose(sh, f"{KEEP} -L 4 --quadrature vertex | sh-diag", shapes.paper(1))
    assert {"gram_deviation", "mesh_error"} <= tripped(rows)


def test_spoiled_coefficients(sh):
    def spoiled(array, row, amount, status):
        record = record_of(sh, KEEP, shapes.paper(2))
        record[array][row] += amount
        return tripped(diagnose(sh, "sh-diag", stream.write([record]), status))
    assert {"copy_distance_radial"} == {
        name for name in spoiled("radial", 20, 1e-3, 1) if name.startswith("copy")}
    assert "copy_distance_coord" in spoiled("coord", 20, 1e-3, 1)
    assert "c0_norm" in spoiled("coord", 0, 0.1, 0)


def test_a_residual_over_the_bound(sh):
    record = record_of(sh, f"{MAP} | sh-coef", shapes.paper(2))
    record.fields += [("diag.truncation_radial", "0.1"), ("diag.truncation_coord", "0.1")]
    assert {"truncation_radial", "truncation_coord", "truncation_bound"} <= tripped(
        diagnose(sh, "sh-diag", stream.write([record]), 1))


def test_a_quadrupole_that_no_radius_has(sh):
    radial = np.zeros(9)
    radial[[0, 6]] = 1, -5
    assert {"quad_eig1", "quad_eig2", "quad_eig3"} <= tripped(
        diagnose(sh, "sh-diag", stream.write([stream.make("a", radial=radial)])))


def test_symmetry_leaves_no_frame_and_no_handedness(sh):
    rows = diagnose(sh, f"{MAP} | sh-coef | sh-diag", shapes.tailed(tail=2, rings=30, segments=12))
    assert advised(rows) == {"gap_radial", "gap_coord", "margin_eps", "margin_R",
                             "chirality_radial", "chirality_coord"}


def test_handedness_is_judged_by_the_chirality_index_against_the_error(sh):
    record = record_of(sh, f"{MAP} | sh-coef", shapes.paper(3))
    rows = diagnose(sh, "sh-diag", stream.write([record]))
    for model in "radial", "coord":
        index, = sh(f"sh-orbitdist --chirality --model {model}", stream.write([record])).rows
        assert rows[f"chirality_{model}"]["value"] == index["chirality"]
    assert not advised(rows)
    record.fields += [("diag.voxel_error", rows["chirality_radial"]["value"]),
                      ("diag.voxel_error_coord", "1e-4")]
    rough = advised(diagnose(sh, "sh-diag", stream.write([record])))
    assert "chirality_radial" in rough and "chirality_coord" not in rough


def test_the_warnings_of_earlier_stages_count(sh):
    record = record_of(sh, f"{MAP} | sh-coef", shapes.paper(3))
    record.fields += [("warning", "it is cut"), ("note", "welded"), ("warning", "it is bent")]
    result = sh("sh-diag --wide", stream.write([record]))
    row, = result.rows
    assert (row["status"], row["warnings"]) == ("warn", "2") and "warnings 1" in result.err
    assert "it is cut. it is bent" in row["advice"] and "welded" not in row["advice"]
    assert list(row)[list(row).index("error") + 1] == "warnings"


def test_the_stray_of_a_sphere_about_a_smaller_one(sh):
    record = record_of(sh, KEEP, shapes.ellipsoid(level=4))
    record["coord"][:] *= 1.1
    rows = diagnose(sh, "sh-diag --quick", stream.write([record]))
    for name in "stray_from_true", "stray_from_rebuilt":
        assert value(rows, name) == pytest.approx(0.1, abs=0.003)
    assert tripped(rows) == {"stray_from_true"}


def test_a_round_sphere_does_not_fail_on_rounding(sh):
    rows = diagnose(sh, f"{KEEP} -L 4 | sh-diag", shapes.ellipsoid(level=2))
    assert rows["copy_distance_radial"]["status"] == "ok"


@pytest.mark.heavy
def test_the_sufficient_degree_suffices(sh):
    sh("sh-confmap --edge 0.2 | sh-center > map.shs",
       shapes.to_off(shapes.ellipsoid((1, 1, 8), 2)))
    rows = diagnose(sh, "sh-coef -L 2 --keep map.shs | sh-diag", b"")
    least = int(rows["sufficient_L"]["value"])
    guess = value(diagnose(sh, f"sh-coef -L {least // 2} map.shs | sh-diag", b""), "sufficient_L")
    assert "sufficient_L" in tripped(rows) and least / 2 < guess < 2 * least
    for degree in least - 1, least:
        rows = diagnose(sh, f"sh-coef -L {degree} map.shs | sh-diag", b"")
        assert ("sufficient_L" in tripped(rows)) == (degree < least)


@pytest.mark.heavy
def test_equal_area_samples(sh):
    mesh = shapes.tailed(rings=60, segments=16)
    record = record_of(sh, "sh-confmap | sh-center | sh-equiarea", mesh)
    rows = diagnose(sh, "sh-coef -L 12 --keep | sh-diag", stream.write([record]))
    assert not {"distortion_mean", "sup_factor", "truncation_bound"} & set(rows)
    assert not {"coverage", "unevenness", "fit_residual", "mesh_error"} & tripped(rows)
    record["sample_points"][:, 2] = abs(record["sample_points"][:, 2])
    assert {"coverage", "unevenness"} <= tripped(diagnose(sh, "sh-diag", stream.write([record])))


@pytest.mark.heavy
def test_branches_leave_a_residual(sh):
    mask = np.zeros((17, 17, 17), bool)
    mask[:, 8, 8] = mask[8, :, 8] = mask[8, 8, :] = True
    rows = diagnose(sh, "sh-confmap --edge 0.3 | sh-center | sh-equiarea -L 12 | sh-coef -L 12 "
                    "| sh-diag", shapes.staircase(mask))
    assert "branch" in rows["fit_residual"]["advice"]


@pytest.mark.heavy
def test_a_web_between_two_arms_is_seen_without_the_mesh(sh):
    grid = np.moveaxis(np.mgrid[-34:35, -34:35, -34:35], 0, -1)
    mask = np.linalg.norm(grid, axis=-1) < 8
    for arm in np.random.default_rng(2).normal(size=(5, 3)):
        arm /= np.linalg.norm(arm)
        along = np.clip(grid @ arm, 0, 30)
        mask |= np.linalg.norm(grid - along[..., None] * arm, axis=-1) < 3
    write_label(sh, mask)
    rows = diagnose(sh, "sh-mesh label.nii | sh-confmap | sh-center | sh-equiarea | sh-coef -L 24"
                    " | sh-diag --quick", b"")
    assert "web" in rows["stray_from_rebuilt"]["advice"] and "stray_from_true" not in tripped(rows)
    assert value(rows, "stray_from_rebuilt") > 2 * value(rows, "stray_from_true")


@pytest.mark.heavy
@pytest.mark.parametrize("labels, count", [
    ("hippocampi/*", 100), ("subcortical/*.gz --each --label 10-13,17,18,49-54", 120)])
def test_few_ordinary_structures_get_a_warning(sh, shared, labels, count):
    rows = sh(f"sh-mesh $SHARED/data/{labels} | sh-confmap | sh-center | sh-equiarea"
              " | sh-coef -L 12 | sh-diag --wide").rows
    assert len(rows) == count and sum(row["status"] != "ok" for row in rows) <= count / 10


@pytest.mark.sanitized_only
def test_each_allocation_may_fail(sh):
    sh(f"{MAP} | sh-coef -L 3 --keep > kept.shs", shapes.to_off(shapes.paper(0)))
    sh.fail_each_allocation("sh-diag -j 1 --quick kept.shs")
