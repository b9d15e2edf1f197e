#include "cohort/split.h"

#include "cohort/subjects.h"

typedef struct {
    Listener whole;
    const char *name;
} Part;

static void hear(void *context, bool left_out, const char *name, const char *text) {
    const Part *part = context;
    part->whole.hear(part->whole.context, left_out, name ? name : part->name, text);
}

static void progress(void *context, size_t done, size_t total) {
    const Part *part = context;
    if (part->whole.progress)
        part->whole.progress(part->whole.context, done, total);
}

static bool start_part(Split *split, const Roster *whole, const char *column, int index, int size,
                       Error *err) {
    Part *part = POOL_NEW(&split->pool, Part, 1);
    const char *name = pool_printf(&split->pool, "%s %s", column, split->values[index]);
    Member *members = POOL_NEW(&split->pool, Member, size);
    if (!part || !name || !members)
        return out_of_memory(err);
    *part = (Part){whole->listener, name};
    split->rosters[index] = (Roster){.listener = {hear, progress, part},
                                     .threads = whole->threads,
                                     .encoding = whole->encoding,
                                     .keep_case = whole->keep_case,
                                     .members = members};
    return true;
}

bool roster_split(Split *split, Roster *whole, const char *column, Error *err) {
    if (whole->count == 0)
        return true;
    const char **cells = subjects_column(whole, column, 1);
    Factor factor;
    if (!cells)
        return out_of_memory(err);
    if (!subjects_factor(&factor, whole, column, cells, whole->count, err))
        return false;
    if (!subjects_have_groups(&factor))
        return subjects_lack_column(whole, column, "--from", err);
    int first = *factor.labels[0] ? 0 : 1; // the empty value comes first
    split->values = factor.labels + first;
    split->rosters = POOL_NEW(&split->pool, Roster, factor.level_count);
    split->lacking = POOL_NEW(&split->pool, Member, factor.sizes[0]);
    if (!split->rosters || !split->lacking)
        return out_of_memory(err);
    for (; first + split->count < factor.level_count; split->count++)
        if (!start_part(split, whole, column, split->count, factor.sizes[first + split->count],
                        err))
            return false;
    for (int i = 0; i < whole->count; i++) {
        Member member = whole->members[i];
        if (factor.levels[i] < first) {
            tell_left_out(&whole->listener, member.record->name, "it has no value of `%s`", column);
            split->lacking[split->lacking_count++] = member;
        } else {
            Roster *roster = &split->rosters[factor.levels[i] - first];
            roster->members[roster->count++] = member;
        }
    }
    return true;
}

void split_clear(Split *split) {
    for (int i = 0; i < split->count; i++)
        roster_clear(&split->rosters[i]);
    pool_clear(&split->pool);
}
