// The labelled voxels of a volume.
#pragma once

#include "volume/label_choice.h"
#include "volume/region.h"

#include <stdint.h>

// Voxels of one label that follow each other in storage, where x runs fastest.
typedef struct {
    long long label;
    uint32_t start, length;
} LabelRun;

// The runs are in storage order, unless they have been sorted. Label 0, the background, has none.
// Those of different labels may overlap.
typedef struct {
    int size[3];
    LabelRun *runs;
    size_t count;
} Labels;

// The voxel at that place in storage, as a run of length 1.
Run labels_locate(const Labels *labels, size_t place);

// A copy of the runs that the choice takes.
bool labels_select(Labels *chosen, const Labels *labels, LabelChoice choice, Pool *pool,
                   Error *err);
// By label, and each label's runs in storage order.
void labels_sort(Labels *labels);
// Back into storage order.
void labels_sort_by_place(Labels *labels);
// Of sorted labels, a view of the runs of the least label from `least` on. It may be empty.
Labels labels_next(const Labels *sorted, long long least);
// Says that a range holds no label, and lists those that there are. Always false.
bool labels_lack(const Labels *labels, LabelRange range, Error *err);

// All the voxels of runs that are in storage order.
bool labels_to_region(Region *region, const Labels *labels, Pool *pool, Error *err);

// Whether the part lies round the image as a background does: it has most of the border, or it
// reaches every face and has more of the border than 0 has.
bool labels_surround(const Labels *part, const Labels *all);
// Whether there are several labels, which together nearly fill a box that is most of the image, as
// an object and its background do inside a rim of zeros.
bool labels_fill_box(const Labels *labels, const Region *their_region);
bool labels_are_several(const Labels *labels);
