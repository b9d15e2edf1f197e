#include "stage/signals.h"

#include "mesh/interpolate.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/vertex_signals.h"

#include <string.h>

// Returns the share of the area that is missing.
static double summarize(SignalSummary *summary, const double *values, const double *weights,
                        int count) {
    double present = 0, missing = 0, sum = 0, square = 0;
    for (int v = 0; v < count; v++) {
        if (isfinite(values[v])) {
            present += weights[v];
            sum += weights[v] * values[v];
        } else {
            missing += weights[v];
        }
    }
    for (int v = 0; v < count; v++)
        if (isfinite(values[v]))
            square += weights[v] * (values[v] - sum / present) * (values[v] - sum / present);
    *summary = (SignalSummary){sum / present, sqrt(square / present)};
    return missing / (missing + present);
}

// NULL on failure.
static const double *filled_values(Record *record, const Mesh *mesh, const char *name, Pool *pool,
                                   Error *err) {
    const double *given = record_signal_values(record, name, pool, err);
    if (!given)
        return NULL;
    double *values = POOL_COPY(pool, double, given, mesh->vertex_count);
    double *weights = POOL_RAW(pool, double, mesh->vertex_count);
    bool *known = POOL_RAW(pool, bool, mesh->vertex_count);
    if (!values || !weights || !known)
        return null_for_memory(err);
    SignalSummary summary;
    mesh_vertex_weights(mesh, weights);
    double missing = summarize(&summary, values, weights, mesh->vertex_count);
    if (!isfinite(summary.spread)) {
        error_set(err, ERROR_OTHER, "the values of the signal \"%s\" are %s", name,
                  missing == 1 ? "all missing" : "too large to be squared");
        return NULL;
    }
    record_set_signal_summary(record, name, summary);
    record_set_diag(record, "signal_missing", fmax(missing, record_diag(record, "signal_missing")));
    if (missing > MUCH_MISSING)
        record_warn(record,
                    "the signal \"%s\" is missing on %.0f%% of the area, where it was filled in",
                    name, 100 * missing);
    for (int v = 0; v < mesh->vertex_count; v++)
        known[v] = isfinite(values[v]);
    return mesh_interpolate(mesh, known, (VertexValues){1, values}, err) ? values : NULL;
}

bool expand_signals(Signals *signals, Record *record, const char *list, const Fit *fit,
                    Samples samples, Pool *pool, Error *err) {
    Mesh mesh;
    char *names = pool_text(pool, list, strlen(list)), *rest;
    *signals = (Signals){0, POOL_RAW(pool, const char *, strlen(list) + 1),
                         POOL_RAW(pool, Coef, strlen(list) + 1)};
    if (!names || !signals->names || !signals->coefs)
        return out_of_memory(err);
    if (!record_get_mesh(record, &mesh, err) ||
        (!samples.places && !record_place_samples(record, &mesh, &samples, pool, err)))
        return false;
    for (char *name = strtok_r(names, ",", &rest); name; name = strtok_r(NULL, ",", &rest)) {
        SCOPED_POOL(scratch);
        name += strspn(name, " ");
        const double *values = filled_values(record, &mesh, name, scratch, err);
        if (!values ||
            !fit_signal(&signals->coefs[signals->count], fit, &samples, &mesh, values, pool, err))
            return false;
        signals->names[signals->count++] = name;
    }
    return true;
}
