#include "cohort/regression.h"

#include "cohort/covariate.h"
#include "cohort/subjects.h"
#include "linalg/array.h"
#include "stats/sandwich.h"

#include <math.h>
#include <string.h>
#include <strings.h>

// With fewer effective subjects, the bootstrap no longer holds its level.
#define FEW_SUBJECTS 4.0

typedef struct Predictor {
    double *numbers; // centred; NULL for a category
    Factor factor;
    double step; // for an effect size: the standard deviation of numbers, or 1
} Predictor;

#define EACH_VARIABLE(variable, term)                                                              \
    for (int variable = 0; variable < MAX_VARIABLES; variable++)                                   \
        if (term_has(term, variable))

static int predictor_width(const Predictor *predictor) {
    return predictor->numbers ? 1 : predictor->factor.level_count - 1;
}

// A category's coefficient in column k is that of level k + 1 less that of the first.
static double predictor_value(const Predictor *predictor, int column, int row) {
    if (predictor->numbers)
        return predictor->numbers[row];
    return (predictor->factor.levels[row] == column + 1) - 1.0 / predictor->factor.level_count;
}

static bool read_predictor(Predictor *predictor, Roster *roster, Variable variable, Error *err) {
    int count = roster->count;
    const char **cells = subjects_column(roster, variable.column, 1);
    double *numbers = POOL_RAW(&roster->pool, double, count);
    if (!cells || !numbers)
        return out_of_memory(err);
    bool numeric = !variable.is_factor && strcasecmp(variable.column, GROUP_COLUMN) != 0;
    Covariate covariate = {roster, 1, variable.column, cells};
    if (numeric && !covariate_read_numbers(&covariate, numbers, &numeric, err))
        return false;
    *predictor = (Predictor){numeric ? numbers : NULL, .step = 1};
    if (!numeric && variable.squared)
        return FAIL(err, "`%s^2` needs numbers, but `%s` holds categories, such as \"%s\"",
                    variable.column, variable.column, cells[0]);
    if (!numeric &&
        !subjects_factor(&predictor->factor, roster, variable.column, cells, count, err))
        return false;
    if (numeric)
        covariate_center(numbers, count);
    if (numeric ? array_peak(numbers, count) == 0 : predictor->factor.level_count == 1)
        return FAIL(err, "`%s` is \"%s\" for every shape, so it has no effect to test",
                    variable.column, cells[0]);
    if (variable.squared) {
        for (int row = 0; row < count; row++)
            numbers[row] *= numbers[row];
        covariate_center(numbers, count);
    }
    if (numeric)
        predictor->step = sqrt(array_dot(numbers, numbers, count) / (count - 1));
    return true;
}

// Without a column, each member is a subject.
static bool read_subjects(Factor *subjects, Roster *roster, const char *column, Error *err) {
    int count = roster->count;
    if (column) {
        const char **cells = subjects_column(roster, column, 1);
        return cells ? subjects_factor(subjects, roster, column, cells, count, err)
                     : out_of_memory(err);
    }
    *subjects = (Factor){count, .sizes = POOL_RAW(&roster->pool, int, count),
                         .levels = POOL_RAW(&roster->pool, int, count)};
    if (!subjects->sizes || !subjects->levels)
        return out_of_memory(err);
    for (int row = 0; row < count; row++) {
        subjects->sizes[row] = 1;
        subjects->levels[row] = row;
    }
    return true;
}

static bool read_columns(Regression *regression, Roster *roster, const char *subject, Error *err) {
    const Formula *formula = regression->formula;
    for (int i = 0; i < formula->variable_count; i++)
        if (!subjects_keep_with(roster, formula->variables[i].column, 1, err))
            return false;
    if (subject && !subjects_keep_with(roster, subject, 1, err))
        return false;
    regression->rows = roster->count;
    if (roster->count < 2)
        return FAIL(err, "too few subjects to test `%s`: %d", formula->variables[0].column,
                    roster->count);
    regression->predictors = POOL_NEW(&roster->pool, Predictor, formula->variable_count);
    if (!regression->predictors)
        return out_of_memory(err);
    for (int i = 0; i < formula->variable_count; i++)
        if (!read_predictor(&regression->predictors[i], roster, formula->variables[i], err))
            return false;
    return read_subjects(&regression->subjects, roster, subject, err);
}

// The columns of a term are the products of those of its variables.
static double term_value(const Regression *regression, Term term, int column, int row) {
    double value = 1;
    EACH_VARIABLE (variable, term) {
        const Predictor *predictor = &regression->predictors[variable];
        value *= predictor_value(predictor, column % predictor_width(predictor), row);
        column /= predictor_width(predictor);
    }
    return value;
}

static double *column_of(const Regression *regression, int column) {
    return regression->columns + (size_t)column * regression->rows;
}

// Column 0 is the constant.
static bool count_columns(Regression *regression, Error *err) {
    SCOPED_POOL(scratch);
    const Terms *terms = &regression->formula->terms;
    regression->starts[0] = 1;
    for (int i = 0; i < terms->count; i++) {
        double width = 1;
        EACH_VARIABLE (variable, terms->items[i])
            width *= predictor_width(&regression->predictors[variable]);
        double end = regression->starts[i] + width;
        if (end >= regression->rows) {
            const char *name = formula_term_name(regression->formula, terms->items[i], scratch);
            return name ? FAIL(err,
                               "too few subjects for `%s`: it brings the model to %.0f "
                               "coefficients, for %d shapes",
                               name, end, regression->rows)
                        : out_of_memory(err);
        }
        regression->starts[i + 1] = (int)end;
    }
    return true;
}

static bool fill_columns(Regression *regression, Pool *pool, Error *err) {
    const Terms *terms = &regression->formula->terms;
    const int *starts = regression->starts;
    double *value = pool_raw(pool, starts[terms->count], regression->rows * sizeof(double));
    if (!(regression->columns = value))
        return out_of_memory(err);
    for (int row = 0; row < regression->rows; row++)
        *value++ = 1;
    for (int i = 0; i < terms->count; i++)
        for (int column = 0; column < starts[i + 1] - starts[i]; column++)
            for (int row = 0; row < regression->rows; row++)
                *value++ = term_value(regression, terms->items[i], column, row);
    return true;
}

static bool add_columns(Design *design, const Regression *regression, int start, int end,
                        Pool *pool, Error *err) {
    bool added;
    for (int column = start; column < end; column++)
        if (!design_add(design, column_of(regression, column), &added, pool, err))
            return false;
    return true;
}

static bool check_independence(const Regression *regression, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(earlier);
    const Formula *formula = regression->formula;
    Design all = {.count = regression->rows};
    buffer_text(earlier, "1");
    for (int i = 0; i < formula->terms.count; i++) {
        Term term = formula->terms.items[i];
        const char *name = formula_term_name(formula, term, scratch);
        if (!name || earlier->failed)
            return out_of_memory(err);
        if (!add_columns(&all, regression, all.rank, regression->starts[i + 1], scratch, err))
            return false;
        if (all.rank < regression->starts[i + 1])
            return FAIL(err,
                        "`%s` is explained%s by the other terms (%s), so its effect cannot be told "
                        "from theirs; %s",
                        name, all.rank > regression->starts[i] ? " in part" : "", earlier->data,
                        term & (term - 1) ? "does some combination of its parts have no shape?"
                                          : "leave one of them out");
        buffer_truncate(earlier, i == 0 ? 0 : earlier->size);
        buffer_printf(earlier, "%s%s", i == 0 ? "" : " + ", name);
    }
    return true;
}

// Of two levels' columns x and y, a x + b y is a (x + y) + (b - a) y. The first level has no
// column, and its coefficient is 0.
static bool add_pair(Design *design, const Regression *regression, const Hypothesis *pair,
                     Pool *pool, Error *err) {
    int start = regression->starts[pair->term], end = regression->starts[pair->term + 1];
    int first = start + pair->first - 1, second = start + pair->second - 1;
    double *both = POOL_COPY(pool, double, column_of(regression, second), design->count);
    if (!both)
        return out_of_memory(err);
    for (int row = 0; row < design->count; row++)
        both[row] += column_of(regression, first)[row];
    for (int column = start; column < end; column++) {
        bool added;
        const double *values = column == first ? both : column_of(regression, column);
        if (column != second && !design_add(design, values, &added, pool, err))
            return false;
    }
    design->nuisance = design->rank;
    return add_columns(design, regression, second, second + 1, pool, err);
}

bool regression_design(Design *design, const Regression *regression, const Hypothesis *hypothesis,
                       Pool *pool, Error *err) {
    const Terms *terms = &regression->formula->terms;
    int start = regression->starts[hypothesis->term],
        end = regression->starts[hypothesis->term + 1];
    *design = (Design){regression->rows, .last_step = 1, .subjects = &regression->subjects};
    EACH_VARIABLE (variable, terms->items[hypothesis->term])
        design->last_step *= regression->predictors[variable].step;
    if (!add_columns(design, regression, 0, start, pool, err) ||
        !add_columns(design, regression, end, regression->starts[terms->count], pool, err))
        return false;
    design->nuisance = design->rank;
    if (!(hypothesis_is_pair(hypothesis) ? add_pair(design, regression, hypothesis, pool, err)
                                         : add_columns(design, regression, start, end, pool, err)))
        return false;
    return design->rank == regression->starts[terms->count] ||
           FAIL(err, "`%s` is all but explained by the other terms", hypothesis->name);
}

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

static const char *describe(const Regression *regression, const Hypothesis *hypothesis,
                            Pool *pool) {
    SCOPED_BUFFER(text);
    EACH_VARIABLE (index, regression->formula->terms.items[hypothesis->term]) {
        const Factor *factor = &regression->predictors[index].factor;
        Variable variable = regression->formula->variables[index];
        buffer_text(text, text->size ? ", " : "");
        if (regression->predictors[index].numbers)
            buffer_printf(text, "per unit of %s%s", variable.column, variable.squared ? "^2" : "");
        else if (factor->level_count == 2)
            buffer_printf(text, "%s - %s", factor->labels[1], factor->labels[0]);
        else if (hypothesis_is_pair(hypothesis))
            buffer_printf(text, "%s - %s", factor->labels[hypothesis->second],
                          factor->labels[hypothesis->first]);
        else
            buffer_printf(text, "among %d levels of %s", factor->level_count, variable.column);
    }
    return buffer_release(text, pool);
}

static bool add_hypothesis(Buffer *list, const Regression *regression, Hypothesis hypothesis,
                           Pool *pool, Error *err) {
    const Formula *formula = regression->formula;
    const Factor *factor = paired_factor(regression, hypothesis.term);
    hypothesis.name = formula_term_name(formula, formula->terms.items[hypothesis.term], pool);
    if (hypothesis.name && factor && hypothesis_is_pair(&hypothesis))
        hypothesis.name =
            pool_printf(pool, "%s (%s - %s)", hypothesis.name, factor->labels[hypothesis.second],
                        factor->labels[hypothesis.first]);
    hypothesis.contrast = describe(regression, &hypothesis, pool);
    buffer_add(list, &hypothesis, sizeof hypothesis);
    return hypothesis.name && hypothesis.contrast ? buffer_ok(list, err) : out_of_memory(err);
}

static bool list_hypotheses(Regression *regression, int chosen_term, Roster *roster, Error *err) {
    SCOPED_BUFFER(list);
    Pool *pool = &roster->pool;
    for (int term = 0; term < regression->formula->terms.count; term++) {
        if (!add_hypothesis(list, regression, (Hypothesis){.term = term}, pool, err))
            return false;
        const Factor *factor = paired_factor(regression, term);
        int levels = factor ? factor->level_count : 0;
        if (levels > MOST_PAIRED_LEVELS && term != chosen_term)
            continue;
        for (int first = 0; first < levels; first++)
            for (int second = first + 1; second < levels; second++)
                if (!add_hypothesis(list, regression,
                                    (Hypothesis){.term = term, .first = first, .second = second},
                                    pool, err))
                    return false;
    }
    regression->count = (int)(list->size / sizeof(Hypothesis));
    regression->hypotheses = buffer_release(list, pool);
    return regression->hypotheses || out_of_memory(err);
}

static bool is_same_but_for_blanks(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, " ");
        b += strspn(b, " ");
        if (!*a || strncasecmp(a, b, 1) != 0)
            return !*a && !*b;
    }
}

// A pair is spelt as its term, and then its levels in brackets.
static bool find_chosen_term(const Formula *formula, const char *text, int *term, const char **pair,
                             Error *err) {
    SCOPED_POOL(scratch);
    *pair = NULL;
    if (!formula_find_term(formula, text, term, err))
        return false;
    if (*term >= 0 || !(*pair = strchr(text, '(')))
        return true;
    const char *start = pool_text(scratch, text, (size_t)(*pair - text));
    return start ? formula_find_term(formula, start, term, err) : out_of_memory(err);
}

static bool choose_hypothesis(Regression *regression, Roster *roster, const char *text,
                              Error *err) {
    int term = -1;
    const char *pair = NULL;
    if ((text && !find_chosen_term(regression->formula, text, &term, &pair, err)) ||
        !list_hypotheses(regression, term, roster, err))
        return false;
    if (!text)
        term = regression->formula->terms.count - 1;
    SCOPED_BUFFER(names);
    for (int i = 0; i < regression->count; i++) {
        const Hypothesis *hypothesis = &regression->hypotheses[i];
        const char *levels = strchr(hypothesis->name, '(');
        regression->chosen = i;
        if (hypothesis->term == term && (!pair || (levels && is_same_but_for_blanks(pair, levels))))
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
    if (!regression_design(&design, regression, hypothesis, scratch, err) ||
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
                  "warning: too few subjects for a p of `%s` that can be trusted: it rests on the "
                  "equal of %.1f",
                  hypothesis->name, effective);
    return true;
}

bool regression_init(Regression *regression, Roster *roster, const Formula *formula,
                     const char *subject, const char *chosen, Error *err) {
    *regression = (Regression){.formula = formula};
    if (!read_columns(regression, roster, subject, err) || !count_columns(regression, err) ||
        !fill_columns(regression, &roster->pool, err) || !check_independence(regression, err) ||
        !choose_hypothesis(regression, roster, chosen, err))
        return false;
    bool any = false;
    for (int i = 0; i < regression->count; i++) {
        if (!check_support(regression, &regression->hypotheses[i], &roster->listener, err))
            return false;
        any |= regression->hypotheses[i].testable;
    }
    return any || FAIL(err, "too few subjects to test `%s`", regression->hypotheses->name);
}
