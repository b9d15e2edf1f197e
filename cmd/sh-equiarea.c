#include "base/limits.h"
#include "cli/loop.h"
#include "harm/equal_area.h"
#include "sphere/center.h"
#include "sphere/distortion.h"
#include "stream/fields.h"
#include "stream/geometry.h"

// With log_scale the flow does not depend on the faces' images, whose slivers may seem to fold.
static bool require_no_folds(const SphereMap *map, Error *err) {
    MapQuality quality = map->log_scale ? (MapQuality){0} : map_quality(map);
    return quality.flipped == 0 ||
           FAIL(err, "the map folds over in %d face%s, first face %d; map the mesh with sh-confmap",
                quality.flipped, plural(quality.flipped), quality.first_flipped);
}

static bool spread_shape(Record *record, const void *degree, Error *err) {
    SphereMap map;
    Samples samples;
    if (!record_get_map(record, &map, err) || !map_require_centered(&map, err) ||
        !require_no_folds(&map, err) ||
        !equal_area_samples(&samples, &map, *(const int *)degree, &record->pool, err))
        return false;
    record_set_samples(record, &samples);
    if (record_map_kind(record) == MAP_CONFORMAL)
        record_set_map_kind(record, MAP_EQUAL_AREA);
    return true;
}

int main(int argc, char **argv) {
    int degree = 30;
    const Option options[] = {
        {NULL, 'L', "N", "make the samples dense enough for this degree [30]", .integer = &degree,
         .max = MAX_DEGREE},
        {0},
    };
    const Command command = {
        .name = "sh-equiarea",
        .summary = "Turn each centred map into the canonical equal-area one, which sees tails.",
        .example = "sh-confmap m.off | sh-center | sh-equiarea | sh-coef -L 12",
        .options = options,
        .traits = WRITES_STREAM | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    return cli_filter(&cli, spread_shape, &degree);
}
