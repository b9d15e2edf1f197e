#include "stream/world.h"

#include <string.h>

Unit record_unit(const Record *record) {
    return record_get(record, "scaled") ? NULL : unit_named(record_get(record, "unit"));
}

void record_set_unit(Record *record, Unit unit) {
    if (unit)
        record_set(record, "unit", unit->name);
    else
        record_unset(record, "unit");
}

const char *space_name(Space space) {
    return space == SPACE_RAS ? "RAS" : "LPS";
}

Space space_named(const char *name) {
    for (Space space = SPACE_RAS; name && space <= SPACE_LPS; space++)
        if (strcmp(name, space_name(space)) == 0)
            return space;
    return SPACE_UNKNOWN;
}

Space record_space(const Record *record) {
    return space_named(record_get(record, "space"));
}

void record_set_space(Record *record, Space space) {
    if (space == SPACE_UNKNOWN)
        record_unset(record, "space");
    else
        record_set(record, "space", space_name(space));
}
