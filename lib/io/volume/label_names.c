#include "io/volume/label_names.h"

#include "base/utf8.h"

#include <ctype.h>
#include <stdlib.h>
#include <sys/param.h>

enum { MAX_LABEL_NAME_BYTES = 255, NEAREST_SHOWN = 5 };

bool label_names_add(LabelNames *names, long long label, Word name, Pool *pool, Error *err) {
    if (label == 0 || name.length == 0)
        return true;
    if (name.length > MAX_LABEL_NAME_BYTES)
        return FAIL(err, "the name of label %lld is over the limit of %d bytes", label,
                    MAX_LABEL_NAME_BYTES);
    if (names->count == names->capacity) {
        LabelName *items = POOL_RESIZE(pool, LabelName, names->items, 2 * names->count + 64);
        if (!items)
            return out_of_memory(err);
        *names = (LabelNames){items, names->count, 2 * names->count + 64};
    }
    const char *copy = pool_text(pool, name.text, name.length);
    if (!copy)
        return out_of_memory(err);
    names->items[names->count] = (LabelName){label, copy, names->count};
    names->count++;
    return true;
}

bool label_names_add_all(LabelNames *names, const LabelNames *more, Pool *pool, Error *err) {
    for (size_t i = 0; i < more->count; i++)
        if (!label_names_add(names, more->items[i].label, word_of(more->items[i].name), pool, err))
            return false;
    return true;
}

static int by_label(const void *first, const void *second) {
    const LabelName *a = first, *b = second;
    if (a->label != b->label)
        return a->label < b->label ? -1 : 1;
    return (a->rank > b->rank) - (a->rank < b->rank);
}

void label_names_sort(LabelNames *names) {
    if (names->count > 0)
        qsort(names->items, names->count, sizeof *names->items, by_label);
}

const char *label_name(const LabelNames *sorted, long long label) {
    size_t low = 0, high = sorted->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (sorted->items[middle].label < label)
            low = middle + 1;
        else
            high = middle;
    }
    return low < sorted->count && sorted->items[low].label == label ? sorted->items[low].name
                                                                    : NULL;
}

bool label_text_has_names(const char *text) {
    for (; *text; text++)
        if (isalpha((unsigned char)*text) || (unsigned char)*text > 127)
            return true;
    return false;
}

// What is left of a name when its spelling is not to count. NULL if memory runs out.
static char *loose_form(const char *name, Pool *pool) {
    char *form = utf8_folded(name, pool), *end = form;
    for (const char *at = form; at && *at; at++)
        if (!strchr(" \t-_", *at))
            *end++ = *at;
    if (form)
        *end = '\0';
    return form;
}

typedef struct {
    const LabelNames *names;
    const char **loose_forms; // of each
    Buffer *ranges;           // of LabelRange, as they are chosen
    Pool *scratch;
} Lookup;

// Chooses the labels that have that name. Returns whether there were any.
static bool take_name(const Lookup *lookup, const char *typed, bool loosely) {
    bool found = false;
    long long last = 0;
    for (size_t i = 0; i < lookup->names->count; i++) {
        const LabelName *item = &lookup->names->items[i];
        if (item->label == last ||
            strcmp(typed, loosely ? lookup->loose_forms[i] : item->name) != 0)
            continue;
        last = item->label;
        buffer_add(lookup->ranges, &(LabelRange){last, last}, sizeof(LabelRange));
        found = true;
    }
    return found;
}

// A name may hold separators, so the longest start of the text that is a name counts. *length is 0
// if there is none.
static bool take_longest_name(size_t *length, const Lookup *lookup, const char *text, Error *err) {
    for (*length = strnlen(text, MAX_LABEL_NAME_BYTES); *length > 0; --*length) {
        if (!strchr(LABEL_SEPARATORS, text[*length]))
            continue;
        const char *typed = pool_text(lookup->scratch, text, *length);
        const char *loose = typed ? loose_form(typed, lookup->scratch) : NULL;
        if (!loose)
            return out_of_memory(err);
        if (label_text_has_names(typed) &&
            (take_name(lookup, typed, false) || take_name(lookup, loose, true)))
            return true;
    }
    return true;
}

// The fewest edits that make `typed` a part of `name`.
static size_t edits_to_part(const char *typed, const char *name) {
    size_t length = strnlen(name, MAX_LABEL_NAME_BYTES), row[MAX_LABEL_NAME_BYTES + 1] = {0};
    size_t least = 0;
    for (; *typed; typed++) {
        size_t diagonal = row[0];
        least = ++row[0];
        for (size_t k = 1; k <= length; k++) {
            size_t replaced = diagonal + (*typed != name[k - 1]);
            diagonal = row[k];
            row[k] = MIN(replaced, MIN(row[k], row[k - 1]) + 1);
            least = MIN(least, row[k]);
        }
    }
    return least;
}

static int by_rank(const void *first, const void *second) {
    const LabelName *a = first, *b = second;
    return a->rank != b->rank ? (a->rank > b->rank) - (a->rank < b->rank)
                              : strcmp(a->name, b->name);
}

static bool refuse_unknown(const Lookup *lookup, const char *text, Error *err) {
    size_t count = lookup->names->count, length = MIN(strcspn(text, ",;+"), MAX_LABEL_NAME_BYTES);
    const char *typed = pool_text(lookup->scratch, text, length);
    const char *loose = typed ? loose_form(typed, lookup->scratch) : NULL;
    LabelName *nearest = POOL_COPY(lookup->scratch, LabelName, lookup->names->items, count);
    if (!loose || !nearest)
        return out_of_memory(err);
    for (size_t i = 0; i < count; i++) // of equally near names, the shortest first
        nearest[i].rank =
            edits_to_part(loose, lookup->loose_forms[i]) * (MAX_LABEL_NAME_BYTES + 1) +
            strlen(nearest[i].name);
    qsort(nearest, count, sizeof *nearest, by_rank);
    error_set(err, ERROR_OTHER, "no label is called `%.80s`; the nearest names are", typed);
    for (size_t i = 0; i < MIN(count, NEAREST_SHOWN); i++)
        error_set(err, ERROR_OTHER, "%s%s %.80s (%lld)", err->message, i > 0 ? "," : "",
                  nearest[i].name, nearest[i].label);
    return false;
}

static bool take_all(const Lookup *lookup, const char *text, Error *err) {
    while (*(text += strspn(text, LABEL_SEPARATORS))) {
        size_t length;
        if (!take_longest_name(&length, lookup, text, err))
            return false;
        text += length;
        if (length > 0)
            continue;
        LabelRange range;
        const char *after = label_range_parse(text, &range);
        if (!after)
            return refuse_unknown(lookup, text, err);
        buffer_add(lookup->ranges, &range, sizeof range);
        text = after;
    }
    return true;
}

bool label_choice_parse_named(LabelChoice *choice, const char *text, const LabelNames *names,
                              Pool *pool, Error *err) {
    if (!label_text_has_names(text))
        return label_choice_parse(choice, text, pool, err);
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(ranges);
    Lookup lookup = {names, POOL_NEW(scratch, const char *, names->count), ranges, scratch};
    if (!lookup.loose_forms)
        return out_of_memory(err);
    for (size_t i = 0; i < names->count; i++) {
        lookup.loose_forms[i] = loose_form(names->items[i].name, scratch);
        if (!lookup.loose_forms[i])
            return out_of_memory(err);
    }
    if (!take_all(&lookup, text, err) || !buffer_ok(ranges, err))
        return false;
    choice->count = (int)(ranges->size / sizeof(LabelRange));
    choice->ranges = buffer_release(ranges, pool);
    return true;
}
