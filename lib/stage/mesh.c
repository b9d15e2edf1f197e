#include "stage/mesh.h"

#include "stage/border.h"
#include "stage/stages.h"
#include "stream/fields.h"
#include "stream/voxels.h"
#include "stream/world.h"

// Only inside the command, which writes no record that has it.
#define OMISSION_KEY "omission"

static bool mark_omission(Record *record, const MeshSettings *settings, Error *err) {
    if (settings->min_voxels == 0 && !settings->drop_border)
        return true;
    Region region;
    Grid grid;
    if (!record_get_region(record, &region, &grid, err))
        return false;
    bool small = region_voxels(&region) < (size_t)settings->min_voxels, touches = false;
    if (!small && settings->drop_border && !record_touches_border(&touches, record, err))
        return false;
    if (small || touches)
        record_set_number(record, OMISSION_KEY, small ? OMISSION_SMALL : OMISSION_BORDER);
    return record_ok(record, err);
}

Omission record_omission(const Record *record) {
    double number;
    if (!record_has_region(record) || !record_get_numbers(record, OMISSION_KEY, &number, 1))
        return OMISSION_NONE;
    return number == OMISSION_SMALL ? OMISSION_SMALL : OMISSION_BORDER;
}

bool stage_mesh_split(Record *record, const MeshSettings *settings, RecordList *parts, Error *err) {
    if (!record_ok(record, err))
        return false;
    if (!record_has_region(record))
        return !(settings->each || settings->pieces) || split_mesh(record, parts, err);
    if (settings->pieces && !split_voxels(record, parts, err))
        return false;
    for (size_t i = 0; i < parts->count; i++)
        if (!record_ok(&parts->items[i], err) || !mark_omission(&parts->items[i], settings, err))
            return false;
    return parts->count > 0 || mark_omission(record, settings, err);
}

static void declare_unit(Record *record, Unit unit) {
    Unit stated = record_unit(record);
    if (stated && stated != unit)
        record_tell(record, "its file says %s, but the same numbers are now in %s, as --unit says",
                    stated->name, unit->name);
    record_set_unit(record, unit);
}

static bool declare_handedness(Record *record, Handedness handedness, Error *err) {
    if (handedness == HANDEDNESS_UNKNOWN)
        return true;
    if (!record_handedness_unknown(record)) {
        if (handedness == HANDEDNESS_LEFT)
            record_tell(record,
                        "its file gives its handedness, so --handedness left has no effect");
        return true;
    }
    record_unset(record, "handedness");
    record_note(record, "its handedness was declared: %s",
                handedness == HANDEDNESS_LEFT ? "left, so it was mirrored" : "right");
    return handedness == HANDEDNESS_RIGHT || record_mirror(record, err);
}

bool stage_mesh(Record *record, const void *context, Error *err) {
    const MeshSettings *settings = context;
    if (settings->unit)
        declare_unit(record, settings->unit);
    bool meshed = record_has_region(record)
                      ? record_measure_border(record, err) && mesh_voxels(record, settings, err)
                      : mend_mesh(record, settings, err);
    return meshed && declare_handedness(record, settings->handedness, err);
}
