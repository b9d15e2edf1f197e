// A shape's binary forms, at any precision. These link MPFR; form/forms.h does not.
#pragma once

#include "form/expansion.h"

// The coefficient of C(2l, k) z0^(2l-k) z1^k in F_l, and for a vector function of
// C(2, j) w0^(2-j) w1^j as well (Corollary 4.3).
typedef struct {
    int l, k, j;
    Number re, im;
    Number unitary_re, unitary_im; // scaled so that the form has the norm of its band
    Number norm;                   // the Bombieri-Weyl norm of the whole form
} FormEntry;

// Each gives expansion_size items, by rows, or NULL on failure.
FormEntry *binform_entries(const Expansion *shape, int precision, Pool *pool, Error *err);
Number *binform_coefficients(const Expansion *shape, int precision, Pool *pool, Error *err);

// Behind those: form/generic/listings.h, compiled for doubles and for MPFR.
void list_forms_double(FormEntry *out, const Expansion *shape, NumberWriter *writer);
void list_forms_mpfr(FormEntry *out, const Expansion *shape, NumberWriter *writer);
void list_coefficients_double(Number *out, const Expansion *shape, NumberWriter *writer);
void list_coefficients_mpfr(Number *out, const Expansion *shape, NumberWriter *writer);
