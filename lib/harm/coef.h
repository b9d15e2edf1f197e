// Harmonic coefficients of one model, in the paper's real basis (sec:canonical).
#pragma once

#include "base/pool.h"

typedef enum { MODEL_RADIAL, MODEL_COORD } Model;
typedef enum { SCALE_NONE, SCALE_F0, SCALE_NORM } Scale;

// One channel (the radius) or three (x, y, z), one after another, each with bands 0 to degree.
// Band 0 of the coordinate model is quadrature error (C_0 = 0), and no norm or distance counts it.
typedef struct {
    Model model;
    int degree;
    double *values;
} Coef;

static inline int model_channels(Model model) {
    return model == MODEL_RADIAL ? 1 : 3;
}

// The lowest band that is part of a shape.
static inline int model_first_band(Model model) {
    return model == MODEL_RADIAL ? 0 : 1;
}

static inline const char *model_name(Model model) {
    return model == MODEL_RADIAL ? "radial" : "coord";
}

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
    return model_channels(coef->model) * harmonic_count(coef->degree);
}

// The 2l + 1 values of a band, from m = -l.
static inline double *coef_band(const Coef *coef, int channel, int l) {
    return coef->values + (channel * harmonic_count(coef->degree) + l * l);
}

// All zero.
bool coef_init(Coef *coef, Model model, int degree, Pool *pool, Error *err);
// A copy, cut or padded with zeros to the given degree. copy may be coef itself.
bool coef_copy(Coef *copy, const Coef *coef, int degree, Pool *pool, Error *err);

// The norm of bands first to last.
double coef_band_norm(const Coef *coef, int first, int last);
// The norm of the model's whole space: from band 0 if radial, from band 1 if not.
double coef_norm(const Coef *coef);
void coef_multiply(Coef *coef, double factor);
// The coefficients of the surface reflected through the origin (cor:orbit(iv), lem:parity2).
void coef_mirror(Coef *coef);
