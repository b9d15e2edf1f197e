// How much of a surface its expansion leaves out (Proposition 2.4).
#pragma once

#include "diag/rerun.h"

// A degree is sufficient if its root-mean-square residual is below this share of the size.
#define SUFFICIENT_RESIDUAL 0.05

// On the squared residual of either model, if the map is conformal.
double truncation_bound(double area, int degree);

// The mean square distance of the surface from its centre. residual is the squared one of coef.
double squared_size(const Coef *coef, double residual);

// The least sufficient degree. Past that of coef it is extrapolated by a power law, up to one more
// than MAX_DEGREE.
int sufficient_degree(const Coef *coef, double residual);

// The same for both models of a map, from fits of rising degree as far as its samples carry them.
// *degree comes in as the estimate from the recipe's own fit.
bool measure_sufficient_degree(int *degree, const SphereMap *map, Recipe recipe, Error *err);
