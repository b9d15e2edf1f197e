#include "orbit/cells.h"

#include <float.h>

// Arcs are pruned this many at a time, against the highest value among them all.
enum { CHUNK_ARCS = 128, MIN_RINGS = 4 };

// The first arcs have a max_drop of about this many spreads. Coarser ones would exclude nothing,
#define FIRST_DROP 0.9
// unless a rotation is known that stands far out. The drop is then this share of its lead.
#define LEAD_SHARE 0.5
// Samples along an arc are cheap, so their step may add only this much to the drop from the tilt.
#define STEP_SHARE 0.3
#define MAX_STEP 0.9
// Values may be rough by this much of max_drop.
#define SLACK_SHARE 0.2

bool cells_init(Cells *cells, Model model, const Wigner *wigner, Pool *pool, Error *err) {
    int degree = wigner->degree;
    *cells = (Cells){.rounding = 16 * DBL_EPSILON * (degree + 2),
                     .isa = isa_best(),
                     .tails = POOL_NEW(pool, double, degree + 1),
                     .values = POOL_RAW(pool, double, CHUNK_ARCS *arc_max_samples(degree)),
                     .pool = pool};
    return ((cells->tails && cells->values) || out_of_memory(err)) &&
           arc_problem_init(&cells->problem, model, wigner, pool, err);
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

// The cheapest evaluation whose error is small beside max_drop.
static void choose_precision(Cells *cells) {
    ArcProblem *problem = &cells->problem;
    double allowed = SLACK_SHARE * cells->max_drop;
    double float_rounding = 32 * FLT_EPSILON * (problem->degree + 2);
    bool floats = !cells->needs_doubles && float_rounding <= allowed;
    cells->kernel = floats ? FOR_ISA(cells->isa, ARC_FLOATS) : FOR_ISA(cells->isa, ARC_DOUBLES);
    cells->slack = floats ? float_rounding : 0;
    problem->last_band = 1;
    while (cells->slack + cells->tails[problem->last_band] > allowed)
        problem->last_band++;
    cells->slack += cells->tails[problem->last_band];
    problem->tolerance = cells->max_drop / 8 + 4 * cells->rounding;
    cells->tolerance = problem->tolerance + 2 * cells->slack;
}

// Takes the longest step between the two that adds little to the drop.
static void set_level(Cells *cells, double half_beta, double longest, double shortest) {
    cells->half_beta = half_beta;
    cells->tilt = M_SQRT2 * half_beta;
    // The shear is the mean of cos(beta) on a first ring, so a little of gamma's twist is left.
    cells->twist = cells->first_half_beta * half_beta;
    double to_line = orbit_max_drop(cells->curvature, cells->tilt, cells->twist);
    for (cells->step = longest;; cells->step = fmax(0.84 * cells->step, shortest)) {
        double to_sample =
            orbit_max_drop(cells->curvature, cells->tilt, cells->twist + cells->step / 2);
        double to_chord = to_line + orbit_max_bulge(cells->curvature, cells->step);
        cells->interpolates = to_chord <= to_sample;
        cells->max_drop = cells->interpolates ? to_chord : to_sample;
        if (cells->max_drop <= (1 + STEP_SHARE) * to_line || cells->step == shortest)
            break;
    }
    choose_precision(cells);
    arc_problem_set_step(&cells->problem, cells->step);
}

// The least value of an arc that may hold the best rotation.
static double threshold(const Cells *cells) {
    return cells->attained - cells->max_drop - 2 * cells->rounding;
}

// The same for the kernel's values, which have no slack yet.
static double kernel_threshold(const Cells *cells) {
    return threshold(cells) - cells->slack;
}

// The even number of samples that span the arc.
static int sample_count(const Cells *cells, const Arc *arc) {
    return 2 * (int)(arc->half_alpha / cells->step + 1.5);
}

// Fewer arcs than lanes are padded with the last.
static void load_batch(Cells *cells, const Arc *arcs, size_t count, ArcBatch *batch) {
    const Arc *longest = arcs;
    for (size_t lane = 0; lane < (size_t)cells->kernel.lanes; lane++) {
        const Arc *arc = &arcs[lane < count ? lane : count - 1];
        batch->alpha[lane] = arc->alpha;
        batch->beta[lane] = arc->beta;
        batch->gamma[lane] = arc->gamma;
        longest = arc->half_alpha > longest->half_alpha ? arc : longest;
    }
    batch->sample_count = sample_count(cells, longest);
    batch->loose = false;
    arc_problem_allow_samples(&cells->problem, batch->sample_count);
}

// One lane of a batch.
typedef struct {
    const double *values;
    int stride, count;
} Samples;

static double sample_at(Samples samples, int k) {
    return k >= 0 && k < samples.count ? samples.values[k * samples.stride] : -INFINITY;
}

// How many steps the best rotation may lie from a high sample toward a low one.
static double overhang(const Cells *cells, double high, double low) {
    if (!cells->interpolates)
        return 0.5;
    return low > -INFINITY ? (high - kernel_threshold(cells)) / (high - low) : 1;
}

// How many steps from sample k the parabola through it and its neighbours peaks.
static double peak_offset(Samples samples, int k) {
    double before = sample_at(samples, k - 1), after = sample_at(samples, k + 1);
    double bend = 2 * sample_at(samples, k) - before - after, slope = after - before;
    return isfinite(bend) && bend > fabs(slope) ? slope / bend / 2 : 0;
}

// Keeps what may hold the best rotation around the high samples from first to last.
static void keep_run(Cells *cells, const Arc *arc, Samples samples, int first, int last) {
    double least = kernel_threshold(cells), from = first, to = last;
    if (sample_at(samples, first - 1) < least)
        from -= overhang(cells, sample_at(samples, first), sample_at(samples, first - 1));
    if (sample_at(samples, last + 1) < least)
        to += overhang(cells, sample_at(samples, last), sample_at(samples, last + 1));
    double middle = (samples.count - 1) / 2.0;
    from = (from - middle) * cells->step;
    to = (to - middle) * cells->step;
    from = from > -arc->half_alpha ? from : -arc->half_alpha;
    to = to < arc->half_alpha ? to : arc->half_alpha;
    if (from > to)
        return;
    int top = first;
    for (int k = first + 1; k <= last; k++)
        top = samples.values[k * samples.stride] > samples.values[top * samples.stride] ? k : top;
    Arc *run = &cells->arcs.items[cells->arcs.count++];
    *run = *arc;
    run->alpha += (from + to) / 2;
    run->half_alpha = (to - from) / 2;
    run->value = sample_at(samples, top) + cells->slack;
    run->top = arc->alpha + (top + peak_offset(samples, top) - middle) * cells->step;
}

// A run that would have too many samples at half the step is cut at a sample, which both parts
// keep.
static bool keep_runs(Cells *cells, const Arc *arc, Samples samples, Error *err) {
    if (!reserve(&cells->arcs, samples.count, cells->pool, err))
        return false;
    double least = kernel_threshold(cells);
    int most_steps = arc_max_samples(cells->problem.degree) / 2 - 4;
    for (int k = 0; k < samples.count; k++) {
        if (samples.values[k * samples.stride] < least)
            continue;
        int first = k;
        for (; k + 1 < samples.count && samples.values[(k + 1) * samples.stride] >= least; k++)
            if (k - first == most_steps) {
                keep_run(cells, arc, samples, first, k);
                first = k;
            }
        keep_run(cells, arc, samples, first, k);
    }
    return true;
}

static bool evaluate_chunk(Cells *cells, const Arc *arcs, size_t count, Error *err) {
    ArcBatch batches[CHUNK_ARCS / MIN_LANES], *end = batches;
    int lanes = cells->kernel.lanes;
    double *values = cells->values;
    for (size_t i = 0; i < count; i += lanes, end++) {
        load_batch(cells, arcs + i, count - i, end);
        end->values = values;
        values += end->sample_count * lanes;
        cells->problem.least = kernel_threshold(cells);
        cells->kernel.evaluate(&cells->problem, end);
        if (end->attained - cells->slack > cells->attained)
            cells->attained = end->attained - cells->slack;
        cells->needs_doubles |= end->loose;
    }
    double least = kernel_threshold(cells);
    const Arc *arc = arcs;
    for (const ArcBatch *batch = batches; batch < end; batch++)
        for (int lane = 0; lane < lanes && arc < arcs + count; lane++, arc++) {
            Samples samples = {batch->values + lane, lanes, batch->sample_count};
            if (batch->highest[lane] >= least && !keep_runs(cells, arc, samples, err))
                return false;
        }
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
static bool add_ring(Cells *cells, double beta, Error *err) {
    double half = cells->half_beta, widest = sin(fmin(fmin(beta, PI - beta) + half, PI / 2));
    int patches = (int)ceil(PI * widest / half - 1e-9);
    if (!reserve(&cells->candidates, patches, cells->pool, err))
        return false;
    Arc arc = {
        .beta = beta, .half_alpha = PI, .half_gamma = PI / patches, .shear = cos(beta) * cos(half)};
    for (int k = 0; k < patches; k++) {
        arc.gamma = 2 * k * arc.half_gamma;
        cells->candidates.items[cells->candidates.count++] = arc;
    }
    return true;
}

static int ring_count(const Cells *cells) {
    const Curvature *curvature = cells->curvature;
    // Band 1 of a vector function fits fairly well in any pose, since space follows.
    double usual = cells->problem.model->is_vector ? cells->tails[0] - cells->tails[1] : 0;
    double drop = fmax(FIRST_DROP * curvature->spread, LEAD_SHARE * (cells->attained - usual));
    double wanted = PI / 2 * sqrt(curvature->second / (drop + DBL_MIN));
    return (int)fmax(MIN_RINGS, fmin(ceil(wanted), 5 * cells->problem.degree));
}

bool cells_cover(Cells *cells, const OrbitShape *a, const OrbitShape *b, const Coef *b_turned,
                 const Curvature *curvature, double attained, Error *err) {
    int degree = cells->problem.degree;
    arc_problem_set_pair(&cells->problem, &a->unit, b_turned);
    for (int l = degree; l > 0; l--)
        cells->tails[l - 1] = cells->tails[l] + a->bands[l].norm * b->bands[l].norm;
    cells->needs_doubles = false;
    cells->curvature = curvature;
    cells->attained = fmax(attained, orbit_shape_axial_correlation(a, b) - cells->rounding);
    cells->candidates.count = 0;

    int rings = ring_count(cells);
    cells->first_half_beta = PI / 2 / rings;
    set_level(cells, cells->first_half_beta, MAX_STEP, 2 * PI / (arc_max_samples(degree) - 2));
    for (int ring = 0; ring < rings; ring++)
        if (!add_ring(cells, (2 * ring + 1) * cells->half_beta, err))
            return false;
    return evaluate_candidates(cells, err);
}

bool cells_refine(Cells *cells, Error *err) {
    cells->candidates.count = 0;
    if (!reserve(&cells->candidates, 4 * cells->arcs.count, cells->pool, err))
        return false;
    set_level(cells, cells->half_beta / 2, cells->step, cells->step / 2);
    for (size_t i = 0; i < cells->arcs.count; i++)
        for (int corner = 0; corner < 4; corner++) {
            Arc part = cells->arcs.items[i];
            part.half_gamma /= 2;
            double along = corner % 2 ? part.half_gamma : -part.half_gamma;
            part.beta += corner / 2 ? cells->half_beta : -cells->half_beta;
            part.gamma += along;
            part.alpha -= part.shear * along;
            cells->candidates.items[cells->candidates.count++] = part;
        }
    return evaluate_candidates(cells, err);
}

Quaternion cells_rotation(const Arc *arc, double alpha) {
    double sum = (alpha + arc->gamma) / 2, difference = (alpha - arc->gamma) / 2;
    double c = cos(arc->beta / 2), s = sin(arc->beta / 2);
    return (Quaternion){c * cos(sum), {s * cos(difference), s * sin(difference), c * sin(sum)}};
}

double cells_reach(const Cells *cells, const Arc *arc) {
    double twist = cells->twist + arc->half_alpha;
    return sqrt(cells->tilt * cells->tilt + twist * twist);
}
