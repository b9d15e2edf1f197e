#include "diag/report.h"

#include <math.h>
#include <string.h>

const char *verdict_name(Verdict verdict) {
    static const char *const NAMES[] = {"ok", "warn", "fail"};
    return NAMES[verdict];
}

static const Rule *find_rule(const char *name) {
    const Rule *rule = DIAGNOSTIC_RULES;
    while (rule->name && (*rule->name != *name || strcmp(rule->name, name) != 0))
        rule++;
    return rule;
}

static int count_findings(const Report *report) {
    return (int)(report->findings.size / sizeof(Finding));
}

static Finding *find(const Report *report, const char *name) {
    Finding *findings = (Finding *)report->findings.data;
    for (int i = 0; i < count_findings(report); i++)
        if (strcmp(findings[i].name, name) == 0)
            return &findings[i];
    return NULL;
}

// Keeps the findings in the order of their rules.
static void put(Report *report, Finding finding) {
    report_remove(report, finding.name);
    const Rule *rule = find_rule(finding.name);
    finding.name = rule->name ? rule->name : finding.name;
    finding.is_added = rule->name && rule >= find_rule(FIRST_ADDED_RULE);
    int place = count_findings(report);
    if (!buffer_extend(&report->findings, sizeof finding))
        return;
    Finding *findings = (Finding *)report->findings.data;
    for (; place > 0 && find_rule(findings[place - 1].name) > rule; place--)
        findings[place] = findings[place - 1];
    findings[place] = finding;
}

void report_add_scaled(Report *report, const char *name, double value, double unit) {
    const Rule *rule = find_rule(name);
    Bound bound = rule->bound;
    double limit = bound == NO_LIMIT ? NAN : rule->limit * unit;
    if (bound == NEAR_ONE) {
        bound = value < 1 ? AT_LEAST : AT_MOST;
        limit = value < 1 ? 1 - limit : 1 + limit;
    }
    bool passes = isnan(limit) || (bound == AT_MOST ? value <= limit : value >= limit);
    put(report, (Finding){name, value, limit, passes ? VERDICT_OK : rule->verdict,
                          .advice = passes ? NULL : rule->advice});
}

void report_add(Report *report, const char *name, double value) {
    report_add_scaled(report, name, value, 1);
}

void report_add_unmeasured(Report *report, const char *name, const char *why) {
    const char *advice = pool_printf(&report->pool, "could not be measured: %s", why);
    report->findings.failed |= !advice;
    put(report, (Finding){name, NAN, find_rule(name)->limit, VERDICT_WARN, .advice = advice});
}

void report_reword(Report *report, const char *name, const char *advice) {
    Finding *finding = find(report, name);
    if (!finding || finding->verdict == VERDICT_OK)
        return;
    finding->advice = pool_text(&report->pool, advice, strlen(advice));
    report->findings.failed |= !finding->advice;
}

void report_remove(Report *report, const char *name) {
    Finding *finding = find(report, name);
    if (!finding)
        return;
    const char *end = report->findings.data + report->findings.size;
    memmove(finding, finding + 1, (size_t)(end - (const char *)(finding + 1)));
    buffer_truncate(&report->findings, report->findings.size - sizeof *finding);
}

double report_value(const Report *report, const char *name) {
    const Finding *finding = find(report, name);
    return finding ? finding->value : NAN;
}

bool report_finish(Report *report, const Finding **findings, int *count, Error *err) {
    *findings = (const Finding *)report->findings.data;
    *count = count_findings(report);
    return buffer_ok(&report->findings, err);
}

static bool share_advice(const Finding *a, const Finding *b) {
    return a->verdict == b->verdict && a->advice && b->advice && strcmp(a->advice, b->advice) == 0;
}

// Whether no finding before it has its advice.
static bool is_first_with_advice(const Finding *findings, int index) {
    for (int i = 0; i < index; i++)
        if (share_advice(&findings[i], &findings[index]))
            return false;
    return findings[index].advice != NULL;
}

// The advice of the first finding, after the values of all that share it.
static void advise(Buffer *text, const Finding *findings, int count) {
    if (strcmp(findings->name, "warnings") != 0) { // which speak for themselves
        for (const Finding *finding = findings; finding < findings + count; finding++) {
            if (!share_advice(findings, finding))
                continue;
            buffer_printf(text, "%s%s", finding > findings ? ", " : "", finding->name);
            if (!isnan(finding->value))
                buffer_printf(text, " is %.3g", finding->value);
        }
        buffer_text(text, isnan(findings->value) ? " " : ": ");
    }
    buffer_text(text, findings->advice);
}

bool findings_advise(Buffer *text, const Finding *findings, int count, Verdict verdict) {
    size_t before = text->size;
    for (int i = 0; i < count; i++) {
        if (findings[i].verdict != verdict || !is_first_with_advice(findings, i))
            continue;
        buffer_text(text, text->size > 0 ? ". " : "");
        advise(text, findings + i, count - i);
    }
    return text->size > before;
}

void report_clear(Report *report) {
    buffer_clear(&report->findings);
    pool_clear(&report->pool);
}
