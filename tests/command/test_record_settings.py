"""What a record says of its map and of the settings that made it."""
import pytest

from support import shapes, stream

MESH = shapes.to_off(shapes.paper(2))


def mapped_by(sh, name, pipe="sh-coef"):
    record, = stream.read(sh("sh-confmap --no-refine | sh-center", MESH).bytes)
    record.fields = [(key, name if key == "map" else value) for key, value in record.fields]
    return sh(pipe, stream.write([record])).bytes


def test_a_map_keeps_its_name_in_tables_and_back(sh):
    sh.write("a.shs", mapped_by(sh, "Authalic"))
    for pipe in "sh-cat --list", "sh-invariants", "sh-cat --to coef | sh-align | sh-cat --list":
        assert {row["map"] for row in sh(f"< a.shs {pipe}").rows} == {"Authalic"}
    assert sh("sh-stats mean a.shs | sh-cat --list").rows[0]["map"] == "Authalic"


@pytest.mark.parametrize("command", ["sh-orbitdist", "sh-align", "sh-stats mean"])
def test_maps_of_other_names_are_not_compared(sh, command):
    authalic = mapped_by(sh, "authalic")
    for other in "harmonic", "unknown", "conformal":
        message = sh(command, authalic + mapped_by(sh, other), status=1).err
        assert "authalic" in message and other in message
    assert "unknown" not in sh(command, authalic + mapped_by(sh, "AUTHALIC")).err


def test_the_flow_from_another_map_is_not_the_equal_area_one(sh):
    for start, end in ("harmonic", "harmonic+equal-area"), ("unknown", "unknown"):
        record, = stream.read(mapped_by(sh, start, "sh-equiarea -L 6 | sh-equiarea -L 6"))
        assert record["map"] == end


@pytest.mark.parametrize("pipe", [
    "sh-confmap --no-refine | sh-center | sh-coef -L 3 --keep --quadrature vertex",
    "sh-confmap --edge 0.4 | sh-center | sh-equiarea -L 5 | sh-coef -L 3 --keep"])
def test_reruns_follow_the_typed_settings_or_else_the_stage_text(sh, pipe):
    record, = stream.read(sh(pipe, MESH).bytes)
    fields = record.fields

    def diagnosis(*dropped):
        record.fields = [field for field in fields if not field[0].startswith(dropped)]
        return sh("sh-diag", stream.write([record]), status=None).out
    assert diagnosis() == diagnosis("stage") == diagnosis("setting.")
    assert diagnosis() != diagnosis("stage", "setting.")
