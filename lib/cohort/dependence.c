#include "cohort/dependence.h"

#include "cohort/subjects.h"
#include "io/table/names.h"
#include "stream/coefficients.h"

#include <inttypes.h>
#include <string.h>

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
                  "kind, use --formula with --subject and a column that names the file's subject",
                  sources.sizes[most], sources.labels[most]);
    return true;
}

static bool find_fingerprint(uint64_t *fingerprint, const Record *record, Error *err) {
    SCOPED_POOL(scratch);
    Coef coef;
    if (!record_get_coef(record, record_choose_model(record, NULL), &coef, scratch, err))
        return false;
    *fingerprint = coef_fingerprint(&coef);
    return true;
}

// One scan under two names.
static bool warn_of_copies(const Roster *roster, int step, Error *err) {
    SCOPED_POOL(scratch);
    int count = roster->count / step;
    const char **keys = POOL_RAW(scratch, const char *, count);
    if (!keys)
        return out_of_memory(err);
    for (int i = 0; i < count; i++) {
        uint64_t fingerprint;
        if (!find_fingerprint(&fingerprint, roster->members[i * step].record, err))
            return false;
        keys[i] = pool_printf(scratch, "#%" PRIx64, fingerprint);
        if (!keys[i])
            return out_of_memory(err);
    }
    Factor shapes;
    if (!factor_init(&shapes, keys, count, true, scratch, err))
        return false;
    int most = most_repeated(&shapes);
    const char *names[2] = {0};
    for (int i = 0, found = 0; i < count && found < 2; i++)
        if (shapes.levels[i] == most)
            names[found++] = roster->members[i * step].record->name;
    if (most >= 0)
        tell_note(&roster->listener,
                  "warning: %s and %s are the same shape to the last digit, but count as two "
                  "subjects; was a scan given twice?",
                  names[0], names[1]);
    return true;
}

bool dependence_warn(Roster *roster, int step, Error *err) {
    static const char *const columns[] = {"subject", "subject_id", "participant", "participant_id"};
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        if (!warn_of_scans(roster, columns[i], step, err))
            return false;
    return warn_of_labels(roster, step, err) && warn_of_copies(roster, step, err);
}

static bool are_copies(const Record *a, const Record *b, bool *same, Error *err) {
    uint64_t first, second;
    if (!find_fingerprint(&first, a, err) || !find_fingerprint(&second, b, err))
        return false;
    *same = first == second;
    return true;
}

bool dependence_check_repeats(const Roster *roster, bool refuse_copies, Error *err) {
    SCOPED_BUFFER(names);
    size_t count = 0;
    bool copied = false;
    for (int i = 1, first = 0; i < roster->count; i++) {
        const Record *record = roster->members[i].record;
        if (strcmp(record->name, roster->members[first].record->name) != 0) {
            first = i;
            continue;
        }
        if (i == first + 1)
            buffer_printf(names, "%s\"%s\"", count++ ? ", " : "", record->name);
        if (!copied && !are_copies(record, roster->members[i - 1].record, &copied, err))
            return false;
    }
    if (!buffer_ok(names, err))
        return false;
    if (copied && refuse_copies)
        return FAIL(err, "a subject would count twice; give each once. %zu repeated name%s: %s",
                    count, plural(count), names->data);
    if (count > 0)
        tell_note(&roster->listener,
                  "warning: each shape counts, in spite of %zu repeated name%s: %s", count,
                  plural(count), names->data);
    return true;
}
