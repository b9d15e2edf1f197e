"""A script and a stream of shinv 1.0 keep working, and give the same tables. See README.md."""
import os
import re
import shutil
from math import inf

import pytest

from release import tables
from support.shell import ROOT

HERE = ROOT / "tests/release"
PARTS = re.findall(r"^(\w+)\) \1 ;;$", (HERE / "study.sh").read_text(), re.M)
OPTIONS = tables.read(HERE / "options.tsv")[1]
COMMANDS = sorted({row["command"] for row in OPTIONS})
REWRITE = os.environ.get("SHINV_REWRITE", "").split()

# The errors of shinv-benchmarks(7), over the norm of bands 1 to L.
MAP_ERROR = {"radial": 1.8e-3, "coord": 1.8e-3}
VOXEL_ERROR = {"radial": 0.031, "coord": 0.0042}
# That norm in the radial model, for the shape of `meshes` and for those of `labels`.
MESH_NORM, LABEL_NORM = 0.136, 1.8
# These measure the method rather than the shape, so a better method changes them.
# They must stay numbers, with the same status.
OF_THE_METHOD = {
    "distortion_max", "distortion_mean", "max_weight", "center_residual", "gram_deviation",
    "c0_norm", "sup_factor", "unevenness", "copy_distance_radial", "copy_distance_coord",
    "area_added", "mesh_error", "voxel_error", "margin_eps", "margin_R"}


def size(row, column):
    return abs(tables.number(row[column]) or 0)


def from_coefficients(name):
    """1e-8 of each number. Where rounding can stand for 0, at least 1e-12."""
    floor = 0 if name.startswith("invariants/") else 1e-12

    def allowance(row, column):
        if column == "lower":
            # sh-orbitdist(1) promises no tighter a bound. The shapes' norms are about 1.
            return 1.1e-4 if "certified" in name else 0.011
        return max(1e-8 * size(row, column), floor)
    return allowance


def from_a_surface(name):
    error = (VOXEL_ERROR["radial"] * LABEL_NORM if name.startswith("labels/")
             else MAP_ERROR["radial"] * MESH_NORM)

    def allowance(row, column):
        if "diagnostic" in row and column in ("value", "limit"):
            return inf if row["diagnostic"] in OF_THE_METHOD else 0.02 * size(row, column)
        if "invariant" in row and column in ("value", "normalized"):
            linear = column == "value" and re.fullmatch(r"f0|power_\d+", row["invariant"])
            return error if linear else inf
        if name.endswith(".coef.tsv") and column in ("radial", "x", "y", "z"):
            return inf
        return error if column.startswith("power_") else 0
    return allowance


def orbit_differences(sh, name, stored, found):
    """Coefficients of a surface are defined up to a rotation. `distances` holds the ruler."""
    for model, limit in (VOXEL_ERROR if name.startswith("labels/") else MAP_ERROR).items():
        [row] = sh(f"sh-orbitdist --model {model} --against '{found}' '{stored}'").rows
        if not float(row["relative"]) <= limit:
            yield f"the {model} model is {row['relative']} away, over {limit}"


@pytest.mark.parametrize("part", PARTS)
def test_the_script_gives_the_stored_tables(sh, part):
    sh(f"'{HERE}/study.sh' {part}")
    out, folder = sh.folder / "out", HERE / "tables" / part
    for path in out.iterdir():
        if f"{part}/{path.name}" in REWRITE:
            shutil.copy(path, folder)
    names = sorted(path.name for path in folder.iterdir())
    assert names and sorted(path.name for path in out.iterdir()) == names

    broken = []
    for file in names:
        name = f"{part}/{file}"
        rule = from_a_surface if part in ("meshes", "labels") else from_coefficients
        found = tables.differences(tables.read(folder / file), tables.read(out / file), rule(name))
        if file.endswith(".coef.tsv"):
            found += orbit_differences(sh, name, folder / file, out / file)
        broken += [f"{name}: {difference}" for difference in found[:5]]
    assert not broken, "\n".join(broken)


def uses(words, option, value):
    if not option:
        return value in words
    if not value:
        return option in words
    return f"{option}={value}" in words or any(
        word == option and value in after.split(",") for word, after in zip(words, words[1:]))


@pytest.mark.heavy
def test_the_script_uses_every_option_and_choice(sh):
    """Each command is wrapped in a function that lists its calls that succeed."""
    sh.write("wrappers", "".join(
        f'{name}() {{ command {name} "$@" && echo "{name} $*" >> "{sh.folder}/calls"; }}\n'
        for name in COMMANDS))
    for part in PARTS:
        sh(f"mkdir {part} && cd {part} && BASH_ENV=../wrappers '{HERE}/study.sh' {part}")
    calls = [line.split() for line in (sh.folder / "calls").read_text().splitlines()]
    unused = [
        f"{row['command']} {row['option']} {value}" for row in OPTIONS
        for value in (row["value"].split("|") if "|" in row["value"] else [""])
        if not any(call[0] == row["command"] and uses(call, row["option"], value) for call in calls)
    ]
    assert not unused


@pytest.mark.heavy
@pytest.mark.parametrize("command", COMMANDS)
def test_the_shortest_abbreviation_of_each_option_still_works(sh, command):
    """A new option must not make it ambiguous: it gets the same answer as the full name."""
    options = [row["option"] for row in OPTIONS
               if row["command"] == command and row["option"].startswith("--")]
    for option in options:
        unique = [option[:end] for end in range(3, len(option))
                  if sum(other.startswith(option[:end]) for other in options) == 1]
        for short in unique[:1]:
            full, cut = (sh(f"{command} {word} 1 --version", status=None)
                         for word in (option, short))
            assert (cut.status, cut.out, cut.err) == (full.status, full.out, full.err), short


def table(text):
    columns, *rows = (line.split() for line in text.split(";"))
    return columns, [dict(zip(columns, row)) for row in rows]


LONG = "diagnostic value advice; a 1 x; b 2 x"
WIDE = "name f0 error; s 1 x"


@pytest.mark.parametrize("stored, found, kept", [
    (LONG, "diagnostic value advice; a 1.000000001 other; b 2 words", True),
    (LONG, "diagnostic value advice unit; a 1 x mm; c 3 x mm; b 2 x mm", True),
    (WIDE, "name f0 f1 error; s 1 2 x", True),
    (LONG, "diagnostic value advice; a 1.0000001 x; b 2 x", False),
    (LONG, "diagnostic value advice; a nan x; b 2 x", False),
    (LONG, "diagnostic value advice; a 1 x", False),
    (LONG, "diagnostic value advice; b 2 x; a 1 x", False),
    (LONG, "diagnostic value advice; a 1 x; b 2 x; b 2 x", False),
    (LONG, "diagnostic value unit advice; a 1 mm x; b 2 mm x", False),
    (LONG, "diagnostic value; a 1; b 2", False),
    (WIDE, "name f1 f0 error; s 2 1 x", False),
    (WIDE, "name f0; s 1", False),
    (WIDE, "name f0 error; s 1 x; t 1 x", False),
])
def test_a_table_may_grow_and_nothing_else(stored, found, kept):
    assert kept == (not tables.differences(table(stored), table(found), from_coefficients("")))
