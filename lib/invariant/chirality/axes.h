// The Maxwell axes of each band, at any precision, and what they say of the octupole's chirality.
#pragma once

#include "form/expansion.h"

// Axes count as meeting, or as in a plane, within this angle. Rounding alone parts two that
// coincide by about 1e-8.
static const double AXIS_TOLERANCE = 2e-7;

// F_l = factor Q_a1 ... Q_al (Corollary 3.10).
typedef struct {
    int l;
    int count; // l, or 0 if the band is zero but for rounding
    Number (*axes)[3];
    Number factor;
    bool converged; // false if axes coincide so often that the most bits there are did not fix them
    bool negligible; // the band is within the error of a mesh
    // Of band 3: how far it is from each condition of Theorem 5.2(iv), and F_2 (equation (25)).
    Number coplanar, bisector, F2;
} BandAxes;

// Indexed by band, from 1; NULL on failure. It takes as many bits as the roots need.
BandAxes *maxwell_band_axes(const Expansion *radial, int precision, Pool *pool, Error *err);

// Behind that: list_axes.h, compiled for doubles and for MPFR. It starts from out's own axes.
void list_axes_double(BandAxes *out, const Expansion *shape, NumberWriter *writer);
void list_axes_mpfr(BandAxes *out, const Expansion *shape, NumberWriter *writer);
