#include "form/real_double.h"

#include "form/generic/listings.h"
