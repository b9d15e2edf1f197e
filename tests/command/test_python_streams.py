"""The readers of lib/python and lib/r, and Python's writer, against the commands."""
import gzip
import io
import os
import re
from decimal import Decimal

import numpy as np
import pytest

import shinv
from support.shell import FULL, ROOT

pytestmark = pytest.mark.heavy

VALID, INVALID = (sorted(ROOT.glob(f"formats/samples/{kind}/*")) for kind in ("valid", "invalid"))
NAMES = ["007", "NA", " a\tb\\c\r\n", "=1+1", "é脳", "caf\udce9", r"\x41", "end"]

# Prints what R reads as a binary stream, or its error.
R_ECHO = r'''
source(file.path(Sys.getenv("ROOT"), "lib/r/shinv.R"))
escape <- function(text) paste0("\\x", charToRaw(text), collapse = "", recycle0 = TRUE)
echo <- function(records, out) {
  force(records)
  writeLines("shinv-stream 1", out)
  for (record in records) {
    writeLines(paste("shape", escape(record$name)), out)
    for (k in seq_along(record$fields))
      writeLines(paste(escape(names(record$fields)[k]), escape(record$fields[[k]])), out)
    for (k in seq_along(record$arrays)) {
      x <- record$arrays[[k]]
      type <- c(double = "f64", integer = "i32", character = "decimal")[[typeof(x)]]
      writeLines(paste("array", escape(names(record$arrays)[k]), record$domains[[k]], type, nrow(x),
                       ncol(x), if (is.character(x)) "text" else "binary"), out)
      if (is.character(x)) writeLines(apply(x, 1, paste, collapse = " "), out)
      else writeBin(c(writeBin(c(t(x)), raw()), as.raw(10)), out)
    }
    writeLines("end", out)
  }
  writeLines("end-stream", out)
}
for (path in Sys.glob("*.in")) {
  out <- file(sub("in$", "out", path), "wb")
  tryCatch(echo(read_shs(path), out), error = function(e) writeLines(conditionMessage(e), out))
  close(out)
}
'''


def through_r(sh, streams, locale="C.UTF-8"):
    for number, data in enumerate(streams):
        sh.write(f"{number}.in", data)
    sh.write("echo.R", R_ECHO)
    assert not sh("Rscript --default-packages=base echo.R", env={"LC_ALL": locale}).err
    return [(sh.folder / f"{number}.out").read_bytes() for number in range(len(streams))]


def read(data):
    return list(shinv.read(io.BytesIO(data)))


def written(records, **options):
    file = io.BytesIO()
    shinv.write(file, records, **options)
    return file.getvalue()


def awkward_records(count=3000):
    """Doubles of every size, those that a short decimal names, and the ends of each range."""
    random = np.random.default_rng(1)
    anything = random.integers(0, 2 ** 64, count, np.uint64).view(float)
    powers = 2.0 ** np.arange(-1074, 1024, 7)
    ends = [0.0, -0.0, np.inf, -np.inf, np.nan, 1e23, 1e22, 5e-324, np.finfo(float).max]
    doubles = np.concatenate([anything[np.isfinite(anything)], random.normal(size=count), ends,
                              powers, np.nextafter(powers, 0), 10.0 ** np.arange(-300, 300, 3)])
    arrays = {"a b": doubles, "whole": [[2 ** 31 - 1, 1 - 2 ** 31]], "none": np.zeros((0, 3)),
              "long": [Decimal("3.14159265358979323846264338"), "1e-999"]}
    return [shinv.Record("numbers", arrays=arrays),
            *(shinv.Record(name, [(f"column.{name}", name), ("note", ""), ("note", "2")])
              for name in NAMES)]


@pytest.mark.parametrize("path", VALID, ids=lambda path: path.stem)
def test_python_reads_and_writes_each_valid_sample_as_the_commands_do(sh, path):
    expected = sh(f'sh-cat --binary "{path}"', status=None).bytes
    assert written(shinv.read(path)) == expected
    as_text = written(read(gzip.compress(path.read_bytes())), text=True)
    assert sh("sh-cat --binary", as_text, status=None).bytes == expected


@pytest.mark.parametrize("path", INVALID, ids=lambda path: path.stem)
def test_python_refuses_each_invalid_sample_in_the_commands_words(sh, path):
    with pytest.raises(shinv.StreamError) as refusal:
        list(shinv.read(path))
    assert f"sh-cat: {refusal.value}\n" == sh(f'sh-cat "{path}"', status=3).err


def test_r_reads_each_valid_sample_and_refuses_each_invalid_one(sh):
    streams = [path.read_bytes() for path in VALID + INVALID]
    echoes = through_r(sh, streams + [gzip.compress(data) for data in streams])
    for path, echo in zip(2 * (VALID + INVALID), echoes):
        if path in VALID:
            assert written(read(echo)) == written(shinv.read(path)), path
        else:
            assert re.match(rb"\d+\.in: ", echo), path


@pytest.mark.parametrize("text", [False, True])
def test_text_and_every_bit_survive_python_and_the_commands(sh, text):
    records = awkward_records()
    back = read(sh("sh-cat --text", written(records, text=text)).bytes)
    assert written(back) == written(records)
    assert [record.name for record in back[1:]] == NAMES
    assert back[0]["a b"].tobytes() == records[0]["a b"].tobytes()


@pytest.mark.parametrize("locale", ["C.UTF-8", "C"])
def test_text_and_every_bit_survive_r(sh, locale):
    records = awkward_records(100000 if FULL else 3000)
    binary = written(records)
    streams = [binary, written(records, text=True), sh("sh-cat --text", binary).bytes]
    for echo in through_r(sh, streams, locale):
        assert written(read(echo)) == binary


def test_r_reads_a_pipe_and_gives_matrices_by_name(sh):
    sh.write("a.shs", written(shinv.Record("007", {"unit": "mm"}, {"x": [[1, 2], [-2 ** 31, 4]]})))
    sh.write("a.R", f'source("{ROOT}/lib/r/shinv.R"); a <- read_shs(pipe("sh-cat a.shs"))[["007"]];'
                    "cat(a$name, a$fields$unit, a$arrays$x[2, ])")
    assert sh("Rscript --default-packages=base a.R").out == "007 mm -2147483648 4"


def test_both_notice_a_stream_that_is_cut_anywhere(sh):
    whole = (ROOT / "formats/samples/valid/mesh-binary.shs").read_bytes()
    packed = gzip.compress(whole)
    cuts = [whole[:size] for size in range(len(whole))]
    cuts += [packed[:size] for size in range(len(packed) - 12)]
    cuts.append(b"shinv-stream 1\nshape a\narray x record f64 100000000 10 binary\n1234")
    for cut, echo in zip(cuts, through_r(sh, cuts)):
        assert re.match(rb"\d+\.in: ", echo), cut
        with pytest.raises(shinv.StreamError, match="cut off"):
            read(cut)


def test_a_record_is_read_before_the_next_is_written():
    reading, writing = os.pipe()
    with open(reading, "rb") as source, open(writing, "wb", buffering=0) as sink:
        records = shinv.read(source)
        sink.write(b"shinv-stream 1\nshape first\nend\n")
        assert next(records).name == "first"
        sink.write(b"shape second\nend\n")
        assert next(records).name == "second"


def test_fields_keep_their_order_and_answer_to_keys():
    (record,) = read(b"shinv-stream 1\nshape a\nnote x\nmap m\nnote y\nend\nend-stream\n")
    assert record.fields == [("note", "x"), ("map", "m"), ("note", "y")]
    assert record.fields["note"] == record["note"] == "y" and "map" in record.fields
    assert record.fields.all("note") == ["x", "y"] and record.fields.get("unit") is None
    record.fields["note"] = "z"
    assert record.fields == [("map", "m"), ("note", "z")]


def test_an_arrays_domain_follows_from_its_rows_unless_it_is_given():
    arrays = {"points": np.zeros((9, 3)), "faces": np.zeros((14, 3), int), "radial": np.zeros(9),
              "depth": np.zeros(9), "lobe": np.zeros(14), "other": np.zeros(2), "own": np.zeros(9)}
    (record,) = read(written(shinv.Record("a", {}, arrays, {"own": "record"})))
    assert list(record.domains.values()) == [
        "vertex", "face", "record", "vertex", "face", "record", "record"]


@pytest.mark.parametrize("name", ["a.shs", "a.shs.gz"])
def test_a_file_can_be_rewritten_from_itself(sh, name):
    path = sh.folder / name
    shinv.write(path, awkward_records(10))
    shinv.write(path, (record for record in shinv.read(path) if record.name == "007"))
    assert path.read_bytes().startswith(b"\x1f") == name.endswith(".gz")
    assert [row["name"] for row in sh(f"sh-cat --list {name}").rows] == ["007"]


@pytest.mark.parametrize("record, cause", [
    (shinv.Record(""), "name"), (shinv.Record("a", {"end": ""}), "key"),
    (shinv.Record("a", {"k": "\0"}), "zero byte"), (shinv.Record("a", {"k": "x" * 2 ** 20}), "MiB"),
    (shinv.Record("a", {}, {"x": [2 ** 31]}), "no i32"),
    (shinv.Record("a", {}, {"x": ["one"]}), "no decimal"),
    (shinv.Record("a", {}, {"x": [1j]}), "real numbers"),
    (shinv.Record("a", {}, {"x": np.zeros((2, 2, 2))}), "rows and columns"),
    (shinv.Record("a", {}, {"x": [1]}, {"x": "edge"}), "domain"),
    (shinv.Record("a", {}, {"points": np.zeros((4, 3)), "sphere": np.zeros((5, 3))}), "4 and 5")])
def test_what_no_stream_can_hold_is_refused_and_spoils_no_file(tmp_path, record, cause):
    (path := tmp_path / "a.shs").write_text("before")
    with pytest.raises(shinv.StreamError, match=cause):
        shinv.write(path, [shinv.Record("good"), record])
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "before"
