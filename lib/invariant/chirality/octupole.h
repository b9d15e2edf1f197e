// The invariants of one octupole as real numbers, and the gradients that say how sure a sign is.
#pragma once

#include "form/generic/psi.h"
#include "invariant/core/classical.h"

// J2 to J10, and -i Rtilde.
static inline void octupole_invariants(Band octupole, int bits, Real out[SEXTIC_COUNT]) {
    Form sextic = form_of_band(octupole, bits);
    Complex unphased[SEXTIC_COUNT];
    sextic_invariants(&sextic, unphased);
    for (int i = 0; i < SEXTIC_COUNT; i++)
        out[i] = i == SEXTIC_R ? unphased[i].im : unphased[i].re;
}

// The length of the gradient of each, by central differences, to two thirds of the bits.
static inline void octupole_gradients(Band octupole, int bits, Real out[SEXTIC_COUNT]) {
    Real step = shifted(band_norm(octupole), -bits / 3 - 2), storage[7];
    Band moved = band_in(storage, 3);
    for (int i = 0; i < SEXTIC_COUNT; i++)
        out[i] = ZERO;
    for (int m = -3; m <= 3; m++) {
        Real ends[2][SEXTIC_COUNT];
        for (int side = 0; side < 2; side++) {
            for (int k = -3; k <= 3; k++)
                moved.c[k] =
                    k == m ? add(octupole.c[k], times(step, alternate(side))) : octupole.c[k];
            octupole_invariants(moved, bits, ends[side]);
        }
        for (int i = 0; i < SEXTIC_COUNT; i++)
            out[i] = hypotenuse(out[i], share(sub(ends[0][i], ends[1][i]), times(step, 2)));
    }
}
