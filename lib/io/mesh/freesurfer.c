// FreeSurfer surfaces: binary triangles or quadrangles, and the text form (.asc).
#include "io/format.h"

#include "linalg/mat3.h"

#include <string.h>

enum { OLD_QUADS = 0xFFFFFF, TRIANGLES = 0xFFFFFE, QUADS = 0xFFFFFD };
enum { TAG_USE_REAL_RAS = 2, VALUES_HEADER_SIZE = 15 };

static uint64_t magic_number(Scan scan) {
    return scan_left(&scan) >= 3 ? scalar_bits(scan.at, 3, ENDIAN_BIG) : 0;
}

static bool freesurfer_recognize(Scan scan) {
    return magic_number(scan) >= QUADS || scan_prefix(&scan, "#!ascii");
}

// Its width is 3 bytes in files of quadrangles, and 4 in those of triangles.
static bool next_index(Values *values, size_t width, size_t *index) {
    values->type = SCALAR_I32; // for the message
    if (scan_left(&values->scan) < width)
        return false;
    *index = scalar_bits(values->scan.at, width, ENDIAN_BIG);
    values->scan.at += width;
    return true;
}

// A file such as lh.thickness starts like one of old quadrangles.
static bool holds_vertex_values(Scan scan) {
    return magic_number(scan) == OLD_QUADS && scan_left(&scan) >= VALUES_HEADER_SIZE &&
           scalar_bits(scan.at + 11, 4, ENDIAN_BIG) == 1 &&
           (scan_left(&scan) - VALUES_HEADER_SIZE) / 4 >= scalar_bits(scan.at + 3, 4, ENDIAN_BIG);
}

static bool find_axis(Scan footer, const char *key, double axis[3]) {
    footer.at = memmem(footer.at, scan_left(&footer), key, strlen(key));
    return footer.at && scan_keyword(&footer, key) && scan_keyword(&footer, "=") &&
           values_triple(&(Values){.scan = footer}, axis);
}

// FreeSurfer's surface coordinates take every volume to be stored left-handed, as those of
// recon-all are. If it was not, they are mirrored, unless another program wrote the file.
static void judge_handedness(Scan footer, MeshFile *file) {
    bool in_scanner_space = scan_left(&footer) >= 8 &&
                            scalar_bits(footer.at, 4, ENDIAN_BIG) == TAG_USE_REAL_RAS &&
                            scalar_bits(footer.at + 4, 4, ENDIAN_BIG) != 0;
    Mat3 axes;
    if (in_scanner_space || !memmem(footer.at, scan_left(&footer), "valid = 1", 9) ||
        !find_axis(footer, "xras", axes.at[0]) || !find_axis(footer, "yras", axes.at[1]) ||
        !find_axis(footer, "zras", axes.at[2]) || !(mat3_det(axes) > 0))
        return;
    file->marks.handedness_unknown = true;
    file->note =
        "the surface came from a volume that was not conformed, which FreeSurfer's surface "
        "coordinates mirror, so the handedness is unknown";
}

static void skip_creator(Scan *scan) {
    const char *newline = memchr(scan->at, '\n', scan_left(scan));
    scan->at = newline ? newline + 1 : scan->end;
    scan_prefix(scan, "\n");
}

static bool read_binary(Scan *scan, MeshFile *file, Error *err) {
    if (holds_vertex_values(*scan))
        return FAIL(err,
                    "there is no surface in this FreeSurfer file, only a value for each vertex: "
                    "give a surface such as lh.white, and this to sh-cat --signal");
    uint64_t magic = magic_number(*scan);
    size_t width = magic == TRIANGLES ? 4 : 3, corners = magic == TRIANGLES ? 3 : 4;
    scan->at += 3;
    if (magic == TRIANGLES)
        skip_creator(scan);
    Values values = {*scan, .binary = true, .endian = ENDIAN_BIG};
    size_t vertex_count, face_count, vertex;
    if (!next_index(&values, width, &vertex_count) || !next_index(&values, width, &face_count))
        return LACKING(&values, err, "the numbers of vertices and faces");
    values.type = magic == OLD_QUADS ? SCALAR_I16 : SCALAR_F32;
    if (!mesh_file_check_counts((long long)vertex_count, (long long)face_count, err) ||
        !mesh_file_read_points(file, &values, vertex_count, err))
        return false;
    Vec3 *points = (Vec3 *)file->points.data;
    for (size_t i = 0; i < mesh_file_vertex_count(file) && magic == OLD_QUADS; i++)
        points[i] = vec3_scale(points[i], 0.01);
    for (size_t face = 0; face < face_count; face++) {
        for (size_t i = 0; i < corners; i++) {
            if (!next_index(&values, width, &vertex))
                return LACKING(&values, err, "the corners of face %zu", face);
            mesh_file_add_corner(file, (double)vertex);
        }
        mesh_file_end_face(file, corners);
    }
    judge_handedness(values.scan, file);
    return mesh_file_check_alone(&values.scan,
                                 "\xFF\xFF\xFE"
                                 "created by",
                                 err);
}

// Each line ends with a flag, which is skipped.
static bool read_text(Scan *scan, MeshFile *file, Error *err) {
    long long vertex_count, face_count;
    if (!mesh_file_scan_counts(scan, &vertex_count, &face_count, err) ||
        !mesh_file_scan_points(file, scan, vertex_count, err))
        return false;
    for (long long face = 0; face < face_count; face++) {
        scan_next_line(scan);
        if (!mesh_file_scan_face(file, scan, 3, err))
            return false;
    }
    return mesh_file_check_alone(scan, "#!ascii", err);
}

static bool freesurfer_read(Scan *scan, MeshFile *file, Error *err) {
    file->marks = (Marks){.unit = unit_named("mm"), .space = SPACE_RAS};
    if (STARTS_WITH(*scan, "#!ascii from Mesh")) {
        file->marks = (Marks){.unit = unit_named("mm"), .handedness_unknown = true};
        file->note = "the first line is that of FSL's tools, whose coordinates are mostly "
                     "left-handed, so the handedness is unknown";
    }
    return magic_number(*scan) >= QUADS ? read_binary(scan, file, err) : read_text(scan, file, err);
}

// After the magic number come the counts of vertices, of faces, and of values for each vertex.
static bool freesurfer_read_values(Scan scan, const SignalFile *signal, Buffer *numbers,
                                   Error *err) {
    (void)signal;
    if (magic_number(scan) != OLD_QUADS || scan_left(&scan) < VALUES_HEADER_SIZE ||
        scalar_bits(scan.at + 11, 4, ENDIAN_BIG) != 1)
        return FAIL(err, "this FreeSurfer file holds no values: give one such as lh.thickness");
    size_t count = scalar_bits(scan.at + 3, 4, ENDIAN_BIG);
    scan.at += VALUES_HEADER_SIZE;
    return values_append(&(Values){scan, true, SCALAR_F32, ENDIAN_BIG}, count, numbers, err);
}

// lh.white and lh.pial have no suffix: those words tell the surfaces apart.
const Format FORMAT_FREESURFER = {
    .kind = FORMAT_MESH,
    .name = "freesurfer",
    .title = "FreeSurfer",
    .suffixes = {".asc"},
    .recognize = freesurfer_recognize,
    .read_mesh = freesurfer_read,
    .read_values = freesurfer_read_values,
};
