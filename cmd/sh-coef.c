#include "base/limits.h"
#include "cli/loop.h"
#include "harm/fit.h"
#include "harm/quadrature.h"
#include "sphere/center.h"
#include "sphere/distortion.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"

// An edge this long on the sphere gives errors of several percent.
#define COARSE_CHORD 0.6

typedef struct {
    int degree, quadrature;
    bool keep;
} Settings;

// What sh-diag could not tell once the mesh is gone.
static bool describe_map(Record *record, const SphereMap *map, Error *err) {
    double coverage, chord = map_longest_chord(map);
    if (!map_coverage(map, &coverage, err))
        return false;
    record_set_diag(record, "coverage", coverage);
    record_set_diag(record, "sup_factor", map_sup_factor(map));
    if (chord > COARSE_CHORD)
        record_warn(record,
                    "an edge is %.2g long on the sphere, so the coefficients are rough; let "
                    "sh-confmap refine the mesh",
                    chord);
    int flipped = map->log_scale ? 0 : map_quality(map).flipped;
    if (!map->log_scale)
        record_set_diag(record, "flipped_faces", flipped);
    if (flipped > 0)
        record_warn(record, "the map folds over in %d face%s", flipped, plural(flipped));
    return true;
}

static bool get_samples(Record *record, const Settings *settings, Samples *samples, Pool *pool,
                        Error *err) {
    if (record_has_samples(record))
        return settings->quadrature == QUADRATURE_FACE
                   ? record_get_samples(record, samples, err)
                   : FAIL(err,
                          "sh-equiarea's samples lie in the faces: leave out --quadrature vertex");
    SphereMap map;
    return record_get_map(record, &map, err) && map_require_centered(&map, err) &&
           quadrature_samples(samples, &map, (Quadrature)settings->quadrature, settings->degree,
                              pool, err) &&
           describe_map(record, &map, err);
}

static const char *remedy(const Record *record, const Settings *settings) {
    if (record_has_samples(record))
        return "give sh-equiarea this -L";
    return settings->quadrature == QUADRATURE_VERTEX ? "use --quadrature face"
                                                     : "give sh-confmap a smaller --edge";
}

static bool expand_shape(Record *record, const void *context, Error *err) {
    SCOPED_POOL(scratch);
    const Settings *settings = context;
    Samples samples;
    Fit fit;
    Mesh mesh;
    if (!get_samples(record, settings, &samples, scratch, err))
        return false;
    if (!fit_samples(&fit, &samples, settings->degree, scratch, err))
        return !is_out_of_memory(err) &&
               FAIL(err, "%s; lower -L, or %s", err->message, remedy(record, settings));
    if (record_has_mesh(record)) {
        if (!record_get_mesh(record, &mesh, err))
            return false;
        record_set_diag(record, "area", mesh_area(&mesh));
    }
    record_set_diag(record, "gram_deviation", fit.gram_deviation);
    record_set_diag(record, "truncation_radial", fit.radial_residual);
    record_set_diag(record, "truncation_coord", fit.coord_residual);
    if (!settings->keep)
        record_drop_geometry(record);
    record_set_center(record, fit.center);
    record_set_coef(record, &fit.radial);
    record_set_coef(record, &fit.coord);
    return true;
}

int main(int argc, char **argv) {
    Settings settings = {.degree = 6, .quadrature = QUADRATURE_FACE};
    const Option options[] = {
        {NULL, 'L', "N", "highest degree [6]", .integer = &settings.degree, .max = MAX_DEGREE},
        {"quadrature", .argument = "face|vertex", .choice = &settings.quadrature,
         .help = "sample inside the faces, or at the vertices as the paper does [face]"},
        {"keep", .flag = &settings.keep, .help = "keep the mesh and its map, for sh-diag"},
        {0},
    };
    const Command command = {
        .name = "sh-coef",
        .summary = "Expand each centred map in spherical harmonics, in both models.",
        .example = "sh-confmap m.off | sh-center | sh-coef -L 12 > m.shs",
        .options = options,
        .traits = WRITES_STREAM | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    return cli_filter(&cli, expand_shape, &settings);
}
