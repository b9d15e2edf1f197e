// Max filters: the best correlation of a shape with each of 2 dim + 1 templates of norm 1. Each is
// 1-Lipschitz in the orbit distance, and together they separate all orbits, symmetric ones too.
#pragma once

#include "harm/coef.h"

#include <stdint.h>

// 2 dim + 1, where dim is that of the model's space of coefficients (Proposition 6.5).
int maxfilter_count(Model model, int degree);

// Fills a Coef from coef_init with template number index, from 0. Its bits depend on the model,
// degree, seed and index alone, on any machine. Users keep tables made with them: never change it.
void maxfilter_template(Coef *filter, uint64_t seed, int index);

// Writes maxfilter_count values, which scale like coef (degree 1) and have no parity.
bool maxfilter_evaluate(double *values, const Coef *coef, uint64_t seed, Error *err);
