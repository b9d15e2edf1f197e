#include "form/real_double.h"

#include "form/generic/listings.h"

const FormListings FORM_LISTINGS_DOUBLE = {list_forms, list_coefficients};
