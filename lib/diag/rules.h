// The limit of each diagnostic, and what to do when a shape is beyond it.
#pragma once

typedef enum { VERDICT_OK, VERDICT_WARN, VERDICT_FAIL } Verdict;
typedef enum { NO_LIMIT, AT_MOST, AT_LEAST, NEAR_ONE } Bound;

typedef struct {
    const char *name;
    Bound bound;
    double limit;    // for NEAR_ONE, the allowed difference
    Verdict verdict; // beyond the limit; VERDICT_OK there gives the advice alone
    const char *advice;
} Rule;

enum { MAX_RULES = 64 };

// In the order of the report. The last has no name and no limit.
extern const Rule DIAGNOSTIC_RULES[MAX_RULES];
// This rule and those after it are newer than 1.0, so a wide table has them at its end.
#define FIRST_ADDED_RULE "warnings"

typedef struct {
    const char *name, *text;
} Advice;

// What takes the place of a rule's advice on the low-stretch map. The last has no name.
extern const Advice RELAXED_ADVICE[];
