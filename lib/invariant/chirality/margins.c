#include "invariant/chirality/margins.h"

#include "form/real_double.h"

#include "invariant/chirality/octupole.h"
#include "invariant/tuple.h"

#include <string.h>

// 0 for a margin that the rounding of the coefficients covers.
static double clear_of_rounding(double margin, const Coef *radial) {
    return margin > 8 * DBL_EPSILON * coef_norm(radial) ? margin : 0;
}

// Of bands 1 and 2, one after the other.
static double eps_of(Real bands[8]) {
    Matrix q = quadrupole(band_in(bands + 3, 2), DBL_MANT_DIG);
    return pair_invariants(dipole(band_in(bands, 1), DBL_MANT_DIG), &q).eps;
}

double margin_eps(const Coef *radial) {
    Real bands[8], gradient[8];
    memcpy(bands, coef_band(radial, 0, 1), sizeof bands);
    int exponent = take_out_exponent(bands, 8);
    for (int i = 0; i < 8; i++) {
        Real own = bands[i], step = 1e-5 * (i < 3 ? length(bands, 3) : length(bands + 3, 5));
        bands[i] = own + step;
        Real ahead = eps_of(bands);
        bands[i] = own - step;
        gradient[i] = share(ahead - eps_of(bands), 2 * step);
        bands[i] = own;
    }
    return clear_of_rounding(ldexp(share(fabs(eps_of(bands)), length(gradient, 8)), exponent),
                             radial);
}

double margin_R(const Coef *radial) {
    Real storage[7], values[SEXTIC_COUNT], gradients[SEXTIC_COUNT];
    memcpy(storage, coef_band(radial, 0, 3), sizeof storage);
    int exponent = take_out_exponent(storage, 7);
    Band octupole = band_in(storage, 3);
    octupole_invariants(octupole, DBL_MANT_DIG, values);
    octupole_gradients(octupole, DBL_MANT_DIG, gradients);
    // Where axes meet, the gradient vanishes too, and the quotient of two errors means nothing.
    if (fabs(values[SEXTIC_R]) < 2e-20 * pow(values[SEXTIC_J2], 7.5))
        return 0;
    return clear_of_rounding(ldexp(share(fabs(values[SEXTIC_R]), gradients[SEXTIC_R]), exponent),
                             radial);
}
