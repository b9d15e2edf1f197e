"""The low-stretch map, and what the other commands make of it."""
import os
import pty
import subprocess

import numpy as np
import pytest

from support import shapes, stream, surfaces
from support.shell import FULL

START = "sh-confmap --no-refine | sh-center"
STAGES = {"conformal": "sh-confmap | sh-center",
          "equal-area": "sh-confmap | sh-center | sh-equiarea",
          "low-stretch": f"{START} | sh-relax"}
PAPER = shapes.to_off(shapes.paper(2))
STAR = 'sh-mesh "$SHARED"/faults/star.tif.gz'
full_only = pytest.mark.skipif(not FULL, reason="needs SHINV_FULL=1")


def atlas(name):
    return f'sh-cat "$SHARED"/data/atlas/{name}.obj'


def distances(sh, arguments):
    return [float(row["relative"]) for model in ("radial", "coord")
            for row in sh(f"sh-orbitdist --model {model} {arguments}").rows]


def findings(sh, pipe, input=b"", status=0):
    return {row["diagnostic"]: row for row in sh(pipe, input, status).rows}


def assert_covers_the_sphere_once(record):
    a, b, c = record["sphere"][record["faces"].T]
    rise = (a * np.cross(b - a, c - a)).sum(1)
    angles = 2 * np.arctan2(rise, 1 + (a * b + b * c + c * a).sum(1))
    assert record["map"] == "low-stretch" and "log_scale" not in record
    assert rise.min() > 0 and angles.sum() == pytest.approx(4 * np.pi, rel=1e-9), record.name


def assert_copies_agree(sh, mesh, options=""):
    copies = {"a": mesh, "b": shapes.moved(mesh), "c": shapes.moved(shapes.mirrored(mesh), 2)}
    for name, copy in copies.items():
        sh(f"{START} | sh-relax {options} | sh-coef --keep > {name}.shs", shapes.to_off(copy))
        assert_covers_the_sphere_once(*stream.read((sh.folder / f"{name}.shs").read_bytes()))
    assert max(distances(sh, "a.shs b.shs") + distances(sh, "--mirror a.shs c.shs")) < 1e-8


def energy(points, faces, sphere):
    """As shinv-method(7) states it, without folds."""
    def gram(vertices):
        sides = vertices[faces[:, 1:]] - vertices[faces[:, :1]]
        return sides @ sides.swapaxes(1, 2)
    rest = gram(points)
    rest *= 8 * np.pi / np.sqrt(np.linalg.det(rest)).sum()
    area = np.sqrt(np.linalg.det(rest)) / 2
    i = np.trace(np.linalg.solve(rest, gram(sphere)), axis1=1, axis2=2)
    d = np.linalg.det(sphere[faces]) / (2 * area)
    return area @ ((i + d * d + 1) / d)


def test_the_map_is_a_minimum_of_the_energy_on_the_same_surface(sh):
    points, faces = shapes.paper(2)
    (record,) = stream.read(sh(f"{START} | sh-relax --edge 0.2", PAPER).bytes)
    assert_covers_the_sphere_once(record)
    assert np.array_equal(record["points"][:len(points)], points)
    assert np.linalg.det(record["points"][record["faces"]]).sum() == pytest.approx(
        np.linalg.det(points[faces]).sum(), rel=1e-12)
    images = record["sphere"][record["faces"]]
    assert 0.15 < np.linalg.norm(images - np.roll(images, 1, 1), axis=2).max() < 1.3 * 0.2
    assert record["setting.edge"] == "0.2" and "diag.center_residual" not in record

    def energy_at(shift):
        moved = record["sphere"] + shift
        return energy(record["points"], record["faces"],
                      moved / np.linalg.norm(moved, axis=1, keepdims=True))
    for shift in 1e-6 * np.random.default_rng(1).normal(size=(5, *record["sphere"].shape)):
        ahead, behind = energy_at(shift) - energy_at(0), energy_at(-shift) - energy_at(0)
        assert ahead > 0 and behind == pytest.approx(ahead, rel=1e-3)


def with_slivers(mesh, height):
    """Every third face gets a vertex just off one side."""
    points, faces = mesh
    a, b, c = faces[::3].T
    along = np.random.default_rng(1).uniform(0.2, 0.8, (len(a), 1))
    added = (1 - height) * (along * points[a] + (1 - along) * points[b]) + height * points[c]
    new = len(points) + np.arange(len(a))
    return np.vstack([points, added]), np.vstack(
        [faces[1::3], faces[2::3], np.c_[a, b, new], np.c_[b, c, new], np.c_[c, a, new]])


def cross():
    mask = np.zeros((13, 11, 9), bool)
    mask[:, 4:6, 3:5] = mask[5:7, :, 3:5] = mask[5:7, 4:6, :] = True
    return shapes.staircase(mask)


AWKWARD = {
    "slivers": lambda: with_slivers(shapes.paper(2), 1e-6),
    "tetrahedron": shapes.tetrahedron,
    "needle": lambda: shapes.box((30, 1, 1)),
    "round needle": lambda: shapes.ellipsoid((30, 1, 1), 2),
    "pancake": lambda: shapes.box((1, 1, 0.01)),
    "staircase": cross,
}


@pytest.mark.heavy
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_shapes_converge_to_one_answer(sh, name):
    assert_copies_agree(sh, AWKWARD[name](), "" if FULL else "--edge 0.2")
    found = findings(sh, "sh-diag --quick a.shs" if not FULL else "sh-diag a.shs")
    assert "fail" not in {row["status"] for row in found.values()}


def test_a_sphere_maps_to_itself(sh):
    sphere = shapes.to_off(shapes.ellipsoid(level=3))
    (record,) = stream.read(sh(f"{START} | sh-relax --edge 0.2", sphere).bytes)
    turn = np.linalg.lstsq(record["points"], record["sphere"], rcond=None)[0]
    assert np.linalg.det(turn) == pytest.approx(1, abs=1e-3)
    assert abs(record["points"] @ turn - record["sphere"]).max() < 1e-3


def test_slivers_change_next_to_nothing(sh):
    for name, mesh in ("a", shapes.paper(2)), ("b", with_slivers(shapes.paper(2), 1e-3)):
        sh(f"{START} | sh-relax --edge 0.2 | sh-coef > {name}.shs", shapes.to_off(mesh))
    assert max(distances(sh, "a.shs b.shs")) < 5e-3


def foreign_map(sh):
    (record,) = stream.read(sh(START, PAPER).bytes)
    return stream.make("a", points=record["points"], faces=record["faces"], map="theirs",
                       sphere=shapes.off_center(record["sphere"]))


def test_a_map_must_be_there_and_centred(sh):
    result = sh("sh-relax", stream.write([foreign_map(sh)]), status=1)
    assert "run sh-center first" in stream.read(result.bytes)[0]["error"]
    assert "run sh-confmap first" in sh("sh-relax", PAPER, status=1).err


def test_every_start_leads_to_the_same_map(sh):
    relax = "sh-relax --edge 0.2 | sh-coef"
    sh(f"{START} | tee start.shs | {relax} > plain.shs", PAPER)
    sh(f"sh-center | {relax} > foreign.shs", stream.write([foreign_map(sh)]))
    sh(f"sh-equiarea -L 2 start.shs | {relax} > sampled.shs")
    sh(f"sh-relax --edge 0.2 start.shs | {relax} > twice.shs")
    assert max(distances(sh, "--against plain.shs foreign.shs sampled.shs twice.shs")) < 1e-8
    sh(f"sh-confmap --edge 0.3 start.shs | sh-center | {relax} > refined.shs")
    assert max(distances(sh, "plain.shs refined.shs")) < 5e-3


def test_a_damaged_map_is_found_out_and_made_again(sh):
    (record,) = stream.read(sh(f"{START} | sh-relax --edge 0.3", PAPER).bytes)
    record["sphere"][[0, 1]] = record["sphere"][[1, 0]]
    flipped = findings(sh, "sh-diag", stream.write([record]), status=1)["flipped_faces"]
    assert flipped["status"] == "fail" and "sh-relax" in flipped["advice"]
    assert_covers_the_sphere_once(
        *stream.read(sh("sh-relax --edge 0.3", stream.write([record])).bytes))


def test_an_open_mesh_with_a_map_fails_alone(sh):
    (good,) = stream.read(sh(START, PAPER).bytes)
    bad = stream.make("bad", points=good["points"], faces=good["faces"][1:], map="low-stretch",
                      sphere=good["sphere"])
    first, second = stream.read(sh("sh-relax --edge 0.5", stream.write([bad, good]), 1).bytes)
    assert "a hole of 3 edges" in first["error"] and "sphere" not in first
    assert_covers_the_sphere_once(second)


def test_the_later_commands_take_the_map(sh):
    for seed in range(1, 5):
        sh.write(f"{seed}.off", shapes.generated("surface.awk", level=1, seed=seed, noise=0.1))
    sh(f"sh-cat ?.off | {START} > start.shs; sh-relax --edge 0.3 -j 3 start.shs > maps.shs")
    maps = (sh.folder / "maps.shs").read_bytes()
    assert sh("sh-relax --edge 0.3 -j 1 start.shs").bytes == maps
    for before, after in zip(stream.read(maps), stream.read(sh("sh-center maps.shs").bytes)):
        assert np.array_equal(before["sphere"], after["sphere"])
    assert "either sh-relax or sh-equiarea" in sh("sh-equiarea maps.shs", status=1).err
    assert not sh("sh-coef maps.shs > all.shs").err
    for command in ("sh-invariants", "sh-binform", "sh-recon --level 2", "sh-orbitdist",
                    "sh-align | sh-stats mean", "sh-cat --to coef | sh-invariants"):
        assert sh(f"sh-cat all.shs | {command}").bytes
    sh("sh-coef start.shs > conformal.shs")
    assert "low-stretch" in sh("sh-orbitdist --against conformal.shs all.shs", status=1).err
    sh("sh-cat --mirror maps.shs | sh-coef > mirrored.shs")
    assert sorted(distances(sh, "--mirror --against mirrored.shs all.shs"))[7] < 1e-9


@pytest.mark.heavy
def test_the_picture_shows_the_distortion(sh):
    sh(f"{START} | sh-relax --edge 0.3 > map.shs", shapes.to_off(cross()))
    assert "low-stretch map" in sh("sh-plot -o map.svg map.shs; cat map.svg").out


def test_the_diagnostics_are_those_that_apply(sh):
    found = findings(sh, f"{START} | sh-relax --edge 0.25 | sh-coef --keep | sh-diag", PAPER)
    assert {row["status"] for row in found.values()} == {"ok"}
    assert not {"center_residual", "max_weight", "truncation_bound", "unevenness"} & set(found)
    assert float(found["distortion_mean"]["value"]) > 1 and not found["distortion_mean"]["limit"]
    assert float(found["copy_distance_coord"]["value"]) < 1e-8
    assert {"fit_residual", "mesh_error", "stray_from_rebuilt", "coverage"} <= set(found)


@pytest.mark.heavy
def test_a_coarse_map_gets_advice_on_this_command(sh):
    found = findings(sh, f"{START} | sh-relax --edge 1 | sh-coef --keep | sh-diag",
                     shapes.to_off(shapes.box((8, 1, 1))))
    advice = " ".join(row["advice"] for row in found.values())
    assert "give sh-relax a smaller --edge" in found["mesh_error"]["advice"]
    assert "sh-confmap" not in advice and "sh-equiarea" not in advice


@pytest.mark.heavy
@pytest.mark.parametrize("edge", ["", "--edge 0.2"])
def test_describe_gives_the_numbers_of_its_pipe(sh, edge):
    sh.write("m.off", PAPER)
    command = f"sh-describe --map low-stretch {edge} m.off"
    pipe = sh(f"{command} --show-pipe").out
    assert "sh-confmap --no-refine | sh-center | sh-relax --edge" in pipe
    (ours,), (piped,) = sh(command).rows, sh(pipe).rows
    common = set(ours) & set(piped)
    assert ours["quality"] == "ok" and len(common) > 30
    assert all(ours[column] == piped[column] for column in common)


@pytest.mark.heavy
def test_a_terminal_sees_the_steps_of_a_slow_shape(sh, build):
    sh(f"{START} > start.shs", shapes.to_off(shapes.box((30, 1, 1))))
    ours, theirs = pty.openpty()
    with subprocess.Popen([build / "bin/sh-relax", "--edge", "0.01", sh.folder / "start.shs"],
                          stdout=subprocess.DEVNULL, stderr=theirs) as process:
        os.close(theirs)
        shown = os.read(ours, 1 << 16)
        process.kill()
    os.close(ours)
    assert shown.startswith(b"\rsh-relax: ") and b" vertices" in shown


@pytest.mark.sanitized_only
def test_every_allocation_may_fail(sh):
    sh(f"{START} > start.shs", shapes.to_off(shapes.tetrahedron()))
    sh.fail_each_allocation("sh-relax -j 1 --edge 0.4 start.shs")


@pytest.mark.heavy
@pytest.mark.parametrize("files, least", [
    ("data/atlas/*.obj", 22), ("data/spines/*.gz", 294), ("data/cortex/pial_right.gii.gz", 1),
    ("faults/star.tif.gz", 1), ("data/subcortical/*.gz", 187)] if FULL else [
    ("data/spines/spine00[0-3].off.gz", 4)])
def test_real_shapes_map_without_a_fold(sh, shared, files, least):
    each = "--each" if "subcortical" in files else ""
    sh(f'sh-mesh {each} "$SHARED"/{files} > meshes.shs', status=None)
    records = stream.read(sh(f"sh-cat --drop-failed meshes.shs | {START} | sh-relax").bytes)
    assert len(records) >= least
    for record in records:
        assert_covers_the_sphere_once(record)


def strays(sh, source, kind, degrees):
    """For each degree, both distances; and the coefficients stay in L.shs."""
    (true,) = stream.read(sh(f"{source} | {STAGES[kind]} | tee map.shs").bytes)
    return [surfaces.strays(true, *stream.read(
        sh(f"sh-coef -L {degree} map.shs | tee {degree}.shs | sh-recon --level 6").bytes))
        for degree in degrees]


@pytest.mark.heavy
@pytest.mark.parametrize("name", ["ventricle_L", "star"] + FULL * ["ventricle_R"])
def test_shapes_that_branch_come_back_without_webs(sh, shared, name):
    _, both = strays(sh, STAR if name == "star" else atlas(name), "low-stretch", [12, 30])
    residual = float(findings(sh, "sh-diag --quick 12.shs")["fit_residual"]["value"])
    print(name, both, residual)
    assert max(both) <= 0.01 and (name == "star" or residual < 0.025)
    assert findings(sh, "sh-diag --quick 30.shs")["stray_from_rebuilt"]["status"] == "ok"


@pytest.mark.heavy
def test_a_web_of_another_map_gets_this_one_for_advice(sh, shared):
    found = findings(sh, f"{STAR} | {STAGES['equal-area']} | sh-coef -L 16 | sh-diag --quick")
    assert found["stray_from_rebuilt"]["status"] == "warn"
    assert "sh-relax" in found["stray_from_rebuilt"]["advice"]


@full_only
@pytest.mark.heavy
@pytest.mark.parametrize("name", ["hippocampus_L", "caudate_L", "ventricle_L", "star"])
def test_which_map_strays_least_depends_on_whether_the_shape_branches(sh, shared, name):
    """Prints the table of shinv-benchmarks(7)."""
    found = {kind: strays(sh, STAR if name == "star" else atlas(name), kind, [12, 30])
             for kind in STAGES}
    for kind, pairs in found.items():
        print(name, kind, np.round(100 * np.ravel(pairs), 2))
    best = "low-stretch" if name in ("ventricle_L", "star") else "equal-area"
    assert min(found, key=lambda kind: max(found[kind][1])) == best


def atlas_names(usual):
    structures = ("adrenal amygdala caudate hippocampus kidney pallidus parahippocampal putamen "
                  "testis thalamus ventricle")
    return [f"{name}_{side}" for name in structures.split() for side in "LR"] if FULL else [usual]


@pytest.mark.heavy
@pytest.mark.parametrize("name", atlas_names("caudate_L"))
def test_copies_of_real_anatomy_agree(sh, shared, name):
    assert_copies_agree(sh, shapes.from_off(sh(f"{atlas(name)} --to off").out))


@pytest.mark.heavy
@pytest.mark.parametrize("name", atlas_names("hippocampus_L"))
def test_the_default_edge_is_fine_enough_and_mesh_error_says_so(sh, shared, name):
    sh(f"{atlas(name)} | {START} > start.shs")
    sh("sh-relax --edge 0.035 start.shs | sh-coef > fine.shs")
    found = findings(sh, "sh-relax start.shs | sh-coef --keep | tee usual.shs | sh-diag")
    radial, coord = distances(sh, "usual.shs fine.shs")
    estimate = float(found["mesh_error"]["value"])
    print(f"{name}: radial {radial:.2g}, coord {coord:.2g}, mesh_error {estimate:.2g}")
    assert max(radial, coord) < 1.5e-2 and 1 / 3 < estimate / radial < 3
