#include "form/real_mpfr.h"

#include "form/generic/listings.h"

const FormListings FORM_LISTINGS_MPFR = {list_forms, list_coefficients};
