// The names of labels: from a file's header, from a user's table, or FreeSurfer's.
#pragma once

#include "io/scan.h"
#include "volume/labels.h"

typedef struct {
    long long label;
    const char *name;
    size_t rank; // of a label's several names, the one of least rank is shown
} LabelName;

// Zero-initialize to start. It is in order of label once it has been sorted.
typedef struct {
    LabelName *items;
    size_t count, capacity;
} LabelNames;

// Copies the name. Label 0 and empty names are passed over. Always give the same pool.
bool label_names_add(LabelNames *names, long long label, Word name, Pool *pool, Error *err);
// Adds those of `more`, after its own in rank.
bool label_names_add_all(LabelNames *names, const LabelNames *more, Pool *pool, Error *err);
// The labels of aseg, aparc+aseg and wmparc.
bool label_names_add_freesurfer(LabelNames *names, Pool *pool, Error *err);
void label_names_sort(LabelNames *names);
// NULL if the label has none.
const char *label_name(const LabelNames *sorted, long long label);

// Whether the text of a choice may hold names, and not just numbers.
bool label_text_has_names(const char *text);
// From text such as "Left-Putamen,17,20-22". A name takes every label that has it, or failing that
// has it but for letter case, blanks, '-' and '_'. The message for an unknown one has the nearest.
bool label_choice_parse_named(LabelChoice *choice, const char *text, const LabelNames *names,
                              Pool *pool, Error *err);
