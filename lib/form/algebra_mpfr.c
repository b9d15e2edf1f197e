#include "form/real_mpfr.h"

#include "form/generic/listings.h"
#include "form/generic/sets.h"

const Algebra ALGEBRA_MPFR = {evaluate_set, list_forms, list_coefficients, list_axes};
