"""sh-mesh: choosing labels, mending volumes and meshes, and how true the surfaces are."""
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from support import shapes, stream, volumes
from support.shell import FULL

DESCRIBE = "sh-confmap | sh-center | sh-coef"
SUBCORTICAL = "4,10-13,17,18,43,49-54"


def paper_radius(u):
    x, y, z = u.T
    return 12 * (1 + z / 4 + 7 / 20 * (x * x - y * y / 2) + x * z / 4 + x * y * z / 5
                 + 3 / 20 * (z ** 3 - 3 / 5 * z) + 3 / 25 * (x ** 3 - 3 * x * y * y) * z
                 - y * z * z / 10)


def records(sh, script, status=0):
    return stream.read(sh(script, status=status).bytes)


def diag(record, *names):
    return [float(record[f"diag.{name}"]) for name in names]


def relative_distances(sh, options):
    return [float(row["relative"]) for row in sh(f"sh-orbitdist {options}").rows]


@pytest.fixture
def aseg(sh):
    """Labels 17 and 53 lie apart; 18 touches 17; 5 is in two pieces. 17 touches the border."""
    data = np.zeros((20, 6, 6), "i4")
    data[:4, :4, :4], data[4:6, :4, :4], data[8:13, :4, :4] = 17, 18, 53
    data[14:16, :4, :4] = data[17:20, :4, :4] = 5
    volumes.mgh(sh.folder / "aseg.mgz", data)


def test_labels_alone_each_and_together(sh, aseg):
    def shapes_of(options):
        return [(record.name, *diag(record, "voxels"))
                for record in records(sh, f"sh-mesh {options} aseg.mgz")]
    assert shapes_of("--label 17") == [("aseg:17", 64)]
    assert shapes_of("--label 17,18") == [("aseg", 96)]
    assert shapes_of("--each --label 53,10-20") == [("aseg:53", 80), ("aseg:17", 64),
                                                    ("aseg:18", 32)]
    assert shapes_of("--label 17 --name left") == [("left", 64)]
    assert shapes_of("--each --pieces") == [("aseg:5:1", 48), ("aseg:5:2", 32), ("aseg:17", 64),
                                            ("aseg:18", 32), ("aseg:53", 80)]


def test_two_sides_are_not_reduced_to_the_larger(sh, aseg):
    message = sh("sh-mesh --label 17,53 aseg.mgz", status=1).err
    assert "2 pieces" in message and "44%" in message and "--each" in message
    message = sh("sh-mesh --each --label 5 aseg.mgz", status=1).err
    assert "--pieces" in message and "--each" not in message
    result = sh("sh-mesh --label 17,53 --max-dropped 0.5 aseg.mgz")
    assert "warning: much was changed" in result.err
    assert diag(stream.read(result.bytes)[0], "voxels_removed", "pieces_dropped") == [64, 1]


def test_an_absent_label_fails_alone_and_the_labels_are_listed(sh, aseg):
    present, absent = records(sh, "sh-mesh --each --label 17,99 aseg.mgz", status=1)
    assert "points" in present and absent.name == "aseg:99"
    assert absent["error"] == "sh-mesh: label 99 is absent; the volume has 5, 17, 18, 53"
    assert "label 99 is absent" in sh("sh-mesh --label 17,99 aseg.mgz", status=1).err


@pytest.mark.parametrize("option", ["--label 1..2", "--label 0", "--label 9-3", "--label=",
                                    "--label 1.5", "--spacing 1,2", "--spacing 1,0,1",
                                    "--spacing 1,2,3,4", "--spacing 0,5,0,5,2"])
def test_wrong_usage(sh, option):
    assert option[:7] in sh(f"sh-mesh {option} aseg.mgz", status=2).err


def test_a_cohort_from_a_table(sh, aseg):
    sh.write("cohort.csv", 'path,label,side,name\naseg.mgz,17.0,L,\naseg.mgz,"17,18",L,\n'
             "aseg.mgz,53,R,right\naseg.mgz,left,L,typo\nnone.mgz,17,L,\n")
    found = records(sh, "sh-mesh --from cohort.csv", status=1)
    assert [(record.name, record["column.side"], "error" in record) for record in found] == [
        ("aseg:17", "L", False), ("aseg:17,18", "L", False), ("right", "R", False),
        ("typo", "L", True), ("none", "L", True)]


def test_changes_are_recorded_and_threads_change_nothing(sh):
    data = np.zeros((16, 12, 12), "u1")
    data[:12] = 1
    data[3, 3, :] = data[7:9, 7:9, 7:9] = 0
    data[15, :3, 0] = 1
    volumes.nifti(sh.folder / "a.nii", np.pad(data, 1), np.diag([1, 1, 2, 1]))
    result = sh("sh-mesh -j 1 a.nii a.nii a.nii")
    assert result.err == "" and result.bytes == sh("sh-mesh -j 3 a.nii a.nii a.nii").bytes
    record = stream.read(result.bytes)[0]
    assert diag(record, "voxels", "voxels_added", "voxels_removed") == [1711, 20, 3]
    assert diag(record, "volume_ratio") == pytest.approx([1728 / 1711], abs=1e-4)
    assert len(record.all("note")) == 3 and set(record.arrays) == {"points", "faces"}


def test_a_stream_cannot_bring_voxels_that_are_out_of_order(sh):
    runs = [[0, 0, 5, 1], [0, 0, 0, 1]]
    forged = stream.make("a", voxel_runs=runs, voxel_grid="1 0 0 0 1 0 0 0 1 0 0 0")
    assert "not valid" in sh("sh-mesh", input=stream.write([forged]), status=1).err


def joined(*meshes):
    starts = np.cumsum([0] + [len(points) for points, _ in meshes])
    return (np.vstack([points for points, _ in meshes]),
            np.vstack([faces + start for (_, faces), start in zip(meshes, starts)]))


def ball(radius, x=0):
    points, faces = shapes.ellipsoid([radius] * 3, level=2)
    return points + [x, 0, 0], faces


def test_a_sound_mesh_passes_unchanged(sh):
    sh.write("a.off", shapes.to_off(ball(1)))
    before, after = records(sh, "sh-cat a.off; sh-mesh --each a.off")
    assert after.name == "a" and "note" not in after
    assert all(np.array_equal(before[name], after[name]) for name in ("points", "faces"))


def test_a_damaged_mesh_is_mended_for_sh_confmap(sh):
    points, faces = ball(1)
    sh.write("a.off", shapes.to_off(joined((points, faces[1:]), ball(0.1, 3))))
    ring = np.ones((3, 3, 1), bool)
    ring[1, 1] = False
    sh.write("ring.off", shapes.to_off(shapes.staircase(ring)))
    mended, cut = records(sh, "sh-mesh a.off ring.off | sh-confmap --no-refine")
    assert diag(mended, "pieces_dropped", "holes_filled") == [1, 1]
    assert diag(mended, "area_dropped") == pytest.approx([0.01], rel=0.05)
    assert any("1 handle" in note for note in cut.all("note"))


def test_the_pieces_of_a_mesh_from_a_file_or_a_stream(sh):
    sh.write("two.off", shapes.to_off(joined(ball(0.9, 3), ball(1), ball(0.5))))
    assert "--each" in sh("sh-mesh two.off", status=1).err
    for script in "sh-mesh --each two.off", "sh-cat two.off | sh-mesh --each":
        assert [(record.name, record["points"][:, 0].mean().round())
                for record in records(sh, script)] == [("two:1", 0), ("two:2", 3)]


@pytest.mark.heavy
@pytest.mark.parametrize("spacing, radial, coord", [((1, 1, 1), 0.03, 0.005),
                                                    ((0.5, 0.5, 2), 0.04, 0.015)])
def test_the_papers_surface_comes_back(sh, spacing, radial, coord):
    random = np.random.default_rng(1)
    for n in range(40 if FULL else 3):
        turn = Rotation.random(random_state=n).as_matrix() if n % 2 else np.eye(3)
        volumes.nifti(sh.folder / f"v{n}.nii",
                      *volumes.voxelise(paper_radius, spacing, 21, turn, random.random(3)))
    points, faces = shapes.paper(5)
    sh.write("true.off", shapes.to_off((12 * points, faces)))
    sh(f"sh-cat true.off | {DESCRIBE} > true.shs")
    found = records(sh, f"sh-mesh v*.nii | {DESCRIBE} | tee found.shs")
    errors = {model: relative_distances(sh, f"--model {model} --against found.shs true.shs")
              for model in ("radial", "coord")}
    print({model: (np.mean(values), max(values)) for model, values in errors.items()})
    assert max(errors["radial"]) < radial and max(errors["coord"]) < coord
    assert 0.5 < diag(found[0], "voxel_error")[0] / np.mean(errors["radial"]) < 2


def test_a_mirrored_matrix_gives_the_mirror_image(sh):
    data, affine = volumes.voxelise(paper_radius, (3, 3, 3), 21)
    volumes.nifti(sh.folder / "a.nii", data, affine)
    volumes.nifti(sh.folder / "b.nii", data, np.diag([-1, 1, 1, 1]) @ affine)
    sh("sh-mesh a.nii b.nii | sh-confmap --no-refine | sh-center | sh-coef > both.shs")
    assert relative_distances(sh, "--mirror both.shs")[0] < 1e-3
    assert relative_distances(sh, "both.shs")[0] > 0.05


@pytest.mark.heavy
def test_real_labels_keep_their_volume_and_reach_invariants(sh, shared):
    hippocampi = records(sh, 'sh-mesh "$SHARED"/data/hippocampi/* | tee all.shs')
    heads = records(sh, f'sh-mesh --each --label {SUBCORTICAL} "$SHARED"/data/heads/* '
                    "| tee -a all.shs")
    assert (len(hippocampi), len(heads)) == (100, 42)
    assert all(abs(diag(record, "volume_ratio")[0] - 1) < 0.03 for record in hippocampi + heads)
    mended = [record for record in hippocampi if "note" in record]
    sh.write("some.shs", stream.write(mended + heads[14:21]))
    sh(f"sh-confmap {'all' if FULL else 'some'}.shs | sh-center > maps.shs")
    for stage in "sh-cat", "sh-equiarea":
        rows = sh(f"{stage} maps.shs | sh-coef | sh-invariants --wide").rows
        assert {row["status"] for row in rows} == {"ok"}


@pytest.mark.heavy
def test_other_programs_volumes_are_meshed_or_refused_with_their_cause(sh, shared):
    causes = {"anatomical.nii": "intensity image", "mask3d.tif": "--each",
              "example_nifti2.nii.gz": "four dimensions", "test.mgz": "four dimensions"}
    causes |= {"ExampleTifSequence.tif": "21 frames", "xyzc_8bit_spheres.tif": "2 channels",
               "sample_ovule.h5": "label, raw"}
    paths = [path for pattern in ("nii*", "mg[hz]", "nrrd", "tif", "h5")
             for path in shared.glob(f"data/formats/*/*.{pattern}")]
    assert len(paths) == 16
    for path in paths:
        result = sh(f'sh-mesh "{path}" | sh-confmap --no-refine', status=int(path.name in causes))
        assert causes.get(path.name, "") in result.err
    nuclei = sh('sh-mesh --each --spacing 1,1,2 "$SHARED"/data/formats/stardist/mask3d.tif '
                "| sh-confmap --no-refine")
    assert len(stream.read(nuclei.bytes)) == 51


@pytest.mark.sanitized_only
@pytest.mark.parametrize("arguments", ["--each --label 1 ring.nii", "--each --pieces two.nii",
                                       "--each two.off"])
def test_each_allocation_may_fail(sh, arguments):
    ring = np.ones((3, 3, 5), "u1")
    ring[1, 1, 1] = ring[1, :, 3] = 0
    volumes.nifti(sh.folder / "ring.nii", ring)
    volumes.nifti(sh.folder / "two.nii", np.array([[[1, 0, 1]]], "u1"))
    points, faces = shapes.tetrahedron()
    sh.write("two.off", shapes.to_off(joined((points, faces), (points + 5, faces[1:]))))
    sh.fail_each_allocation(f"sh-mesh -j 1 {arguments}")
