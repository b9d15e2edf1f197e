#include "cmd/orbitdist/comparison.h"

#include "base/threads.h"
#include "cmd/common/gather.h"
#include "cmd/common/loop.h"
#include "cohort/comparable.h"
#include "orbit/joint.h"
#include "stage/stages.h"
#include "stats/motion.h"
#include "stream/coefficients.h"
#include "stream/signals.h"

#include <string.h>

typedef struct {
    Comparison *comparison;
    Comparable comparable;
    Buffer shapes;
    UserColumns *columns;
} Reading;

static bool scale_record(Record *record, const void *context, Error *err) {
    const ComparisonSettings *settings = context;
    SCOPED_POOL(scratch);
    Coef coef, signal;
    if (!record_get_scaled_coef(record, settings->model, settings->scale, &coef, scratch, err) ||
        (settings->signal && !record_get_signal(record, settings->signal, &signal, scratch, err)) ||
        !record_scale_curvature(record, settings->model, settings->scale, err))
        return false;
    record_set_coef(record, &coef);
    if (settings->signal)
        record_renew_signals(record);
    record_set_scale(record, settings->scale);
    return true;
}

// The signal is read only now, since a curvature changes with the unit.
static bool take_unit(ComparedShape *item, Record *record, Reading *reading, Error *err) {
    const char *signal = reading->comparison->settings->signal;
    Unit unit = reading->comparable.units.unit;
    coef_multiply(&item->coef, unit_factor(record_unit(record), unit));
    return !signal ||
           (record_convert_unit(record, unit, err) &&
            record_get_signal(record, signal, &item->signal, &reading->comparison->pool, err));
}

// Keeps the name, the columns, one model and any signal, and none of the rest of the record.
static bool keep_shape(Cli *cli, Record *record, const Buffer *out, void *context) {
    (void)out;
    Reading *reading = context;
    Pool *pool = &reading->comparison->pool;
    Record named = *record;
    named.name = pool_text(pool, record->name, strlen(record->name));
    ComparedShape item = {.name = named.name, .failed = record_error(record) != NULL};
    Error err;
    bool kept = (named.name || out_of_memory(&err)) &&
                user_columns_add(reading->columns, record, &item.cells, &err) &&
                (item.failed || record_get_coef(record, reading->comparison->settings->model,
                                                &item.coef, pool, &err));
    if (!kept)
        return cli_fail(cli, STATUS_BROKEN, &err);
    if (!item.failed && !comparable_add(&reading->comparable, &named, &item.coef, &err))
        return cli_fail(cli, STATUS_SHAPE_FAILED, &err);
    if (!item.failed && !take_unit(&item, record, reading, &err))
        return cli_fail(cli, STATUS_BROKEN, &err);
    buffer_add(&reading->shapes, &item, sizeof item);
    return buffer_ok(&reading->shapes, &err) || cli_fail(cli, STATUS_BROKEN, &err);
}

static bool read_shapes(ShapeList *list, Reading *reading, const char *path) {
    Comparison *comparison = reading->comparison;
    list->columns = reading->columns =
        path ? &comparison->against_columns : &comparison->own_columns;
    bool read =
        cli_each(comparison->cli, &(Loop){NULL, keep_shape, reading, path, .stage = scale_record,
                                          .settings = comparison->settings});
    list->count = reading->shapes.size / sizeof(ComparedShape);
    list->items = buffer_release(&reading->shapes, &comparison->pool);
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

static bool prepare(ComparedShape *item, const Comparison *comparison, bool mirror, Worker *worker,
                    Error *err) {
    const ComparisonSettings *settings = comparison->settings;
    SCOPED_POOL(scratch);
    Coef coef;
    if (!coef_copy(&coef, &item->coef, item->coef.degree, scratch, err) ||
        !cut_to_degree(&coef, comparison, scratch, err))
        return false;
    if (mirror)
        coef_mirror(&coef);
    if (settings->signal) {
        if (!coef_copy(&item->signal, &item->signal, coef.degree, &worker->pool, err))
            return false;
        if (mirror)
            coef_mirror(&item->signal);
        if (!joint_init(&coef, &coef, &item->signal, settings->weight, scratch, err))
            return false;
    }
    if (settings->metric == METRIC_ORBIT)
        return orbit_prepare(&item->shape, worker->search, &coef, &worker->pool, err);
    return chart_locate(&item->point, settings->metric == METRIC_LOG ? CHART_LOG : CHART_GAUGED,
                        &coef, settings->set, &worker->pool, err);
}

typedef struct {
    const Comparison *comparison;
    const ShapeList *list;
    bool mirror;
    const char **failures;
} Preparation;

static bool prepare_task(void *context, size_t index, int thread, Error *err) {
    const Preparation *work = context;
    ComparedShape *item = &work->list->items[index];
    Worker *worker = &work->comparison->workers[thread];
    if (item->failed || prepare(item, work->comparison, work->mirror, worker, err))
        return true;
    item->failed = true;
    work->failures[index] = pool_printf(&worker->pool, "%s", error_with_remedy(err));
    return work->failures[index] || out_of_memory(err);
}

static bool prepare_list(const Comparison *comparison, const ShapeList *list, bool mirror,
                         Error *err) {
    SCOPED_POOL(scratch);
    Preparation work = {comparison, list, mirror, POOL_NEW(scratch, const char *, list->count)};
    if (!work.failures)
        return out_of_memory(err);
    if (!threads_for(comparison->cli->threads, list->count, prepare_task, &work, err))
        return false;
    for (size_t i = 0; i < list->count; i++)
        if (work.failures[i])
            cli_report_shape(comparison->cli, STATUS_SHAPE_FAILED, list->items[i].name, "%s",
                             work.failures[i]);
    return true;
}

static bool make_workers(Comparison *comparison, Error *err) {
    Model model = comparison->settings->model;
    comparison->workers = POOL_NEW(&comparison->pool, Worker, comparison->cli->threads);
    if (!comparison->workers)
        return out_of_memory(err);
    for (int i = 0; comparison->settings->metric == METRIC_ORBIT && i < comparison->cli->threads;
         i++) {
        Worker *worker = &comparison->workers[i];
        worker->search = orbit_search_new(comparison->settings->signal ? joint_model(model) : model,
                                          comparison->degree, &worker->pool, err);
        if (!worker->search)
            return false;
    }
    return true;
}

static bool prepare_images(Comparison *comparison, ShapeList *images, ShapeList list, Error *err) {
    *images = list;
    if (list.count == 0)
        return true;
    images->items = POOL_COPY(&comparison->pool, ComparedShape, list.items, list.count);
    return images->items ? prepare_list(comparison, images, true, err) : out_of_memory(err);
}

static bool prepare_all(Comparison *comparison, Error *err) {
    const ComparisonSettings *settings = comparison->settings;
    ShapeList *b = &comparison->b;
    if (!make_workers(comparison, err) || !prepare_list(comparison, &comparison->a, false, err))
        return false;
    if (!settings->against)
        *b = comparison->a;
    if (settings->mirror)
        return prepare_images(comparison, b, *b, err);
    if (settings->against && !prepare_list(comparison, b, false, err))
        return false;
    if (!settings->either_hand)
        return true;
    if (!prepare_images(comparison, &comparison->images, *b, err))
        return false;
    for (size_t i = 0; i < b->count; i++)
        b->items[i].failed |= comparison->images.items[i].failed;
    return true;
}

bool comparison_load(Comparison *comparison) {
    Reading reading = {.comparison = comparison};
    const char *against = comparison->settings->against;
    if ((against && !read_shapes(&comparison->b, &reading, against)) ||
        !read_shapes(&comparison->a, &reading, NULL))
        return false;
    if (comparison->settings->either_hand)
        reading.comparable.unknown_handedness_count = 0;
    Listener listener = cli_listener(comparison->cli);
    comparable_report(&reading.comparable, &listener);
    comparison->degree = reading.comparable.degree;
    Error err;
    return prepare_all(comparison, &err) || cli_fail(comparison->cli, STATUS_BROKEN, &err);
}

void comparison_finish(Comparison *comparison) {
    size_t capped = 0;
    for (int i = 0; comparison->workers && i < comparison->cli->threads; i++) {
        capped += comparison->workers[i].capped;
        pool_clear(&comparison->workers[i].pool);
    }
    if (capped > 0)
        cli_report(comparison->cli, STATUS_OK,
                   "warning: %zu search%s reached the cap on the work; `lower` is the bound that "
                   "was proven by then",
                   capped, capped == 1 ? "" : "es");
    user_columns_clear(&comparison->own_columns);
    user_columns_clear(&comparison->against_columns);
    pool_clear(&comparison->pool);
}

static double bound(const Comparison *comparison, const ComparedShape *p, const ComparedShape *q) {
    return comparison->settings->metric == METRIC_ORBIT ? orbit_spectral_bound(&p->shape, &q->shape)
                                                        : chart_distance(&p->point, &q->point);
}

double comparison_bound(const Comparison *comparison, size_t a, size_t b) {
    const ComparedShape *p = &comparison->a.items[a];
    double own = bound(comparison, p, &comparison->b.items[b]);
    if (!comparison->settings->either_hand)
        return own;
    return fmin(own, bound(comparison, p, &comparison->images.items[b]));
}

static bool measure(OrbitMatch *match, const Comparison *comparison, const ComparedShape *p,
                    const ComparedShape *q, double ceiling, int thread, Error *err) {
    if (comparison->settings->metric != METRIC_ORBIT) {
        double distance = bound(comparison, p, q);
        *match = (OrbitMatch){.distance = distance, .lower = distance};
        return true;
    }
    Worker *worker = &comparison->workers[thread];
    bool certify = comparison->settings->certify && isinf(ceiling);
    if (!orbit_compare(match, worker->search, &p->shape, &q->shape,
                       certify ? ORBIT_CERTIFY : ORBIT_FIND, ceiling, err))
        return false;
    if (isinf(ceiling) && match->capped)
        worker->capped++;
    return true;
}

bool comparison_measure(PairMatch *match, const Comparison *comparison, size_t a, size_t b,
                        double ceiling, int thread, Error *err) {
    const ComparedShape *p = &comparison->a.items[a];
    match->mirrored = false;
    if (!measure(&match->orbit, comparison, p, &comparison->b.items[b], ceiling, thread, err))
        return false;
    if (!comparison->settings->either_hand)
        return true;
    OrbitMatch image;
    if (!measure(&image, comparison, p, &comparison->images.items[b], ceiling, thread, err))
        return false;
    // A shape that is its own mirror image is not called mirrored because of rounding.
    double size = comparison->settings->metric == METRIC_ORBIT ? p->shape.size : 1;
    double lower = fmin(match->orbit.lower, image.lower);
    if (image.distance < match->orbit.distance - COHORT_RESOLUTION * size)
        *match = (PairMatch){image, true};
    match->orbit.lower = lower;
    return true;
}

bool comparison_signal_distance(double *distance, const Comparison *comparison, size_t a, size_t b,
                                const PairMatch *match, Error *err) {
    SCOPED_POOL(scratch);
    const ShapeList *list = match->mirrored ? &comparison->images : &comparison->b;
    Coef turned;
    if (!coef_copy(&turned, &list->items[b].signal, comparison->degree, scratch, err) ||
        !coef_rotate(&turned, match->orbit.sphere, MAT3_IDENTITY, err))
        return false;
    *distance = coef_distance(&comparison->a.items[a].signal, &turned, false);
    return true;
}

size_t comparison_grain(const Comparison *comparison) {
    return 1 + 4096 / (comparison->settings->model->channels * harmonic_count(comparison->degree));
}
