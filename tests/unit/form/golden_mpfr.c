#include "form/real_mpfr.h"

enum { BITS = 128 };
static const double TOLERANCE = 1e-29;

#include "golden_cases.h"
