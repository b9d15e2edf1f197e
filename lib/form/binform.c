#include "form/binform.h"

#include "form/algebra.h"

static int item_count(const Expansion *shape) {
    return model_channels(shape->model) * harmonic_count(shape->degree);
}

FormEntry *binform_entries(const Expansion *shape, int precision, Pool *pool, Error *err) {
    Precision working = working_precision(precision);
    FormEntry *entries = POOL_RAW(pool, FormEntry, item_count(shape));
    bool ok = entries ? algebra_for(working)->list_forms(entries, shape, working, pool, err)
                      : out_of_memory(err);
    return ok ? entries : NULL;
}

Number *binform_coefficients(const Expansion *shape, int precision, Pool *pool, Error *err) {
    Precision working = working_precision(precision);
    Number *values = POOL_RAW(pool, Number, item_count(shape));
    bool ok = values ? algebra_for(working)->list_coefficients(values, shape, working, pool, err)
                     : out_of_memory(err);
    return ok ? values : NULL;
}

// Doubles come first in any case: each round starts from the axes of the one before.
bool binform_axes(BandAxes *axes, const Expansion *radial, int l, int precision, Pool *pool,
                  Error *err) {
    *axes = (BandAxes){.l = l, .axes = pool_new(pool, (size_t)l, sizeof *axes->axes)};
    if (!axes->axes)
        return out_of_memory(err);
    if (!ALGEBRA_DOUBLE.list_axes(axes, radial, working_precision(DOUBLE_PRECISION), pool, err))
        return false;
    if (axes->sharp && precision == DOUBLE_PRECISION && l != 3) // F_2 cancels too much for doubles
        return true;
    Precision working = {precision == DOUBLE_PRECISION ? RESCUE_BITS : precision + GUARD_BITS,
                         precision};
    while (ALGEBRA_MPFR.list_axes(axes, radial, working, pool, err)) {
        if (axes->sharp || working.bits == MAX_WORKING_BITS)
            return true;
        working.bits = 2 * working.bits < MAX_WORKING_BITS ? 2 * working.bits : MAX_WORKING_BITS;
    }
    return false;
}
