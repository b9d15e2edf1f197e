// What can be tested in a regression, and how far each p can be trusted.
#pragma once

#include "cohort/regression.h"

// That an effect is zero.
typedef struct {
    Effect effect;
    const char *name;     // "group:time", or for a pair "group:time (b - a)"
    const char *contrast; // what is estimated, in words
    bool testable;        // if not, the listener has heard why
} Hypothesis;

typedef struct {
    Hypothesis *items; // each term, followed by its pairs
    int count;
    const Hypothesis *chosen; // the one that was asked for, or else the last term's
} Hypotheses;

// chosen spells a term or a pair, and may be NULL. Fails if none is testable.
bool hypotheses_init(Hypotheses *hypotheses, const Regression *regression, Roster *roster,
                     const char *chosen, Error *err);

// Warns of a category with a level that is both small and more varied than another. The responses
// have a row for each of the regression's.
bool hypotheses_check_spread(const Hypotheses *hypotheses, const Regression *regression,
                             const Cohort *responses, const Listener *listener, Error *err);
