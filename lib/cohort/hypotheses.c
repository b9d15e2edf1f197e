#include "cohort/hypotheses.h"

#include "stats/assumptions.h"
#include "stats/sandwich.h"

#include <string.h>
#include <strings.h>

// A category of more levels has its pairs compared only on request.
enum { MOST_PAIRED_LEVELS = 6 };
// With fewer effective subjects, the bootstrap no longer holds its level.
#define FEW_SUBJECTS 4.0
// Nor does it with fewer than these in a level that varies more than the others.
enum { FEW_VARIED_SUBJECTS = 8 };

// The term's one category of over two levels, if it has just one.
static const Factor *paired_factor(const Regression *regression, int term) {
    const Factor *found = NULL;
    int count = 0;
    EACH_VARIABLE (variable, regression->formula->terms.items[term])
        if (predictor_width(&regression->predictors[variable]) > 1) {
            found = &regression->predictors[variable].factor;
            count++;
        }
    return count == 1 ? found : NULL;
}

static const char *describe(const Regression *regression, Effect effect, Pool *pool) {
    SCOPED_BUFFER(text);
    EACH_VARIABLE (index, regression->formula->terms.items[effect.term]) {
        const Factor *factor = &regression->predictors[index].factor;
        Variable variable = regression->formula->variables[index];
        buffer_text(text, text->size ? ", " : "");
        if (regression->predictors[index].numbers)
            buffer_printf(text, "per unit of %s%s", variable.column, variable.squared ? "^2" : "");
        else if (factor->level_count == 2)
            buffer_printf(text, "%s - %s", factor->labels[1], factor->labels[0]);
        else if (effect_is_pair(effect))
            buffer_printf(text, "%s - %s", factor->labels[effect.second],
                          factor->labels[effect.first]);
        else
            buffer_printf(text, "among %d levels of %s", factor->level_count, variable.column);
    }
    return buffer_release(text, pool);
}

static bool add_hypothesis(Buffer *list, const Regression *regression, Effect effect, Pool *pool,
                           Error *err) {
    const Formula *formula = regression->formula;
    const Factor *factor = paired_factor(regression, effect.term);
    const char *name = formula_term_name(formula, formula->terms.items[effect.term], pool);
    if (name && factor && effect_is_pair(effect))
        name = pool_printf(pool, "%s (%s - %s)", name, factor->labels[effect.second],
                           factor->labels[effect.first]);
    Hypothesis hypothesis = {effect, name, .contrast = describe(regression, effect, pool)};
    if (!hypothesis.name || !hypothesis.contrast)
        return out_of_memory(err);
    buffer_add(list, &hypothesis, sizeof hypothesis);
    return buffer_ok(list, err);
}

static bool list_hypotheses(Hypotheses *hypotheses, const Regression *regression, int chosen_term,
                            Pool *pool, Error *err) {
    SCOPED_BUFFER(list);
    for (int term = 0; term < regression->formula->terms.count; term++) {
        if (!add_hypothesis(list, regression, (Effect){.term = term}, pool, err))
            return false;
        const Factor *factor = paired_factor(regression, term);
        int levels = factor ? factor->level_count : 0;
        if (levels > MOST_PAIRED_LEVELS && term != chosen_term)
            continue;
        for (int first = 0; first < levels; first++)
            for (int second = first + 1; second < levels; second++)
                if (!add_hypothesis(list, regression, (Effect){term, first, second}, pool, err))
                    return false;
    }
    hypotheses->count = (int)(list->size / sizeof(Hypothesis));
    hypotheses->items = buffer_release(list, pool);
    return hypotheses->items || out_of_memory(err);
}

static bool is_same_but_for_blanks(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, " ");
        b += strspn(b, " ");
        if (!*a || strncasecmp(a, b, 1) != 0)
            return !*a && !*b;
    }
}

// As the table spells it, or as a formula would. *term is -1 if there is none.
static bool find_term(const Formula *formula, const char *text, int *term, Error *err) {
    SCOPED_POOL(scratch);
    for (*term = 0; *term < formula->terms.count; ++*term) {
        const char *name = formula_term_name(formula, formula->terms.items[*term], scratch);
        if (!name)
            return out_of_memory(err);
        if (is_same_but_for_blanks(name, text))
            return true;
    }
    return formula_find_term(formula, text, term, err);
}

// A pair is spelt as its term, and then its levels in brackets. A term may have brackets too.
static bool find_chosen_term(const Formula *formula, const char *text, int *term, const char **pair,
                             Error *err) {
    SCOPED_POOL(scratch);
    *pair = NULL;
    if (!find_term(formula, text, term, err))
        return false;
    for (const char *at = text; *term < 0 && (at = strchr(at, '(')); at++) {
        const char *start = pool_text(scratch, text, (size_t)(at - text));
        if (!start)
            return out_of_memory(err);
        if (!find_term(formula, start, term, err))
            return false;
        *pair = at;
    }
    return true;
}

static bool ends_in_levels(const char *name, const char *pair) {
    for (const char *at = name; (at = strchr(at, '(')); at++)
        if (is_same_but_for_blanks(pair, at))
            return true;
    return false;
}

static bool list_and_choose(Hypotheses *hypotheses, const Regression *regression, const char *text,
                            Pool *pool, Error *err) {
    int term = -1;
    const char *pair = NULL;
    if ((text && !find_chosen_term(regression->formula, text, &term, &pair, err)) ||
        !list_hypotheses(hypotheses, regression, term, pool, err))
        return false;
    if (!text)
        term = regression->formula->terms.count - 1;
    SCOPED_BUFFER(names);
    for (int i = 0; i < hypotheses->count; i++) {
        const Hypothesis *hypothesis = &hypotheses->items[i];
        hypotheses->chosen = hypothesis;
        if (hypothesis->effect.term == term && (!pair || (effect_is_pair(hypothesis->effect) &&
                                                          ends_in_levels(hypothesis->name, pair))))
            return true;
        buffer_printf(names, "%s`%s`", i ? ", " : "", hypothesis->name);
    }
    return buffer_ok(names, err) &&
           FAIL(err, "--term \"%s\" is not in the model, which has %s", text, names->data);
}

static bool check_support(const Regression *regression, Hypothesis *hypothesis,
                          const Listener *listener, Error *err) {
    SCOPED_POOL(scratch);
    Design design;
    Sandwich sandwich;
    if (!regression_design(&design, regression, hypothesis->effect, hypothesis->name, scratch,
                           err) ||
        !sandwich_init(&sandwich, &design, scratch, err))
        return false;
    double effective = sandwich_effective_subjects(&sandwich);
    hypothesis->testable = !sandwich.rests_on_one;
    if (!hypothesis->testable)
        tell_left_out(
            listener, NULL,
            "too few subjects to test `%s`: some of its effect rests on a single one; is a "
            "level misspelt?",
            hypothesis->name);
    else if (effective < FEW_SUBJECTS)
        tell_note(listener,
                  "warning: too few subjects to trust the p of `%s`: some weigh so much that the "
                  "%d count as only %.1f",
                  hypothesis->name, regression->subjects.level_count, effective);
    return true;
}

bool hypotheses_init(Hypotheses *hypotheses, const Regression *regression, Roster *roster,
                     const char *chosen, Error *err) {
    if (!list_and_choose(hypotheses, regression, chosen, &roster->pool, err))
        return false;
    bool any = false;
    for (int i = 0; i < hypotheses->count; i++) {
        if (!check_support(regression, &hypotheses->items[i], &roster->listener, err))
            return false;
        any |= hypotheses->items[i].testable;
    }
    return any || FAIL(err, "too few subjects to test `%s`", hypotheses->items->name);
}

// Those that have a row of that level. -1 if memory runs out.
static int count_subjects(const Regression *regression, const Factor *factor, int level) {
    SCOPED_POOL(scratch);
    bool *seen = POOL_NEW(scratch, bool, regression->subjects.level_count);
    if (!seen)
        return -1;
    int count = 0;
    for (int row = 0; row < regression->rows; row++) {
        int subject = regression->subjects.levels[row];
        if (factor->levels[row] == level && !seen[subject]) {
            seen[subject] = true;
            count++;
        }
    }
    return count;
}

bool hypotheses_check_spread(const Hypotheses *hypotheses, const Regression *regression,
                             const Cohort *responses, const Listener *listener, Error *err) {
    SCOPED_POOL(scratch);
    const Hypothesis *first = hypotheses->items; // all leave the same residuals
    Design design;
    if (!regression_design(&design, regression, first->effect, first->name, scratch, err))
        return false;
    for (int i = 0; i < regression->formula->variable_count; i++) {
        const Factor *factor = &regression->predictors[i].factor;
        Imbalance imbalance;
        if (regression->predictors[i].numbers)
            continue;
        if (!find_imbalance(&imbalance, responses, &design, factor, err))
            return false;
        if (!imbalance.found || imbalance.ratio < 1)
            continue;
        int subjects = count_subjects(regression, factor, imbalance.smaller);
        if (subjects < 0)
            return out_of_memory(err);
        if (subjects < FEW_VARIED_SUBJECTS)
            tell_note(listener,
                      "warning: in `%s`, \"%s\" has only %d subjects and varies %.2g times as much "
                      "as \"%s\", so a p that compares them may be half of what it should be",
                      regression->formula->variables[i].column, factor->labels[imbalance.smaller],
                      subjects, imbalance.ratio, factor->labels[imbalance.larger]);
    }
    return true;
}
