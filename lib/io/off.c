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

bool off_read(Scan *scan, MeshFile *file, Error *err) {
    long long vertex_count, face_count, corners;
    scan_more(scan);
    skip_keyword(scan);
    if (scan_keyword(scan, "BINARY"))
        return FAIL(err, "binary OFF is not supported: save the mesh as text OFF or as PLY");
    if (!mesh_file_scan_counts(scan, &vertex_count, &face_count, err) ||
        !mesh_file_scan_points(file, scan, vertex_count, err))
        return false;
    for (long long face = 0; face < face_count; face++) {
        scan_next_line(scan); // past any colour
        if (!scan_integer(scan, &corners) || corners < 0)
            return EXPECTED(scan, err, "the number of corners of face %lld", face);
        if (!mesh_file_scan_face(file, scan, corners, err))
            return false;
    }
    // Some programs list the edges as well, two numbers to a line.
    scan_next_line(scan);
    Values rest = {.scan = *scan};
    if (values_skip(&rest, 2) && !scan_at_line_end(&rest.scan))
        return FAIL(err,
                    "line %zu: there is more than the %lld vertices and %lld faces that the header "
                    "counts: correct the header",
                    scan_line_number(scan), vertex_count, face_count);
    return true;
}
