// Geomview's Object File Format.
#include "io/format.h"

#include "io/mesh/sink.h"

// The keyword is [ST][C][N]OFF. The letters announce values after each point, which are skipped.
static bool skip_keyword(Scan *scan) {
    Scan ahead = *scan;
    scan_prefix(&ahead, "ST");
    scan_prefix(&ahead, "C");
    scan_prefix(&ahead, "N");
    scan_prefix(&ahead, "C");
    if (!scan_prefix(&ahead, "OFF"))
        return false;
    *scan = ahead;
    return true;
}

// The keyword is optional; without it, a line of three counts must come first.
static bool off_recognize(Scan scan) {
    long long vertices, faces, edges;
    scan_more(&scan);
    if (skip_keyword(&scan))
        return scan_at_line_end(&scan) || scan_integer(&scan, &vertices) ||
               scan_keyword(&scan, "BINARY");
    return scan_integer(&scan, &vertices) && scan_integer(&scan, &faces) &&
           scan_integer(&scan, &edges) && scan_at_line_end(&scan) && vertices > 2 && faces > 0;
}

// A vertex number of up to 7 digits, all at once. Returns the byte after it, or NULL.
static const char *quick_index(const char *at, int *index) {
    uint64_t word = scalar_bits(at, 8, ENDIAN_LITTLE) ^ 0x3030303030303030;
    uint64_t others = (word | (word + 0x0606060606060606)) & 0xF0F0F0F0F0F0F0F0;
    int digits = others ? __builtin_ctzll(others) / 8 : 0;
    if (digits == 0)
        return NULL;
    word <<= 64 - 8 * digits;
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
    *index = (int)((word * 10000 + (word >> 32)) & 0xFFFFFFFF);
    return at + digits;
}

// Most lines of a file are just "3 A B C". Adds up to `most` of those, from the start of a line,
// and leaves the scan at the start of the first other one. Without this the main pipe
// is a tenth slower.
static void read_plain_triangles(Scan *scan, size_t most, MeshFile *file) {
    enum { LOOK_AHEAD = 32, BATCH = 512 };
    for (size_t count = BATCH; count == BATCH; most -= count) {
        Face batch[BATCH];
        for (count = 0; count < BATCH && count < most && scan_left(scan) >= LOOK_AHEAD; count++) {
            const char *at = *scan->at == '3' ? scan->at + 1 : NULL;
            for (int k = 0; k < 3 && at; k++)
                at = *at == ' ' ? quick_index(at + 1, &batch[count].corner[k]) : NULL;
            if (!at || at[*at == '\r'] != '\n')
                break;
            scan->at = at + (*at == '\r') + 1;
        }
        buffer_add(&file->corners, batch, count * sizeof *batch);
        for (size_t i = 0; i < count; i++)
            mesh_file_end_face(file, 3);
    }
}

static bool off_read(Scan *scan, MeshFile *file, Error *err) {
    long long vertex_count, face_count, corners;
    file->ends_abruptly = scan_ends_in_number(scan);
    scan_more(scan);
    skip_keyword(scan);
    if (scan_keyword(scan, "BINARY"))
        return FAIL(err, "binary OFF is not supported: save the mesh as text OFF or as PLY");
    if (!mesh_file_scan_counts(scan, &vertex_count, &face_count, err) ||
        !mesh_file_scan_points(file, scan, vertex_count, err))
        return false;
    scan_line(scan);
    read_plain_triangles(scan, (size_t)face_count, file);
    for (; file->face_count < (size_t)face_count; scan_line(scan)) { // past any colour
        if (!scan_more(scan) || !scan_integer(scan, &corners) || corners < 0)
            return EXPECTED(scan, err, "the number of corners of face %zu", file->face_count);
        if (!mesh_file_scan_face(file, scan, corners, err))
            return false;
    }
    // Some programs list the edges as well, two numbers to a line.
    scan_more(scan);
    Values rest = {.scan = *scan};
    if (values_skip(&rest, 2) && !scan_at_line_end(&rest.scan))
        return FAIL(err,
                    "line %zu: there is more than the %lld vertices and %lld faces that the header "
                    "counts: correct the header",
                    scan_line_number(scan), vertex_count, face_count);
    return mesh_file_check_alone(scan, "OFF", err);
}

// Simple readers of OFF know no comments, but they stop after the last face.
static void off_write(const Output *output, const VertexData *data) {
    Buffer *out = output->out;
    const Sink *sink = &(Sink){.out = out};
    buffer_printf(out, "OFF\n%d %d 0\n", data->mesh.vertex_count, data->mesh.face_count);
    sink_points(sink, &data->mesh, SCALAR_F64);
    sink_counted_faces(sink, &data->mesh, SCALAR_I32);
    if (marks_any(data->marks))
        buffer_printf(out, "# %s\n", data->title.text);
}

const Format FORMAT_OFF = {
    .kind = FORMAT_MESH,
    .name = "off",
    .title = "OFF",
    .suffixes = {".off"},
    .recognize = off_recognize,
    .read_mesh = off_read,
    .write_mesh = off_write,
};
