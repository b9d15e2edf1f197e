"""Figures for a paper: views, colours, scenes, units and PDF."""
import re
import zlib

import numpy as np
import pytest
from scipy import ndimage

from support import cohorts, shapes, stream
from support.pictures import draw, draw_mesh, extent, mesh_record, redness

SIDES = ["left", "superior", "anterior", "right", "inferior", "posterior"]
# Its right angle is at the left, posterior and inferior.
WEDGE = shapes.hull([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
BALL = shapes.ellipsoid([1, 1, 1])


def heavy_corner(image):
    """As (right, up)."""
    row, column = ndimage.center_of_mass(image[..., 3])
    return np.sign(column - image.shape[1] / 2), np.sign(image.shape[0] / 2 - row)


def middle(image):
    return image[len(image) // 2, image.shape[1] // 2, :3]


def same_pictures(one, other):
    return all(abs(a - b).mean() < 0.1 for a, b in zip(one.images, other.images, strict=True))


@pytest.mark.parametrize("space, signs", [("RAS", [1, 1, 1]), ("LPS", [-1, -1, 1])])
def test_anatomical_views_show_the_side_that_they_name(sh, space, signs):
    drawing = draw_mesh(sh, (WEDGE[0] * signs, WEDGE[1]), space=space)
    assert [text for text in drawing.texts if text in SIDES] == SIDES
    assert [heavy_corner(image) for image in drawing.images] == [
        (1, -1), (-1, -1), (1, -1), (-1, -1), (1, -1), (-1, -1)]
    places = dict(zip(drawing.texts[2:5], drawing.numbers("text", "x", "y")[2:5]))
    assert places["A"][0] < places["S"][0] and places["S"][1] < places["A"][1]


@pytest.mark.parametrize("side, direction", [
    ("left", [-1, 0, 0]), ("right", [1, 0, 0]), ("Anterior", [0, 1, 0]), ("posterior", [0, -1, 0]),
    ("superior", [0, 0, 1]), ("inferior", [0, 0, -1]), ("+x", [-1, 0, 0]),
    ("-60,30", [-0.75, 0.433, 0.5])])
def test_a_chosen_view_faces_that_side(sh, side, direction):
    lps = BALL[0] * [-1, -1, 1], BALL[1]
    closeness = np.exp(20 * (BALL[0] @ direction - 1))
    image, _ = draw_mesh(sh, lps, f"--view {side}", space="LPS", displacement=closeness).images
    assert ndimage.center_of_mass(redness(image) > 60) == pytest.approx(
        np.array(image.shape[:2]) / 2, abs=4)


def test_views_may_be_listed_or_repeated_and_angles_keep_z_up(sh):
    listed = draw_mesh(sh, WEDGE, "--view 'anterior, right'", space="RAS")
    assert same_pictures(listed, draw_mesh(sh, WEDGE, "--view 0,0 --view 90,0"))


def test_only_what_is_in_an_anatomical_space_gets_those_names(sh):
    egg = {model: cohorts.shape(np.random.default_rng(1), model=model)
           for model in ("coord", "radial")}
    sh.write("s.shs", stream.write([stream.make("s", space="RAS", **egg)]))
    assert "superior" in draw(sh, "s.shs").texts
    assert "superior" in draw(sh, input=sh("sh-align --pose near s.shs").bytes).texts
    assert "superior" not in draw(sh, "--axes principal s.shs").texts
    for source in "sh-plot --model radial s.shs", "sh-align s.shs | sh-plot":
        assert "superior" not in sh(f"{source} --zoom 0.25 --format svg").out
        result = sh(f"{source} --view left", status=1)
        assert "no anatomical space" in result.err and not result.bytes


def flat(sh, options, **arrays):
    """A ball from one side, with each array the same everywhere."""
    return draw_mesh(sh, BALL, f"--view +z {options}",
                     **{name: np.full(len(BALL[0]), value) for name, value in arrays.items()})


def test_a_fixed_range_gives_a_value_one_colour_and_keeps_zero_white(sh):
    half = middle(flat(sh, "--range 2", displacement=1.0).images[0])
    assert (half == middle(flat(sh, "--range=-1,4", displacement=2.0).images[0])).all()
    assert np.ptp(middle(flat(sh, "--range -1,4", displacement=0.0).images[0])) < 6
    within, beyond = (flat(sh, "--range 2", displacement=value) for value in (2.0, 5.0))
    assert same_pictures(within, beyond) and {"−2", "2"} <= set(beyond.texts)
    assert len(beyond.all("polygon")) == len(within.all("polygon")) + 1


@pytest.mark.parametrize("name", ["p", "q", "p_tfce", "p_uncorrected"])
def test_p_has_a_log_scale(sh, name):
    drawing = flat(sh, f"--color {name} --range 0.0001,1", **{name: 0.01})
    halfway = flat(sh, "--color t --range 0,2", t=1.0)
    assert (middle(drawing.images[0]) == middle(halfway.images[0])).all()
    ticks = dict(zip(drawing.texts, drawing.numbers("text", "y")[:, 0]))
    assert ticks["1"] - ticks["10⁻²"] == pytest.approx(ticks["10⁻²"] - ticks["10⁻⁴"], abs=0.1)
    assert ticks["1"] > ticks["10⁻⁴"] and f"{name} < 0.05 at 642 of 642" in drawing.text


def test_a_p_of_zero_or_none_is_drawn(sh):
    p = np.resize([0, np.nan, 0.003], len(BALL[0]))
    assert "10⁻³" in draw_mesh(sh, BALL, "--color p", p=p).texts


@pytest.mark.parametrize("value", [0.0, 1.0])
def test_the_outline_shows_on_the_darkest_and_the_lightest_colour(sh, value):
    arrays = dict(t=np.full(642, value), q=10 ** -(1.3 + BALL[0][:, 0]))
    image, _ = draw_mesh(sh, BALL, "--view +z --color t --range 0,1 --outline q", **arrays).images
    row = image[len(image) // 2, image.shape[1] // 2 - 5:][:10, :3]
    light = np.flatnonzero(row.min(1) > 200)
    assert light.min() < row.max(1).argmin() < light.max() and row.max(1).min() < 50


def structure(label, center, unit="mm", space="RAS", **parts):
    per_mm, sign = {"mm": 1, "um": 1000}[unit], {"RAS": 1, "LPS": -1}[space]
    points = (BALL[0] + center) * per_mm * np.array([sign, sign, 1])
    arrays = {name: value if isinstance(value, str) else np.full(642, value)
              for name, value in parts.items()}
    return mesh_record(f"s{label}", (points, BALL[1]), label=str(label), unit=unit, space=space,
                       **arrays)


def test_a_scene_has_each_structure_in_its_place_in_one_unit_and_space(sh):
    records = [structure(17, [-3, 0, 0], label_name="Left"), stream.make("bad", error="a hole"),
               structure(53, [3, 0, 0], "um", "LPS", label_name="Right")]
    drawing = draw(sh, "--scene --view superior", input=stream.write(records), status=1)
    image, = drawing.images
    width, height = extent(image[..., 3] > 127)
    assert width / height == pytest.approx(4, rel=0.03)
    left, right = np.array_split(redness(image), 2, 1)
    assert left.min() < -100 and right.max() > 100 and left.max() <= 0 <= right.min()
    assert {"Left", "Right", "2 shapes, and 1 that failed", "1 mm"} <= set(drawing.texts)


def test_the_maps_of_several_structures_are_a_scene_with_one_scale(sh):
    def maps(second_label):
        return stream.write([
            structure(17, [-3, 0, 0], displacement=-1.0, p=0.01, contrast="age"),
            structure(second_label, [3, 0, 0], "um", displacement=1000.0, p=1.0, contrast="age")])
    drawing = draw(sh, "--view superior", input=maps(53))
    left, right = np.array_split(redness(drawing.images[0]), 2, 1)
    assert left.min() < -100 and right.max() > 100
    assert {"age · p < 0.05 at 642 of 1284 vertices, outlined", "displacement (mm)"} <= set(
        drawing.texts)
    assert "2 structures" in drawing.texts
    assert "displacement (mm), age" in draw(sh, "--no-heading", input=maps(53)).texts
    assert "Scaled to fit" in draw(sh, input=maps(17)).text


def test_lengths_have_their_own_unit_and_scaled_ones_none(sh):
    sheet = draw(sh, "--axes file", input=stream.write([structure(1, 0), structure(2, 0, "um")]))
    assert {"2 mm", "2000 um"} <= set(sheet.texts)
    scaled = stream.write([structure(1, 0, scaled="norm", displacement=1.0)])
    for options in "", "--unit mm":
        drawing = draw(sh, options, input=scaled)
        assert "displacement" in drawing.texts and not re.search("mm|unit", drawing.text)
    assert "log_area" in draw(sh, input=stream.write([structure(1, 0, log_area=0.1)])).texts


def test_the_modes_of_two_cohorts_are_not_drawn_as_one(sh):
    records = [structure(label, 0, mode="1", deviations=step, explained="1")
               for label in (17, 53) for step in ("-2", "0", "2")]
    assert "--where" in sh("sh-plot", stream.write(records), status=1).err


def test_a_pdf_has_the_page_of_the_svg_with_text_and_images_and_no_date(sh):
    sh.write("s.shs", stream.write([structure(1, 0, displacement=1.0)]))
    page = draw(sh, "s.shs")
    pdf = sh("sh-plot --zoom 0.5 -o s.PDF s.shs && sh-plot --zoom 0.5 --format pdf s.shs"
             " | cmp - s.PDF && cat s.PDF").bytes
    assert pdf.startswith(b"%PDF-") and b"CreationDate" not in pdf and b"/FontFile2" in pdf
    box = re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+)", pdf).groups()
    assert [float(side) for side in box] == [
        0.75 * float(page.root.get(side)) for side in ("width", "height")]
    start = re.search(rb"/ColorSpace /DeviceRGB[^>]*>>\s*stream\n", pdf).end()
    colors = np.frombuffer(zlib.decompressobj().decompress(pdf[start:]), np.uint8).reshape(-1, 3)
    assert (colors == middle(page.images[0])).all(1).any()


def test_a_figure_without_its_heading_is_shorter_by_that(sh):
    whole, bare = (draw_mesh(sh, WEDGE, options) for options in ("", "--no-heading"))
    assert bare.texts == whole.texts[2:] and same_pictures(whole, bare)
    assert float(bare.root.get("height")) == float(whole.root.get("height")) - 48


@pytest.mark.parametrize("options, status, words", [
    ("--view lateral", 2, "anterior, posterior"), ("--view 30", 2, "two angles"),
    ("--view ''", 2, "1 to 12"), ("--view " + "+x," * 13, 2, "1 to 12"),
    ("--view +x --axes principal", 2, "leave out"), ("--range 2,1", 2, "lower first"),
    ("--range 0", 2, "LOW,HIGH"), ("--range 0,5,1,5", 2, "LOW,HIGH"),
    ("--color p --range 0,1", 1, "above 0"), ("--color p --outline q", 1, "--outline can take p"),
    ("--outline p", 1, "--color"), ("--scene --by side s.shs", 1, "--by side")])
def test_a_mistake_is_named_and_nothing_is_drawn(sh, options, status, words):
    sh.write("s.shs", stream.write([structure(1, 0, p=0.5)]))
    result = sh(f"sh-plot {options} s.shs", status=status)
    assert words in result.err and not result.bytes


@pytest.mark.sanitized_only
@pytest.mark.parametrize("options", ["--format svg", "--color p --format pdf"])
def test_every_failed_allocation_is_reported(sh, options):
    sh.write("s.shs", stream.write([mesh_record(name, WEDGE, p=np.ones(4)) for name in "ab"]))
    sh.fail_each_allocation(f"sh-plot -j 1 --zoom 0.25 --scene --view +x {options} s.shs")


@pytest.mark.parametrize("quality, marks", [("ok", 0), ("warn", 2)])
def test_a_contact_sheet_marks_a_doubtful_quality(sh, quality, marks):
    records = [mesh_record(name, BALL, quality=quality) for name in "ab"]
    assert draw(sh, input=stream.write(records)).texts.count("!") == marks


def test_a_contact_sheet_says_what_its_colours_mean(sh):
    sheet = stream.write([mesh_record(name, BALL) for name in "ab"])
    own, fixed = (draw(sh, f"--signal curvature {options}", input=sheet).texts
                  for options in ("", "--range 0,40"))
    assert any("curvature, each over its own range" in text for text in own)
    assert {"curvature", "0", "40"} <= set(fixed) and "own range" not in "".join(fixed)


def test_a_scene_without_a_space_has_the_axes_of_its_files(sh):
    scene = stream.write([mesh_record(f"s{k}", (BALL[0] + [3 * k, 3 * k, 0], BALL[1]))
                          for k in range(2)])
    assert draw(sh, "--scene", input=scene).texts == draw(
        sh, "--scene --axes file", input=scene).texts


@pytest.mark.parametrize("options", ["--flat", "--scene"])
def test_a_rebuilt_surface_is_called_so(sh, options):
    texts = draw(sh, options, input=stream.write(cohorts.cohort(1))).texts
    assert any(text.startswith("rebuilt at L = 4") for text in texts)
