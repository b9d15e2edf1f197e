#include "io/mesh/file.h"

#include "base/limits.h"
#include "mesh/polygon.h"
#include "stream/fields.h"
#include "stream/geometry.h"

#include <limits.h>
#include <string.h>

enum { NO_VERTEX = INT_MIN };

static size_t face_size(const MeshFile *file, size_t face) {
    return ((const size_t *)file->sizes.data)[face];
}

void mesh_file_clear(MeshFile *file) {
    buffer_clear(&file->points);
    buffer_clear(&file->corners);
    buffer_clear(&file->sizes);
    file_signals_clear(&file->signals);
}

bool mesh_file_check_counts(long long vertex_count, long long face_count, Error *err) {
    if (vertex_count < 0 || face_count < 0)
        return FAIL(err, "the header is damaged: it counts %lld vertices and %lld faces",
                    vertex_count, face_count);
    if (vertex_count > MAX_VERTICES)
        return FAIL(err, "%lld vertices are over the limit of %d: simplify the mesh", vertex_count,
                    MAX_VERTICES);
    if (face_count > MAX_FACES)
        return FAIL(err, "%lld faces are over the limit of %d: simplify the mesh", face_count,
                    MAX_FACES);
    return true;
}

bool mesh_file_scan_counts(Scan *scan, long long *vertex_count, long long *face_count, Error *err) {
    if (!scan_more(scan) || !scan_integer(scan, vertex_count) || !scan_integer(scan, face_count))
        return EXPECTED(scan, err, "the numbers of vertices and faces");
    return mesh_file_check_counts(*vertex_count, *face_count, err);
}

void mesh_file_add_point(MeshFile *file, Vec3 point) {
    buffer_add(&file->points, &point, sizeof point);
}

bool mesh_file_scan_point(MeshFile *file, Scan *scan, Error *err) {
    Vec3 point;
    if (!scan_number(scan, &point.x) || !scan_number(scan, &point.y) ||
        !scan_number(scan, &point.z))
        return EXPECTED(scan, err, "the three coordinates of vertex %zu",
                        mesh_file_vertex_count(file) + file->first_number);
    mesh_file_add_point(file, point);
    return true;
}

bool mesh_file_scan_points(MeshFile *file, Scan *scan, long long count, Error *err) {
    for (long long i = 0; i < count; i++) {
        scan_next_line(scan);
        if (!mesh_file_scan_point(file, scan, err))
            return false;
    }
    return true;
}

bool mesh_file_scan_face(MeshFile *file, Scan *scan, long long corner_count, Error *err) {
    for (long long i = 0, vertex; i < corner_count; i++) {
        if (!scan_integer(scan, &vertex))
            return EXPECTED(scan, err, "the %lld corners of face %zu", corner_count,
                            file->face_count);
        mesh_file_add_corner(file, (double)vertex);
    }
    mesh_file_end_face(file, (size_t)corner_count);
    return true;
}

bool mesh_file_read_points(MeshFile *file, Values *values, size_t count, Error *err) {
    for (size_t i = 0; i < count; i++) {
        double xyz[3];
        if (!values_triple(values, xyz))
            return LACKING(values, err, "the three coordinates of vertex %zu", i);
        mesh_file_add_point(file, (Vec3){xyz[0], xyz[1], xyz[2]});
    }
    return true;
}

void mesh_file_add_corner(MeshFile *file, double vertex) {
    int corner = fabs(vertex) < INT_MAX && vertex == (int)vertex ? (int)vertex : NO_VERTEX;
    buffer_add(&file->corners, &corner, sizeof corner);
}

void mesh_file_end_face(MeshFile *file, size_t count) {
    buffer_add(&file->sizes, &count, sizeof count);
    file->polygon_count += count != 3;
    file->face_count++;
}

void mesh_file_end_strip(MeshFile *file, size_t count) {
    size_t triangles = count < 3 ? 0 : count - 2;
    if (count == 0 || file->corners.failed)
        return;
    size_t start = file->corners.size - count * sizeof(int);
    if (!buffer_extend(&file->corners, triangles * sizeof(Face)))
        return;
    // Backwards, so that no triangle overwrites a corner that is still needed.
    int *strip = (int *)(file->corners.data + start);
    for (size_t i = triangles; i-- > 0;)
        ((Face *)strip)[i] = (Face){{strip[i + i % 2], strip[i + 1 - i % 2], strip[i + 2]}};
    buffer_truncate(&file->corners, start + triangles * sizeof(Face));
    for (size_t i = 0; i < triangles; i++)
        mesh_file_end_face(file, 3);
}

bool mesh_file_check_alone(const Scan *rest, const char *magic, Error *err) {
    return !memmem(rest->at, scan_left(rest), magic, strlen(magic)) ||
           FAIL(err, "a second mesh follows the first: name the files one by one, or join them "
                     "with sh-cat");
}

static bool check_points(const MeshFile *file, Error *err) {
    const Vec3 *points = (const Vec3 *)file->points.data;
    size_t bad = 0, first = 0;
    for (size_t i = 0; i < mesh_file_vertex_count(file); i++)
        if (!point_is_finite(points[i])) {
            first = bad ? first : i;
            bad++;
        }
    return !bad || FAIL(err,
                        "%zu %s a coordinate that is NaN or infinite, first vertex %zu: "
                        "export the mesh again, or repair it with sh-mesh",
                        bad, bad == 1 ? "vertex has" : "vertices have", first + file->first_number);
}

static bool check_corners(const MeshFile *file, Error *err) {
    size_t vertex_count = mesh_file_vertex_count(file), bad = 0, bad_face = 0;
    int base = file->first_number, bad_corner = 0;
    const int *corner = (const int *)file->corners.data;
    for (size_t face = 0; face < file->face_count; face++) {
        size_t size = face_size(file, face);
        if (size < 3 || size > MAX_POLYGON_CORNERS)
            return FAIL(err, "face %zu has %zu corner%s, and a face may have 3 to %d", face + base,
                        size, plural(size), MAX_POLYGON_CORNERS);
        for (const int *end = corner + size; corner < end; corner++) {
            if (bad == 0) {
                bad_face = face + base;
                bad_corner = *corner;
            }
            bad += (size_t)*corner >= vertex_count;
        }
    }
    if (!bad)
        return true;
    if (bad_corner == NO_VERTEX)
        error_set(err, ERROR_OTHER, "a number that is no vertex");
    else
        error_set(err, ERROR_OTHER, "vertex %d", bad_corner + base);
    return FAIL_AGAIN(
        err,
        "%zu vertex %s out of range: face %zu names %s, but the vertices are %d to %zu; "
        "export the mesh again",
        bad, bad == 1 ? "index is" : "indices are", bad_face, err->message, base,
        vertex_count - 1 + base);
}

// Whether another cell has exactly three of this one's four corners.
static bool shares_a_triangle(const int *cell, const int *cells, size_t count) {
    for (const int *other = cells; other < cells + 4 * count; other += 4) {
        int shared = 0;
        for (int k = 0; k < 4; k++)
            shared += cell[k] == other[0] || cell[k] == other[1] || cell[k] == other[2] ||
                      cell[k] == other[3];
        if (shared == 3)
            return true;
    }
    return false;
}

static bool corners_differ(const int *cell) {
    return cell[0] != cell[1] && cell[0] != cell[2] && cell[0] != cell[3] && cell[1] != cell[2] &&
           cell[1] != cell[3] && cell[2] != cell[3];
}

// Some programs write tetrahedra as polygons. Those meet in triangles, as quadrangles hardly ever
// do.
static bool check_not_solid(const MeshFile *file, Error *err) {
    enum { SAMPLES = 8 };
    const int *cells = (const int *)file->corners.data;
    for (size_t face = 0; face < file->face_count; face++)
        if (face_size(file, face) != 4)
            return true;
    for (size_t i = 0; i < SAMPLES; i++) {
        const int *cell = cells + 4 * (i * file->face_count / SAMPLES);
        if (!corners_differ(cell) || !shares_a_triangle(cell, cells, file->face_count))
            return true;
    }
    return FAIL(err, "its polygons are the tetrahedra of a solid, not a surface: extract their "
                     "boundary first");
}

bool mesh_file_check(const MeshFile *file, Error *err) {
    if (!buffer_ok(&file->points, err) || !buffer_ok(&file->corners, err) ||
        !buffer_ok(&file->sizes, err))
        return false;
    size_t vertex_count = mesh_file_vertex_count(file);
    if (vertex_count == 0 || file->corners.size == 0)
        return FAIL(err, "there is no surface in the file: it has %zu vertices and %zu faces",
                    vertex_count, file->face_count);
    return mesh_file_check_counts((long long)vertex_count, (long long)file->face_count, err) &&
           (file->allows_non_finite || check_points(file, err)) && check_corners(file, err) &&
           check_not_solid(file, err);
}

static bool split_polygons(MeshFile *file, Buffer *faces, Record *record, Error *err) {
    size_t vertex_count = mesh_file_vertex_count(file), count = file->polygon_count;
    const int *corners = (const int *)file->corners.data;
    for (size_t face = 0; face < file->face_count; face++) {
        int size = (int)face_size(file, face);
        if (size == 3)
            buffer_add(faces, corners, sizeof(Face));
        else if (!polygon_split(corners, size, &file->points, faces, err))
            return false;
        corners += size;
    }
    size_t added = mesh_file_vertex_count(file) - vertex_count;
    record_note(record, "split %zu polygon%s into triangles, with %zu new point%s", count,
                plural(count), added, plural(added));
    return buffer_ok(faces, err) &&
           (faces->size > 0 || FAIL(err, "there is no surface in the file: no face has an area")) &&
           mesh_file_check_counts((long long)mesh_file_vertex_count(file),
                                  (long long)(faces->size / sizeof(Face)), err);
}

bool mesh_file_to_record(MeshFile *file, Record *record, Error *err) {
    SCOPED_BUFFER(split);
    if (file->polygon_count > 0 && !split_polygons(file, split, record, err))
        return false;
    Buffer *faces = split->size > 0 ? split : &file->corners;
    Mesh mesh = {.vertex_count = (int)mesh_file_vertex_count(file),
                 .face_count = (int)(faces->size / sizeof(Face))};
    mesh.points = buffer_release(&file->points, &record->pool);
    mesh.faces = buffer_release(faces, &record->pool);
    if (!mesh.points || !mesh.faces)
        return out_of_memory(err);
    if (file->mirrored)
        for (int i = 0; i < mesh.vertex_count; i++)
            mesh.points[i].x = -mesh.points[i].x;
    if (file->note)
        record_note(record, "%s", file->note);
    record_set_marks(record, file->marks);
    record_set_mesh(record, &mesh);
    file_signals_to_record(&file->signals, record);
    return record_ok(record, err);
}
