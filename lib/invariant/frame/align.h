// The aligned tuple of Theorem 6.2 for a given frame, and the order that decides among several.
#pragma once

#include "form/generic/substitution.h"
#include "invariant/tuple.h"

#include <string.h>

// One coefficient of a tuple.
typedef struct {
    int channel, l, m;
} Place;

// Walks the coefficients by band, then channel, then m, from first_place.
static inline Place first_place(const Tuple *tuple) {
    return (Place){0, tuple->model->first_band, -tuple->model->first_band};
}

static inline Place next_place(const Tuple *tuple, Place at) {
    if (at.m < at.l)
        return (Place){at.channel, at.l, at.m + 1};
    if (at.channel + 1 < tuple->model->channels)
        return (Place){at.channel + 1, at.l, -at.l};
    return (Place){0, at.l + 1, -at.l - 1};
}

static inline Real *value_at(const Tuple *tuple, Place at) {
    return tuple_band(tuple, at.channel, at.l).c + at.m;
}

// A character of the Klein group K is 0, or i if it is that of x_i. They multiply by exclusive or.
static inline int character(Model model, Place at) {
    bool odd_in_y = at.m < 0, odd_in_x = (at.m + odd_in_y) % 2, odd_in_z = (at.l + at.m) % 2;
    int on_sphere = (odd_in_x ? 1 : 0) ^ (odd_in_y ? 2 : 0) ^ (odd_in_z ? 3 : 0);
    return model->is_vector ? on_sphere ^ (at.channel + 1) : on_sphere;
}

// A coefficient after the half-turn about x_turn, or after none if turn is 0.
static inline Real turned_value(const Tuple *tuple, Place at, int turn) {
    int own = character(tuple->model, at);
    return turn == 0 || own == 0 || own == turn ? *value_at(tuple, at) : neg(*value_at(tuple, at));
}

// Whether the turned tuple has the larger value at the first place where the two clearly differ.
// Small differences decide only if there is no large one, so that noise seldom does.
static inline bool comes_first(const Tuple *tuple, int turn, const Tuple *best) {
    static const double CLEAR[] = {2e-3, 2e-6, 2e-9, 0};
    for (int pass = 0; pass < 4; pass++) {
        Real clear = mul(real_of(CLEAR[pass]), tuple->reference);
        for (Place at = first_place(tuple); at.l <= tuple->degree; at = next_place(tuple, at)) {
            Real excess = sub(turned_value(tuple, at, turn), *value_at(best, at));
            if (less(clear, magnitude(excess)))
                return less(ZERO, excess);
        }
    }
    return false;
}

// R_0 of Theorem 6.2(b), by rows: the images of the sphere's axes. M must have rank 2 or more.
static inline Matrix ambient_frame(const Matrix *m, const Matrix *sphere_frame) {
    Vector first = unit_vector(apply(m, sphere_frame->row[0]));
    Vector second = orthonormal(apply(m, sphere_frame->row[1]), first);
    return (Matrix){{first, second, cross(first, second)}};
}

// Fills aligned, which has room, with the tuple in the frame whose axes are these rows.
static inline bool align_tuple(const Tuple *tuple, const Matrix *frame, Tuple *aligned,
                               Error *err) {
    memcpy(aligned->values, tuple->values, (size_t)tuple_size(tuple) * sizeof(Real));
    if (tuple->model->is_vector) {
        Matrix m = band_one_matrix(tuple), ambient = ambient_frame(&m, frame);
        int stride = harmonic_count(tuple->degree);
        for (Real *x = aligned->values; x < aligned->values + stride; x++) {
            Vector image = apply(&ambient, (Vector){{x[0], x[stride], x[2 * stride]}});
            for (int channel = 0; channel < 3; channel++)
                x[channel * stride] = image.at[channel];
        }
    }
    Band bands[MAX_CHANNELS * MAX_DEGREE];
    int count = 0;
    for (int channel = 0; channel < tuple->model->channels; channel++)
        for (int l = 1; l <= tuple->degree; l++)
            bands[count++] = tuple_band(aligned, channel, l);
    return rotate_bands(bands, count, frame, tuple->bits, err);
}
