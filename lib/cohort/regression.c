#include "cohort/regression.h"

#include "cohort/covariate.h"
#include "cohort/subjects.h"
#include "linalg/array.h"

#include <math.h>
#include <strings.h>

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
    if (!value)
        return out_of_memory(err);
    regression->columns = value;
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
static bool add_pair(Design *design, const Regression *regression, Effect pair, Pool *pool,
                     Error *err) {
    int start = regression->starts[pair.term], end = regression->starts[pair.term + 1];
    int first = start + pair.first - 1, second = start + pair.second - 1;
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

bool regression_design(Design *design, const Regression *regression, Effect effect,
                       const char *name, Pool *pool, Error *err) {
    const Terms *terms = &regression->formula->terms;
    int start = regression->starts[effect.term], end = regression->starts[effect.term + 1];
    *design = (Design){regression->rows, .last_step = 1, .subjects = &regression->subjects};
    EACH_VARIABLE (variable, terms->items[effect.term])
        design->last_step *= regression->predictors[variable].step;
    if (!add_columns(design, regression, 0, start, pool, err) ||
        !add_columns(design, regression, end, regression->starts[terms->count], pool, err))
        return false;
    design->nuisance = design->rank;
    bool added = effect_is_pair(effect) ? add_pair(design, regression, effect, pool, err)
                                        : add_columns(design, regression, start, end, pool, err);
    if (!added)
        return false;
    return design->rank == regression->starts[terms->count] ||
           FAIL(err, "`%s` is all but explained by the other terms", name);
}

bool regression_init(Regression *regression, Roster *roster, const Formula *formula,
                     const char *subject, Error *err) {
    *regression = (Regression){.formula = formula};
    return read_columns(regression, roster, subject, err) && count_columns(regression, err) &&
           fill_columns(regression, &roster->pool, err) && check_independence(regression, err);
}
