// One message for all that went wrong in matching typed names to shapes.
#pragma once

#include "base/buffer.h"
#include "base/error.h"

typedef enum {
    NAME_AMBIGUOUS,
    NAME_MISPLACED,
    NAME_REPEATED,
    NAME_UNMATCHED,
    NAME_LEFT_OUT,
    NAME_FAULT_KINDS
} NameFault;

// Zero-initialize to start.
typedef struct {
    Buffer items[NAME_FAULT_KINDS]; // each ends with a NUL
    size_t count[NAME_FAULT_KINDS];
} NameFaults;

void name_faults_clear(NameFaults *faults);
// `one` and `other` are the shapes that the name fits, or NULL.
void name_faults_add(NameFaults *faults, NameFault kind, const char *name, const char *one,
                     const char *other);
// True if there are none.
bool name_faults_report(const NameFaults *faults, Error *err);
