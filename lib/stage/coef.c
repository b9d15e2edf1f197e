#include "stage/pipeline.h"

#include "harm/fit.h"
#include "harm/quadrature.h"
#include "harm/stray.h"
#include "sphere/distortion.h"
#include "stage/maps.h"
#include "stage/measure.h"
#include "stage/signals.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"

// An edge this long on the sphere gives errors of several percent.
#define COARSE_CHORD 0.6
#define RELAX_FINER "give sh-relax a smaller --edge"

// A few edges of the low-stretch map may stay long, where they hold next to none of the surface.
static void warn_if_coarse(Record *record, const SphereMap *map) {
    bool relaxed = record_is_relaxed(record);
    double chord = map_longest_chord(map), edge;
    if (relaxed && record_get_numbers(record, EDGE_KEY, &edge, 1) && edge <= COARSE_CHORD)
        return;
    if (chord > COARSE_CHORD)
        record_warn(record, "an edge is %.2g long on the sphere, so the coefficients are rough; %s",
                    chord, relaxed ? RELAX_FINER : "let sh-confmap refine the mesh");
}

// What sh-diag could not tell once the mesh is gone.
static bool describe_map(Record *record, const SphereMap *map, Error *err) {
    double coverage;
    if (!map_coverage(map, &coverage, err))
        return false;
    record_set_diag(record, "coverage", coverage);
    record_set_diag(record, "sup_factor", map_sup_factor(map));
    warn_if_coarse(record, map);
    int flipped = map->log_scale ? 0 : map_quality(map).flipped;
    if (!map->log_scale)
        record_set_diag(record, "flipped_faces", flipped);
    if (flipped > 0)
        record_warn(record, "the map folds over in %d face%s", flipped, plural(flipped));
    return true;
}

static bool get_samples(Record *record, const Recipe *recipe, Samples *samples, Pool *pool,
                        Error *err) {
    if (record_has_samples(record))
        return recipe->quadrature == QUADRATURE_FACE
                   ? record_get_samples(record, samples, err)
                   : FAIL(err,
                          "sh-equiarea's samples lie in the faces: leave out --quadrature vertex");
    SphereMap map;
    return record_get_usable_map(record, &map, err) &&
           quadrature_samples(samples, &map, (Quadrature)recipe->quadrature, recipe->degree, pool,
                              err) &&
           describe_map(record, &map, err);
}

static const char *remedy(const Record *record, const Recipe *recipe) {
    if (record_has_samples(record))
        return "give sh-equiarea this -L";
    if (recipe->quadrature == QUADRATURE_VERTEX)
        return "use --quadrature face";
    return record_is_relaxed(record) ? RELAX_FINER : "give sh-confmap a smaller --edge";
}

// Of a conformal map the coverage tells already what the rebuilt surface misses.
static bool describe_surface(Record *record, const Fit *fit, Error *err) {
    Mesh mesh;
    Stray stray;
    const Coef *coord = &fit->coefs[model_index(MODEL_COORD)];
    record_unset(record, DIAG_PREFIX "stray_from_true");
    record_unset(record, DIAG_PREFIX "stray_from_rebuilt");
    if (!record_get_mesh(record, &mesh, err))
        return false;
    record_set_diag(record, "area", mesh_area(&mesh));
    if (!record_keep_measures(record, &mesh, err))
        return false;
    if (record_map_kind(record) == MAP_CONFORMAL || coord->degree == 0)
        return true;
    if (!stray_measure(&stray, &mesh, coord, fit->center, err))
        return false;
    record_set_diag(record, "stray_from_true", stray.from_true);
    record_set_diag(record, "stray_from_rebuilt", stray.from_rebuilt);
    return true;
}

bool stage_coef(Record *record, const void *settings, Error *err) {
    SCOPED_POOL(scratch);
    const Recipe *recipe = settings;
    Samples samples;
    Fit fit;
    if (!get_samples(record, recipe, &samples, scratch, err))
        return false;
    if (!fit_samples(&fit, &samples, recipe->degree, scratch, err))
        return !is_out_of_memory(err) &&
               FAIL(err, "%s; lower -L, or %s", err->message, remedy(record, recipe));
    if (record_has_mesh(record) && !describe_surface(record, &fit, err))
        return false;
    Signals signals = {0};
    record_drop_signals(record);
    if (recipe->signals &&
        !expand_signals(&signals, record, recipe->signals, &fit, samples, scratch, err))
        return false;
    record_set_diag(record, "gram_deviation", fit.gram_deviation);
    record_set(record, QUADRATURE_KEY, recipe->quadrature == QUADRATURE_VERTEX ? "vertex" : "face");
    if (!recipe->keep)
        record_drop_geometry(record);
    record_set_center(record, fit.center);
    for (int i = 0; i < MODEL_COUNT; i++) {
        record_set_coef(record, &fit.coefs[i]);
        record_set_diag(record, model_diag("truncation", &MODELS[i]).text, fit.residuals[i]);
    }
    record_set_signals(record, &signals);
    return true;
}
