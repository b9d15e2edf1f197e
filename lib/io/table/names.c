#include "io/table/names.h"

#include "base/utf8.h"
#include "io/format.h"
#include "io/scan.h"
#include "io/table/name_faults.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *text;
    Word *parts; // folders, then the file less its suffix
    int part_count;
    Word label; // empty if there is none
} Name;

// An entry of the index: one part of one shape's name.
typedef struct {
    Word part;
    int part_count, shape;
} Entry;

typedef struct {
    Name *shapes;
    Entry *entries;
    size_t entry_count;
} Index;

// Closest first. A match that needs the loose comparison comes after all that do not.
typedef enum { FIT_EXACT, FIT_WHOLE, FIT_TAIL, FIT_PART, FIT_LOOSELY, FIT_NONE = 8 } Fit;

size_t name_file_length(const char *name) {
    const char *colon = strrchr(name, ':');
    bool labelled = colon && colon > name && !colon[1 + strspn(colon + 1, "0123456789,+-")];
    return labelled ? (size_t)(colon - name) : strlen(name);
}

static bool parse_name(Name *name, const char *text, Pool *pool) {
    text = utf8_composed(text, pool);
    if (!text)
        return false;
    size_t length = name_file_length(text);
    *name = (Name){text, POOL_RAW(pool, Word, length / 2 + 1), .label = {"", 0}};
    if (text[length])
        name->label = word_of(text + length + 1);
    char *path = pool_text(pool, text, length);
    if (!path || !name->parts)
        return false;
    path[path_stem_length(path)] = 0;
    while (*(path += strspn(path, "/\\"))) {
        Word part = {path, strcspn(path, "/\\")};
        if (!word_is(part, "."))
            name->parts[name->part_count++] = part;
        path += part.length;
    }
    if (name->part_count == 0)
        name->parts[name->part_count++] = (Word){"", 0};
    return true;
}

static bool is_number(Word part) {
    return strspn(part.text, "0123456789") >= part.length;
}

// A spreadsheet turns subject 007 into 7.
static Word without_leading_zeros(Word part) {
    if (is_number(part))
        while (part.length > 1 && *part.text == '0')
            part = (Word){part.text + 1, part.length - 1};
    return part;
}

static int compare_loosely(Word a, Word b) {
    a = without_leading_zeros(a);
    b = without_leading_zeros(b);
    if (a.length != b.length)
        return a.length < b.length ? -1 : 1;
    return strncasecmp(a.text, b.text, a.length);
}

static bool parts_agree(const Word *a, const Word *b, int count, bool loosely) {
    for (int i = 0; i < count; i++)
        if (loosely ? compare_loosely(a[i], b[i]) != 0
                    : a[i].length != b[i].length || memcmp(a[i].text, b[i].text, a[i].length) != 0)
            return false;
    return true;
}

static Fit fit_parts(const Name *typed, const Name *shape, bool loosely) {
    if (typed->label.length && !parts_agree(&typed->label, &shape->label, 1, loosely))
        return FIT_NONE;
    int spare = shape->part_count - typed->part_count;
    if (spare < 0)
        return parts_agree(typed->parts - spare, shape->parts, shape->part_count, loosely)
                   ? FIT_TAIL
                   : FIT_NONE;
    for (int start = 0; start <= spare; start++)
        if (parts_agree(typed->parts, shape->parts + start, typed->part_count, loosely))
            return spare == 0 && typed->label.length == shape->label.length ? FIT_WHOLE : FIT_PART;
    return FIT_NONE;
}

static int fit(const Name *typed, const Name *shape) {
    if (strcmp(typed->text, shape->text) == 0)
        return FIT_EXACT;
    Fit strict = fit_parts(typed, shape, false);
    if (strict != FIT_NONE)
        return strict;
    Fit loose = fit_parts(typed, shape, true);
    return loose == FIT_NONE ? FIT_NONE : FIT_LOOSELY + (int)loose;
}

static int compare_entries(const void *left, const void *right) {
    const Entry *a = left, *b = right;
    int order = compare_loosely(a->part, b->part);
    order = order ? order : a->part_count - b->part_count;
    return order ? order : a->shape - b->shape;
}

static bool index_init(Index *index, const char *const *shapes, size_t count, Pool *pool) {
    SCOPED_BUFFER(entries);
    *index = (Index){.shapes = POOL_RAW(pool, Name, count)};
    if (!index->shapes || !buffer_extend(entries, 0))
        return false;
    for (size_t i = 0; i < count; i++) {
        Name *shape = &index->shapes[i];
        if (!parse_name(shape, shapes[i], pool))
            return false;
        for (int k = 0; k < shape->part_count; k++)
            buffer_add(entries, &(Entry){shape->parts[k], shape->part_count, (int)i},
                       sizeof(Entry));
    }
    index->entry_count = entries->size / sizeof(Entry);
    index->entries = buffer_release(entries, pool);
    if (index->entries)
        qsort(index->entries, index->entry_count, sizeof(Entry), compare_entries);
    return index->entries != NULL;
}

// The first entry for part in a name of at least that many parts, or the place where it would be.
static const Entry *first_entry(const Index *index, Word part, int part_count) {
    size_t low = 0, high = index->entry_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (compare_entries(&index->entries[middle], &(Entry){part, part_count, 0}) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return index->entries + low;
}

typedef struct {
    int fit, shape, rival; // -1 for no shape, and for no other that fits as well
} Match;

static void try_shape(const Index *index, const Name *typed, int shape, Match *best) {
    int closeness = fit(typed, &index->shapes[shape]);
    bool longer_tail = closeness == best->fit && closeness % FIT_LOOSELY == FIT_TAIL &&
                       index->shapes[shape].part_count > index->shapes[best->shape].part_count;
    if (closeness < best->fit || longer_tail)
        *best = (Match){closeness, shape, -1};
    else if (closeness == best->fit && best->shape >= 0 && shape != best->shape && best->rival < 0)
        best->rival = shape;
}

// A shape fits if its name has all the typed parts, or is just the last few of them. Either way
// only those that have the rarest of these parts need be tried.
static Match find(const Index *index, const Name *typed) {
    Match best = {FIT_NONE, -1, -1};
    Word rarest = {0};
    ptrdiff_t fewest = PTRDIFF_MAX;
    for (int count = 1; count <= typed->part_count; count++) {
        Word part = typed->parts[typed->part_count - count];
        ptrdiff_t holders = first_entry(index, part, INT_MAX) - first_entry(index, part, 0);
        if (holders < fewest) {
            fewest = holders;
            rarest = part;
        }
        const Entry *end =
            first_entry(index, rarest, count < typed->part_count ? count + 1 : INT_MAX);
        for (const Entry *entry = first_entry(index, rarest, count); entry < end; entry++)
            try_shape(index, typed, entry->shape, &best);
    }
    return best;
}

// Where in their shapes' paths most of the names that are only a part of one lie.
typedef struct {
    int from_start, from_end; // in parts
    size_t votes;
} Place;

enum { MAX_PLACES = 32 };

static bool is_part(Match match) {
    return match.shape >= 0 && match.rival < 0 && match.fit % FIT_LOOSELY == FIT_PART;
}

static bool lies_at(const Name *typed, const Name *shape, int start) {
    return start >= 0 && start + typed->part_count <= shape->part_count &&
           parts_agree(typed->parts, shape->parts + start, typed->part_count, true);
}

static Place usual_place(const Index *index, const Name *typed, const Match *found, size_t count) {
    size_t votes[MAX_PLACES][MAX_PLACES] = {0};
    Place best = {0};
    for (size_t i = 0; i < count; i++) {
        const Name *shape = is_part(found[i]) ? &index->shapes[found[i].shape] : NULL;
        for (int start = 0; shape && start < shape->part_count; start++) {
            int from_end = shape->part_count - 1 - start;
            if (start >= MAX_PLACES || from_end >= MAX_PLACES || !lies_at(&typed[i], shape, start))
                continue;
            votes[start][from_end]++;
            if (votes[start][from_end] > best.votes)
                best = (Place){start, from_end, votes[start][from_end]};
        }
    }
    return best;
}

static bool has_digit(Word part) {
    return strcspn(part.text, "0123456789") < part.length;
}

// Whether the shape has, at that place, what could be a name of the typed kind.
static bool has_its_like_at(const Name *typed, const Name *shape, int start) {
    return start >= 0 && start < shape->part_count &&
           has_digit(shape->parts[start]) == has_digit(typed->parts[0]);
}

// Paths may differ in depth above the place or below it, or both. But where a number stands at the
// usual place, a number further down is that of a session, not of a subject.
static bool keeps_to(Place place, const Name *typed, const Name *shape) {
    if (place.votes == 0 || typed->part_count == shape->part_count ||
        lies_at(typed, shape, place.from_start))
        return true;
    int start = shape->part_count - 1 - place.from_end;
    if (lies_at(typed, shape, start))
        return start < place.from_start || !is_number(typed->parts[0]) ||
               !is_number(shape->parts[place.from_start]);
    return start != place.from_start && !has_its_like_at(typed, shape, place.from_start) &&
           !has_its_like_at(typed, shape, start);
}

bool names_match(const char *const *typed, size_t typed_count, const char *const *shapes,
                 size_t shape_count, unsigned rules, int *matches, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED(name_faults_clear) NameFaults faults = {0};
    Index index;
    int *uses = POOL_NEW(scratch, int, shape_count);
    Name *names = POOL_NEW(scratch, Name, typed_count);
    Match *found = POOL_NEW(scratch, Match, typed_count);
    if (!uses || !names || !found || !index_init(&index, shapes, shape_count, scratch))
        return out_of_memory(err);
    for (size_t i = 0; i < typed_count; i++) {
        if (!parse_name(&names[i], typed[i], scratch))
            return out_of_memory(err);
        found[i] = find(&index, &names[i]);
    }
    Place place = usual_place(&index, names, found, typed_count);
    size_t strays = 0;
    for (size_t i = 0; i < typed_count; i++) {
        bool strayed =
            is_part(found[i]) && !keeps_to(place, &names[i], &index.shapes[found[i].shape]);
        matches[i] = strayed ? -1 : found[i].shape;
        strays += strayed;
    }
    // Without a clear majority, the others may be the misplaced ones.
    bool tolerant = (rules & NAMES_MAY_BE_UNKNOWN) && strays < place.votes;
    for (size_t i = 0; i < typed_count; i++) {
        Match match = found[i];
        if (match.rival >= 0)
            name_faults_add(&faults, NAME_AMBIGUOUS, typed[i], shapes[match.shape],
                            shapes[match.rival]);
        else if (match.shape < 0 && !(rules & NAMES_MAY_BE_UNKNOWN))
            name_faults_add(&faults, NAME_UNMATCHED, typed[i], NULL, NULL);
        else if (match.shape != matches[i] && !tolerant)
            name_faults_add(&faults, NAME_MISPLACED, typed[i], shapes[match.shape], NULL);
        if (match.rival >= 0 || matches[i] < 0)
            continue;
        uses[match.shape]++;
        if (uses[match.shape] == 2 && !(rules & NAMES_MAY_REPEAT))
            name_faults_add(&faults, NAME_REPEATED, typed[i], NULL, NULL);
    }
    for (size_t i = 0; i < shape_count && (rules & NAMES_COVER_ALL); i++)
        if (uses[i] == 0)
            name_faults_add(&faults, NAME_LEFT_OUT, shapes[i], NULL, NULL);
    return name_faults_report(&faults, err);
}
