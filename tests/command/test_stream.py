"""The samples of formats/samples. Those of a released version must open for ever."""
import gzip

import numpy as np
import pytest

from support import stream
from support.shell import ROOT

SAMPLES = ROOT / "formats/samples"
KINDS = sorted(path.name[:-len("-text.shs")] for path in SAMPLES.glob("valid/*-text.shs"))
CAUSES = {
    "bad-escape": "backslash", "cut-in-array": "cut off", "cut-then-joined": "cut off",
    "empty-name": "name", "fraction-in-i32": "type i32", "long-binary": "does not end",
    "newer-version": "newer", "no-end": "cut off", "no-trailer": "cut off", "over-limit": "limits",
    "repeated-array": "two arrays", "short-row": "2 numbers",
    "text-after-trailer": "end of the file",
    "unequal-rows": "1 and 2 rows", "unknown-type": "TYPE"}


def valid(name):
    return (SAMPLES / f"valid/{name}.shs").read_bytes()


@pytest.mark.parametrize("kind", KINDS)
def test_text_and_binary_convert_without_loss(sh, kind):
    text, binary, status = valid(f"{kind}-text"), valid(f"{kind}-binary"), int(kind == "failed")
    assert sh("sh-cat --binary", text, status).bytes == binary
    assert sh("sh-cat --text", gzip.compress(binary), status).bytes == text
    (one,), (other,) = stream.read(text), stream.read(binary)
    assert one.fields == other.fields and one.arrays.keys() == other.arrays.keys()
    for name in one.arrays:
        np.testing.assert_array_equal(one[name], other[name])


@pytest.mark.parametrize("kind, pipe, tolerance", [
    ("mesh", "sh-confmap | sh-center | sh-coef", 5e-3),
    ("map", "sh-coef", 0.2),
    ("samples", "sh-coef -L 2", 0.2),
    ("coefficients", "cat", 1e-12),
    ("forms", "cat", 1e-12),
    ("precise-forms", "cat", 1e-12),
    ("aligned", "sh-align", 1e-12),
    ("signal", "sh-confmap | sh-center | sh-coef --signal height", 5e-3),
    ("signal-coefficients", "sh-cat --mirror | sh-cat --mirror", 5e-3),
])
def test_stored_records_go_on_through_the_pipe(sh, kind, pipe, tolerance):
    (stored,) = stream.read(valid("coefficients-text"))
    rows = sh(f"{pipe} | sh-invariants --model coord --set core --wide",
              valid(f"{kind}-text") + valid(f"{kind}-binary")).rows
    expected = np.linalg.det(stored["coord"][1:4])
    assert [float(row["detM"]) for row in rows] == pytest.approx([expected] * 2, rel=tolerance)


def test_streams_join_and_survive_an_editor(sh):
    assert sh("sh-cat", valid("no-shapes")).bytes == valid("no-shapes")
    assert len(stream.read(sh("sh-cat", valid("joined")).bytes)) == 2
    assert sh("sh-cat", valid("windows")).bytes == valid("coefficients-text")


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("invalid/*")), ids=lambda path: path.stem)
def test_invalid_samples_are_refused_down_the_pipe(sh, path):
    result = sh("sh-cat", path.read_bytes(), status=3)
    assert CAUSES[path.stem] in result.err and "line " in result.err
    sh("sh-center", result.bytes, status=3)


@pytest.mark.heavy
def test_a_stream_cut_anywhere_is_noticed(sh):
    sh.write("whole.shs", valid("mesh-binary"))
    script = "for n in $(seq 0 %d); do head -c $n whole.shs | sh-cat >/dev/null; echo $?; done"
    assert set(sh(script % (len(valid("mesh-binary")) - 1)).out.split()) == {"3"}


def test_a_header_that_lies_costs_no_memory(sh, build):
    limit = "" if build.name == "sanitized" else "ulimit -v 100000;"
    lie = b"shinv-stream 1\nshape a\narray x record f64 100000000 10 binary\n1234"
    assert "cut off" in sh(f"{limit} sh-cat -j 1", lie, status=3).err
