"""One mesh in every flavour of every format that is read, written from the specifications."""
import base64
import gzip
import itertools
import struct
import zlib

import numpy as np

# A chiral bipyramid, wound outward. Its coordinates are exact in single precision.
POINTS = np.array([[2, 0, 0], [-0.5, 1.5, 0.25], [-1, -1.25, 0], [0.25, 0.5, 3], [0, 0, -1]])
FACES = np.array([[0, 1, 3], [1, 2, 3], [2, 0, 3], [1, 0, 4], [2, 1, 4], [0, 2, 4]])
STRIPS = [[0, 1, 3, 2, 0, 4, 1], [1, 4, 2]]


def lines(rows, prefix="", suffix=""):
    return "".join(prefix + " ".join(map(str, row)) + suffix + "\n" for row in rows)


def counted(faces):
    return [[len(face), *face] for face in faces]


def packed(rows, dtype):
    return np.concatenate([np.ravel(row) for row in rows]).astype(dtype).tobytes()


def off(points=POINTS, faces=FACES):
    return f"OFF\n{len(points)} {len(faces)} 0\n{lines(points)}{lines(counted(faces))}"


def obj_flavours():
    vertices = lines(POINTS, "v ")
    yield "plain", vertices + lines(FACES + 1, "f ")
    yield "negative", "mtllib a.mtl\no a\n" + vertices + lines(FACES - len(POINTS), "f ")
    corners = [[f"{a}/1", f"{b}//1 \\\n", f"{c}/1/1"] for a, b, c in FACES + 1]
    yield "slashes", lines(POINTS, "v ", " 1 0 0") + "vt 0 0\nvn 0 0 1\n" + lines(corners, "f ")


def off_flavours():
    body = lines(POINTS) + lines(counted(FACES))
    yield "plain", off()
    yield "glued", "OFF5 6 9\n" + body
    yield "headless", "# OFF\n5 6 0\n" + body
    yield "colours", ("COFF\n\n# counts\n5 6 0\n" + lines(POINTS, "\t", " 1 0 0 1 # red")
                      + lines(counted(FACES), suffix=" 0.5 0.5 0.5"))
    yield "commas", off().replace(".", ",")


def binary_stl(title):
    facets = b"".join(packed([[0, 0, 0], POINTS[face]], "<f4") + b"\0\0" for face in FACES)
    return title.ljust(80) + struct.pack("<I", len(FACES)) + facets


def stl_flavours():
    facets = "".join("facet normal 0 0 0\n outer loop\n" + lines(POINTS[face], "  vertex ")
                     + " endloop\nendfacet\n" for face in FACES)
    yield "text", f"solid vertex\n{facets}endsolid vertex\n"
    yield "upper", f"solid\n{facets}endsolid\n".upper()
    yield "binary", binary_stl(b"\1\2\3")
    yield "solid", binary_stl(b"solid though binary\n")
    yield "padded", binary_stl(b"padded") + b"\0\0\0"


def ply_flavours():
    vertex = "element vertex 5\nproperty float z\nproperty uchar red\n" + \
        "property double x\nproperty float32 y\n"
    face = "element face 6\nproperty list uchar uint vertex_index\nproperty list int short uv\n"
    rows = [(z, 7, x, y) for x, y, z in POINTS]
    yield "text", (f"ply\nformat ascii 1.0\ncomment element face\n{face}{vertex}end_header\n"
                   + lines(counted(FACES), suffix=" 1 9") + lines(rows))
    for name, order in ("little", "<"), ("big", ">"):
        yield name, (f"ply\nformat binary_{name}_endian 1.0\n{vertex}{face}end_header\n".encode()
                     + b"".join(struct.pack(order + "fBdf", *row) for row in rows)
                     + b"".join(struct.pack(order + "B3Iih", 3, *f, 1, 9) for f in FACES))
    yield "strips", (f"ply\nformat ascii 1.0\n{vertex}element tristrips 1\n"
                     "property list int int vertex_indices\nend_header\n" + lines(rows)
                     + lines(counted([STRIPS[0] + [-1] + STRIPS[1]])))


def vtk(version, binary, section="POLYGONS", title="a title"):
    def data(rows, dtype):
        return packed(rows, dtype) + b"\n" if binary else lines(rows).encode()

    cells = STRIPS if section == "TRIANGLE_STRIPS" else FACES.tolist()
    size = sum(map(len, cells))
    if version == "5.1":
        body = (f"{section} {len(cells) + 1} {size}\nOFFSETS vtktypeint64\n".encode()
                + data([np.cumsum([0, *map(len, cells)])], ">i8")
                + b"CONNECTIVITY vtktypeint32\n" + data(cells, ">i4"))
    else:
        body = f"{section} {len(cells)} {size + len(cells)}\n".encode() + \
            data(counted(cells), ">i4")
    if section == "CELLS":
        body += b"CELL_TYPES 6\n" + data([[5] * 6], ">i4")
    return (f"# vtk DataFile Version {version}\n{title}\n{'BINARY' if binary else 'ASCII'}\n"
            f"DATASET {'UNSTRUCTURED_GRID' if section == 'CELLS' else 'POLYDATA'}\n"
            "FIELD FieldData 3\nSPACE 1 1 string\n".encode() + (b"\xc3LPS" if binary else b"LPS")
            + b"\nFLAGS 1 9 bit\n" + (b"\xa5\x80" if binary else b"1 0 1 0 0 1 0 1 1")
            + b"\nTIME 1 1 double\n" + data([[0.5]], ">f8")
            + b"POINTS 5 float\n" + data(POINTS, ">f4")
            + b"METADATA\nINFORMATION 1\nNAME L2_NORM_RANGE LOCATION vtkDataArray\nDATA 2 1 3\n\n"
            + body + b"POINT_DATA 5\nSCALARS s float\nLOOKUP_TABLE default\n"
            + data([range(5)], ">f4"))


def vtk_flavours():
    for flavour in itertools.product(("3.0", "5.1"), (False, True),
                                     ("POLYGONS", "TRIANGLE_STRIPS", "CELLS")):
        yield "-".join(map(str, flavour)), vtk(*flavour)


def vtp_block(data, count_type, compressed, encode):
    if not compressed:
        return encode(packed([len(data)], count_type) + data)
    blocks = [zlib.compress(data[at:at + 32]) for at in range(0, len(data), 32)]
    header = packed([len(blocks), 32, len(data) % 32, *map(len, blocks)], count_type)
    return encode(header) + encode(b"".join(blocks))


def vtp(place, compressed=False, order="<", kind="Polys"):
    appended = bytearray()

    def array(name, rows, type_name, dtype):
        start = f'<DataArray type="{type_name}" Name="{name}" format='
        if place == "ascii":
            return f'{start}"ascii">\n{lines(rows)}</DataArray>'
        block = vtp_block(packed(rows, order + dtype), "<u4" if order == "<" else ">u8", compressed,
                          bytes if place == "raw" else base64.b64encode)
        if place == "binary":
            return f'{start}"binary">\n {block.decode()}\n<InformationKey/></DataArray>'
        appended.extend(block)
        return f'{start}"appended" offset="{len(appended) - len(block)}"/>'

    cells = STRIPS if kind == "Strips" else FACES.tolist()
    dataset = "UnstructuredGrid" if kind == "Cells" else "PolyData"
    text = (f'<?xml version="1.0"?>\n<VTKFile type="{dataset}"'
            + (' byte_order="BigEndian" header_type="UInt64"' if order == ">" else "")
            + ' compressor="vtkZLibDataCompressor"' * compressed
            + f'><{dataset}><Piece NumberOfPoints="5" NumberOf{kind}="{len(cells)}">\n'
            f'<Points>{array("Points", POINTS, "Float32", "f4")}</Points>\n<{kind}>'
            + array("connectivity", cells, "Int64", "i8")
            + array("offsets", [np.cumsum([len(cell) for cell in cells])], "Int32", "i4")
            + (array("types", [[5] * 6], "UInt8", "u1") if kind == "Cells" else "")
            + f"</{kind}></Piece></{dataset}>\n").encode()
    if appended:
        text += b'<AppendedData encoding="%s">\n _%s\n</AppendedData>' % (place.encode(), appended)
    return text + b"</VTKFile>\n"


def vtp_flavours():
    for kind in "Polys", "Strips", "Cells":
        yield kind, vtp("ascii", kind=kind)
    for place, compressed, order in itertools.product(("binary", "raw", "base64"), (0, 1), "<>"):
        yield f"{place}-{compressed}-{'<>'.index(order)}", vtp(place, compressed, order)


def gifti(encoding, order="Row", endian="Little", external="", inside=""):
    def array(intent, rows, type_name, dtype, offset):
        stored = rows if order == "Row" else rows.T
        data = packed(stored, ("<" if endian == "Little" else ">") + dtype)
        text = {"ASCII": lines(stored), "Base64Binary": base64.encodebytes(data).decode(),
                "GZipBase64Binary": base64.b64encode(zlib.compress(data)).decode()}
        return (f'<DataArray Intent="NIFTI_INTENT_{intent}" DataType="NIFTI_TYPE_{type_name}" '
                f'ArrayIndexingOrder="{order}MajorOrder" Dimensionality="2" Dim0="{len(rows)}" '
                f'Dim1="3" Encoding="{encoding}" Endian="{endian}Endian" '
                f'ExternalFileName="{external}" ExternalFileOffset="{offset}">{inside}'
                f'<Data>{text.get(encoding, "")}</Data></DataArray>\n')

    return ('<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE GIFTI SYSTEM "gifti.dtd">\n<GIFTI>\n'
            + array("TRIANGLE", FACES, "INT32", "i4", 60)
            + array("POINTSET", POINTS, "FLOAT32", "f4", 0) + "</GIFTI>\n")


def gifti_transform(x_scale, target):
    return ("<CoordinateSystemTransformMatrix><DataSpace>NIFTI_XFORM_UNKNOWN</DataSpace>"
            f"<TransformedSpace><![CDATA[NIFTI_XFORM_{target}]]></TransformedSpace><MatrixData>"
            f"{x_scale} 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</MatrixData>"
            "</CoordinateSystemTransformMatrix>")


def gifti_flavours():
    for flavour in itertools.product(("ASCII", "Base64Binary", "GZipBase64Binary"),
                                     ("Row", "Column"), ("Little", "Big")):
        yield "-".join(flavour), gifti(*flavour)
    yield "transform", gifti("ASCII", inside=gifti_transform(1, "TALAIRACH"))


def freesurfer(xras="-1 0 0"):
    return (b"\xff\xff\xfecreated by a test\n\n" + packed([5, 6], ">i4") + packed(POINTS, ">f4")
            + packed(FACES, ">i4") + packed([2, 0, 20], ">i4") + b"valid = 1  # volume info valid\n"
            + f"xras   = {xras}\nyras   = 0 0 -1\nzras   = 0 1 0\n".encode())


def freesurfer_flavours():
    def triples(numbers):
        return b"".join(int(number).to_bytes(3, "big") for number in np.ravel(numbers))

    quads = triples(FACES[:, [0, 1, 2, 2]])
    yield "triangles", freesurfer()
    yield "quads", triples([0xFFFFFD, 5, 6]) + packed(POINTS, ">f4") + quads
    yield "old", triples([0xFFFFFF, 5, 6]) + packed(POINTS * 100, ">i2") + quads
    yield "text", "#!ascii version of lh\n5 6\n" + lines([*POINTS, *FACES], suffix=" 0")


def byu_flavours():
    corners = lines((FACES + 1) * [1, 1, -1])
    yield "free", "1 5 6 18\n1 6\n" + lines(POINTS) + corners
    yield "fixed", ("2 5 6 18 0\n1 2\n3 6\n" + "".join(f"{x:12.5E}" for x in POINTS.flat) + "\n"
                    + corners.replace("\n", " "))


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def mesh_files():
    """Maps FLAVOUR.FORMAT to the bytes of a file that holds POINTS and FACES."""
    formats = {"off": off_flavours, "obj": obj_flavours, "stl": stl_flavours, "ply": ply_flavours,
               "vtk": vtk_flavours, "vtp": vtp_flavours, "gifti": gifti_flavours,
               "freesurfer": freesurfer_flavours, "byu": byu_flavours}
    return {f"{flavour}.{name}": as_bytes(content)
            for name, flavours in formats.items() for flavour, content in flavours()}


def as_saved(content):
    """The same file as other systems save it."""
    yield "gzip", gzip.compress(content)
    if content.isascii() and b"\0" not in content:
        yield "crlf", content.replace(b"\n", b"\r\n")
        yield "cr", content.replace(b"\n", b"\r")
        yield "bom", b"\xef\xbb\xbf" + content
        yield "utf16", content.decode().encode("utf-16")
        yield "unended", content.rstrip()
        yield "spaced", content + b"\n \n"
