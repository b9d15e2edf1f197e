#include "stream/tidy.h"

#include "mesh/tidy.h"
#include "stream/fields.h"
#include "stream/geometry.h"

static void note_count(Record *record, const char *verb, int count, const char *one,
                       const char *many) {
    if (count > 0)
        record_note(record, "%s %d %s", verb, count, count == 1 ? one : many);
}

static void note_mends(Record *record, const Mends *mends) {
    note_count(record, "welded", mends->welded_points, "equal point", "equal points");
    note_count(record, "dropped", mends->unused_vertices, "unused vertex", "unused vertices");
    note_count(record, "dropped", mends->repeated_faces, "repeated face", "repeated faces");
    note_count(record, "collapsed", mends->short_edges, "zero-length edge", "zero-length edges");
    note_count(record, "removed", mends->flat_faces, "zero-area face", "zero-area faces");
    note_count(record, "mended mixed winding: reversed", mends->rewound_faces, "face", "faces");
    if (mends->inward)
        record_note(record, "mended inward winding: the faces are now wound outward");
}

bool record_tidy_mesh(Record *record, Error *err) {
    Mesh mesh;
    Mends mends;
    if (!record_get_mesh(record, &mesh, err) || !mesh_tidy(&mesh, &mends, &record->pool, err))
        return false;
    note_mends(record, &mends);
    if (mends.origin)
        record_replace_mesh(record, &mesh);
    else
        record_set_mesh(record, &mesh);
    return true;
}
