// STL: separate triangles, which tidying welds. The stored normals are not used.
#include "io/format.h"

#include "base/limits.h"
#include "io/mesh/sink.h"

#include <string.h>

enum { TITLE_SIZE = 80, HEADER_SIZE = 84, FACET_SIZE = 50, NORMAL_SIZE = 12 };

static size_t facets_declared(const Scan *scan) {
    return scalar_bits(scan->start + TITLE_SIZE, 4, ENDIAN_LITTLE);
}

// A binary file has no magic number, and may begin with "solid" as a text file does. Its length
// gives it away.
static bool stl_exact_recognize(Scan scan) {
    size_t size = (size_t)(scan.end - scan.start);
    return size >= HEADER_SIZE && size == HEADER_SIZE + facets_declared(&scan) * FACET_SIZE;
}

// One that is cut off or padded shows by a title of text, and then a count that is not text.
static bool looks_binary(Scan scan) {
    size_t size = (size_t)(scan.end - scan.start);
    if (size < HEADER_SIZE)
        return false;
    for (int i = 0; i < TITLE_SIZE; i++)
        if (scan.start[i] != 0 && (unsigned char)scan.start[i] < '\t')
            return false;
    bool whole_facets = (size - HEADER_SIZE) % FACET_SIZE == 0 && memchr(scan.start, 0, size);
    return facets_declared(&scan) > 0 &&
           ((unsigned char)scan.start[HEADER_SIZE - 1] < '\t' || whole_facets);
}

// Whether the long start of a file could be that of a binary STL, whatever its title.
static bool stl_may_start(Scan head) {
    size_t count = facets_declared(&head);
    return count <= MAX_FACES && count * FACET_SIZE >= scan_left(&head) - HEADER_SIZE;
}

static void end_facet(MeshFile *file, size_t count) {
    for (size_t i = count; i > 0; i--)
        mesh_file_add_corner(file, (double)(mesh_file_vertex_count(file) - i));
    mesh_file_end_face(file, count);
}

static bool read_binary(Scan *scan, MeshFile *file, Error *err) {
    size_t count = facets_declared(scan);
    size_t held = (size_t)(scan->end - scan->start - HEADER_SIZE) / FACET_SIZE;
    if (!mesh_file_check_counts(0, (long long)count, err) ||
        !mesh_file_check_counts(3 * (long long)count, 0, err))
        return false;
    if (count > held)
        return FAIL(err,
                    "the file is cut off: as a binary STL it should hold %zu triangles, but it "
                    "holds %zu; copy or export it again",
                    count, held);
    for (size_t at = HEADER_SIZE + count * FACET_SIZE; at < HEADER_SIZE + held * FACET_SIZE; at++)
        if (scan->start[at] != 0)
            return FAIL(err,
                        "as a binary STL it should hold %zu triangles, but more data follows: "
                        "export it again",
                        count);
    Values values = {*scan, .binary = true, .type = SCALAR_F32, .endian = ENDIAN_LITTLE};
    for (size_t i = 0; i < count; i++) {
        values.scan.at = scan->start + HEADER_SIZE + i * FACET_SIZE + NORMAL_SIZE;
        if (!mesh_file_read_points(file, &values, 3, err))
            return false;
        end_facet(file, 3);
    }
    return true;
}

static bool read_text(Scan *scan, MeshFile *file, Error *err) {
    size_t count = 0;
    bool inside_facet = false;
    while (scan_more(scan)) {
        Word word = scan_word(scan);
        if (word_is(word, "vertex")) {
            if (!mesh_file_scan_point(file, scan, err))
                return false;
            count++;
        } else if (word_is(word, "endloop")) {
            end_facet(file, count);
            count = 0;
        } else if (word_is(word, "facet") || word_is(word, "endfacet")) {
            inside_facet = word_is(word, "facet");
        } else if (word_is(word, "solid") || word_is(word, "endsolid")) {
            file->ends_abruptly = word_is(word, "solid");
            scan_line(scan); // its name
        }
    }
    return (count == 0 && !inside_facet) || EXPECTED(scan, err, "the end of a facet");
}

static bool stl_recognize(Scan scan) {
    return looks_binary(scan) || scan_mark(&scan, "solid");
}

static bool stl_read(Scan *scan, MeshFile *file, Error *err) {
    return looks_binary(*scan) ? read_binary(scan, file, err) : read_text(scan, file, err);
}

static void put_facet(const Sink *sink, const Vec3 *points, Face face) {
    static const char *const before[] = {"facet normal ", "outer loop\nvertex ", "vertex ",
                                         "vertex "};
    Vec3 normal = face_normal(points, face);
    if (vec3_norm(normal) > 0)
        normal = vec3_unit(normal);
    for (int row = 0; row < 4; row++) {
        if (!sink->binary)
            buffer_text(sink->out, before[row]);
        sink_point(sink, row ? points[face.corner[row - 1]] : normal, SCALAR_F32);
        sink_end_row(sink);
    }
    if (sink->binary)
        sink_number(sink, 0, SCALAR_U16);
    else
        buffer_text(sink->out, "endloop\nendfacet\n");
}

static void stl_write(const Output *output, const VertexData *data) {
    Buffer *out = output->out;
    const Sink *sink = &(Sink){out, output->encoding == ENCODING_BINARY, ENDIAN_LITTLE};
    if (sink->binary) {
        buffer_printf(out, "%-80s", data->title.text);
        sink_number(sink, data->mesh.face_count, SCALAR_U32);
    } else {
        buffer_printf(out, "solid %s\n", data->title.text);
    }
    for (int i = 0; i < data->mesh.face_count; i++)
        put_facet(sink, data->mesh.points, data->mesh.faces[i]);
    if (!sink->binary)
        buffer_printf(out, "endsolid %s\n", data->title.text);
}

const Format FORMAT_STL = {
    .kind = FORMAT_MESH,
    .name = "stl",
    .title = "STL",
    .suffixes = {".stl"},
    .recognize = stl_recognize,
    .read_mesh = stl_read,
    .write_mesh = stl_write,
};

const Format FORMAT_STL_EXACT = {
    .kind = FORMAT_MESH,
    .name = "stl",
    .recognize = stl_exact_recognize,
    .may_start = stl_may_start,
    .read_mesh = read_binary,
};
