"""Every file that other programs wrote is described, or refused with its true cause."""
import csv
import re

import pytest

# What the manifest measured, and what the refusal must then say. The first that applies counts.
CAUSES = [
    (r"dtype=", "run sh-mesh"),
    (r"no surface", "no surface"),
    (r"see external.gii", "format is not known"),
    (r"index out of range", "out of range"),
    (r"components=0", "zero area"),
    (r"nonmanifold_edges=(?!3 )", "non-manifold edge"),  # 3 are the rim of a doubled inner wall
    (r"^(?!.*welding.*: SPHERE).*boundary_edges", "hole"),
    (r"^(?!.*welding).*components=(?!1 )(\d+)", r"\1 pieces"),
    (r"euler=-8", "5 handles"),
]
IMAGES = r"formats/(slicerio|totalsegmentator|plant-seg|napari-stress|neubias)/"


def expected_cause(measured):
    for pattern, cause in CAUSES:
        if match := re.search(pattern, measured):
            return match.expand(cause)
    return None


@pytest.mark.heavy
def test_each_file(sh, shared):
    with open(shared / "data/MANIFEST.tsv", encoding="utf-8") as manifest:
        files = {row["file"]: row["measured"] for row in csv.DictReader(manifest, delimiter="\t")
                 if row["file"].startswith("formats/") and not re.match(IMAGES, row["file"])}
    sh.write("list", "path\tname\n" + "".join(f"{shared}/data/{file}\t{file}\n" for file in files))
    rows = sh("sh-confmap --edge 0.3 --from list | sh-center | sh-coef"
              " | sh-invariants --set core --wide", status=1).rows
    assert [row["name"] for row in rows] == list(files)
    for row in rows:
        cause = expected_cause(files[row["name"]])
        assert cause in row["error"] if cause else row["status"] == "ok", row["name"]


def test_the_same_solids_in_three_encodings_of_ply(sh, shared):
    little, text, big = (
        sh(f"sh-cat --to off $SHARED/data/formats/happly/platonic_shelf{flavour}.ply").out
        for flavour in ("", "_ascii", "_big_endian"))
    assert little == big
    numbers = [[float(word) for word in off.split()[1:]] for off in (text, big)]
    assert numbers[0] == pytest.approx(numbers[1], abs=1e-5)


def test_a_first_mesh_is_wound_outward_once_it_is_unmirrored(sh, shared):
    row, = sh("sh-cat --list $SHARED/data/formats/fslpy/test_mesh.vtk").rows
    assert "un-mirrored" in row["notes"] and "winding" not in row["notes"]
