// A descriptor in V_L or W_L, as the invariants see it: of a size near 1.
#pragma once

#include "form/generic/coupling.h"

typedef struct {
    Model model;
    int degree, bits;
    Real *values;   // laid out like those of a Coef
    int exponent;   // the true coefficients are 2^exponent times these
    Real reference; // the size against which a band is small, or a change is noise
} Tuple;

static inline int tuple_size(const Tuple *tuple) {
    return tuple->model->channels * harmonic_count(tuple->degree);
}

static inline Band tuple_band(const Tuple *tuple, int channel, int l) {
    return band_in(tuple->values + (channel * harmonic_count(tuple->degree) + l * l), l);
}

// The norm of bands first to last, as far as the tuple has them.
static inline Real tuple_norm(const Tuple *tuple, int first, int last) {
    int count = harmonic_count(last < tuple->degree ? last : tuple->degree) - first * first;
    Real sum = ZERO;
    for (int channel = 0; channel < tuple->model->channels && count > 0; channel++) {
        const Real *start = tuple_band(tuple, channel, first).c - first;
        sum = add(sum, dot(start, start, count));
    }
    return square_root(sum);
}

// M of Proposition 4.6.
static inline Matrix band_one_matrix(const Tuple *tuple) {
    Matrix m;
    for (int i = 0; i < 3; i++)
        m.row[i] = band_vector(tuple_band(tuple, i, 1));
    return m;
}

// The eigenvectors of Q with its eigenvalues, or the right singular vectors of M with its values.
static inline Eigen principal_axes(const Tuple *tuple) {
    if (!tuple->model->is_vector)
        return eigen(quadrupole(tuple_band(tuple, 0, 2), tuple->bits), tuple->bits);
    Matrix m = band_one_matrix(tuple);
    return singular_values(&m, tuple->bits);
}

// The low bands carry nearly all of a surface's norm, and going by them alone keeps normalized
// values the same at every L. Only coefficients that are no surface need the whole norm.
static inline Real reference_size(const Tuple *tuple) {
    int first = tuple->model->first_band;
    Real low = tuple_norm(tuple, first, tuple->model->is_vector ? 1 : 3);
    Real whole = tuple_norm(tuple, first, tuple->degree);
    return less(times(low, 100), whole) ? whole : low;
}

static inline bool tuple_rescale(Tuple *tuple, const Expansion *shape, Error *err) {
    Real divisor = real_read(shape->mean_radius, tuple->bits);
    if (shape->scale == SCALE_NORM) {
        divisor = tuple_norm(tuple, tuple->model->first_band, tuple->degree);
        tuple->exponent = 0;
    } else {
        tuple->exponent -= take_out_exponent(&divisor, 1);
    }
    if (is_zero(divisor))
        return FAIL(err, "the coefficients are all zero, so there is no size to divide by");
    for (int i = 0; i < tuple_size(tuple); i++)
        tuple->values[i] = quot(tuple->values[i], divisor);
    return true;
}

static inline bool tuple_read(Tuple *tuple, const Expansion *shape, int bits, Pool *pool,
                              Error *err) {
    *tuple = (Tuple){.model = shape->model, .degree = shape->degree, .bits = bits};
    tuple->values = POOL_NEW(pool, Real, tuple_size(tuple));
    if (!tuple->values)
        return out_of_memory(err);
    for (int channel = 0; channel < tuple->model->channels; channel++)
        for (int l = tuple->model->first_band; l <= tuple->degree; l++)
            read_band(shape, channel, bits, tuple_band(tuple, channel, l));
    tuple->exponent = take_out_exponent(tuple->values, tuple_size(tuple));
    if (shape->scale != SCALE_NONE && !tuple_rescale(tuple, shape, err))
        return false;
    tuple->reference = reference_size(tuple);
    return true;
}

// Fills g with the sum over k of [row k of m, row k of C_l]_j, which no rotation of space changes.
static inline void contract(const Couplings *couplings, const Matrix *m, const Tuple *tuple, int l,
                            Band g) {
    Real storage[MAX_BAND_SIZE];
    Band part = band_in(storage, g.l);
    for (int k = 0; k < 3; k++) {
        Real row[3] = {m->row[k].at[1], m->row[k].at[2], m->row[k].at[0]};
        couple(couplings, band_in(row, 1), tuple_band(tuple, k, l), part);
        for (int i = -g.l; i <= g.l; i++)
            g.c[i] = k ? add(g.c[i], part.c[i]) : part.c[i];
    }
}
