#include "form/real_mpfr.h"

#include "invariant/chirality/list_axes.h"
#include "invariant/generic/evaluate.h"

const Algebra ALGEBRA_MPFR = {evaluate_set, list_axes};
