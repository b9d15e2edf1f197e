// What a mesh file holds, as its reader finds it. Memory grows only with what has been read, so a
// header that lies costs nothing.
#pragma once

#include "io/mesh/file_signals.h"
#include "io/mesh/marks.h"
#include "mesh/mesh.h"
#include "stream/record.h"

// Zero-initialize to start.
typedef struct {
    const char *path;                 // for data kept in another file; NULL for standard input
    Buffer points;                    // of Vec3
    Buffer corners;                   // of int, from 0
    Buffer sizes;                     // of size_t: how many corners each face has
    size_t face_count, polygon_count; // a polygon is no triangle
    int first_number;                 // what the format calls its first vertex, for messages
    bool mirrored;                    // the coordinates are known to be left-handed
    Marks marks;
    FileSignals signals;
    bool allows_non_finite; // set by the caller: such points are left for tidying to drop
    bool ends_abruptly;     // if the surface is open too, the file may be cut off
    const char *note;       // a constant text for the record, or NULL
} MeshFile;

void mesh_file_clear(MeshFile *file);

static inline size_t mesh_file_vertex_count(const MeshFile *file) {
    return file->points.size / sizeof(Vec3);
}

// Holds the counts of a header against the limits.
bool mesh_file_check_counts(long long vertex_count, long long face_count, Error *err);
// The same for the two counts that come next.
bool mesh_file_scan_counts(Scan *scan, long long *vertex_count, long long *face_count, Error *err);

// Each adds what comes next on the line.
bool mesh_file_scan_point(MeshFile *file, Scan *scan, Error *err);
bool mesh_file_scan_face(MeshFile *file, Scan *scan, long long corner_count, Error *err);
// A point from the start of each of the next lines.
bool mesh_file_scan_points(MeshFile *file, Scan *scan, long long count, Error *err);
// Points from a run of numbers.
bool mesh_file_read_points(MeshFile *file, Values *values, size_t count, Error *err);

void mesh_file_add_point(MeshFile *file, Vec3 point);
// Takes any number; one that is no vertex is reported later.
void mesh_file_add_corner(MeshFile *file, double vertex);
// The last `count` corners are a face.
void mesh_file_end_face(MeshFile *file, size_t count);
// The last `count` corners are a strip of triangles.
void mesh_file_end_strip(MeshFile *file, size_t count);

// Fails if the magic number that starts a file comes again in the rest of it, as after `cat`.
bool mesh_file_check_alone(const Scan *rest, const char *magic, Error *err);

// Checks the vertex numbers, the coordinates and the limits.
bool mesh_file_check(const MeshFile *file, Error *err);
// Empties a checked file into the record: as triangles, and right-handed, but not tidied. The
// signals are NaN at the points that splitting the polygons adds.
bool mesh_file_to_record(MeshFile *file, Record *record, Error *err);
