// The core set of a vector function, such as the coordinate model: Proposition 4.6, the Gram
// invariants after it, and the odd invariants of lowest degree (Lemma 4.4).
#pragma once

#include "invariant/gauge.h"

// An invariant that is linear in each of these bands.
static inline Term multilinear(const TermSet *set, Real value, const int *bands, int degree) {
    Real norms[6];
    int odd_bands = 0;
    for (int i = 0; i < degree; i++) {
        norms[i] = tuple_norm(&set->tuple, bands[i], bands[i]);
        odd_bands += model_band_is_odd(set->tuple.model, bands[i]);
    }
    return (Term){.degree = degree,
                  .parity = parity_of(odd_bands),
                  .value = value,
                  .sensitivity = product_sensitivity(set, norms, degree)};
}

static inline void add_band_one(TermSet *set, const char *prefix, bool with_trM4) {
    Matrix m = band_one_matrix(&set->tuple), gram = row_products(&m, &m);
    const int ones[] = {1, 1, 1, 1};
    add_named(set, multilinear(set, frobenius(&m, &m), ones, 2), "%strM2", prefix);
    if (with_trM4)
        add_named(set, multilinear(set, frobenius(&gram, &gram), ones, 4), "%strM4", prefix);
    add_named(set, multilinear(set, determinant(&m), ones, 3), "%sdetM", prefix);
}

// G_l = C_l C_l^T
static inline Matrix gram_matrix(const Tuple *tuple, int l) {
    Matrix gram;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j <= i; j++)
            gram.row[i].at[j] = gram.row[j].at[i] =
                band_dot(tuple_band(tuple, i, l), tuple_band(tuple, j, l));
    return gram;
}

// <g_12, g_22>, where g_lj is the contraction of M with C_l. Degree 2 has no odd cubic.
static inline Real odd_quartic(const Couplings *couplings, const Tuple *tuple) {
    Matrix m = band_one_matrix(tuple);
    Real first[5], second[5];
    contract(couplings, &m, tuple, 1, band_in(first, 2));
    contract(couplings, &m, tuple, 2, band_in(second, 2));
    return dot(first, second, 5);
}

// The alternating sum of <[row i of C_1, row j of C_2]_3, row k of C_3>.
static inline Real odd_cubic(const Couplings *couplings, const Tuple *tuple) {
    Real sum = ZERO, storage[7];
    Band product = band_in(storage, 3);
    for (int i = 0; i < 3; i++)
        for (int step = 1; step <= 2; step++) {
            int j = (i + step) % 3;
            couple(couplings, tuple_band(tuple, i, 1), tuple_band(tuple, j, 2), product);
            sum = sub(sum,
                      times(band_dot(product, tuple_band(tuple, 3 - i - j, 3)), alternate(step)));
        }
    return sum;
}

static inline void add_vector_core(TermSet *set) {
    const Tuple *tuple = &set->tuple;
    Matrix gram[MAX_DEGREE + 1];
    int first = term_count(set);
    add_band_one(set, "", true);
    gauge_bands(set, first, tuple_norm(tuple, 1, 1), "band 1", "trM2 to detM");

    first = term_count(set);
    for (int l = 1; l <= tuple->degree; l++) {
        const int same[] = {l, l, l, l, l, l};
        gram[l] = gram_matrix(tuple, l);
        Real trace = add(add(gram[l].row[0].at[0], gram[l].row[1].at[1]), gram[l].row[2].at[2]);
        add_named(set, multilinear(set, trace, same, 2), "trG%d", l);
        add_named(set, multilinear(set, determinant(&gram[l]), same, 6), "detG%d", l);
        for (int k = 1; k <= l; k++)
            add_named(set, multilinear(set, frobenius(&gram[k], &gram[l]), (int[]){k, k, l, l}, 4),
                      "trG%dG%d", k, l);
    }
    if (tuple->degree >= 2)
        add_named(set,
                  multilinear(set, odd_quartic(&set->couplings, tuple), (int[]){1, 1, 1, 2}, 4),
                  "odd1112");
    if (tuple->degree >= 3)
        add_named(set, multilinear(set, odd_cubic(&set->couplings, tuple), (int[]){1, 2, 3}, 3),
                  "odd123");
    gauge_group(set, first, ZERO);
}
