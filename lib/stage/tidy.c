#include "stage/stages.h"

#include "mesh/prune.h"
#include "mesh/tidy.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/vertex_signals.h"

void record_count(Record *record, const char *diagnostic, int count, const char *verb,
                  const char *one, const char *many) {
    if (count == 0)
        return;
    record_set_diag(record, diagnostic, count);
    record_note(record, "%s %d %s", verb, count, count == 1 ? one : many);
}

static void note_mends(Record *record, const Mends *mends) {
    record_count(record, "welded_points", mends->welded_points, "welded", "equal point",
                 "equal points");
    record_count(record, "unused_vertices", mends->unused_vertices, "dropped", "unused vertex",
                 "unused vertices");
    record_count(record, "repeated_faces", mends->repeated_faces, "dropped", "repeated face",
                 "repeated faces");
    record_count(record, "zero_length_edges", mends->short_edges, "collapsed", "zero-length edge",
                 "zero-length edges");
    record_count(record, "zero_area_faces", mends->flat_faces, "removed", "zero-area face",
                 "zero-area faces");
    record_count(record, "rewound_faces", mends->rewound_faces, "mended mixed winding: reversed",
                 "face", "faces");
    if (mends->inward) {
        record_note(record, "mended inward winding: the faces are now wound outward");
        record_set_diag(record, "wound_inward", 1);
    }
}

// Puts the points that are not finite at the origin, marks them in *lost, and returns their number.
static int find_lost_points(bool **lost, const Record *record, Pool *pool) {
    const Array *array = record_array(record, "points");
    if (!array || array->type != TYPE_F64 || array->columns != 3)
        return 0;
    Vec3 *points = array->data;
    int count = 0;
    *lost = POOL_NEW(pool, bool, array->rows);
    for (int v = 0; v < array->rows; v++)
        if (!point_is_finite(points[v])) {
            points[v] = (Vec3){0};
            count++;
            if (*lost)
                (*lost)[v] = true;
        }
    return count;
}

static bool drop_lost_points(Record *record, Error *err) {
    SCOPED_POOL(scratch);
    bool *lost = NULL;
    int count = find_lost_points(&lost, record, scratch);
    Mesh mesh;
    if (count == 0)
        return true;
    if (!record_get_mesh(record, &mesh, err))
        return false;
    bool *drop = POOL_NEW(scratch, bool, mesh.face_count);
    int *origin = POOL_RAW(scratch, int, mesh.vertex_count);
    if (!lost || !drop || !origin)
        return out_of_memory(err);
    for (int h = 0; h < 3 * mesh.face_count; h++)
        drop[h / 3] |= lost[mesh.faces[h / 3].corner[h % 3]];
    int faces = mesh_drop_faces(&mesh, drop);
    if (mesh.face_count == 0)
        return FAIL(err, "every face has a vertex that is NaN or infinite; export the mesh again");
    if (!mesh_drop_unused_vertices(&mesh, origin, err) ||
        !record_mend_mesh(record, &mesh, origin, err))
        return false;
    record_set_diag(record, "non_finite_vertices", count);
    record_note(record, "dropped %d %s NaN or infinite, and %d face%s there", count,
                count == 1 ? "vertex that is" : "vertices that are", faces, plural(faces));
    return true;
}

bool record_tidy_mesh(Record *record, Error *err) {
    Mesh mesh;
    Mends mends;
    if (record->no_memory)
        return out_of_memory(err);
    if (!drop_lost_points(record, err) || !record_get_mesh(record, &mesh, err) ||
        !mesh_tidy(&mesh, &mends, &record->pool, err))
        return false;
    note_mends(record, &mends);
    if (mends.origin)
        return record_mend_mesh(record, &mesh, mends.origin, err);
    record_set_mesh(record, &mesh);
    return true;
}
