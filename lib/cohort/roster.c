#include "cohort/roster.h"

#include "stream/aligned.h"
#include "stream/fields.h"

#include <stdlib.h>
#include <string.h>

static int by_name(const void *a, const void *b) {
    const Record *first = ((const Member *)a)->record, *second = ((const Member *)b)->record;
    int order = strcmp(first->name, second->name);
    return order ? order : (first > second) - (first < second);
}

void roster_sort(Roster *roster, int run) {
    qsort(roster->members, roster->count / run, run * sizeof(Member), by_name);
}

bool roster_enrol(Roster *roster, Error *err) {
    roster->members = POOL_NEW(&roster->pool, Member, roster->records.count);
    if (!roster->members)
        return out_of_memory(err);
    for (size_t i = 0; i < roster->records.count; i++)
        if (!record_error(&roster->records.items[i]))
            roster->members[roster->count++].record = &roster->records.items[i];
    roster_sort(roster, 1);
    return true;
}

bool roster_find_frame(const Roster *roster, uint64_t *frame, bool *found, Error *err) {
    *found = true;
    for (int i = 0; i < roster->count && *found; i++) {
        SCOPED_POOL(scratch);
        const Record *record = roster->members[i].record;
        Coef coef;
        uint64_t own = 0;
        if (!record_get_coef(record, record_choose_model(record, NULL), &coef, scratch, err))
            return false;
        *found = record_get_frame(record, &coef, &own) && (i == 0 || own == *frame);
        *frame = own;
    }
    return true;
}

void roster_clear(Roster *roster) {
    record_list_clear(&roster->records);
    pool_clear(&roster->pool);
}
