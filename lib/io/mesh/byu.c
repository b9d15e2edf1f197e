// Movie.BYU: counts, the range of faces of each part, points, and corners from 1, of which the last
// of a face is negative. All parts make one mesh.
#include "io/format.h"

#include "base/number.h"

// Fortran's fixed columns leave no blank before a minus sign.
static bool next_number(Scan *scan, double *value) {
    if (!scan_more(scan))
        return false;
    const char *after = number_parse(scan->at, scan->end, value);
    if (!after || after == scan->end || *after != '-')
        return scan_number(scan, value);
    scan->at = after;
    return true;
}

typedef struct {
    long long parts, vertices, faces, corners;
} Counts;

static bool read_counts(Scan *scan, Counts *counts) {
    long long unused;
    return scan_more(scan) && scan_integer(scan, &counts->parts) &&
           scan_integer(scan, &counts->vertices) && scan_integer(scan, &counts->faces) &&
           scan_integer(scan, &counts->corners) &&
           (scan_at_line_end(scan) || scan_integer(scan, &unused));
}

static bool byu_recognize(Scan scan) {
    Counts counts;
    long long first_face;
    return read_counts(&scan, &counts) && counts.parts > 0 && counts.vertices > 2 &&
           counts.faces >= counts.parts && scan_more(&scan) && scan_integer(&scan, &first_face) &&
           (first_face == 0 || first_face == 1);
}

static bool byu_read(Scan *scan, MeshFile *file, Error *err) {
    Counts counts = {0};
    double number;
    file->first_number = 1;
    read_counts(scan, &counts);
    if (!mesh_file_check_counts(counts.vertices, counts.faces, err))
        return false;
    for (long long i = 0; i < 2 * counts.parts; i++)
        if (!next_number(scan, &number))
            return EXPECTED(scan, err, "the first and last face of each part");
    for (long long i = 1; i <= counts.vertices; i++) {
        Vec3 point;
        if (!next_number(scan, &point.x) || !next_number(scan, &point.y) ||
            !next_number(scan, &point.z))
            return EXPECTED(scan, err, "the three coordinates of vertex %lld", i);
        mesh_file_add_point(file, point);
    }
    for (long long face = 1; face <= counts.faces; face++) {
        size_t count = 0;
        do {
            if (!next_number(scan, &number))
                return EXPECTED(scan, err, "the corners of face %lld", face);
            mesh_file_add_corner(file, fabs(number) - 1);
            count++;
        } while (number > 0);
        mesh_file_end_face(file, count);
    }
    return true;
}

const Format FORMAT_BYU = {
    .kind = FORMAT_MESH,
    .name = "byu",
    .title = "BYU",
    .suffixes = {".byu", ".g"},
    .recognize = byu_recognize,
    .read_mesh = byu_read,
};
