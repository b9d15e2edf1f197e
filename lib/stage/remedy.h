// What the user can do about each kind of error.
#pragma once

#include "base/error.h"

// Appends the remedy to the message, once, and returns the message.
const char *error_with_remedy(Error *err);
