// What axes.h promises, in Real.
#pragma once

#include "form/generic/roots.h"
#include "invariant/chirality/axes.h"
#include "invariant/chirality/octupole.h"

// The least |cosine| between one axis and a bisector of the other two (Theorem 5.2(iv)). Two
// axes that coincide are bisected by themselves and by every line across them.
static inline Real bisector_defect(const Vector axes[3]) {
    Real least = real_of(1);
    for (int i = 0; i < 3; i++)
        for (int side = 0; side < 2; side++) {
            Vector bisector = vector_mix(real_of(1), axes[(i + 1) % 3], real_of(alternate(side)),
                                         axes[(i + 2) % 3]);
            Real size = length(bisector.at, 3);
            if (less(size, real_of(AXIS_TOLERANCE)))
                return ZERO;
            least = smaller(least, quot(magnitude(vector_dot(axes[i], bisector)), size));
        }
    return least;
}

void REAL_NAME(list_axes)(BandAxes *out, const Expansion *shape, NumberWriter *writer) {
    Precision precision = writer->precision;
    Real storage[MAX_BAND_SIZE];
    Band band = band_in(storage, out->l);
    Roots roots;
    read_band(shape, 0, precision.bits, band);
    out->converged = true;
    if (!roots_init(&roots, band, precision.bits))
        return;
    Vector axes[MAX_SPIN];
    for (int i = 0; i < out->count; i++) {
        for (int k = 0; k < 3; k++)
            axes[i].at[k] = real_read(out->axes[i][k], precision.bits);
        roots.t[i] = root_of_axis(axes[i]);
    }
    int wanted_bits = precision.printed == DOUBLE_PRECISION ? DBL_MANT_DIG - 9 : precision.printed;
    out->converged = less(refine_roots(&roots), shifted(real_of(1), -wanted_bits));
    axes_of_roots(&roots, axes);
    out->count = out->l;
    out->factor = written(writer, axes_factor(&roots, axes));
    for (int i = 0; i < out->count; i++)
        for (int k = 0; k < 3; k++)
            out->axes[i][k] = written(writer, axes[i].at[k]);
    if (out->l == 3) {
        out->coplanar =
            written(writer, magnitude(determinant(&(Matrix){{axes[0], axes[1], axes[2]}})));
        out->bisector = written(writer, bisector_defect(axes));
        Real sextic[SEXTIC_COUNT];
        octupole_invariants(band, precision.bits, sextic);
        NumberWriter unbounded = *writer; // of degree 30, F2 may overflow where the axes are sound
        out->F2 = written(&unbounded, square(sextic[SEXTIC_R]));
        writer->no_memory |= unbounded.no_memory;
    }
}
