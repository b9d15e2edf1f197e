"""The mesh formats that every command reads."""
import base64
import gzip
import re
import struct
import zlib

import numpy as np
import pytest

from support import mesh_files, stream
from support.mesh_files import FACES, POINTS

FILES = mesh_files.mesh_files()


def triangles(points, faces):
    """The oriented surface, whatever the numbering."""
    corners = np.round(points[faces], 12).tolist()
    return sorted(min(face[k:] + face[:k] for k in range(3)) for face in corners)


def read_all(sh, files, status=0, prefix=""):
    for name, content in files.items():
        sh.write(name, content)
    records = stream.read(sh(f"{prefix}sh-cat -j 1 {' '.join(files)}", status=status).bytes)
    return dict(zip(files, records, strict=True))


def test_every_flavour_holds_the_same_surface(sh):
    files = FILES | {f"{how}-{name}": saved for name, content in FILES.items()
                     for how, saved in mesh_files.as_saved(content)}
    for name, record in read_all(sh, files, status=None).items():
        assert "error" not in record, (name, record["error"])
        assert triangles(record["points"], record["faces"]) == triangles(POINTS, FACES), name
        assert "handedness" not in record and "winding" not in str(record.all("note")), name


def test_the_content_decides_and_the_suffix_leaves_the_name(sh):
    names = {"a/b.c.OFF": "a/b.c", "d.Stl.GZ": "d", "lh.white": "lh.white", "e.nii": "e"}
    records = read_all(sh, dict.fromkeys(names, FILES["big.ply"]))
    assert [record.name for record in records.values()] == list(names.values())
    piped = stream.read(sh("sh-cat", gzip.compress(FILES["solid.stl"])).bytes)
    assert [(record.name, len(record["faces"])) for record in piped] == [("stdin", 6)]


def test_a_file_cut_anywhere_never_gives_another_closed_surface(sh):
    files = {f"{size}-{name}": content[:size] for name, content in FILES.items()
             for size in range(2, len(content), 23)}
    for name, record in read_all(sh, files, status=1).items():
        if "error" not in record and len(record["faces"]) == len(FACES):
            assert triangles(record["points"], record["faces"]) == triangles(POINTS, FACES), name


def replaced(name, old, new):
    assert old in FILES[name]
    return FILES[name].replace(old, new, 1)


REFUSALS = [
    (FILES["plain.off"][:-9], "cut off at line 12"),
    (FILES["solid.stl"][:-60], "cut off.*6 triangles.*holds 4"),
    (FILES["text.stl"][:170], "cut off"),
    (FILES["big.ply"][:-5], "cut off at byte .* face 5"),
    (FILES["raw-1-0.vtp"][:-60], "cut off"),
    (FILES["ASCII-Row-Big.gifti"][:-30], "cut off"),
    (gzip.compress(FILES["plain.off"])[:-9], "gzip data is cut off"),
    (replaced("plain.off", b"3 1 2 3", b"3 1 5 3"), "1 vertex index .* face 1 names vertex 5"),
    (replaced("plain.obj", b"f 1 2", b"f 0 2"), "face 1 names vertex 0, but .* 1 to 5"),
    (replaced("plain.off", b"-1.25", b"nan"), "NaN or infinite, first vertex 2"),
    (replaced("plain.off", b"-1.25", b"1.2.5"), 'line 5: .* vertex 2, but found "1.2.5"'),
    (replaced("plain.off", b"5 6", b"5 4"), "line 12: there is more than"),
    (replaced("plain.off", b"3 0 1 3", b"2 0 1"), "face 0 has 2 corners"),
    (replaced("text.ply", b"float z", b"float w"), "an x, a y and a z"),
    (replaced("3.0-False-CELLS.vtk", b"5 5 5", b"5 10 5"), "cell 1 has VTK type 10"),
    (replaced("3.0-False-CELLS.vtk", b"UNSTRUCTURED_GRID", b"STRUCTURED_POINTS"), "label image"),
    (replaced("raw-1-0.vtp", b"ZLib", b"LZ4"), "vtkLZ4DataCompressor is not supported"),
    (replaced("transform.gifti", b"POINTSET", b"SHAPE"), "no surface in this GIFTI"),
    (replaced("transform.gifti", b"<GIFTI>", b"<GIFTI></X>"), "line 3: the XML is damaged"),
    (replaced("transform.gifti", b'SYSTEM "gifti.dtd"', b'[<!ENTITY a "b">]'), "never expanded"),
    (b"\xff\xff\xff" + struct.pack(">3i2f", 2, 0, 1, 2.5, 2.5), "only a value for each vertex"),
    (b"v 0 0 0\nv 1 1 1\n", "no surface .* 2 vertices and 0 faces"),
    *((FILES[name] * 2, "second mesh") for name in (
        "plain.off", "big.ply", "5.1-True-CELLS.vtk", "triangles.freesurfer", "text.freesurfer")),
    (FILES["solid.stl"] * 2, "more data follows"),
    (b"NRRD0004\n", "volume .NRRD.*sh-mesh"),
    (b"path,group\na.off,x\n", "--from"),
    (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
    (b"\n# nothing\n", "empty"),
    (b"Dear colleague,\n", "format is not known"),
]


def check_refusals(sh, refusals, prefix=""):
    files = {f"bad{i}": content for i, (content, _) in enumerate(refusals)}
    records = read_all(sh, files | {"good": FILES["plain.off"]}, status=1, prefix=prefix)
    for name, (_, cause) in zip(files, refusals):
        assert re.search(cause, records[name]["error"])
    assert "error" not in records["good"]


def test_a_refusal_names_its_cause_and_the_others_go_on(sh):
    check_refusals(sh, REFUSALS)


@pytest.mark.heavy
def test_files_longer_than_the_part_that_tells_their_format(sh):
    count = 60_000  # copies of the faces, which tidying drops again
    header, facets = FILES["binary.stl"][:80], FILES["binary.stl"][84:]
    sh.write("long.stl", header + struct.pack("<I", 6 * count) + facets * count)
    sh.write("long.off", FILES["plain.off"].replace(b"\n", b" " * (1 << 21) + b"\n"))
    assert [row["faces"] for row in sh("sh-cat --list long.stl long.off").rows] == ["6", "6"]


@pytest.mark.heavy
def test_headers_that_lie_cost_no_memory(sh):
    counts = [("plain.off", b"5 6", b"%d 6"), ("free.byu", b"1 5", b"1 %d"),
              ("big.ply", b"vertex 5", b"vertex %d"), ("text.freesurfer", b"5 6", b"%d 6"),
              ("5.1-True-POLYGONS.vtk", b"POINTS 5", b"POINTS %d"),
              ("raw-1-0.vtp", b'Points="5"', b'Points="%d"'),
              ("GZipBase64Binary-Row-Big.gifti", b'Dim0="5"', b'Dim0="%d"')]
    zeros = gzip.compress(bytes(1 << 24), 1)
    bomb = b"<Data>" + base64.b64encode(zlib.compress(bytes(1 << 27), 1)) + b"</Data>"
    refusals = [(replaced(name, old, new % count), cause) for name, old, new in counts
                for count, cause in ((20_000_001, "over the limit of 20000000"),
                                     (20_000_000, "cut off|expected|declared"))]
    refusals += [
        (FILES["solid.stl"][:80] + struct.pack("<I", 2**32 - 1) + bytes(50), "over the limit"),
        (FILES["solid.stl"][:80] + struct.pack("<I", 6_000_000) + bytes(50), "cut off"),
        (b"\xff\xff\xfe\n\n" + struct.pack(">2i", 20_000_000, 40_000_000), "cut off"),
        (re.sub(b"<Data>.*?</Data>", bomb, FILES["GZipBase64Binary-Row-Big.gifti"]), "longer than"),
        (zeros * 600, "format is not known"),
        (b"l m radial\n129 0 1\n", "over the limit of 128"),
        (b"{ 16900,{0, 0, 0}", "over the limit of degree 128"),
        (b"name l m radial\n" + b"n" * 4097 + b" 0 0 1\n", "over the limit of 4096")]
    check_refusals(sh, refusals, prefix="ulimit -v 120000; ")


def test_external_data_is_read_only_from_the_files_own_folder(sh):
    data = mesh_files.packed(POINTS, "<f4") + mesh_files.packed(FACES, "<i4")
    for name in "in/a.dat", "in/deep/é.dat", "inner/a.dat", "a.dat":
        sh.write(name, data)
    sh.write("in/short.dat", data[:-1])
    sh("ln -s ../a.dat in/link.dat; mkfifo in/fifo.dat")
    causes = {"a.dat": None, "deep/é.dat": None, "../a.dat": "outside", "link.dat": "outside",
              "../inner/a.dat": "outside", sh.folder / "a.dat": "outside", "short.dat": "cut off",
              "fifo.dat": "not a regular file", "none.dat": "No such file"}
    files = {f"in/{i}.gii": mesh_files.gifti("ExternalFileBinary", external=name)
             for i, name in enumerate(causes)}
    for record, cause in zip(read_all(sh, files, status=1).values(), causes.values()):
        assert cause in record["error"] if cause else (record["points"] == POINTS).all()
    assert "from a pipe" in sh("sh-cat < in/0.gii", status=1).err


def test_handedness_is_put_right_or_marked(sh):
    records = read_all(sh, {
        "first": mesh_files.vtk("3.0", False, title="this file was written using fslvtkio"),
        "scanner": mesh_files.gifti("ASCII", inside=mesh_files.gifti_transform(-1, "SCANNER_ANAT")),
        "nowhere": mesh_files.gifti("ASCII", inside=mesh_files.gifti_transform(-1, "UNKNOWN")),
        "unconformed": mesh_files.freesurfer(xras="1 0 0")})
    for record in records["first"], records["scanner"]:
        assert triangles(record["points"], record["faces"]) == triangles(
            POINTS * [-1, 1, 1], FACES[:, ::-1])
        assert "un-mirrored" in record.all("note")[0] and "handedness" not in record
    for record in records["nowhere"], records["unconformed"]:
        assert (record["points"] == POINTS).all() and record["handedness"] == "unknown"


@pytest.mark.sanitized_only
@pytest.mark.parametrize("name", ["solid.stl", "strips.ply", "binary-1-0.vtp", "quads.freesurfer"])
def test_each_allocation_may_fail(sh, name):
    sh.write("mesh", FILES[name])
    sh.fail_each_allocation("sh-cat -j 1 mesh")
