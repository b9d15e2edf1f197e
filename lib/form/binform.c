#include "form/binform.h"

FormEntry *binform_entries(const Expansion *shape, int precision, Pool *pool, Error *err) {
    NumberWriter writer = {working_precision(precision), .pool = pool};
    FormEntry *list = POOL_RAW(pool, FormEntry, expansion_size(shape));
    if (!list)
        writer.no_memory = true;
    else if (precision == DOUBLE_PRECISION)
        list_forms_double(list, shape, &writer);
    else
        list_forms_mpfr(list, shape, &writer);
    return writer_ok(&writer, err) ? list : NULL;
}

Number *binform_coefficients(const Expansion *shape, int precision, Pool *pool, Error *err) {
    NumberWriter writer = {working_precision(precision), .pool = pool};
    Number *list = POOL_RAW(pool, Number, expansion_size(shape));
    if (!list)
        writer.no_memory = true;
    else if (precision == DOUBLE_PRECISION)
        list_coefficients_double(list, shape, &writer);
    else
        list_coefficients_mpfr(list, shape, &writer);
    return writer_ok(&writer, err) ? list : NULL;
}
