#include "form/real_double.h"

enum { BITS = DBL_MANT_DIG };
static const double TOLERANCE = 1e-14;

#include "golden_cases.h"
