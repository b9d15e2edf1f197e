#include "stats/contrast.h"

#include "mesh/icosphere.h"
#include "stats/permutation.h"
#include "stats/wild.h"

// Leaves a row for each row of the design, less the nuisance terms. Columns that then hold nothing
// but rounding are zeroed.
static void prepare_responses(Responses *responses, const Design *design) {
    size_t count = design->count, width = responses->width;
    double *values = responses->values;
    for (size_t row = 0; design->paired && row < count; row++)
        for (size_t column = 0; column < width; column++)
            values[row * width + column] =
                values[(2 * row + 1) * width + column] - values[2 * row * width + column];
    design_adjust(design, values, responses->width);
    for (size_t column = 0; column < width; column++) {
        double total = 0;
        for (size_t row = 0; row < count; row++)
            total += values[row * width + column] * values[row * width + column];
        if (sqrt(total / count) <= responses->resolution)
            for (size_t row = 0; row < count; row++)
                values[row * width + column] = 0;
    }
}

static bool run_test(Findings *findings, const Design *design, Responses *responses,
                     Shuffling shuffling, Pool *pool, Error *err) {
    prepare_responses(responses, design);
    if (design->subjects)
        return wild_test(findings, design, responses, shuffling, pool, err);
    return permutation_test(findings, design, responses, shuffling, pool, err);
}

static Outcome outcome_of(const Findings *findings, int test, const Design *design, Fit fit) {
    return (Outcome){fabs(findings->f[test]), findings->p[test],
                     fit.total > 0 ? fmin(fit.tested / fit.total, 1) : 0,
                     design_tested(design) == 1 ? fit.coefficient : NAN,
                     findings->error ? findings->error[test] : NAN};
}

bool contrast_test(Outcome *outcome, const Cohort *cohort, const Design *design,
                   Shuffling shuffling, Error *err) {
    SCOPED_POOL(scratch);
    Responses responses = {cohort_copy_rows(cohort, scratch), cohort_width(cohort),
                           .resolution = COHORT_RESOLUTION * cohort_norm(cohort)};
    if (!responses.values)
        return out_of_memory(err);
    Findings findings;
    if (!run_test(&findings, design, &responses, shuffling, scratch, err))
        return false;
    Fit sum = {0};
    for (int column = 0; column < responses.width; column++) {
        Fit fit = design_fit(design, responses.values + column, responses.width);
        sum = (Fit){hypot(sum.coefficient, fit.coefficient), sum.tested + fit.tested,
                    sum.total + fit.total};
    }
    *outcome = outcome_of(&findings, 0, design, sum);
    return true;
}

static void describe_vertex(ContrastMap *map, int vertex, const Design *design, Fit fit,
                            double resolution) {
    double f = map->findings.f[vertex];
    double residual = fmax(fit.total - fit.tested, resolution * resolution);
    if (design_tested(design) == 1) {
        map->estimate[vertex] = fit.coefficient;
        map->statistic[vertex] = copysign(sqrt(fabs(f)), f);
        map->effect_size[vertex] =
            fit.coefficient * design->last_step / sqrt(residual / design_residual(design));
    } else {
        map->estimate[vertex] = sqrt(fit.tested / design->count);
        map->statistic[vertex] = f;
        map->effect_size[vertex] = sqrt(fit.tested / residual);
    }
    if (vertex == 0 || fabs(f) > map->peak.f)
        map->peak = outcome_of(&map->findings, vertex, design, fit);
}

bool contrast_map(ContrastMap *map, const Cohort *cohort, const Design *design, Shuffling shuffling,
                  Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    int count = icosphere_vertex_count(map->level);
    double size =
        map->measure == VERTEX_LOG_AREA ? 1 : cohort_norm(map->signals ? map->signals : cohort);
    Responses responses = {pool_raw(scratch, cohort->count, count * sizeof(double)), count,
                           COHORT_RESOLUTION * size, &map->mesh};
    map->estimate = POOL_RAW(pool, double, count);
    map->statistic = POOL_RAW(pool, double, count);
    map->effect_size = POOL_RAW(pool, double, count);
    if (!responses.values || !map->estimate || !map->statistic || !map->effect_size)
        return out_of_memory(err);
    if (!measure_vertices(responses.values, &map->mesh, cohort, map->signals, map->measure,
                          map->level, pool, err) ||
        !run_test(&map->findings, design, &responses, shuffling, pool, err))
        return false;
    for (int vertex = 0; vertex < count; vertex++)
        describe_vertex(map, vertex, design, design_fit(design, responses.values + vertex, count),
                        responses.resolution);
    return true;
}
