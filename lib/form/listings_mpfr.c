#include "form/real_mpfr.h"

#include "form/generic/listings.h"
