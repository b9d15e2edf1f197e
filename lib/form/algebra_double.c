#include "form/real_double.h"

#include "form/generic/listings.h"
#include "form/generic/sets.h"

const Algebra ALGEBRA_DOUBLE = {evaluate_set, list_forms, list_coefficients, list_axes};
