// What binform.h promises, in Real.
#pragma once

#include "form/algebra.h"
#include "form/generic/handedness.h"
#include "form/generic/roots.h"

#include <string.h>

// Turns Reals into Numbers whose digits are in a pool. One check after the last is enough.
typedef struct {
    Precision precision;
    Pool *pool;
    bool starved, overflowed;
} Scribe;

static inline Number written(Scribe *scribe, Real x) {
    char text[REAL_TEXT_SIZE] = "";
    Number number = real_write(x, scribe->precision.printed, text);
    scribe->overflowed |= !isfinite(number.value);
    if (number.digits) {
        number.digits = pool_text(scribe->pool, number.digits, strlen(number.digits));
        scribe->starved |= !number.digits;
    }
    return number;
}

static inline bool scribe_ok(const Scribe *scribe, Error *err) {
    if (scribe->overflowed)
        return FAIL(err,
                    "the forms are beyond the range of doubles; give the shape in larger units");
    return !scribe->starved || out_of_memory(err);
}

// The form of band l by rows, with one entry in each for the radial model and three for the other.
static inline void form_entries(const Expansion *shape, int l, int bits, Complex *entries) {
    Real storage[MAX_BAND_SIZE];
    Complex a[MAX_BAND_SIZE];
    int width = model_channels(shape->model);
    for (int channel = 0; channel < width; channel++) {
        read_band(shape, channel, bits, band_in(storage, l));
        psi(band_in(storage, l), bits, a);
        for (int k = 0; k <= 2 * l; k++)
            entries[k * width + channel] = a[k];
    }
    for (int k = 0; k <= 2 * l && width == 3; k++) {
        Complex *row = entries + 3 * k, xyz[3] = {row[0], row[1], row[2]};
        for (int j = 0; j < 3; j++)
            row[j] = double_form_entry(xyz, j);
    }
}

// The factor by which the forms stretch band l. That of a double form includes |Q_x|^2 = 2 |x|^2.
static inline Real form_stretch(Model model, int l, int bits) {
    return square_root(times(psi_stretch(l, bits), model == MODEL_COORD ? 2 : 1));
}

// The norm of a band, found without squaring its size.
static inline Real stored_band_norm(const Expansion *shape, int l, int bits) {
    Real values[3 * MAX_BAND_SIZE];
    int channels = model_channels(shape->model), count = channels * band_size(l);
    for (int channel = 0; channel < channels; channel++)
        read_band(shape, channel, bits, band_in(values + channel * band_size(l), l));
    int exponent = take_out_exponent(values, count);
    return shifted(length(values, count), exponent);
}

static bool list_forms(FormEntry *out, const Expansion *shape, Precision precision, Pool *pool,
                       Error *err) {
    Scribe scribe = {.precision = precision, .pool = pool};
    Complex entries[3 * MAX_BAND_SIZE];
    int width = model_channels(shape->model), bits = precision.bits;
    for (int l = 0; l <= shape->degree; l++) {
        form_entries(shape, l, bits, entries);
        Real stretch = form_stretch(shape->model, l, bits);
        Number norm = written(&scribe, mul(stretch, stored_band_norm(shape, l, bits)));
        for (int i = 0; i < width * band_size(l); i++)
            *out++ = (FormEntry){l,
                                 i / width,
                                 i % width,
                                 .re = written(&scribe, entries[i].re),
                                 .im = written(&scribe, entries[i].im),
                                 .unitary_re = written(&scribe, quot(entries[i].re, stretch)),
                                 .unitary_im = written(&scribe, quot(entries[i].im, stretch)),
                                 .norm = norm};
    }
    return scribe_ok(&scribe, err);
}

static bool list_coefficients(Number *out, const Expansion *shape, Precision precision, Pool *pool,
                              Error *err) {
    Scribe scribe = {.precision = precision, .pool = pool};
    Real storage[MAX_BAND_SIZE];
    int width = model_channels(shape->model);
    for (int channel = 0; channel < width; channel++)
        for (int l = 0; l <= shape->degree; l++) {
            read_band(shape, channel, precision.bits, band_in(storage, l));
            for (int k = 0; k <= 2 * l; k++)
                out[(l * l + k) * width + channel] = written(&scribe, storage[k]);
        }
    return scribe_ok(&scribe, err);
}

// The least |cosine| between one axis and a bisector of the other two (thm:chirality3(iv)). Two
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

static bool list_axes(BandAxes *out, const Expansion *shape, Precision precision, Pool *pool,
                      Error *err) {
    Scribe scribe = {.precision = precision, .pool = pool};
    Real storage[MAX_BAND_SIZE];
    Band band = band_in(storage, out->l);
    Roots roots;
    read_band(shape, 0, precision.bits, band);
    out->sharp = true;
    if (!roots_init(&roots, band, precision.bits))
        return true;
    Vector axes[MAX_SPIN];
    for (int i = 0; i < out->count; i++) {
        for (int k = 0; k < 3; k++)
            axes[i].at[k] = real_read(out->axes[i][k], precision.bits);
        roots.t[i] = root_of_axis(axes[i]);
    }
    int wanted_bits = precision.printed == DOUBLE_PRECISION ? DBL_MANT_DIG - 9 : precision.printed;
    out->sharp = less(refine_roots(&roots), shifted(real_of(1), -wanted_bits));
    axes_of_roots(&roots, axes);
    out->count = out->l;
    out->factor = written(&scribe, axes_factor(&roots, axes));
    for (int i = 0; i < out->count; i++)
        for (int k = 0; k < 3; k++)
            out->axes[i][k] = written(&scribe, axes[i].at[k]);
    if (out->l == 3) {
        out->coplanar =
            written(&scribe, magnitude(determinant(&(Matrix){{axes[0], axes[1], axes[2]}})));
        out->bisector = written(&scribe, bisector_defect(axes));
        Real sextic[SEXTIC_COUNT];
        octupole_invariants(band, precision.bits, sextic);
        Scribe unbounded = scribe; // of degree 30, F2 may overflow where the axes are sound
        out->F2 = written(&unbounded, square(sextic[SEXTIC_R]));
        scribe.starved |= unbounded.starved;
    }
    return scribe_ok(&scribe, err);
}
