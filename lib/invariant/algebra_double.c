#include "form/real_double.h"

#include "invariant/chirality/list_axes.h"
#include "invariant/generic/evaluate.h"

const Algebra ALGEBRA_DOUBLE = {evaluate_set, list_axes};
