// The diagnostics of one shape, each held against its limit. sh-diag(1) gives the reasons.
#pragma once

#include "base/buffer.h"
#include "diag/rules.h"

const char *verdict_name(Verdict verdict);

typedef struct {
    const char *name;
    double value; // NAN if it could not be measured
    double limit; // NAN if there is none
    Verdict verdict;
    const char *advice; // NULL within the limit
    bool is_added;      // see FIRST_ADDED_RULE
} Finding;

// Zero-initialize to start. Once memory runs out, report_finish fails.
typedef struct {
    Buffer findings;
    Pool pool; // of the advice that is worded for this shape
} Report;

// A finding replaces any earlier one of that name. A name that has no rule has no limit, and must
// outlive the report.
void report_add(Report *report, const char *name, double value);
// For a rule whose limit is a multiple of something that the shape decides. NAN means no limit.
void report_add_scaled(Report *report, const char *name, double value, double unit);
// A warning that the value could not be measured.
void report_add_unmeasured(Report *report, const char *name, const char *why);
// Puts other words in place of the rule's advice.
void report_reword(Report *report, const char *name, const char *advice);
void report_remove(Report *report, const char *name);

// NAN if there is no such finding.
double report_value(const Report *report, const char *name);

// The findings in the order of Section 8.4.
bool report_finish(Report *report, const Finding **findings, int *count, Error *err);
void report_clear(Report *report);

// Adds the advice of the findings with this verdict, each once. Returns whether there is any.
bool findings_advise(Buffer *text, const Finding *findings, int count, Verdict verdict);
