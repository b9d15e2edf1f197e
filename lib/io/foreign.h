// Files that users mistake for ours, and what to tell them.
#pragma once

#include "io/scan.h"

#define MINC_ADVICE "a MINC image: convert it to NIfTI with mnc2nii, and run sh-mesh on that"

// What follows "this is ", or NULL for a file that is not known to be foreign.
const char *foreign_advice(Scan scan);
// The same for a file that only its name reveals. path may be NULL.
const char *foreign_advice_by_name(const char *path);
