#include "stage/mesh.h"

#include "stage/border.h"
#include "stream/voxels.h"

bool stage_mesh_split(Record *record, const MeshSettings *settings, RecordList *parts, Error *err) {
    if (!record_ok(record, err))
        return false;
    if (record_has_region(record))
        return !settings->pieces || split_voxels(record, parts, err);
    return !(settings->each || settings->pieces) || split_mesh(record, parts, err);
}

bool stage_mesh(Record *record, const void *settings, Error *err) {
    if (record_has_region(record))
        return record_measure_border(record, err) && mesh_voxels(record, settings, err);
    return mend_mesh(record, settings, err);
}
