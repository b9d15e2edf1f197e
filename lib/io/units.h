// Units as files and people spell them.
#pragma once

#include "base/unit.h"
#include "io/scan.h"

// NULL if the word is no unit of length.
Unit unit_parse(Word word);
bool unit_is_of_time(Word word);
