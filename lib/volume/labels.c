#include "volume/labels.h"

#include "base/buffer.h"
#include "base/limits.h"
#include "volume/border.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/param.h>

// Of its box. A cylinder fills 0.79.
#define NEARLY_FULL 0.9

enum { MAX_LISTING_BYTES = 700 };

Run labels_locate(const Labels *labels, size_t place) {
    size_t width = (size_t)labels->size[0], height = (size_t)labels->size[1], row = place / width;
    return (Run){(int)(place % width), (int)(row % height), (int)(row / height), 1};
}

bool labels_select(Labels *chosen, const Labels *labels, LabelChoice choice, Pool *pool,
                   Error *err) {
    *chosen = *labels;
    chosen->count = 0;
    chosen->runs = POOL_RAW(pool, LabelRun, labels->count);
    if (!chosen->runs)
        return out_of_memory(err);
    for (size_t i = 0; i < labels->count; i++)
        if (label_is_chosen(choice, labels->runs[i].label))
            chosen->runs[chosen->count++] = labels->runs[i];
    return true;
}

static int by_label(const void *first, const void *second) {
    const LabelRun *a = first, *b = second;
    if (a->label != b->label)
        return a->label < b->label ? -1 : 1;
    return (a->start > b->start) - (a->start < b->start);
}

void labels_sort(Labels *labels) {
    qsort(labels->runs, labels->count, sizeof *labels->runs, by_label);
}

static int by_place(const void *first, const void *second) {
    const LabelRun *a = first, *b = second;
    return a->start != b->start ? (a->start > b->start) - (a->start < b->start) : by_label(a, b);
}

void labels_sort_by_place(Labels *labels) {
    qsort(labels->runs, labels->count, sizeof *labels->runs, by_place);
}

// The first run whose label is not below `label`.
static size_t find_label(const Labels *sorted, long long label) {
    size_t low = 0, high = sorted->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (sorted->runs[middle].label < label)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

Labels labels_next(const Labels *sorted, long long least) {
    Labels next = *sorted;
    size_t first = find_label(sorted, least);
    next.runs += first;
    next.count = first < sorted->count ? find_label(sorted, next.runs->label + 1) - first : 0;
    return next;
}

static void list_labels(Buffer *out, const Labels *sorted) {
    for (Labels next = labels_next(sorted, LLONG_MIN); next.count > 0;) {
        if (out->size > MAX_LISTING_BYTES) {
            buffer_printf(out, " and more, up to %lld", sorted->runs[sorted->count - 1].label);
            return;
        }
        buffer_printf(out, out->size ? ", %lld" : "%lld", next.runs->label);
        next = labels_next(sorted, next.runs->label + 1);
    }
}

bool labels_lack(const Labels *labels, LabelRange range, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(listing);
    Labels sorted;
    if (!labels_select(&sorted, labels, (LabelChoice){0}, scratch, err))
        return false;
    labels_sort(&sorted);
    list_labels(listing, &sorted);
    if (!buffer_ok(listing, err))
        return false;
    if (range.first == range.last)
        return FAIL(err, "label %lld is absent; the volume has %s", range.first, listing->data);
    return FAIL(err, "labels %lld to %lld are absent; the volume has %s", range.first, range.last,
                listing->data);
}

// Zero-initialize to start.
typedef struct {
    size_t index, place; // of the run in hand, and of the first voxel not yet given
} RowWalk;

// Gives the voxels of runs that are in storage order, each once, in runs that stay in a row.
static bool next_in_row(Run *run, RowWalk *walk, const Labels *labels) {
    for (; walk->index < labels->count; walk->index++) {
        LabelRun whole = labels->runs[walk->index];
        size_t end = (size_t)whole.start + whole.length;
        walk->place = MAX(walk->place, whole.start);
        if (walk->place < end) {
            *run = labels_locate(labels, walk->place);
            run->length = (int)MIN(end - walk->place, (size_t)(labels->size[0] - run->x));
            walk->place += (size_t)run->length;
            return true;
        }
    }
    return false;
}

bool labels_to_region(Region *region, const Labels *labels, Pool *pool, Error *err) {
    size_t width = (size_t)labels->size[0], count = 0;
    for (size_t i = 0; i < labels->count; i++)
        count += (labels->runs[i].start % width + labels->runs[i].length - 1) / width + 1;
    if (count > MAX_VERTICES)
        return FAIL(err,
                    "the label has %zu runs of voxels, over the limit of %d; resample the volume "
                    "to larger voxels",
                    count, MAX_VERTICES);
    *region = (Region){POOL_RAW(pool, Run, count), 0};
    if (!region->runs)
        return out_of_memory(err);
    RowWalk walk = {0};
    for (Run run; next_in_row(&run, &walk, labels);)
        region_append(region, run);
    return true;
}

static Border border_of_labels(const Labels *labels) {
    Border border = {0};
    RowWalk walk = {0};
    for (Run run; next_in_row(&run, &walk, labels);)
        border_add(&border, run, labels->size);
    return border;
}

bool labels_surround(const Labels *part, const Labels *all) {
    Border own = border_of_labels(part);
    size_t capacity = border_capacity(all->size);
    if (4 * own.voxels > 3 * capacity)
        return true;
    return own.faces == ALL_FACES && own.voxels > capacity - border_of_labels(all).voxels;
}

bool labels_are_several(const Labels *labels) {
    for (size_t i = 1; i < labels->count; i++)
        if (labels->runs[i].label != labels->runs->label)
            return true;
    return false;
}

bool labels_fill_box(const Labels *labels, const Region *their_region) {
    if (!labels_are_several(labels))
        return false;
    Bounds bounds = region_bounds(their_region);
    double box = 1, image = 1;
    for (int k = 0; k < 3; k++) {
        box *= bounds.high[k] - bounds.low[k] + 1;
        image *= labels->size[k];
    }
    return (double)region_voxels(their_region) > NEARLY_FULL * box && 2 * box > image;
}
