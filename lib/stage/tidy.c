#include "stage/tidy.h"

#include "mesh/tidy.h"
#include "stream/fields.h"
#include "stream/geometry.h"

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

bool record_tidy_mesh(Record *record, Error *err) {
    Mesh mesh;
    Mends mends;
    if (record->no_memory)
        return out_of_memory(err);
    if (!record_get_mesh(record, &mesh, err) || !mesh_tidy(&mesh, &mends, &record->pool, err))
        return false;
    note_mends(record, &mends);
    if (mends.origin)
        record_replace_mesh(record, &mesh);
    else
        record_set_mesh(record, &mesh);
    return true;
}
