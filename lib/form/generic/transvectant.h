// Binary forms of low degree and their transvectants. The alternating sums cancel more and more as
// the degree grows, so higher bands go through coupling.h.
#pragma once

#include "form/generic/field.h"

enum { MAX_FORM_DEGREE = 12 };

// The sum of C(degree, k) a[k] z0^(degree - k) z1^k.
typedef struct {
    int degree;
    Complex a[MAX_FORM_DEGREE + 1];
} Form;

static const short BINOMIAL[MAX_FORM_DEGREE + 1][MAX_FORM_DEGREE + 1] = {
    {1},
    {1, 1},
    {1, 2, 1},
    {1, 3, 3, 1},
    {1, 4, 6, 4, 1},
    {1, 5, 10, 10, 5, 1},
    {1, 6, 15, 20, 15, 6, 1},
    {1, 7, 21, 35, 35, 21, 7, 1},
    {1, 8, 28, 56, 70, 56, 28, 8, 1},
    {1, 9, 36, 84, 126, 126, 84, 36, 9, 1},
    {1, 10, 45, 120, 210, 252, 210, 120, 45, 10, 1},
    {1, 11, 55, 165, 330, 462, 462, 330, 165, 55, 11, 1},
    {1, 12, 66, 220, 495, 792, 924, 792, 495, 220, 66, 12, 1},
};

// (F, G)_k of equation (18).
static inline Form transvectant(const Form *f, const Form *g, int k) {
    int m = f->degree - k, n = g->degree - k;
    Form result;
    result.degree = m + n;
    for (int u = 0; u <= m + n; u++) {
        Complex sum = {ZERO, ZERO};
        for (int s = u > n ? u - n : 0; s <= m && s <= u; s++)
            for (int i = 0; i <= k; i++) {
                int weight = alternate(i) * BINOMIAL[k][i] * BINOMIAL[m][s] * BINOMIAL[n][u - s];
                sum = cadd(sum, ctimes(cmul(f->a[s + i], g->a[u - s + k - i]), weight));
            }
        result.a[u] = cdivide(sum, BINOMIAL[m + n][u]);
    }
    return result;
}

// The last transvectant of two forms of one degree, which is an invariant.
static inline Complex pairing(const Form *f, const Form *g) {
    return transvectant(f, g, f->degree).a[0];
}

// Q_x of equation (8).
static inline Form quadratic_of(Vector x) {
    return (Form){2, {{x.at[0], x.at[1]}, {x.at[2], ZERO}, {neg(x.at[0]), x.at[1]}}};
}
