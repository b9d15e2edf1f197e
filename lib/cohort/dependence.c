#include "cohort/dependence.h"

#include "cohort/subjects.h"
#include "io/table/names.h"

// The largest level other than "", if it has several members; otherwise -1.
static int most_repeated(const Factor *factor) {
    int most = -1;
    for (int level = 0; level < factor->level_count; level++)
        if (*factor->labels[level] && factor->sizes[level] > (most < 0 ? 1 : factor->sizes[most]))
            most = level;
    return most;
}

static bool warn_of_scans(Roster *roster, const char *column, int step, Error *err) {
    SCOPED_POOL(scratch);
    const char **cells = subjects_column(roster, column, step);
    Factor subjects;
    if (!cells)
        return out_of_memory(err);
    if (!factor_init(&subjects, cells, roster->count / step, roster->keep_case, scratch, err))
        return false;
    int most = most_repeated(&subjects);
    if (most >= 0)
        tell_note(&roster->listener,
                  "warning: `%s` repeats (\"%s\" %d times), but each %s counts as a subject, so p "
                  "may be far too small; use --formula with --subject %s",
                  column, subjects.labels[most], subjects.sizes[most], step > 1 ? "pair" : "shape",
                  column);
    return true;
}

static bool warn_of_labels(Roster *roster, int step, Error *err) {
    SCOPED_POOL(scratch);
    int count = roster->count / step;
    const char **files = POOL_RAW(scratch, const char *, count);
    if (!files)
        return out_of_memory(err);
    for (int i = 0; i < count; i++) {
        const char *name = roster->members[i * step].record->name;
        size_t length = name_file_length(name);
        if (!(files[i] = name[length] ? pool_text(scratch, name, length) : ""))
            return out_of_memory(err);
    }
    Factor sources;
    if (!factor_init(&sources, files, count, true, scratch, err))
        return false;
    int most = most_repeated(&sources);
    if (most >= 0)
        tell_note(&roster->listener,
                  "warning: one file gave several labels (%d from \"%s\"), and each counts as a "
                  "subject; test each structure by itself with --by label, or, if they are of one "
                  "kind, use --formula with --subject",
                  sources.sizes[most], sources.labels[most]);
    return true;
}

bool dependence_warn(Roster *roster, int step, Error *err) {
    static const char *const columns[] = {"subject", "subject_id", "participant", "participant_id"};
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        if (!warn_of_scans(roster, columns[i], step, err))
            return false;
    return warn_of_labels(roster, step, err);
}
