"""Heat maps and charts, judged by what they show."""
import numpy as np
import pytest

from support.pictures import draw

LOW, MIDDLE, HIGH, MISSING = [0x44, 1, 0x54], [0x21, 0x91, 0x8c], [0xfd, 0xe7, 0x25], [0xb4] * 3
MATRIX = "name\tp\tq\tr\np\t0\t2.5\t\nq\t5\t0\t\nr\t\t\t\n"
SCORES = "name\tcomponent\tscore\texplained\tgroup\n" + "".join(
    f"{name}\t{component + 1}\t{score}\t{0.5 / 2 ** component}\t{group}\n"
    for name, scores, group in [("p", (-2, 1, 0), "a"), ("q", (0, -3, 1), "a"),
                                ("r", (6, 0, 4), "a"), ("s", (1, 1, 1), "b")]
    for component, score in enumerate(scores))


def cells(drawing, rows, columns):
    image = drawing.images[0]
    middles = [((np.arange(count) + 0.5) * side / count).astype(int)
               for count, side in zip((rows, columns), image.shape)]
    return image[np.ix_(*middles)][..., :3].tolist()


def shares(values):
    return (values - values.min()) / np.ptp(values)


def test_a_matrix_is_a_heat_map_with_failed_shapes_grey(sh):
    drawing = draw(sh, "--unit mm", input=MATRIX)
    assert cells(drawing, 3, 3) == [[LOW, MIDDLE, MISSING], [HIGH, LOW, MISSING], [MISSING] * 3]
    assert {"p", "q", "r", "2.5", "distance (mm)"} <= set(drawing.texts)
    assert drawing.images[1][[0, -1], 0, :3].tolist() == [HIGH, LOW]


def test_names_lose_the_escapes_of_the_table_on_both_sides(sh):
    drawing = draw(sh, input="'-a\tname\tb\\\\c\n0\t'-a\t1\n1\tb\\\\c\t0\n")
    assert drawing.texts.count("-a") == drawing.texts.count("b\\c") == 2


def test_pairs_fill_a_square_or_a_rectangle(sh):
    square = draw(sh, input="a\tb\tdistance\nz\ty\t1\nz\tx\t2\ny\tx\t3\n")
    assert cells(square, 3, 3) == [[MISSING, LOW, MIDDLE], [LOW, MISSING, HIGH],
                                   [MIDDLE, HIGH, MISSING]]
    against = draw(sh, input="a\tb\tdistance\nz\tmean\t3\ny\tmean\t1\n")
    assert cells(against, 2, 1) == [[HIGH], [LOW]]


@pytest.mark.heavy
@pytest.mark.parametrize("count, labelled", [(350, 350), (700, 350)])
def test_labels_thin_out_only_on_a_vast_matrix(sh, count, labelled):
    names = [f"s{index}" for index in range(count)]
    table = "\t".join(["name", *names]) + "".join(f"\n{name}" + "\t1" * count for name in names)
    assert len(set(draw(sh, input=table).texts) & set(names)) == labelled


def test_a_table_saved_by_a_spreadsheet_gives_the_same_picture(sh):
    saved = "Scores\r\n\r\n" + SCORES.replace("\t", ";").replace(".", ",").replace("\n", "\r\n")
    command = "sh-plot --format svg"
    assert sh(command, input=saved.encode("utf-16")).bytes == sh(command, input=SCORES).bytes


def test_scores_are_placed_by_component_and_marked_by_group(sh):
    drawing = draw(sh, input=SCORES)
    x, y = drawing.numbers("circle", "cx", "cy")[:3].T
    assert [*shares(x), *shares(-y)] == pytest.approx([0, 0.25, 1, 1, 0, 0.75], abs=1e-3)
    assert {"component 1 (50.0% of the variance)", "component 2 (25.0% of the variance)", "a (3)",
            "b (1)", "r"} <= set(drawing.texts)
    assert len(drawing.all("circle")) == 3 + 1
    y = draw(sh, "-x 2 -y 3", input=SCORES).numbers("circle", "cy")[:3, 0]
    assert shares(-y) == pytest.approx([0, 0.25, 1], abs=1e-3)


def wide_scores(ages):
    return "name\tpc1\tpc2\tpc3\tage\tsite\n" + "".join(
        f"s{k}\t{k}\t{k * k}\t{-k}\t{age}\t{'xy'[k % 2]}\n" for k, age in enumerate(ages))


def shades(drawing):
    """Each mark is a rim, and then its colour."""
    return [list(bytes.fromhex(disc.get("fill")[1:])) for disc in drawing.all("circle")[1::2]]


def test_a_wide_table_of_scores_needs_no_options(sh):
    table = wide_scores([1, 2, 3])
    for options, heights in ("", [0, 0.25, 1]), ("-x 1 -y 3", [1, 0.5, 0]):
        drawing = draw(sh, options, input=table)
        assert shares(-drawing.numbers("circle", "cy")[:, 0]) == pytest.approx(heights, abs=1e-3)
        assert {"Principal component scores", "pc1"} <= set(drawing.texts)


def test_scores_are_coloured_by_any_column(sh):
    table = wide_scores([60, 80, "NA", 70])
    drawing = draw(sh, "--color age", input=table)
    assert shades(drawing) == [LOW, HIGH, MISSING, MIDDLE] and "age" in drawing.texts
    assert shades(draw(sh, "--color age --range 50,70", input=table))[:2] == [MIDDLE, HIGH]
    assert {"x (2)", "y (2)"} <= set(draw(sh, "--color site", input=table).texts)
    assert {"x (2)", "age"} <= set(draw(sh, "--color age --by site", input=table).texts)
    assert shades(draw(sh, "--by age", input=wide_scores(range(31))))[::15] == [LOW, MIDDLE, HIGH]
    long = SCORES.replace("group", "age").replace("\ta\n", "\t1\n").replace("\tb\n", "\t2\n")
    assert shades(draw(sh, "--color age", input=long)) == [LOW, LOW, LOW, HIGH]


def test_a_heat_map_takes_a_fixed_range(sh):
    assert cells(draw(sh, "--range 0,10", input=MATRIX), 3, 3)[1][:2] == [MIDDLE, LOW]


def test_two_shapes_have_one_component(sh):
    drawing = draw(sh, input="name\tcomponent\tscore\np\t1\t-1\nq\t1\t1\n")
    (left, left_y), (right, right_y) = drawing.numbers("circle", "cx", "cy")
    assert left < right and left_y == right_y


def test_a_point_lies_at_the_tick_of_its_value_on_logarithmic_axes(sh):
    table = "gap,ratio\n0.001,1000\n0.1,10\n1,1\n2,0\n3,\n"
    drawing = draw(sh, "-x gap -y ratio --log xy --lines", input=table)
    ticks = dict(zip(drawing.texts[::-1], drawing.numbers("text", "x", "y")[::-1]))
    (line,) = drawing.lines(1.75)
    assert line[:2, 0] == pytest.approx([ticks["10⁻³"][0], ticks["10⁻¹"][0]])
    assert line[:2, 1] == pytest.approx([ticks["10³"][1] - 4, ticks["10"][1] - 4], abs=0.1)
    assert "2 left out, where a value is missing or not positive" in drawing.texts


@pytest.mark.parametrize("values", [
    (0, 0), (7, 7), (1e-320, 2e-320), (-9e299, 9e299), (1, 1 + 1e-15)])
def test_any_range_stays_on_the_page(sh, values):
    table = "name\tu\tv\n" + "".join(f"s\t{value!r}\t{value!r}\n" for value in values)
    places = draw(sh, "-x u -y v", input=table).numbers("circle", "cx", "cy")
    assert len(places) == 2 and ((places > 24) & (places < 600)).all()
    assert "nan" not in sh("sh-plot --format svg | grep -v '^<image'", input=table).out


@pytest.mark.parametrize("options, table, words", [
    ("", "name\tstatus\tf0\np\tok\t1\n", "give -x and -y"),
    ("", "name\tchirality\np\t0.1\n", "give -x and -y"),
    ("-x f0 -y f1", "name\tf0\np\t1\n", "`f1`"),
    ("-x u -y v", "u\tv\n1\t2\n3\tfour\n", 'line 3: "four"'),
    ("-x u -y v --by side", "u\tv\n1\t2\n", "--by side"),
    ("-x u -y v --by w", "u\tv\tw\n" + "".join(f"1\t1\tw{k}\n" for k in range(29)), "29 values"),
    ("-x u -y v --color age", "u\tv\n1\t2\n", "it has u, v"),
    ("-x 1 -y 3", "name\tpc1\tpc2\np\t1\t2\n", "pc3"),
    ("-x u -y v --log y", "u\tv\n1\t-2\n", "no point"),
    ("-x 1 -y 9", SCORES, "no component 9"),
    ("", SCORES + "p\t1\t5\t0.5\ta\n", "a second score of p")])
def test_a_table_that_cannot_be_drawn_says_why(sh, options, table, words):
    result = sh(f"sh-plot {options}", input=table, status=1)
    assert words in result.err and not result.bytes


def test_json_is_refused(sh):
    assert "leave out --json" in sh("sh-plot", input='{"name":"p"}\n', status=1).err


def test_a_table_is_drawn_alone(sh):
    sh.write("m.tsv", MATRIX)
    assert "by itself" in sh("sh-plot m.tsv m.tsv", status=2).err


@pytest.mark.sanitized_only
def test_every_failed_allocation_is_reported(sh):
    sh.write("t.tsv", SCORES)
    sh.fail_each_allocation("sh-plot -j 1 --zoom 0.25 t.tsv")


@pytest.mark.parametrize("labels, legend", [("1122", {"1 (2)", "2 (2)"}), ("1234", set())])
def test_a_label_that_shapes_share_makes_a_series(sh, labels, legend):
    table = wide_scores(labels).replace("age", "label")
    assert {text for text in draw(sh, input=table).texts if "(" in text} == legend
