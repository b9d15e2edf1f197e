// A shape's binary forms and their roots, at any precision. These link MPFR; form/forms.h does not.
#pragma once

#include "form/expansion.h"

// The coefficient of C(2l, k) z0^(2l-k) z1^k in F_l, and in the coordinate model of
// C(2, j) w0^(2-j) w1^j as well (cor:coordinate).
typedef struct {
    int l, k, j;
    Number re, im;
    Number unitary_re, unitary_im; // scaled so that the form has the norm of its band
    Number norm;                   // the Bombieri-Weyl norm of the whole form
} FormEntry;

// Each gives expansion_size items, by rows, or NULL on failure.
FormEntry *binform_entries(const Expansion *shape, int precision, Pool *pool, Error *err);
Number *binform_coefficients(const Expansion *shape, int precision, Pool *pool, Error *err);

// Axes count as meeting, or as in a plane, within this angle. Rounding alone parts two that
// coincide by about 1e-8.
static const double AXIS_TOLERANCE = 2e-7;

// F_l = factor Q_a1 ... Q_al (cor:maxwell).
typedef struct {
    int l;
    int count; // l, or 0 if the band is zero but for rounding
    Number (*axes)[3];
    Number factor;
    bool sharp; // false if axes coincide so often that the most bits there are did not fix them
    bool faint; // the band is within the error of a mesh
    // Of band 3: how far it is from each condition of thm:chirality3(iv), and F_2 (eq:R2F2).
    Number coplanar, bisector, F2;
} BandAxes;

// Indexed by band, from 1; NULL on failure. It takes as many bits as the roots need.
BandAxes *binform_axes(const Expansion *radial, int precision, Pool *pool, Error *err);
