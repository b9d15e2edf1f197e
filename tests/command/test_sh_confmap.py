import numpy as np
import pytest

from support import shapes, stream

POINTS, FACES = shapes.paper(1)
GOOD = shapes.to_off((POINTS, FACES))


def two_tetrahedra(shared_vertices):
    points = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 1], [0, 1, -1]], float)
    faces = shapes.hull(points)[1]
    other = points * ([1, -1, -1] if shared_vertices == 2 else -1)
    renumbered = np.where(faces < shared_vertices, faces, faces + 4)
    return np.vstack([points, other]), np.vstack([faces, renumbered])


BAD = {
    "a hole of 3 edges at vertex": shapes.to_off((POINTS, FACES[1:])),
    "1 handle": shapes.to_off(shapes.torus()),
    "2 pieces": shapes.to_off((np.vstack([POINTS, POINTS + 9]), np.vstack([FACES, FACES + 42]))),
    "non-manifold edge": shapes.to_off(two_tetrahedra(2)),
    "non-manifold vert": shapes.to_off(two_tetrahedra(1)),
    "vertex 42": shapes.to_off((POINTS, np.where(FACES == 7, 42, FACES))),
    "NaN": shapes.to_off((np.where(POINTS == POINTS[5, 1], np.nan, POINTS), FACES)),
    "cut off": GOOD[:len(GOOD) // 2],
    "empty": "",
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_mesh_fails_alone_and_says_why(sh, cause):
    sh.write("good.off", GOOD)
    sh.write("bad.off", BAD[cause])
    sh("sh-confmap --edge 0.3 good.off bad.off good.off | sh-center | sh-coef > all.shs", status=1)
    result = sh("sh-invariants --wide all.shs", status=1)
    assert [row["status"] for row in result.rows] == ["ok", "failed", "ok"]
    assert cause in result.rows[1]["error"] and "bad: failed in sh-confmap" in result.err
    assert len(sh("sh-cat --drop-failed all.shs | sh-invariants --wide").rows) == 2


def test_refinement_keeps_the_surface_and_meets_the_edge(sh):
    (record,) = stream.read(sh("sh-confmap --edge 0.2", GOOD).bytes)
    corners, images = record["points"][record["faces"]], record["sphere"][record["faces"]]
    assert np.array_equal(record["points"][:len(POINTS)], POINTS)
    volume = np.linalg.det(POINTS[FACES]).sum()
    assert np.linalg.det(corners).sum() == pytest.approx(volume, rel=1e-12)
    assert 0.15 < np.linalg.norm(images - np.roll(images, 1, 1), axis=2).max() < 1.3 * 0.2
    assert record["map"] == "conformal" and record.all("stage") == ["sh-confmap --edge 0.2"]


def test_a_mesh_inscribed_in_the_sphere_maps_to_itself(sh):
    points, faces = shapes.ellipsoid(level=2)
    (record,) = stream.read(sh("sh-confmap --no-refine", shapes.to_off((3 * points, faces))).bytes)
    turn = np.linalg.lstsq(points, record["sphere"], rcond=None)[0]
    assert np.linalg.det(turn) == pytest.approx(1)
    assert abs(points @ turn - record["sphere"]).max() < 1e-10
    assert abs(record["log_scale"] + np.log(3)).max() < 1e-10


def test_own_arrays_stay_with_the_mesh_or_go_with_a_note(sh):
    record = stream.make("a", points=POINTS, faces=FACES[:, ::-1], thickness=POINTS[:, 0],
                         mine="kept")
    record.domains["thickness"] = "vertex"
    (same,) = stream.read(sh("sh-confmap --no-refine", stream.write([record])).bytes)
    (cut,) = stream.read(sh("sh-confmap --edge 0.3", stream.write([record])).bytes)
    assert np.array_equal(same["thickness"][:, 0], POINTS[:, 0])
    assert np.linalg.det(same["points"][same["faces"]]).min() > 0
    assert "thickness" not in cut and "thickness" in cut["note"] and cut["mine"] == "kept"


@pytest.mark.sanitized_only
def test_every_allocation_may_fail(sh):
    sh.write("m.off", shapes.to_off(shapes.paper(0)))
    sh("sh-confmap --edge 0.9 m.off > map.shs")
    sh.fail_each_allocation("sh-confmap -j 1 --edge 0.9 m.off")
    for command in ("sh-center", "sh-equiarea -L 2", "sh-coef -L 2"):
        sh.fail_each_allocation(f"{command} -j 1 map.shs")


@pytest.mark.heavy
def test_a_real_neck_of_needles_maps_alike_in_every_pose(sh, shared):
    spine, = stream.read(sh('sh-mesh "$SHARED"/data/spines/spine224.off.gz').bytes)
    copies = [shapes.moved((spine["points"], spine["faces"]), seed) for seed in range(6)]
    records = [stream.make(f"c{k}", points=p, faces=f) for k, (p, f) in enumerate(copies)]
    rows = sh("sh-confmap --edge 0.3 | sh-center | sh-coef | sh-orbitdist --model coord",
              stream.write(records)).rows
    assert len(rows) == 15 and max(float(row["relative"]) for row in rows) < 1e-6
