"""Writes the fuzzers' first inputs: seeds.py FOLDER fills FOLDER/PARSER/."""
import gzip
import io
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import mrcfile
import nibabel
import numpy as np
import tifffile
import zarr
from PIL import Image

from support import mesh_files, stream, volumes as writers
from support.shell import ROOT

Seeds = Iterator[tuple[str, str | bytes]]

LABELS = np.arange(24).reshape(2, 3, 4) % 3


def meshes() -> Seeds:
    for name, content in mesh_files.mesh_files().items():
        yield name.rpartition(".")[2].replace("gifti", "gii"), content
        yield "any", content
    outline = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]
    sides = [[i, (i + 1) % 6, (i + 1) % 6 + 6, i + 6] for i in range(6)]
    prism = mesh_files.off([(x, y, z) for z in (0, 1) for x, y in outline],
                           [range(5, -1, -1), range(6, 12), *sides])
    yield "off", prism
    for _, content in mesh_files.as_saved(prism.encode()):
        yield "any", content


def coefficients() -> Seeds:
    rows = "".join(f"a\t{degree}\t{m}\t1.5\t{m}\t2\t3e-1\tconformal\n"
                   for degree in (0, 1) for m in range(-degree, degree + 1))
    table = "name\tl\tm\tradial\tx\ty\tz\tmap\n" + rows
    yield "coef", table
    yield "coef", "A title\n" + table.replace("\t", ";").replace(".", ",")
    yield "shtools", "header\n0, 0, 1.0, 0.0\n1 0 2D-1\n1,1,3,4,0.1,0.1\n"
    yield "spharm", "{ 4,{1, 2, 3},\n{0, 0, 2},\n{-3, 0, 0},\n{0, -1.5, 0}}"


def sheets() -> Seeds:
    text = 'Cohort\n\nName;Group;Age\n"s1/mri/aseg.mgz:17";"a ""b""";1.234,5\ns01;b;NA\n;;\n'
    yield "sheet", text
    yield "sheet", text.replace(";", ",").encode("utf-16")
    yield "sheet", b"name\tgroup\n'=a\\tb\\x01\ts\xe9\nA\\B.off\ta/b\n"
    yield "sheet", "name group\n# a comment\n007 7\n"


def streams() -> Seeds:
    sphere = mesh_files.POINTS / np.linalg.norm(mesh_files.POINTS, axis=1, keepdims=True)
    yield "stream", stream.write([
        stream.make("a map", points=mesh_files.POINTS, faces=mesh_files.FACES, sphere=sphere),
        stream.make("a\tfit", center="1 2 3", radial=np.ones(4), coord=np.ones((4, 3)))])
    yield "stream", stream.write([
        stream.make("forms", radial_form=np.zeros((4, 2)), coord_form=np.zeros((4, 6))),
        stream.make("samples", sample_sphere=sphere, sample_points=mesh_files.POINTS,
                    sample_weights=np.full(len(sphere), 1 / len(sphere)))])
    yield "stream", ("shinv-stream 1\nshape a\nmap conformal\narray radial record f64 1 1 text\n"
                     "1.5\narray coord_form record decimal 1 6 text\n1e-9 0 2 0 0 0\nend\n"
                     "end-stream\n")
    for path in sorted((ROOT / "formats/samples").glob("*/*")):
        yield "stream", path.read_bytes()


def nrrd(encoding: str, data: bytes) -> bytes:
    return ("NRRD0004\ntype: short\ndimension: 3\nspace: left-posterior-superior\nsizes: 4 3 2\n"
            "space directions: (1,0,0) (0,1,0) (0,0,2)\nkinds: domain domain domain\nendian: big\n"
            f"encoding: {encoding}\nspace origin: (1,2,3)\nkey:=value\n\n").encode() + data


def volumes() -> Seeds:
    for dtype in "u1", "i2", "f4":
        for kind in nibabel.Nifti1Image, nibabel.Nifti2Image:
            image = kind(LABELS.astype(dtype), np.diag([1, -2, 3, 1]))
            image.set_qform(image.affine, 1)
            yield "nifti", image.to_bytes()
        yield "mgh", nibabel.MGHImage(LABELS.astype(dtype), np.eye(4)).to_bytes()
    raw = LABELS.astype(">i2").tobytes()
    for encoding, data in {"raw": raw, "gzip": gzip.compress(raw, mtime=0), "ascii": b"1 0 " * 12,
                           "hex": raw.hex().encode()}.items():
        yield "nrrd", nrrd(encoding, data)
    for dtype, compression in ("u1", None), ("u2", "tiff_lzw"), ("f4", "tiff_adobe_deflate"):
        pages, out = [Image.fromarray(page) for page in LABELS.astype(dtype)], io.BytesIO()
        pages[0].save(out, "TIFF", save_all=True, append_images=pages[1:], compression=compression,
                      description="ImageJ=1.53\nimages=2\nslices=2\nspacing=2\nunit=micron\n")
        yield "tiff", out.getvalue()


def label_tables() -> Seeds:
    yield "names", "#No. Name R G B A\n17 Left-Hippocampus 1 2 3 0\n3 rib 2\nrib 2,4-9"
    yield "names", '1 255 0 0 1 1 1 "a, b"\n2 0 0 0 1 1 1 "A"\na, b;A'
    yield "names", "Title\nindex;Name\n1,0;liver\n2;spleen\nlivr"


def series(folder: Path) -> Seeds:
    """Files with frames, channels, layers or names."""
    movie = np.stack([LABELS, LABELS[::-1]], -1).astype("u2")
    image = nibabel.Nifti1Image(movie, np.eye(4))
    table = ('<VolumeInformation><LabelTable><Label Key="1">a</Label></LabelTable>'
             "</VolumeInformation>")
    xml = f"<CaretExtension>{table * 2}</CaretExtension>"
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension(30, xml.encode()))
    yield "nifti", image.to_bytes()
    for extra in "", "Segment0_Name:=a\nSegment1_Layer:=1\nSegment1_LabelValue:=1\n":
        for encoding in "raw", "gzip":
            writers.nrrd_of_more_axes(folder / "v", np.moveaxis(movie, 3, 0),
                                      "list domain domain domain", extra, encoding)
            yield "nrrd", (folder / "v").read_bytes()
    for compressed, channels in (False, 1), (True, 1), (False, 2):
        writers.metaimage(folder / "v.mha", movie, compressed=compressed, channels=channels)
        yield "metaimage", (folder / "v.mha").read_bytes()
    for array in movie, np.asfortranarray(movie), LABELS > 0:
        np.save(folder / "v.npy", array)
        yield "npy", (folder / "v.npy").read_bytes()
    for array in movie, LABELS.astype("i1"):
        mrcfile.write(folder / "v.mrc", array, overwrite=True, voxel_size=2)
        yield "mrc", (folder / "v.mrc").read_bytes()
    for options in {"imagej": True, "truncate": True}, {"ome": True}, {}:
        tifffile.imwrite(folder / "v.tif", movie, metadata={"axes": "TZYX"},
                         photometric="minisblack", **options)
        yield "tiff", (folder / "v.tif").read_bytes()
    for codec, order in (None, "F"), (zarr.Blosc(), "C"), (zarr.Zstd(), "C"), (zarr.GZip(), "C"):
        store: dict[str, bytes] = {}
        writers.ome_zarr(zarr.group(store), movie, "tzyx", (1, 2, 3, 4), chunks=(2, 2, 3, 2),
                         compressor=codec, order=order, dimension_separator=".")
        yield "zarr", b"\0".join(store[key] for key in (".zattrs", "0/.zarray", "0/0.0.0.0"))


def main(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        seeds = [*meshes(), *coefficients(), *sheets(), *label_tables(), *streams(), *volumes(),
                 *series(Path(scratch))]
    for number, (parser, content) in enumerate(seeds):
        (folder / parser).mkdir(parents=True, exist_ok=True)
        (folder / parser / f"seed-{number}").write_bytes(mesh_files.as_bytes(content))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
