// Model formulas, as R writes them: "age + age^2 + factor(site) + group*time".
#pragma once

#include "base/pool.h"

#include <stdint.h>

enum { MAX_VARIABLES = 64, MAX_TERMS = 128 };

typedef struct {
    const char *column;
    bool squared;
    bool is_factor; // its numbers are names of categories
} Variable;

// A product of variables, with a bit for each.
typedef uint64_t Term;

typedef struct {
    int count;
    Term items[MAX_TERMS];
} Terms;

// The constant is always part of the model, and is no term.
typedef struct {
    Variable variables[MAX_VARIABLES];
    int variable_count;
    Terms terms;   // in the order written, each after those that it contains
    Terms implied; // those that were not written, but are contained in one that was
} Formula;

static inline bool term_has(Term term, int variable) {
    return term >> variable & 1;
}

#define EACH_VARIABLE(variable, term)                                                              \
    for (int variable = 0; variable < MAX_VARIABLES; variable++)                                   \
        if (term_has(term, variable))

bool formula_parse(Formula *formula, const char *text, Pool *pool, Error *err);
// The index of the one term that the text spells, in any order of its parts, or else -1.
bool formula_find_term(const Formula *formula, const char *text, int *index, Error *err);
// Such as "group:time". NULL if memory runs out.
const char *formula_term_name(const Formula *formula, Term term, Pool *pool);
