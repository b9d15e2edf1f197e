// The joint invariants of a shape and a signal. Each band of the signal is fixed as those of the
// shape are: by its inner products with a spanning set of the shape's covariants.
#pragma once

#include "invariant/complete/covariants.h"

// Of degree 0, since it does not grow with the shape.
static inline Covariant signal_covariant(const TermSet *set, const Coef *signal, Band band) {
    Expansion expansion = expansion_of_coef(signal);
    read_band(&expansion, 0, set->tuple.bits, band);
    Covariant s = {.band = band,
                   .odd = model_band_is_odd(signal->model, band.l),
                   .sensitivity = real_of(coef_norm(signal))};
    s.softening = mul(real_of(SOFTENING), s.sensitivity);
    measure(&s);
    snprintf(s.name, sizeof s.name, "s%d", band.l);
    return s;
}

static inline bool add_joint(TermSet *set, const Coef *signal, Error *err) {
    Covariants all;
    if (!covariants_init(&all, set, err))
        return false;
    Real mean = real_of(signal->values[0]);
    add_term(set,
             (Term){"c_s0", .value = mean, .normalized = share(mean, real_of(coef_norm(signal)))});
    for (int j = 1; j <= signal->degree && j <= set->tuple.degree; j++) {
        Real storage[MAX_BAND_SIZE];
        Covariant s = signal_covariant(set, signal, band_in(storage, j));
        if (j >= 2)
            add_inner_product(set, &s, &all.h[j]);
        add_spanned(&all, &s);
    }
    warn_if_weak(&all, "the joint invariants may not tell where a signal lies, nor its hand");
    return true;
}
