// The design of a test, from the columns of a roster's members.
#pragma once

#include "cohort/roster.h"
#include "stats/design.h"

typedef struct {
    Design design;
    Factor groups;        // unless it is paired
    const char *contrast; // what is compared, in words
} Study;

// Compares the groups or, if paired, the members two by two. covariates names columns, between
// commas, or is NULL. A subject that lacks one of the values is reported and leaves the roster.
bool study_init(Study *study, Roster *roster, bool paired, const char *covariates, Error *err);
// The share of all permutations that only repeat the data, below which the exact p cannot fall.
// 0 for groups with covariates, whose residuals have many more.
double study_least_p(const Study *study);
