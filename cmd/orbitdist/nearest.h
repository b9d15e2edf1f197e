// The exact nearest of one shape.
#pragma once

#include "cmd/orbitdist/comparison.h"
#include "orbit/neighbour.h"

// The nearest so far, in order. There is room for one more than are wanted.
typedef struct {
    Neighbour *items;
    size_t count, wanted;
} Ranking;

// Of at most `wanted`, or as many as there are shapes.
bool ranking_init(Ranking *ranking, const Comparison *comparison, size_t wanted, Pool *pool,
                  Error *err);
void ranking_add(Ranking *ranking, Neighbour neighbour);
// No farther shape can enter.
double ranking_ceiling(const Ranking *ranking);

// Whether b may be listed as a neighbour of a.
bool nearest_may_list(const Comparison *comparison, size_t a, size_t b);
// Fills an empty ranking with the nearest of a, leaving out any beyond ceiling.
bool nearest_find(Ranking *ranking, const Comparison *comparison, size_t a, double ceiling,
                  int thread, Error *err);
