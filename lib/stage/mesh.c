#include "stage/mesh.h"

#include "stage/border.h"
#include "stream/fields.h"
#include "stream/voxels.h"
#include "stream/world.h"

bool stage_mesh_split(Record *record, const MeshSettings *settings, RecordList *parts, Error *err) {
    if (!record_ok(record, err))
        return false;
    if (record_has_region(record))
        return !settings->pieces || split_voxels(record, parts, err);
    return !(settings->each || settings->pieces) || split_mesh(record, parts, err);
}

static void declare_unit(Record *record, Unit unit) {
    Unit stated = record_unit(record);
    if (stated && stated != unit)
        record_tell(record, "its file says %s, but the same numbers are now in %s, as --unit says",
                    stated->name, unit->name);
    record_set_unit(record, unit);
}

bool stage_mesh(Record *record, const void *context, Error *err) {
    const MeshSettings *settings = context;
    if (settings->unit)
        declare_unit(record, settings->unit);
    if (record_has_region(record))
        return record_measure_border(record, err) && mesh_voxels(record, settings, err);
    return mend_mesh(record, settings, err);
}
