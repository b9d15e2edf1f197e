// The sandwich variance by subject of a design's tested terms, with each subject's residuals undone
// of their own leverage: CR2 of Bell and McCaffrey (2002), which for single rows is HC2.
#pragma once

#include "stats/design.h"

// The design has its subjects.
typedef struct {
    const Design *design;
    int *starts, *rows; // those of subject s are from starts[s] to before starts[s + 1]
    double *weights;    // [row * tested + term]: the basis, undone of leverage
    // Some of the effect is fitted exactly by one subject, so that nothing shows its variance.
    bool rests_on_one;
} Sandwich;

bool sandwich_init(Sandwich *sandwich, const Design *design, Pool *pool, Error *err);

// Undoes the leverage of the design's first terms in their residuals, [row * width + column].
bool sandwich_undo_leverage(const Sandwich *sandwich, int terms, double *residuals, int width,
                            Error *err);

// The sum, over one subject's rows, of the weight of one tested term times that row of a matrix.
void sandwich_score(const Sandwich *sandwich, int subject, int term, const double *matrix,
                    int width, double *score);
// For each column of residuals, the squares of those scores, summed over subjects and terms.
bool sandwich_variances(const Sandwich *sandwich, const double *residuals, int width,
                        double *variances, Error *err);

// How many subjects of equal weight would carry the tested terms as these do
// (after Carter, Schnepel and Steigerwald 2017).
double sandwich_effective_subjects(const Sandwich *sandwich);
