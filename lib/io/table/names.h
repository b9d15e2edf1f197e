// Matching the names that a user typed to the names of shapes. For the shape
// `study/s07/mri/aseg:17` these all serve, and the closest kind of match wins:
//   the name itself; with a suffix or backslashes (`study\s07\mri\aseg.mgz:17`), or without the
//   label; a part of its path (`s07`, `s07:17`, `mri/aseg`) or a longer path that ends in it;
//   any of those in another letter case, or with the leading zeros of a number lost.
// Unicode forms make no difference. A part must lie where those of the other names do in theirs.
#pragma once

#include "base/error.h"

enum {
    NAMES_MAY_REPEAT = 1,     // several typed names may mean one shape
    NAMES_MAY_BE_UNKNOWN = 2, // a typed name may mean no shape: its match is -1
    NAMES_COVER_ALL = 4,      // every shape must be meant
};

// The length of a name without any label at its end.
size_t name_file_length(const char *name);

// Sets matches[i] to the index in `shapes` of typed[i]. The message lists the names that are
// ambiguous, repeated or unmatched, and the shapes left out, as far as `rules` forbid them.
bool names_match(const char *const *typed, size_t typed_count, const char *const *shapes,
                 size_t shape_count, unsigned rules, int *matches, Error *err);
