#include "cmd/orbitdist/comparison.h"

#include "base/threads.h"
#include "cmd/common/gather.h"
#include "cmd/common/loop.h"
#include "cohort/comparable.h"
#include "stage/remedy.h"
#include "stream/coefficients.h"

#include <string.h>

typedef struct {
    Comparison *comparison;
    Comparable comparable;
    Buffer specimens;
} Reading;

static bool scale_record(Record *record, Buffer *out, const void *context, Error *err) {
    (void)out;
    const ComparisonSettings *settings = ((const Reading *)context)->comparison->settings;
    SCOPED_POOL(scratch);
    Coef coef;
    if (!record_get_scaled_coef(record, settings->model, settings->scale, &coef, scratch, err))
        return false;
    record_set_coef(record, &coef);
    record_set_scale(record, settings->scale);
    return true;
}

// Keeps the name and one model, and none of the rest of the record.
static bool keep_specimen(Cli *cli, Record *record, const Buffer *out, void *context) {
    (void)out;
    Reading *reading = context;
    Pool *pool = &reading->comparison->pool;
    Record named = *record;
    named.name = pool_text(pool, record->name, strlen(record->name));
    Specimen specimen = {.name = named.name, .failed = record_error(record) != NULL};
    Error err;
    bool kept = (named.name || out_of_memory(&err)) &&
                (specimen.failed || record_get_coef(record, reading->comparison->settings->model,
                                                    &specimen.coef, pool, &err));
    buffer_add(&reading->specimens, &specimen, sizeof specimen);
    if (!kept || !buffer_ok(&reading->specimens, &err)) {
        cli_report(cli, STATUS_BROKEN, "%s", err.message);
        return false;
    }
    if (specimen.failed || comparable_add(&reading->comparable, &named, &specimen.coef, &err))
        return true;
    cli_report(cli, STATUS_SHAPE_FAILED, "%s", err.message);
    return false;
}

static bool read_specimens(Specimens *list, Reading *reading, const char *path) {
    Comparison *comparison = reading->comparison;
    bool read =
        cli_each(comparison->cli, &(Loop){scale_record, keep_specimen, reading, path, NULL});
    list->count = reading->specimens.size / sizeof(Specimen);
    list->items = buffer_release(&reading->specimens, &comparison->pool);
    return read;
}

// The norm is that of the bands that are compared.
static bool cut_to_degree(Coef *coef, const Comparison *comparison, Pool *pool, Error *err) {
    if (coef->degree == comparison->degree)
        return true;
    if (!coef_copy(coef, coef, comparison->degree, pool, err))
        return false;
    if (comparison->settings->scale == SCALE_NORM && coef_norm(coef) > 0)
        coef_multiply(coef, 1 / coef_norm(coef));
    return true;
}

static bool prepare(Specimen *specimen, const Comparison *comparison, bool mirror,
                    Comparer *comparer, Error *err) {
    const ComparisonSettings *settings = comparison->settings;
    SCOPED_POOL(scratch);
    Coef coef;
    if (!coef_copy(&coef, &specimen->coef, specimen->coef.degree, scratch, err) ||
        !cut_to_degree(&coef, comparison, scratch, err))
        return false;
    if (mirror)
        coef_mirror(&coef);
    if (settings->metric == METRIC_ORBIT)
        return orbit_prepare(&specimen->shape, comparer->search, &coef, &comparer->pool, err);
    return chart_locate(&specimen->point, settings->metric == METRIC_LOG ? CHART_LOG : CHART_GAUGED,
                        &coef, settings->set, &comparer->pool, err);
}

typedef struct {
    const Comparison *comparison;
    const Specimens *list;
    bool mirror;
    const char **failures;
} Preparation;

static bool prepare_task(void *context, size_t index, int thread, Error *err) {
    const Preparation *work = context;
    Specimen *specimen = &work->list->items[index];
    Comparer *comparer = &work->comparison->comparers[thread];
    if (specimen->failed || prepare(specimen, work->comparison, work->mirror, comparer, err))
        return true;
    specimen->failed = true;
    work->failures[index] = pool_printf(&comparer->pool, "%s", error_with_remedy(err));
    return work->failures[index] || out_of_memory(err);
}

static bool prepare_list(const Comparison *comparison, const Specimens *list, bool mirror,
                         Error *err) {
    SCOPED_POOL(scratch);
    Preparation work = {comparison, list, mirror, POOL_NEW(scratch, const char *, list->count)};
    if (!work.failures)
        return out_of_memory(err);
    if (!threads_for(comparison->cli->threads, list->count, prepare_task, &work, err))
        return false;
    for (size_t i = 0; i < list->count; i++)
        if (work.failures[i])
            cli_report(comparison->cli, STATUS_SHAPE_FAILED, "%s: %s", list->items[i].name,
                       work.failures[i]);
    return true;
}

static bool make_comparers(Comparison *comparison, Error *err) {
    comparison->comparers = POOL_NEW(&comparison->pool, Comparer, comparison->cli->threads);
    if (!comparison->comparers)
        return out_of_memory(err);
    for (int i = 0; comparison->settings->metric == METRIC_ORBIT && i < comparison->cli->threads;
         i++) {
        Comparer *comparer = &comparison->comparers[i];
        comparer->search =
            orbit_search_new(comparison->settings->model, comparison->degree, &comparer->pool, err);
        if (!comparer->search)
            return false;
    }
    return true;
}

static bool prepare_all(Comparison *comparison, Error *err) {
    const ComparisonSettings *settings = comparison->settings;
    Specimens *a = &comparison->a, *b = &comparison->b;
    if (!make_comparers(comparison, err) || !prepare_list(comparison, a, false, err))
        return false;
    if (!settings->against) {
        *b = *a;
        if (!settings->mirror || a->count == 0)
            return true;
        if (!(b->items = POOL_COPY(&comparison->pool, Specimen, a->items, a->count)))
            return out_of_memory(err);
    }
    return prepare_list(comparison, b, settings->mirror, err);
}

bool comparison_load(Comparison *comparison) {
    Reading reading = {.comparison = comparison};
    const char *against = comparison->settings->against;
    if ((against && !read_specimens(&comparison->b, &reading, against)) ||
        !read_specimens(&comparison->a, &reading, NULL))
        return false;
    Listener listener = cli_listener(comparison->cli);
    comparable_report(&reading.comparable, &listener);
    comparison->degree = reading.comparable.degree;
    Error err;
    if (prepare_all(comparison, &err))
        return true;
    cli_report(comparison->cli, STATUS_BROKEN, "%s", err.message);
    return false;
}

void comparison_finish(Comparison *comparison) {
    size_t capped = 0;
    for (int i = 0; comparison->comparers && i < comparison->cli->threads; i++) {
        capped += comparison->comparers[i].capped;
        pool_clear(&comparison->comparers[i].pool);
    }
    if (capped > 0)
        cli_report(comparison->cli, STATUS_OK,
                   "warning: %zu search%s reached the cap on the work; `lower` is the bound that "
                   "was proven by then",
                   capped, capped == 1 ? "" : "es");
    pool_clear(&comparison->pool);
}

double comparison_bound(const Comparison *comparison, size_t a, size_t b) {
    const Specimen *p = &comparison->a.items[a], *q = &comparison->b.items[b];
    return comparison->settings->metric == METRIC_ORBIT ? orbit_spectral_bound(&p->shape, &q->shape)
                                                        : chart_distance(&p->point, &q->point);
}

bool comparison_measure(OrbitMatch *match, const Comparison *comparison, size_t a, size_t b,
                        double ceiling, int thread, Error *err) {
    if (comparison->settings->metric != METRIC_ORBIT) {
        double distance = comparison_bound(comparison, a, b);
        *match = (OrbitMatch){.distance = distance, .lower = distance};
        return true;
    }
    Comparer *comparer = &comparison->comparers[thread];
    bool certify = comparison->settings->certify && isinf(ceiling);
    if (!orbit_compare(match, comparer->search, &comparison->a.items[a].shape,
                       &comparison->b.items[b].shape, certify ? ORBIT_CERTIFY : ORBIT_FIND, ceiling,
                       err))
        return false;
    if (isinf(ceiling) && match->capped)
        comparer->capped++;
    return true;
}

size_t comparison_grain(const Comparison *comparison) {
    return 1 + 4096 / (comparison->settings->model->channels * harmonic_count(comparison->degree));
}
