#include "stage/stages.h"

#include "harm/basis.h"
#include "harm/recon.h"
#include "mesh/icosphere.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/measures.h"
#include "stream/signals.h"
#include "stream/world.h"

static bool truncated_coef(Record *record, const ReconSettings *settings, Coef *coef, Pool *pool,
                           Error *err) {
    Model model = record_choose_model(record, settings->model);
    if (!record_get_coef(record, model, coef, pool, err))
        return false;
    if (settings->degree > coef->degree)
        record_tell(record,
                    "rebuilt at L = %d, where its coefficients end; run sh-coef -L %d for more",
                    coef->degree, settings->degree);
    else if (settings->degree >= 0 && !coef_copy(coef, coef, settings->degree, pool, err))
        return false;
    if (coef_norm(coef) == 0)
        return FAIL(err, "its %s model is a single point at L = %d; use a higher -L", model->name,
                    coef->degree);
    return true;
}

// What described the old surface and its map would be stale on the new one.
static void drop_description(Record *record) {
    record_drop_geometry(record);
    record_drop_all_coef(record);
    record_drop_signals(record);
    record_drop_measures(record);
    record_unset(record, "map");
    record_unset(record, "center");
    record_unset(record, "voxel_grid");
    for (int i = 0; i < record->field_count;)
        if (field_suffix(&record->fields[i], DIAG_PREFIX) ||
            field_suffix(&record->fields[i], SETTING_PREFIX))
            record_unset(record, record->fields[i].key);
        else
            i++;
}

static bool rebuild_signals(Record *record, const Signals *signals, int degree, int level,
                            Error *err) {
    SCOPED_POOL(scratch);
    Mesh sphere;
    if (signals->count > 0 && !icosphere(&sphere, level, scratch, err))
        return false;
    for (int i = 0; i < signals->count; i++) {
        Coef coef;
        double *values = POOL_RAW(&record->pool, double, sphere.vertex_count);
        record_set_vertex_signal(record, signals->names[i], values, sphere.vertex_count);
        if (!record_ok(record, err) ||
            !coef_copy(&coef, &signals->coefs[i], degree, scratch, err) ||
            !basis_synthesize(&coef, sphere.points, sphere.vertex_count, values, err))
            return false;
    }
    return true;
}

bool stage_recon(Record *record, const void *context, Error *err) {
    const ReconSettings *settings = context;
    SCOPED_POOL(scratch);
    Coef coef;
    Mesh mesh;
    Signals signals;
    if (!truncated_coef(record, settings, &coef, scratch, err) ||
        !record_get_signals(record, &signals, scratch, err))
        return false;
    int level = settings->level < 0 ? recon_level(coef.degree) : settings->level;
    if (!recon_mesh(&mesh, &coef, record_center(record), level, &record->pool, err))
        return false;
    if (mesh_volume(&mesh) < 0) {
        mesh_reverse_winding(&mesh);
        record_warn(record, "its expansion turns the sphere inside out, so the faces were rewound");
    }
    drop_description(record);
    if (coef.model != MODEL_COORD) // the others lose the pose
        record_set_space(record, SPACE_UNKNOWN);
    record_set_mesh(record, &mesh);
    return rebuild_signals(record, &signals, coef.degree, level, err);
}
