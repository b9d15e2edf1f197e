#include "orbit/cells.h"

#include <float.h>
#include <stdint.h>

// Arcs are pruned this many at a time, against the highest value among them all.
enum { CHUNK_ARCS = 128, MIN_RINGS = 4 };

// The first cells have a max_drop of about this many spreads. Coarser ones would exclude nothing.
#define FIRST_DROP 0.6
// Samples along an arc are cheap, so twist may add only this much to the drop from the tilt.
#define TWIST_SHARE 0.3

// Aligned to cache lines.
static double *new_lanes(Pool *pool, int count) {
    const size_t line = MAX_LANES * sizeof(double);
    char *bytes = pool_raw(pool, count + MAX_LANES, sizeof(double));
    return bytes ? (double *)(bytes + -(uintptr_t)bytes % line) : NULL;
}

bool cells_init(Cells *cells, const Wigner *wigner, Pool *pool, Error *err) {
    int degree = wigner->degree, max_samples = 16 * degree + 16;
    *cells = (Cells){.rounding = 16 * DBL_EPSILON * (degree + 2),
                     .kernel = arc_kernel(isa_best()),
                     .max_samples = max_samples,
                     .waves = POOL_RAW(pool, double, max_samples / 2 * (2 * degree + 1)),
                     .values = new_lanes(pool, CHUNK_ARCS * max_samples),
                     .pool = pool};
    cells->problem =
        (ArcProblem){.wigner = wigner,
                     .waves = cells->waves,
                     .scratch = new_lanes(pool, arc_scratch_size(degree, max_samples))};
    return (cells->waves && cells->values && cells->problem.scratch) || out_of_memory(err);
}

static bool reserve(ArcList *list, size_t more, Pool *pool, Error *err) {
    if (list->count + more <= list->capacity)
        return true;
    size_t capacity = 2 * (list->count + more);
    Arc *items = POOL_RESIZE(pool, Arc, list->items, capacity);
    if (!items)
        return out_of_memory(err);
    list->items = items;
    list->capacity = capacity;
    return true;
}

// The shear is the mean of cos(beta) on a first ring, so a little of gamma's twist is left.
static double twist_of(const Cells *cells, double step) {
    return step / 2 + cells->first_half_beta * cells->half_beta;
}

static bool step_is_fine(const Cells *cells, double step) {
    return orbit_max_drop(cells->curvature, cells->tilt, twist_of(cells, step)) <=
           (1 + TWIST_SHARE) * orbit_max_drop(cells->curvature, cells->tilt, twist_of(cells, 0));
}

static void set_half_beta(Cells *cells, double half_beta) {
    cells->half_beta = half_beta;
    cells->tilt = M_SQRT2 * half_beta;
}

static void set_step(Cells *cells, double step) {
    cells->step = step;
    cells->twist = twist_of(cells, step);
    cells->max_drop = orbit_max_drop(cells->curvature, cells->tilt, cells->twist);
    cells->problem.tolerance = cells->max_drop / 8 + 4 * cells->rounding;
    cells->wave_count = 0;
}

static void need_waves(Cells *cells, int count) {
    int degree = cells->problem.wigner->degree;
    for (int k = cells->wave_count; k < count; k++) {
        double *wave = cells->waves + k * (2 * degree + 1) + degree;
        double cosine = cos((k + 0.5) * cells->step), sine = sin((k + 0.5) * cells->step);
        double c = 1, s = 0;
        for (int m = 0; m <= degree; m++) {
            wave[-m] = s;
            wave[m] = c;
            double next = c * cosine - s * sine;
            s = s * cosine + c * sine;
            c = next;
        }
        cells->wave_count = k + 1;
    }
}

static double threshold(const Cells *cells) {
    return cells->attained - cells->max_drop - 2 * cells->rounding;
}

// Fewer arcs than lanes are padded with the last.
static void load_batch(Cells *cells, const Arc *arcs, size_t count, ArcBatch *batch) {
    size_t lanes = cells->kernel.lanes;
    int samples = 0;
    for (size_t lane = 0; lane < lanes && lane < count; lane++)
        samples = arcs[lane].count > samples ? arcs[lane].count : samples;
    samples += samples % 2;
    batch->sample_count = samples;
    for (size_t lane = 0; lane < lanes; lane++) {
        const Arc *arc = &arcs[lane < count ? lane : count - 1];
        batch->alpha[lane] = arc->alpha + (samples - 1) * cells->step / 2;
        batch->beta[lane] = arc->beta;
        batch->gamma[lane] = arc->gamma;
    }
    need_waves(cells, samples / 2);
}

// The cells from `first` on that reach the threshold, but few enough to be split.
static Arc run_from(const Cells *cells, const Arc *arc, const double *values, int first) {
    int lanes = cells->kernel.lanes, room = cells->max_samples / 2;
    int end = first + room < arc->count ? first + room : arc->count, top = first, k = first;
    double least = threshold(cells), highest = -INFINITY;
    for (; k < end && values[k * lanes] >= least; k++) {
        top = values[k * lanes] > highest ? k : top;
        highest = values[k * lanes] > highest ? values[k * lanes] : highest;
    }
    Arc run = *arc;
    run.alpha += first * cells->step;
    run.value = highest;
    run.count = k - first;
    run.top = top - first;
    return run;
}

static bool keep_runs(Cells *cells, const Arc *arc, const double *values, Error *err) {
    if (!reserve(&cells->arcs, arc->count, cells->pool, err))
        return false;
    double least = threshold(cells);
    for (int k = 0; k < arc->count; k++)
        if (values[k * cells->kernel.lanes] >= least) {
            Arc *run = &cells->arcs.items[cells->arcs.count++];
            *run = run_from(cells, arc, values, k);
            k += run->count - 1;
        }
    return true;
}

static bool evaluate_chunk(Cells *cells, const Arc *arcs, size_t count, Error *err) {
    ArcBatch batches[CHUNK_ARCS / MIN_LANES], *end = batches;
    size_t lanes = cells->kernel.lanes;
    double *values = cells->values;
    for (size_t i = 0; i < count; i += lanes, end++) {
        load_batch(cells, arcs + i, count - i, end);
        end->values = values;
        values += end->sample_count * lanes;
    }
    for (ArcBatch *batch = batches; batch < end; batch++) {
        cells->kernel.evaluate(&cells->problem, batch);
        if (batch->attained > cells->attained)
            cells->attained = batch->attained;
    }
    double least = threshold(cells);
    const Arc *arc = arcs;
    for (const ArcBatch *batch = batches; batch < end; batch++)
        for (size_t lane = 0; lane < lanes && arc < arcs + count; lane++, arc++)
            if (batch->highest[lane] >= least && !keep_runs(cells, arc, batch->values + lane, err))
                return false;
    return true;
}

// Replaces the arcs by what survives of the candidates.
static bool evaluate_candidates(Cells *cells, Error *err) {
    cells->arcs.count = 0;
    for (size_t i = 0; i < cells->candidates.count; i += CHUNK_ARCS) {
        size_t left = cells->candidates.count - i;
        if (!evaluate_chunk(cells, cells->candidates.items + i,
                            left < CHUNK_ARCS ? left : CHUNK_ARCS, err))
            return false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < cells->arcs.count; i++)
        if (cells->arcs.items[i].value >= threshold(cells))
            cells->arcs.items[kept++] = cells->arcs.items[i];
    cells->arcs.count = kept;
    return true;
}

// Patches that are nowhere wider than they are high.
static bool add_ring(Cells *cells, double beta, int samples, Error *err) {
    double half = cells->half_beta, widest = sin(fmin(fmin(beta, PI - beta) + half, PI / 2));
    int patches = (int)ceil(PI * widest / half - 1e-9);
    if (!reserve(&cells->candidates, patches, cells->pool, err))
        return false;
    Arc arc = {
        .beta = beta, .half_gamma = PI / patches, .shear = cos(beta) * cos(half), .count = samples};
    for (int k = 0; k < patches; k++) {
        arc.gamma = 2 * k * arc.half_gamma;
        cells->candidates.items[cells->candidates.count++] = arc;
    }
    return true;
}

bool cells_cover(Cells *cells, const Coef *a, const Coef *b, const Curvature *curvature,
                 double attained, Error *err) {
    cells->problem.a = a;
    cells->problem.b = b;
    cells->curvature = curvature;
    cells->attained = attained;
    cells->candidates.count = 0;

    double wanted = PI / 2 * sqrt(curvature->second / (FIRST_DROP * curvature->spread + DBL_MIN));
    int rings = (int)fmax(MIN_RINGS, fmin(ceil(wanted), 5 * a->degree));
    cells->first_half_beta = PI / 2 / rings;
    set_half_beta(cells, cells->first_half_beta);
    int samples = 8;
    while (samples + samples / 4 <= cells->max_samples && !step_is_fine(cells, 2 * PI / samples))
        samples += samples / 8 * 2;
    set_step(cells, 2 * PI / samples);
    for (int ring = 0; ring < rings; ring++)
        if (!add_ring(cells, (2 * ring + 1) * cells->half_beta, samples, err))
            return false;
    return evaluate_candidates(cells, err);
}

bool cells_refine(Cells *cells, Error *err) {
    cells->candidates.count = 0;
    if (!reserve(&cells->candidates, 4 * cells->arcs.count, cells->pool, err))
        return false;
    set_half_beta(cells, cells->half_beta / 2);
    bool split_alpha = !step_is_fine(cells, cells->step);
    set_step(cells, split_alpha ? cells->step / 2 : cells->step);
    for (size_t i = 0; i < cells->arcs.count; i++)
        for (int corner = 0; corner < 4; corner++) {
            Arc part = cells->arcs.items[i];
            part.half_gamma /= 2;
            double along = corner % 2 ? part.half_gamma : -part.half_gamma;
            part.beta += corner / 2 ? cells->half_beta : -cells->half_beta;
            part.gamma += along;
            part.alpha -= part.shear * along + (split_alpha ? cells->step / 2 : 0);
            part.count *= split_alpha ? 2 : 1;
            cells->candidates.items[cells->candidates.count++] = part;
        }
    return evaluate_candidates(cells, err);
}

Quaternion cells_rotation(const Cells *cells, const Arc *arc, double position) {
    double alpha = arc->alpha + position * cells->step;
    double sum = (alpha + arc->gamma) / 2, difference = (alpha - arc->gamma) / 2;
    double c = cos(arc->beta / 2), s = sin(arc->beta / 2);
    return (Quaternion){c * cos(sum), {s * cos(difference), s * sin(difference), c * sin(sum)}};
}

double cells_reach(const Cells *cells, const Arc *arc) {
    double twist = cells->twist + (arc->count - 1) * cells->step / 2;
    return sqrt(cells->tilt * cells->tilt + twist * twist);
}
