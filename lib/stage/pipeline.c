#include "stage/pipeline.h"

#include "base/limits.h"
#include "sphere/conformal.h"
#include "stage/maps.h"
#include "stream/geometry.h"
#include "stream/signals.h"

#include <stdlib.h>
#include <string.h>

// Streams of shinv 1.0 state their settings only in the text of `stage`. This finds what follows
// an option there, in the last run of a command.
static const char *stage_text_after(const Record *record, const char *command, const char *option) {
    for (int i = record->field_count; i-- > 0;) {
        const Field *field = &record->fields[i];
        if (strcmp(field->key, "stage") != 0 ||
            strncmp(field->value, command, strlen(command)) != 0)
            continue;
        const char *found = strstr(field->value, option);
        return found ? found + strlen(option) : NULL;
    }
    return NULL;
}

static const char *setting(const Record *record, const char *key, const char *command,
                           const char *option) {
    const char *value = record_get(record, key);
    return value ? value : stage_text_after(record, command, option);
}

static double number_within(const char *text, double least, double most, double usual) {
    char *end = NULL;
    double value = text ? strtod(text, &end) : 0;
    return end != text && value >= least && value <= most ? value : usual;
}

Recipe record_recipe(const Record *record) {
    const char *edge = setting(record, EDGE_KEY, "sh-confmap ", " --edge ");
    if (!record_get(record, EDGE_KEY) && stage_text_after(record, "sh-confmap ", " --no-refine"))
        edge = "0";
    const char *degree = setting(record, SAMPLE_DEGREE_KEY, "sh-equiarea ", " -L ");
    const char *rule = setting(record, QUADRATURE_KEY, "sh-coef ", " --quadrature ");
    const MapKind *map = record_map_kind(record);
    if (!map) // another program's stands in for the conformal one
        map = record_has_samples(record) ? MAP_EQUAL_AREA : MAP_CONFORMAL;
    return (Recipe){.edge = number_within(edge, 0, 2, DEFAULT_EDGE),
                    .map = map,
                    .sample_degree = (int)number_within(degree, 0, MAX_DEGREE, -1),
                    .quadrature = rule && *rule == 'v' ? QUADRATURE_VERTEX : QUADRATURE_FACE};
}

bool pipeline_from_mesh(Record *record, const Recipe *recipe, Error *err) {
    Recipe start = *recipe;
    start.skips_curvature = !recipe->signals || !strstr(recipe->signals, CURVATURE);
    if (recipe->map == MAP_LOW_STRETCH) // it refines the mesh for itself, in other places
        start.edge = 0;
    return stage_confmap(record, &start, err) && stage_center(record, recipe, err) &&
           pipeline_from_centered(record, recipe, err);
}

#define STAGE(name, is_conformal, stage) stage,
static const Stage MAP_STAGES[] = {EACH_MAP(STAGE)};

bool pipeline_from_centered(Record *record, const Recipe *recipe, Error *err) {
    Stage remap = MAP_STAGES[recipe->map - MAP_KINDS];
    return (!remap || remap(record, recipe, err)) && stage_coef(record, recipe, err) &&
           record_ok(record, err);
}
