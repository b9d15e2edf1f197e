"""Pictures of shapes, judged by what they show."""
import numpy as np
import pytest
from scipy import ndimage

from support import harmonics, shapes, stream
from support.pictures import Drawing, draw, draw_mesh, extent, mesh_record, pixels, redness

SCALE_BAR, FRONT_AXIS, SOLID_SERIES = 2.5, 2, 1.75  # stroke widths


def test_a_png_shows_the_six_ellipses_of_a_turned_ellipsoid(sh):
    sh.write("e.off", shapes.to_off(shapes.moved(shapes.ellipsoid([3, 2, 1]))))
    image = pixels(sh("sh-plot --zoom 1 e.off -o e.png && cat e.png").bytes)
    labels, _ = ndimage.label(redness(image) < -5)
    blobs = [labels[box] == index + 1 for index, box in enumerate(ndimage.find_objects(labels))]
    blobs = [blob for blob in blobs if blob.sum() > 1000]
    sizes = np.array(sorted(extent(blob) for blob in blobs), float)
    assert sizes * 3 / sizes.max() == pytest.approx(
        np.repeat([[1, 2], [3, 1], [3, 2]], 2, 0), abs=0.06)
    assert [blob.mean() for blob in blobs] == pytest.approx([np.pi / 4] * 6, abs=0.02)


def test_the_scale_bar_measures_the_silhouette(sh):
    drawing = draw_mesh(sh, shapes.box([30, 20, 10]), "--unit mm")
    length = float(next(text for text in drawing.texts if text.endswith(" mm")).split()[0])
    (bar,) = drawing.lines(SCALE_BAR)
    pixel = length / (0.5 * np.ptp(bar[:, 0]))
    assert drawing.images[0][..., 3].sum() / 255 * pixel ** 2 == pytest.approx(600, rel=0.02)


def test_views_are_not_mirrored(sh):
    wedge = shapes.hull([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
    drawing = draw_mesh(sh, wedge, "--axes file")
    # Where the right angle is, as (right, up), when seen from +z, +y, +x, -z, -y and -x.
    corners = [(-1, -1), (-1, 1), (1, -1), (1, -1), (-1, -1), (-1, -1)]
    for image, corner in zip(drawing.images, corners, strict=True):
        row, column = ndimage.center_of_mass(image[..., 3])
        assert (np.sign(column - image.shape[1] / 2), np.sign(image.shape[0] / 2 - row)) == corner
    assert [text for text in drawing.texts if "from" in text][:3] == [
        "from +z", "from +y", "from +x"]


def test_a_shape_looks_the_same_in_any_pose_and_size_but_not_in_the_mirror(sh):
    points, faces = mesh = shapes.paper(2)
    first, *others, mirror = (draw_mesh(sh, copy).images[0] for copy in (
        mesh, shapes.moved(mesh), (points * 1e150, faces), shapes.mirrored(mesh)))
    assert max(abs(first - other).mean() for other in others) < 0.05
    assert abs(first - mirror).mean() > 1


def test_a_hole_shows_the_red_inside(sh):
    points, faces = shapes.ellipsoid([3, 2, 1], 2)
    opened = faces[points[faces].mean(1)[:, 2] < 0.8]
    front, _, _, back, _, _ = draw_mesh(sh, (points, opened), "--axes file").images
    assert (redness(front) > 40).sum() > 300 and not (redness(back) > 0).any()


def test_an_svg_does_not_grow_with_the_mesh(sh):
    sh.write("s.shs", stream.write([stream.make("s", radial=[1.0, 0, 0.1, 0])]))
    plot = "sh-plot --format svg --zoom 0.25"
    small, large = (len(sh(f"sh-recon --level {level} s.shs | {plot}").bytes) for level in (3, 6))
    assert large < 1.2 * small


def test_text_stays_text_whatever_a_name_holds(sh):
    odd = "<b>&\"'%s]]> é脳\x01\udcff\ufffe"
    records = [mesh_record(name, shapes.tetrahedron()) for name in (odd, "é" * 2000)]
    assert draw(sh, input=stream.write(records[:1])).texts[0] == odd[:-3] + "\ufffd" * 3
    sheet = draw(sh, input=stream.write(records))
    assert "é" * 2000 in sheet.notes and "éé…éé" in sheet.text
    assert pixels(sh("sh-plot --zoom 0.5", input=stream.write(records)).bytes).min() < 100


@pytest.fixture
def tail_map(sh):
    sh.write("tail.off", shapes.generated("revolution.awk", rings=40, segments=16))
    sh("sh-confmap --edge 0.25 tail.off | sh-center > map.shs")


def checks_across(image, columns):
    """How often the checkerboard changes shade along the middle row."""
    row = image[len(image) // 2 - 1, columns]
    return np.count_nonzero(np.diff(row[row[:, 3] == 255, :3].min(1) > 140))


def test_crowding_shows_on_a_conformal_map_and_not_on_an_equal_area_one(sh, tail_map):
    conformal = draw(sh, "--zoom 1 map.shs")
    even = Drawing(sh("sh-equiarea map.shs | sh-plot --format svg --zoom 1").bytes)
    assert "conformal map" in conformal.text and "equal-area map" in even.text
    head, tail = slice(0, 110), slice(180, None)
    crowded, spread = conformal.images[4], even.images[4]
    assert redness(crowded[:, tail]).min() < -100 and redness(crowded[:, head]).max() > 10
    least, most = map(float, even.texts[1].split()[-3::2])
    assert 0.5 < least < 1 < most < 2 and abs(redness(spread)[spread[..., 3] > 0]).mean() < 12
    assert checks_across(conformal.images[0], tail) == 0 < checks_across(even.images[0], tail)
    width, height = extent(conformal.images[1][..., 3] > 0)
    assert width == pytest.approx(height, abs=2)


def test_samples_that_are_not_even_show_as_such(sh, tail_map):
    (record,) = stream.read(sh("sh-equiarea map.shs").bytes)
    weights = record["sample_weights"]
    weights[record["sample_points"][:, 2] < -2] /= 8
    weights /= weights.sum()
    assert redness(draw(sh, input=stream.write([record])).images[4][:, 100:]).min() < -80


def test_the_spectrum_has_the_norm_of_each_band(sh):
    radial = np.zeros(16)
    radial[[0, 1, 3, 6, 15]] = 100, 0.6, 0.8, 10, 0.1
    drawing = draw(sh, input=stream.write([stream.make("s", radial=radial)]))
    heights = drawing.lines(SOLID_SERIES)[0][:, 1]
    assert (heights - heights[0]) / (heights[2] - heights[0]) == pytest.approx([0, 2, 1, 3], 1e-3)
    assert "radial model at L = 3" in drawing.text and "Power spectrum" in drawing.texts


@pytest.mark.parametrize("model", ["radial", "coord"])
def test_the_maxwell_axes_are_those_of_the_band(sh, model):
    u, _ = shapes.ellipsoid(level=2)
    angles = np.radians([20, 80])
    a, b = np.transpose([np.cos(angles), np.sin(angles), [0, 0]])
    radius = 1 + 0.2 * ((u @ a) * (u @ b))[:, None]
    values = radius if model == "radial" else radius * u
    c = np.linalg.lstsq(harmonics.basis(3, u), values, rcond=None)[0]
    drawing = draw(sh, "--axes file", input=stream.write([stream.make("s", **{model: c})]))
    spikes = np.diff(drawing.lines(FRONT_AXIS), axis=1)[:, 0]
    assert sorted(np.arctan(-spikes[:, 1] / spikes[:, 0])) == pytest.approx(angles, abs=0.01)
    assert {"l = 1 vanishes", "l = 2", "l = 3 vanishes"} <= set(drawing.texts)


def test_a_difference_is_coloured_and_outlined_where_it_is(sh):
    mesh = shapes.ellipsoid([3, 2, 1])
    bump = np.exp(-np.sum((mesh[0] - [1.5, 0, 0.87]) ** 2, 1))
    parts = dict(displacement=-bump, p=np.where(bump > 0.5, 0.001, 1), contrast="b - a")
    drawing = draw_mesh(sh, mesh, "--axes file --unit mm", **parts)
    assert f"b - a · p < 0.05 at {sum(bump > 0.5)} of 642 vertices, outlined" in drawing.texts
    assert "displacement (mm)" in drawing.texts
    front, back = drawing.images[0], drawing.images[3]
    ink = [(image[..., :3].max(-1) < 90) & ndimage.binary_erosion(image[..., 3], iterations=2)
           for image in (front, back)]
    blue = ndimage.center_of_mass(redness(front) < -80)
    assert blue[1] > 0.65 * front.shape[1] and redness(back).min() > -80
    left, right = np.nonzero(front[..., 3].any(0))[0][[0, -1]]
    ring = np.interp(np.nonzero(ink[0].any(0))[0][[0, -1]], [left, right], [-3, 3])
    significant = mesh[0][bump > 0.5, 0]
    assert ring == pytest.approx([significant.min(), significant.max()], abs=0.25)
    assert not ink[1].any()
    assert "no vertex has p < 0.0001" in draw_mesh(sh, mesh, "--alpha 1e-4", **parts).text


def test_any_vertex_array_can_be_shown(sh):
    record = mesh_record("s", shapes.tetrahedron(), region=np.array([10, 20, 30, 40]))
    assert {"region", "10", "40"} <= set(
        draw(sh, "--color region", input=stream.write([record])).texts)
    result = sh("sh-plot --color thickness", input=stream.write([record]), status=1)
    assert "--color can take region" in result.err and not result.bytes


def test_a_contact_sheet_shows_each_shape_in_order_and_marks_the_failed(sh):
    names = [f"a/long/way/down/study/s{index}/mri/aseg:17" for index in range(3)]
    records = [mesh_record(names[0], shapes.box([4, 1, 1]), **{"column.group": "patient"}),
               stream.make(names[1], error="sh-confmap: the mesh has 2 handles"),
               stream.make(names[2], radial=[4.0], warning="low coverage", aligned="yes")]
    drawing = draw(sh, input=stream.write(records), status=1)
    assert {"3 shapes, 1 failed", "failed", "s0", "s1", "s2", "patient · 4 units", "8 units",
            "!"} <= set(drawing.texts)
    assert {*names, records[1]["error"], "low coverage"} <= set(drawing.notes)
    assert "a/long/way/down/study/…/mri/aseg:17" in drawing.text
    sizes = [extent(image[..., 3] > 127) for image in drawing.images]
    assert [width / height for width, height in sizes] == pytest.approx([4, 1], rel=0.1)


def test_aligned_shapes_are_drawn_as_they_lie(sh):
    upright = shapes.box([1, 3, 1])
    records = [mesh_record("free", upright), mesh_record("held", upright, aligned="yes")]
    sizes = [extent(image[..., 3] > 127) for image in draw(sh, input=stream.write(records)).images]
    assert [width > height for width, height in sizes] == [True, False]


@pytest.mark.heavy
def test_hundreds_of_shapes_keep_their_labels_and_the_bytes_ignore_threads(sh):
    sh.write("all.shs", stream.write([mesh_record(f"s{index}", shapes.box([1 + index / 99, 1, 1]))
                                      for index in range(300)]))
    sh("sh-plot --zoom 0.25 -j 1 -o one.svg all.shs; sh-plot --zoom 0.25 -j 2 -o two.svg all.shs")
    drawing = Drawing(sh("cmp one.svg two.svg && cat one.svg").bytes)
    assert {f"s{index}" for index in range(300)} <= set(drawing.texts)
    assert len({tuple(place) for place in drawing.numbers("image", "x", "y")}) == 300


def modes():
    points, faces = shapes.ellipsoid([3, 2, 1], 1)
    return [mesh_record(f"{mode}{step}", (points * (1 + 0.1 * step / mode), faces), mode=str(mode),
                        deviations=str(step), explained=str(0.5 / mode))
            for mode in (1, 2) for step in (-2, 0, 2)]


def test_modes_share_one_scale_and_are_coloured_by_their_displacement(sh):
    drawing = draw(sh, input=stream.write(modes()))
    assert {"Mode 1", "Mode 2", "25.0%", "−2 SD", "mean", "+2 SD"} <= set(drawing.texts)
    fronts = drawing.images[:12:2]
    sizes = np.sqrt([image[..., 3].sum() for image in fronts])
    assert sizes / sizes[1] == pytest.approx([0.8, 1, 1.2, 0.9, 1, 1.1], rel=0.01)
    tints = [redness(image)[image[..., 3] == 255].mean() for image in fronts]
    assert tints[0] < tints[3] < -10 and 10 < tints[5] < tints[2]


@pytest.mark.parametrize("command, status, words", [
    ("sh-plot t.off -o out.tif", 2, "none of .png, .svg and .pdf"),
    ("sh-plot t.off -o out.png --format svg", 2, "contradicts"),
    ("sh-plot t.off -x a -o out.png", 2, "together"),
    ("sh-plot t.off -o %s.png", 2, "one picture"),
    ("sh-cat t.off | sh-plot -x a -y b -o out.png", 1, "for a table"),
    ("sh-plot t.off t.off --color p -o out.png", 1, "one shape"),
    ("sh-plot t.off --zoom 0.25 -o t.off/out.png", 3, "t.off/out.png"),
    ("sh-cat t.off | head -c 150 | sh-plot -o out.png", 3, "standard input"),
    ("printf 'shinv-stream 1\\nend-stream\\n' | sh-plot -o out.png", 1, "no shape"),
    ("script -qec 'sh-plot t.off' /dev/null >&2", 2, "terminal")])
def test_no_picture_is_written_after_a_mistake(sh, command, status, words):
    sh.write("t.off", shapes.to_off(shapes.tetrahedron()))
    assert words in sh(command, status=status).err
    assert [path.name for path in sh.folder.iterdir()] == ["t.off"]


@pytest.mark.sanitized_only
def test_every_failed_allocation_is_reported(sh):
    sh.write("s.shs", stream.write([mesh_record("s", shapes.tetrahedron())] * 2))
    sh.fail_each_allocation("sh-plot -j 1 --zoom 0.25 --format svg s.shs")
