// Wavefront OBJ. Only `v` and `f` count; all objects and groups make one mesh.
#include "io/format.h"

#include "base/number.h"
#include "io/mesh/sink.h"

// Any statement may come first, so look for a vertex among the lines that begin with a word.
// After the header of a table, it would be the row of a shape called v.
static bool obj_recognize(Scan scan) {
    double number;
    while (scan_more(&scan) && !scan_number(&scan, &number) && !scan_keyword(&scan, "name")) {
        if (scan_keyword(&scan, "v") && scan_number(&scan, &number))
            return true;
        scan_line(&scan);
    }
    return false;
}

// A backslash joins the next line to this one.
static bool statement_goes_on(Scan *scan) {
    while (!scan_at_line_end(scan) && *scan->at == '\\')
        scan_line(scan);
    return !scan_at_line_end(scan);
}

// A corner is v, v/vt, v//vn or v/vt/vn. A negative v counts back from the latest vertex.
static bool read_face(Scan *scan, MeshFile *file, Error *err) {
    size_t count = 0;
    for (; statement_goes_on(scan) || count < 3; count++) {
        Scan before = *scan;
        Word word = scan_word(scan);
        long long vertex;
        const char *after = integer_parse(word.text, scan->at, &vertex);
        if (!after || (after < scan->at && *after != '/' && *after != '\\'))
            return EXPECTED(&before, err, "a corner of face %zu", file->face_count + 1);
        if (scan->at[-1] == '\\')
            scan->at--;
        double first = vertex < 0 ? (double)mesh_file_vertex_count(file) : -1;
        mesh_file_add_corner(file, first + (double)vertex);
    }
    mesh_file_end_face(file, count);
    return true;
}

static bool obj_read(Scan *scan, MeshFile *file, Error *err) {
    file->first_number = 1;
    file->ends_abruptly = scan_ends_in_number(scan);
    for (; scan_more(scan); scan_line(scan)) {
        Word statement = scan_word(scan);
        if (word_is(statement, "v") && !mesh_file_scan_point(file, scan, err))
            return false;
        if (word_is(statement, "f") && !read_face(scan, file, err))
            return false;
    }
    return true;
}

static void obj_write(const Output *output, const VertexData *data) {
    Buffer *out = output->out;
    const Sink *sink = &(Sink){.out = out};
    if (marks_any(data->marks))
        buffer_printf(out, "# %s\n", data->title.text);
    for (int i = 0; i < data->mesh.vertex_count; i++) {
        buffer_text(out, "v ");
        sink_point(sink, data->mesh.points[i], SCALAR_F64);
        sink_end_row(sink);
    }
    for (int i = 0; i < data->mesh.face_count; i++) {
        buffer_text(out, "f ");
        sink_corners(sink, data->mesh.faces[i], 1);
    }
}

const Format FORMAT_OBJ = {
    .kind = FORMAT_MESH,
    .name = "obj",
    .title = "OBJ",
    .suffixes = {".obj"},
    .recognize = obj_recognize,
    .read_mesh = obj_read,
    .write_mesh = obj_write,
};
