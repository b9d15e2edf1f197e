#include "invariant/chirality/axes.h"

#include "form/forms.h"
#include "invariant/sets.h"
#include "linalg/array.h"

#include <math.h>

// Doubles come first in any case: each round starts from the axes of the one before.
static bool find_band_axes(BandAxes *axes, const Expansion *radial, int precision, Pool *pool,
                           Error *err) {
    axes->axes = pool_new(pool, (size_t)axes->l, sizeof *axes->axes);
    if (!axes->axes)
        return out_of_memory(err);
    NumberWriter writer = {working_precision(DOUBLE_PRECISION), .pool = pool};
    list_axes_double(axes, radial, &writer);
    // The F_2 of band 3 cancels too much for doubles.
    bool done = axes->converged && precision == DOUBLE_PRECISION && axes->l != 3;
    int bits = precision == DOUBLE_PRECISION ? RESCUE_BITS : precision + GUARD_BITS;
    while (!done && writer_ok(&writer, err)) {
        writer.precision = (Precision){bits, precision};
        list_axes_mpfr(axes, radial, &writer);
        done = axes->converged || bits == MAX_WORKING_BITS;
        bits = 2 * bits < MAX_WORKING_BITS ? 2 * bits : MAX_WORKING_BITS;
    }
    return writer_ok(&writer, err);
}

BandAxes *maxwell_band_axes(const Expansion *radial, int precision, Pool *pool, Error *err) {
    BandAxes *bands = POOL_NEW(pool, BandAxes, radial->degree + 1);
    Coef coef;
    if (!bands || !expansion_to_coef(radial, &coef, pool, err))
        return null_for_memory(err);
    double whole = array_peak(coef.values, coef_size(&coef));
    for (int l = 1; l <= radial->degree; l++) {
        double size = array_peak(coef_band(&coef, 0, l), 2 * l + 1);
        bands[l] = (BandAxes){.l = l, .negligible = size < NEGLIGIBLE_BAND * whole};
        if (size > ldexp(whole, -trusted_bits(precision)) &&
            !find_band_axes(&bands[l], radial, precision, pool, err))
            return NULL;
    }
    return bands;
}
