// Files that are not read, and what to tell their owner.
#pragma once

#include "io/scan.h"

// What the file is and what to do with it, if it is of a kind that users mistake for ours; or NULL.
const char *foreign_advice(Scan scan);
