// Geomview's Object File Format.
#include "io/mesh_formats.h"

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
bool off_recognize(Scan scan) {
    long long vertices, faces, edges;
    scan_more(&scan);
    if (skip_keyword(&scan))
        return scan_at_line_end(&scan) || scan_integer(&scan, &vertices) ||
               scan_keyword(&scan, "BINARY");
    return scan_integer(&scan, &vertices) && scan_integer(&scan, &faces) &&
           scan_integer(&scan, &edges) && scan_at_line_end(&scan) && vertices > 2 && faces > 0;
}

// Colours may follow on the line.
static bool read_face(Scan *scan, MeshFile *file, Error *err) {
    long long count, vertex;
    if (!scan_integer(scan, &count) || count < 0)
        return EXPECTED(scan, err, "the number of corners of face %zu", file->face_count);
    for (long long i = 0; i < count; i++) {
        if (!scan_integer(scan, &vertex))
            return EXPECTED(scan, err, "the %lld corners of face %zu", count, file->face_count);
        mesh_file_add_corner(file, (double)vertex);
    }
    mesh_file_end_face(file, (size_t)count);
    return true;
}

bool off_read(Scan *scan, MeshFile *file, Error *err) {
    long long vertex_count, face_count;
    scan_more(scan);
    skip_keyword(scan);
    if (scan_keyword(scan, "BINARY"))
        return FAIL(err, "binary OFF is not supported: save the mesh as text OFF or as PLY");
    scan_more(scan);
    if (!scan_integer(scan, &vertex_count) || !scan_integer(scan, &face_count))
        return EXPECTED(scan, err, "the numbers of vertices and faces");
    if (!mesh_file_check_counts(vertex_count, face_count, err))
        return false;
    for (long long i = 0; i < vertex_count + face_count; i++) {
        scan_line(scan);
        scan_more(scan);
        if (i < vertex_count ? !mesh_file_scan_point(file, scan, err) : !read_face(scan, file, err))
            return false;
    }
    scan_line(scan);
    double number;
    if (scan_more(scan) && scan_number(scan, &number))
        return FAIL(err,
                    "line %zu: there is more than the header counts (%lld vertices and %lld "
                    "faces): correct the header",
                    scan_line_number(scan), vertex_count, face_count);
    return true;
}
