#include "form/real_double.h"

#include "invariant/chirality/list_axes.h"
#include "invariant/evaluate.h"
