// Harmonic coefficients of one model, in the paper's real basis (Section 2).
#pragma once

#include "base/pool.h"
#include "harm/model.h"
#include "linalg/mat3.h"

typedef enum { SCALE_NONE, SCALE_F0, SCALE_NORM } Scale;

// The model's channels, one after another, each with bands 0 to degree.
typedef struct {
    Model model;
    int degree;
    double *values;
} Coef;

static inline const char *scale_name(Scale scale) {
    return scale == SCALE_NONE ? "none" : scale == SCALE_F0 ? "f0" : "norm";
}

static inline int harmonic_count(int degree) {
    return (degree + 1) * (degree + 1);
}

static inline int harmonic_index(int l, int m) {
    return l * l + l + m;
}

static inline int coef_size(const Coef *coef) {
    return coef->model->channels * harmonic_count(coef->degree);
}

// The 2l + 1 values of a band, from m = -l.
static inline double *coef_band(const Coef *coef, int channel, int l) {
    return coef->values + (channel * harmonic_count(coef->degree) + l * l);
}

// All zero.
bool coef_init(Coef *coef, Model model, int degree, Pool *pool, Error *err);
// Copies the bands that both have.
void coef_assign(Coef *target, const Coef *source);
// A copy, cut or padded with zeros to the given degree. copy may be coef itself.
bool coef_copy(Coef *copy, const Coef *coef, int degree, Pool *pool, Error *err);

// The norm of bands first to last.
double coef_band_norm(const Coef *coef, int first, int last);
// The norm of the model's whole space: from its first band on.
double coef_norm(const Coef *coef);
void coef_multiply(Coef *coef, double factor);
// The coefficients of the surface reflected through the origin.
void coef_mirror(Coef *coef);

// It changes with any bit of any value.
uint64_t coef_fingerprint(const Coef *coef);
// Extends the fingerprint of some numbers, which is 0 for none, by one more.
uint64_t fingerprint_add(uint64_t fingerprint, double value);

// Band 1 of a vector function, as the M of Proposition 4.6.
Mat3 coef_band_one(const Coef *coef);
// Band 2 of a scalar function, as a traceless symmetric matrix with the band's norm.
Mat3 coef_quadrupole(const Coef *coef);

// Entry (i, j) is the inner product of bands first to last of p[i] and q[j].
Mat3 coef_products(const Coef p[3], const Coef q[3], int first, int last);
// The same for a single p.
Vec3 coef_products_of_one(const Coef *p, const Coef q[3], int first, int last);
// Entry (i, j) is the inner product of bands first to last of channel i of p and channel j of q.
Mat3 coef_channel_products(const Coef *p, const Coef *q, int first, int last);
