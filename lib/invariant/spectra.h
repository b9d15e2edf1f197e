// The power spectrum and the bispectrum.
#pragma once

#include "invariant/gauge.h"

static inline void add_power(TermSet *set) {
    const Tuple *tuple = &set->tuple;
    int first = term_count(set);
    for (int l = tuple->model->first_band; l <= tuple->degree; l++)
        add_named(
            set,
            (Term){.degree = 1, .value = tuple_norm(tuple, l, l), .sensitivity = tuple->reference},
            "power_%d", l);
    gauge_group(set, first, ZERO);
}

// |B_abj| of equation (27) over |<[f_a, f_b]_j, f_j>|, in factors that do not overflow.
static inline Real bispectrum_unit(int a, int b, int j, int bits) {
    int order = a + b - j;
    Real left = quot(psi_stretch(a, bits), binomial(2 * a, order, bits));
    Real right = quot(psi_stretch(b, bits), binomial(2 * b, order, bits));
    return mul(square_root(mul(left, right)),
               square_root(mul(psi_stretch(j, bits), binomial(a + b + j + 1, order, bits))));
}

static inline void add_triple(TermSet *set, int a, int b, int j) {
    const Tuple *tuple = &set->tuple;
    Band x = tuple_band(tuple, 0, a), y = tuple_band(tuple, 0, b), z = tuple_band(tuple, 0, j);
    Real storage[MAX_BAND_SIZE], norms[3] = {band_norm(x), band_norm(y), band_norm(z)};
    Band product = band_in(storage, j);
    couple(&set->couplings, x, y, product);
    Real unit = bispectrum_unit(a, b, j, tuple->bits);
    int phase = alternate((a + b - j + 1) / 2 + j);
    add_named(set,
              (Term){.degree = 3,
                     .parity = parity_of(a + b + j),
                     .value = times(mul(unit, band_dot(product, z)), phase),
                     .sensitivity = mul(unit, product_sensitivity(set, norms, 3)),
                     .unit = unit},
              "B_%d_%d_%d", a, b, j);
}

static inline void add_bispectrum(TermSet *set) {
    const Tuple *tuple = &set->tuple;
    int first = term_count(set);
    for (int a = 1; a <= tuple->degree; a++)
        for (int b = a; b <= tuple->degree; b++)
            for (int j = b; j <= tuple->degree && j <= a + b; j++)
                if ((a + b + j) % 2 == 0 || (a < b && b < j)) // the others vanish identically
                    add_triple(set, a, b, j);
    gauge_bands(set, first, tuple_norm(tuple, 1, tuple->degree), "every band but 0",
                "the bispectrum's values");
}
