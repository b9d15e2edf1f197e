#include "stage/measure.h"

#include "harm/recon.h"
#include "mesh/preflight.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/measures.h"

static bool measure_rebuilt(Record *record, Measures *measures, Error *err) {
    SCOPED_POOL(scratch);
    Coef coef;
    Mesh mesh;
    if (!record_get_coef(record, record_choose_model(record, NULL), &coef, scratch, err) ||
        !recon_mesh(&mesh, &coef, record_center(record), recon_level(coef.degree), scratch, err) ||
        !mesh_measure(measures, &mesh, err))
        return false;
    record_tell(record,
                "it holds no measures, so these are of the surface rebuilt from its %s model at "
                "L = %d, which is smoother; run sh-coef again for the true ones",
                coef.model->name, coef.degree);
    return true;
}

bool record_measure(Record *record, Measures *measures, Error *err) {
    Mesh mesh;
    if (!record_has_mesh(record))
        return record_get_measures(record, measures) || measure_rebuilt(record, measures, err);
    // An open surface, or one of mixed winding, would give a volume that means nothing.
    return record_get_mesh(record, &mesh, err) && mesh_preflight(&mesh, err) &&
           mesh_measure(measures, &mesh, err);
}

bool record_keep_measures(Record *record, const Mesh *mesh, Error *err) {
    Measures measures;
    record_drop_measures(record);
    if (!mesh_measure(&measures, mesh, err))
        return !is_out_of_memory(err);
    record_set_measures(record, &measures);
    return true;
}
