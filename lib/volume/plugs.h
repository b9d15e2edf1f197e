// Which of a label's handles to fill rather than cut.
#pragma once

#include "volume/front.h"

// The ball has been grown in a label of that many voxels, and has cut every handle. This plugs the
// holes of those that are better filled, each where it is narrowest. It sets *doubtful if a large
// hole was about as cheap to plug as its handle was to cut.
bool plug_handles(Front *front, size_t voxels, size_t missing, bool *doubtful, Error *err);
