// The table of sh-cat --list.
#pragma once

#include "io/format.h"

extern const Format FORMAT_LIST;
