#include "form/binform.h"

static const FormListings *listings_for(Precision precision) {
    return precision.bits == DBL_MANT_DIG ? &FORM_LISTINGS_DOUBLE : &FORM_LISTINGS_MPFR;
}

FormEntry *binform_entries(const Expansion *shape, int precision, Pool *pool, Error *err) {
    Precision working = working_precision(precision);
    FormEntry *entries = POOL_RAW(pool, FormEntry, expansion_size(shape));
    bool ok = entries ? listings_for(working)->list_forms(entries, shape, working, pool, err)
                      : out_of_memory(err);
    return ok ? entries : NULL;
}

Number *binform_coefficients(const Expansion *shape, int precision, Pool *pool, Error *err) {
    Precision working = working_precision(precision);
    Number *values = POOL_RAW(pool, Number, expansion_size(shape));
    bool ok = values ? listings_for(working)->list_coefficients(values, shape, working, pool, err)
                     : out_of_memory(err);
    return ok ? values : NULL;
}
