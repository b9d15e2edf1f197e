"""examples/paper, against the figures that the paper prints."""
import pytest

from support.pictures import Drawing

pytestmark = pytest.mark.heavy

# Left to right, left to mirrored right, the two chirality indices; the signs of eps and of R.
TABLE_3 = {"parahippocampal": ([0.1890, 0.0049, 0.188, 0.190], "+ -", "- +"),
           "testis": ([0.2651, 0.0617, 0.230, 0.290], "- -", "+ -"),
           "kidney": ([0.1672, 0.1797, 0.097, 0.123], "- -", "- +")}


def make(sh, target, settings="", status=0):
    return sh(f'make -s -C "$ROOT/examples/paper" OUT="$PWD" {settings} "$PWD/{target}" '
              f'&& cat {target}', status=status, env={"MAKEFLAGS": ""})


def figures(result):
    return {row["quantity"]: float(row["shinv"]) for row in result.rows}


def test_table_2_holds_to_the_digits_printed(sh):
    found = figures(make(sh, "table1.tsv"))
    printed = {"max_weight": "1.9e-04", "gram_deviation": "1.4e-03", "c0_norm": "2.3e-05",
               "truncation_coord": "2.5e-05", "truncation_bound": "4.5e-02", "a2": "4.7e-04",
               "truncation_coord / bound": "5.6e-04"}
    assert {name: f"{found[name]:.1e}" for name in printed} == printed
    assert [round(found[f"quad_eig{k}"], 4) for k in (1, 2, 3)] == [0.3029, -0.0843, -0.2186]
    assert round(found["sup_factor"], 2) == 3.10 and round(found["distortion_mean"], 3) == 1.009
    assert found["distortion_max"] <= 1.030 and found["center_residual"] < 1e-14
    assert max(value for name, value in found.items() if "copy_distance" in name) < 1e-10
    assert max(value for name, value in found.items() if name.startswith("mirror")) < 1e-7
    assert found["copy: sensitivity ratio"] <= 1


def test_table_3_holds_on_the_papers_own_meshes(sh, shared):
    rows = make(sh, "table2.tsv", f"ATLAS='{shared}/data/atlas-3.0'").rows
    assert {row["structure"] for row in rows} == set(TABLE_3)
    for row in rows:
        distances, eps, skew = TABLE_3[row["structure"]]
        columns = ["left_right", "left_mirrored_right", "chirality_left", "chirality_right"]
        assert [float(row[name]) for name in columns] == pytest.approx(distances, abs=0.003)
        assert (row["eps"].replace("(", "").replace(")", ""), row["R"]) == (eps, skew)
        assert row["flipped_faces"] == "0" and float(row["copy_distance"]) < 1e-9


def test_table_3_names_a_missing_side(sh):
    sh.write("atlas/kidney_L.obj", "")
    assert "one side of: kidney" in make(sh, "table2.tsv", 'ATLAS="$PWD/atlas"', status=2).err


def test_accuracy_is_chance_a_half_and_one(sh):
    settings = "TRAINING=50 TEST=100 REPETITIONS=1 NOISE='0 0.02'"
    rows = make(sh, "discrimination.tsv", settings).rows
    expected = {"power spectrum": 0.25, "bispectrum": 0.25, "O(3) invariants": 0.5,
                "seven invariants": 1, "frame": 1, "maxfilter": 1}
    for noise in ("0", "0.02"):
        found = {row["descriptor"]: float(row["accuracy"]) for row in rows if row["noise"] == noise}
        assert found == pytest.approx(expected, abs=0.07)
    assert set(expected) <= set(Drawing(make(sh, "discrimination.svg").bytes).texts)


def test_frames_blow_up_and_the_exponents_are_one_two_and_two(sh):
    found = figures(make(sh, "fits.tsv", "PERTURBATIONS=100"))
    assert found["frame: ratio times gap"] == pytest.approx(0.65, abs=0.05)
    assert found["frame: slope"] == pytest.approx(-1, abs=0.03)
    assert found["seven invariants: largest ratio"] < 6.5 and found["maxfilter: largest ratio"] < 4
    for name, exponents in [("seven invariants", [1, 2, 2]), ("maxfilter", [1, 1, 1])]:
        slopes = [found[f"{name}, {point}: exponent"] for point in ("principal", "axial", "origin")]
        assert slopes == pytest.approx(exponents, abs=0.05)
    for plot in ("frames.svg", "stability.svg"):
        assert "maxfilter" in Drawing(make(sh, plot).bytes).text
