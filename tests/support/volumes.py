"""Label volumes in every format, written by its own library or from its specification."""
import gzip
import itertools
import zlib

import nibabel
import numpy as np
from PIL import Image

NRRD_SPACES = {"right-anterior-superior": (1, 1, 1), "left-posterior-superior": (-1, -1, 1),
               "left-anterior-superior": (-1, 1, 1)}
NRRD_TYPES = {"i1": "signed char", "u1": "uchar", "i2": "short", "u2": "unsigned short",
              "i4": "int", "u4": "uint32_t", "i8": "long long int", "u8": "uint64", "f4": "float",
              "f8": "double"}


def affine_of(axes, origin=(0, 0, 0)):
    return nibabel.affines.from_matvec(np.asarray(axes, float), origin)


def voxelise(radius, spacing, reach, turn=np.eye(3), shift=(0.31, 0.17, 0.43)):
    """The voxels whose centres lie in the turned graph of radius(u), and their affine."""
    spacing = np.asarray(spacing, float)
    counts = np.ceil(2 * reach / spacing).astype(int)
    origin = -reach + np.asarray(shift) * spacing
    points = (np.indices(counts).reshape(3, -1).T * spacing + origin) @ turn
    lengths = np.linalg.norm(points, axis=1)
    inside = lengths < radius(points / lengths[:, None])
    return inside.reshape(counts).astype(np.uint8), affine_of(np.diag(spacing), origin)


def storage_orders(data, affine):
    """The same volume in all 48 orders and directions of its axes."""
    for order in itertools.permutations(range(3)):
        for signs in itertools.product((1, -1), repeat=3):
            stored = data.transpose(order)[::signs[0], ::signs[1], ::signs[2]]
            axes = affine[:3, order]
            last = (np.array(signs) < 0) * (np.array(stored.shape) - 1)
            yield stored, affine_of(axes * signs, affine[:3, 3] + axes @ last)


def nifti(path, data, sform=np.eye(4), qform=None, kind=nibabel.Nifti1Image, **fields):
    header = kind.header_class(endianness=">" if data.dtype.byteorder == ">" else "<")
    image = kind(data, None, header, dtype=data.dtype)
    image.set_qform(qform, int(qform is not None))
    image.set_sform(sform, int(sform is not None))
    for name, value in fields.items():
        image.header[name] = value
    kind(data, None, image.header, dtype=data.dtype).to_filename(path)


def mgh(path, data, affine=np.eye(4)):
    nibabel.MGHImage(data, affine).to_filename(path)


def nrrd(path, data, affine=np.eye(4), space="left-posterior-superior", encoding="raw",
         detached=False):
    world = np.array(NRRD_SPACES[space])[:, None] * affine[:3]
    vectors = ["({!r},{!r},{!r})".format(*map(float, column)) for column in world.T]
    raw = data.tobytes("F")
    body = {"raw": raw, "gzip": gzip.compress(raw), "hex": raw.hex("\n", 32).encode(),
            "ascii": " ".join(map(str, data.ravel("F"))).encode()}[encoding]
    header = (f"NRRD0004\n# a comment\ntype: {NRRD_TYPES[data.dtype.str[1:]]}\ndimension: 3\n"
              f"space: {space}\nsizes: {' '.join(map(str, data.shape))}\n"
              f"space directions: {' '.join(vectors[:3])}\nspace origin: {vectors[3]}\n"
              f"endian: {'big' if data.dtype.byteorder == '>' else 'little'}\n"
              f"encoding: {encoding}\nsizes:=a key, not a field\n")
    if detached:
        path.with_suffix(".data").write_bytes(body)
        path.write_text(f"{header}data file: {path.stem}.data\n")
    else:
        path.write_bytes(f"{header}\n".encode() + body)


def tiff(path, data, **options):
    first, *rest = (Image.fromarray(np.ascontiguousarray(page)) for page in data.T)
    first.save(path, "TIFF", save_all=True, append_images=rest, **options)


def nrrd_of_more_axes(path, data, kinds, extra="", encoding="gzip"):
    """kinds names each axis, fastest first; those called domain are x, y and z in RAS."""
    steps = iter(["(1,0,0)", "(0,1,0)", "(0,0,1)"])
    raw = data.astype("<u2").tobytes("F")
    path.write_bytes(
        f"NRRD0004\ntype: ushort\ndimension: {data.ndim}\nspace: RAS\nendian: little\n"
        f"sizes: {' '.join(map(str, data.shape))}\nkinds: {kinds}\nspace directions: "
        f"{' '.join(next(steps) if kind == 'domain' else 'none' for kind in kinds.split())}\n"
        f"encoding: {encoding}\n{extra}\n".encode()
        + (gzip.compress(raw, mtime=0) if encoding == "gzip" else raw))


def metaimage(path, data, affine=np.eye(4), compressed=False, channels=1):
    """Any channels are the first axis of data, and any frames the last."""
    shape = data.shape[channels > 1:]
    world = np.eye(len(shape))
    world[:3, :3] = np.diag([-1, -1, 1]) @ affine[:3, :3]
    spacing = np.linalg.norm(world, axis=0)
    origin = [-affine[0, 3], -affine[1, 3], affine[2, 3], 0][:len(shape)]
    kind = {"u1": "UCHAR", "i2": "SHORT", "u2": "USHORT", "u4": "ULONG", "i8": "LONG_LONG",
            "f4": "FLOAT"}[data.dtype.str[1:]]
    body = zlib.compress(data.tobytes("F")) if compressed else data.tobytes("F")
    attached = path.suffix == ".mha"
    fields = {"ObjectType": ["Image"], "NDims": [len(shape)], "BinaryData": [True],
              "BinaryDataByteOrderMSB": [data.dtype.byteorder == ">"],
              "CompressedData": [compressed], "TransformMatrix": (world / spacing).T.ravel(),
              "Offset": origin, "ElementSpacing": spacing, "DimSize": shape,
              "ElementNumberOfChannels": [channels], "ElementType": [f"MET_{kind}"],
              "ElementDataFile": ["LOCAL" if attached else f"{path.stem}.raw"]}
    header = "".join(f"{key} = {' '.join(map(str, values))}\n" for key, values in fields.items())
    path.write_bytes(header.encode() + body * attached)
    if not attached:
        path.with_suffix(".raw").write_bytes(body)


def ome_zarr(group, array, axes, scale, unit="micrometer", **options):
    """Makes a group of python3-zarr an image of OME-Zarr 0.4. axes is as in "tczyx"."""
    group.create_dataset("0", data=array, **{"dimension_separator": "/"} | options)
    described = [{"name": name, "type": "space", "unit": unit} if name in "xyz"
                 else {"name": name, "type": {"t": "time", "c": "channel"}[name]} for name in axes]
    level = {"path": "0", "coordinateTransformations": [{"type": "scale", "scale": list(scale)}]}
    group.attrs["multiscales"] = [{"version": "0.4", "axes": described, "datasets": [level]}]
