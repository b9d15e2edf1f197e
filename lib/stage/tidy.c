#include "stage/tidy.h"

#include "mesh/tidy.h"
#include "stream/fields.h"
#include "stream/geometry.h"

static void note_mends(Record *record, const Mends *mends) {
    const struct {
        int count;
        const char *diagnostic, *verb, *one, *many;
    } kinds[] = {
        {mends->welded_points, "welded_points", "welded", "equal point", "equal points"},
        {mends->unused_vertices, "unused_vertices", "dropped", "unused vertex", "unused vertices"},
        {mends->repeated_faces, "repeated_faces", "dropped", "repeated face", "repeated faces"},
        {mends->short_edges, "zero_length_edges", "collapsed", "zero-length edge",
         "zero-length edges"},
        {mends->flat_faces, "zero_area_faces", "removed", "zero-area face", "zero-area faces"},
        {mends->rewound_faces, "rewound_faces", "mended mixed winding: reversed", "face", "faces"},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        int count = kinds[i].count;
        if (count == 0)
            continue;
        record_note(record, "%s %d %s", kinds[i].verb, count,
                    count == 1 ? kinds[i].one : kinds[i].many);
        record_set_diag(record, kinds[i].diagnostic, count);
    }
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
