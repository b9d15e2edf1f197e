#include "form/real_mpfr.h"

#include "invariant/chirality/list_axes.h"
#include "invariant/evaluate.h"
