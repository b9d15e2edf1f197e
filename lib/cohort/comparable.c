#include "cohort/comparable.h"

#include "stream/coefficients.h"

#include <stdio.h>
#include <strings.h>

static bool is_unknown(const char *map) {
    return strcasecmp(map, UNKNOWN_MAP) == 0;
}

bool comparable_add(Comparable *set, const Record *record, const Coef *coef, Error *err) {
    const char *map = record_map_name(record);
    Scale scale = record_scale(record);
    if (set->count == 0) {
        snprintf(set->map, sizeof set->map, "%s", map);
        set->scale = scale;
        set->first_name = record->name;
    } else if (strncasecmp(map, set->map, sizeof set->map - 1) != 0) {
        return FAIL(err,
                    "%s: its map is %s, but that of %s, read before it, is %s. Coefficients of "
                    "different maps cannot be compared; run all shapes through the same stages%s",
                    record->name, map, set->first_name, set->map,
                    is_unknown(map) || is_unknown(set->map)
                        ? ", or state the map in a `map` column of the coefficient table"
                        : "");
    } else if (scale != set->scale && !set->any_scale) {
        return FAIL(err,
                    "%s has had --scale %s but %s --scale %s, so their sizes cannot be compared; "
                    "give --scale %s, or start again from unscaled coefficients",
                    set->first_name, scale_name(set->scale), record->name, scale_name(scale),
                    scale_name(scale > set->scale ? scale : set->scale));
    }
    set->count++;
    unit_tally_add(&set->units, record, coef);
    if (set->count == 1 || coef->degree < set->degree) {
        set->degree = coef->degree;
        set->lowest_name = record->name;
    }
    if (coef->degree > set->highest_degree)
        set->highest_degree = coef->degree;
    if (set->unknown_handedness_count == 0)
        set->unknown_handedness_name = record->name;
    set->unknown_handedness_count += record_handedness_unknown(record);
    return true;
}

void comparable_report(const Comparable *set, const Listener *listener) {
    unit_tally_report(&set->units, listener);
    if (set->degree < set->highest_degree)
        tell_note(listener,
                  "note: the shapes differ in L (%d to %d); all are compared at L = %d, that of %s",
                  set->degree, set->highest_degree, set->degree, set->lowest_name);
    if (set->count > 1 && is_unknown(set->map))
        tell_note(listener,
                  "note: the shapes' map is unknown; they are comparable only if one method "
                  "mapped them all");
    if (set->unknown_handedness_count > 0)
        tell_note(listener,
                  "note: the handedness of %zu shape%s is unknown (first %s), so a result may be "
                  "that of the mirror image; give --handedness to sh-mesh or sh-describe",
                  set->unknown_handedness_count, plural(set->unknown_handedness_count),
                  set->unknown_handedness_name);
}
