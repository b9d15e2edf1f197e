// Finding the frames of Theorem 6.2, and off the principal stratum those of Remark 6.3: first an
// axis, then the angle about it, each from the lowest band that can give one.
#pragma once

#include "form/generic/roots.h"
#include "invariant/frame/align.h"
#include "invariant/terms.h"

typedef enum { STRATUM_PRINCIPAL, STRATUM_AXIAL, STRATUM_ISOTROPIC } Stratum;

typedef struct {
    const Tuple *tuple;
    Tuple trial, best; // aligned
    bool has_best;
    Real threshold; // an amplitude below it is zero
    Eigen axes;     // of Q, or of M
    Stratum stratum;
    const Couplings *couplings;
    // Bands that turn with the sphere and not with space, lowest first, and room for a copy.
    Band *bands, *turned;
    int band_count;
} FrameSearch;

// Of the frames tried, each with its four half-turns, it keeps the aligned tuple that comes first.
// If the frames turn with the shape, the result does not depend on its pose.
static inline bool try_frame(FrameSearch *search, const Matrix *frame, Error *err) {
    const Tuple *trial = &search->trial;
    if (!align_tuple(search->tuple, frame, &search->trial, err))
        return false;
    for (int turn = 0; turn < 4; turn++) {
        if (search->has_best && !comes_first(trial, turn, &search->best))
            continue;
        for (Place at = first_place(trial); at.l <= trial->degree; at = next_place(trial, at))
            *value_at(&search->best, at) = turned_value(trial, at, turn);
        search->has_best = true;
    }
    return true;
}

// The orthogonal factor of M. Where det M is 0 it has two, and the rotation is taken.
static inline Matrix polar_factor(const FrameSearch *search) {
    Matrix m = band_one_matrix(search->tuple);
    const Matrix *sphere = &search->axes.frame;
    Matrix ambient = ambient_frame(&m, sphere);
    if (less(vector_dot(ambient.row[2], apply(&m, sphere->row[2])), neg(search->threshold)))
        ambient.row[2] = vector_scale(ambient.row[2], real_of(-1));
    Matrix left = transpose(&ambient), right = transpose(sphere);
    return row_products(&left, &right);
}

static inline bool list_sphere_bands(FrameSearch *search, Pool *pool, Error *err) {
    const Tuple *tuple = search->tuple;
    search->bands = POOL_NEW(pool, Band, 3 * tuple->degree);
    search->turned = POOL_NEW(pool, Band, 3 * tuple->degree);
    Real *spare = POOL_NEW(pool, Real, 2 * tuple_size(tuple));
    if (!search->bands || !search->turned || !spare)
        return out_of_memory(err);
    // A scalar's bands serve as they are. A vector's band l gives three, from l - 1 to l + 1.
    bool vector = tuple->model->is_vector;
    int spread = vector ? 1 : 0;
    Matrix polar = vector ? polar_factor(search) : (Matrix){0};
    for (int l = 1 + spread; l <= tuple->degree; l++)
        for (int j = l - spread; j <= l + spread; j++, search->band_count++) {
            Band band = vector ? band_in(spare, j) : tuple_band(tuple, 0, l);
            if (vector)
                contract(search->couplings, &polar, tuple, l, band);
            search->bands[search->band_count] = band;
            search->turned[search->band_count] = band_in(spare + band_size(j), j);
            spare += 2 * band_size(j);
        }
    return true;
}

// Some frame with this third axis.
static inline Matrix frame_about(Vector axis, int bits) {
    Matrix identity = identity_matrix(bits);
    Vector first = orthonormal(identity.row[fabs(approx(axis.at[0])) > 0.6 ? 1 : 0], axis);
    return (Matrix){{first, cross(axis, first), axis}};
}

// The first c_lm + i c_l,-m with m > 0 that is not zero in this frame. It sets *order to m, or to
// 0 if the shape is symmetric about the third axis.
static inline bool first_asymmetry(FrameSearch *search, const Matrix *frame, Complex *phase,
                                   int *order, Error *err) {
    *order = 0;
    for (int i = 0; i < search->band_count; i++) {
        Band band = search->bands[i];
        memcpy(search->turned[i].c - band.l, band.c - band.l,
               (size_t)band_size(band.l) * sizeof(Real));
    }
    if (!rotate_bands(search->turned, search->band_count, frame, search->tuple->bits, err))
        return false;
    for (const Band *x = search->turned; x < search->turned + search->band_count; x++)
        for (int m = 1; m <= x->l; m++) {
            Complex amplitude = {x->c[m], x->c[-m]};
            if (less(search->threshold, modulus(amplitude))) {
                *phase = cscale(amplitude, quot(real_of(1), modulus(amplitude)));
                *order = m;
                return true;
            }
        }
    return true;
}

// Tries each frame about this axis in which the first asymmetry is real. The axis becomes x1 if
// it is that of the largest eigenvalue, and else x3.
static inline bool try_axis(FrameSearch *search, Vector axis, bool as_first, Error *err) {
    int bits = search->tuple->bits, order;
    Matrix start = frame_about(axis, bits);
    Complex phase;
    if (!first_asymmetry(search, &start, &phase, &order, err))
        return false;
    for (int k = 0; k == 0 || k < order; k++) {
        Matrix frame = start;
        if (order > 0)
            turn_rows(&frame, 0, 1,
                      unit_root(ctimes(phase, alternate(k)), order,
                                (argument(phase) + PI * k) / order, bits));
        if (as_first)
            frame = (Matrix){{frame.row[2], frame.row[0], frame.row[1]}};
        if (!try_frame(search, &frame, err))
            return false;
    }
    return true;
}

// The axes of a band are the isolated extreme ones of its own quadrupole [x, x]_2. A band of cubic
// symmetry has none, and then its Maxwell axes serve.
static inline bool try_axes_of(FrameSearch *search, Band x, Error *err) {
    int bits = search->tuple->bits, count = 0;
    Real storage[5];
    couple(search->couplings, x, x, band_in(storage, 2));
    Eigen own = eigen(quadrupole(band_in(storage, 2), bits), bits);
    Vector axes[MAX_SPIN];
    for (int i = 0; i < 2; i++)
        if (less(mul(search->threshold, band_norm(x)), sub(own.values[i], own.values[i + 1])))
            axes[count++] = own.frame.row[2 * i];
    if (count == 0 && find_axes(x, bits, axes))
        count = x.l;
    for (int i = 0; i < count; i++)
        if (!try_axis(search, axes[i], false, err))
            return false;
    return true;
}

static inline bool try_degenerate_frames(FrameSearch *search, Pool *pool, Error *err) {
    if (!list_sphere_bands(search, pool, err))
        return false;
    if (search->stratum == STRATUM_AXIAL) {
        bool first = relative_gap(search->axes.values, 0) > relative_gap(search->axes.values, 1);
        return try_axis(search, search->axes.frame.row[first ? 0 : 2], first, err);
    }
    for (int i = 0; i < search->band_count; i++)
        if (less(search->threshold, band_norm(search->bands[i])))
            return try_axes_of(search, search->bands[i], err);
    return try_frame(search, &search->axes.frame, err); // a sphere: any frame will do
}

static inline Stratum stratum_of(const FrameSearch *search, const Tuple *tuple, double gap) {
    const Real *values = search->axes.values;
    if (tuple->model->is_vector ? fmax(relative_gap(values, 0), relative_gap(values, 1)) <= gap
                                : !less(search->threshold, tuple_norm(tuple, 2, 2)))
        return STRATUM_ISOTROPIC;
    return least_gap(values) <= gap ? STRATUM_AXIAL : STRATUM_PRINCIPAL;
}

// Leaves the aligned tuple in search->best.
static inline bool find_frame(FrameSearch *search, const TermSet *set, Error *err) {
    const Tuple *tuple = &set->tuple;
    double gap = set->options->gap;
    *search = (FrameSearch){tuple, *tuple, *tuple, .couplings = &set->couplings,
                            .axes = principal_axes(tuple)};
    search->threshold = mul(real_of(gap), tuple->reference);
    if (tuple->model->is_vector && !less(search->threshold, search->axes.values[1]))
        return FAIL_AS(err, ERROR_SYMMETRIC,
                       "the frame is undefined: band 1 of the coordinates has rank below 2, as no "
                       "closed surface's has");
    search->stratum = stratum_of(search, tuple, gap);
    search->trial.values = POOL_NEW(set->scratch, Real, tuple_size(tuple));
    search->best.values = POOL_NEW(set->scratch, Real, tuple_size(tuple));
    if (!search->trial.values || !search->best.values)
        return out_of_memory(err);
    return search->stratum == STRATUM_PRINCIPAL ? try_frame(search, &search->axes.frame, err)
                                                : try_degenerate_frames(search, set->scratch, err);
}
