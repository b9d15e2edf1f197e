// Only the shapes on a shortlist are measured, in the order of their estimates. A few shapes also
// get the exact search, which tells whether the shortlists suit these shapes.
#include "cmd/common/batch.h"
#include "cmd/orbitdist/nearest.h"
#include "cmd/orbitdist/pair_table.h"
#include "cmd/orbitdist/tables.h"
#include "orbit/shortlist.h"

#include <stdatomic.h>
#include <sys/param.h>

enum {
    GROUP_SIZE = 48,    // of the shapes whose shortlists are made together
    MAX_AUDITS = 6,     // each costs as much as a shape does without --approximate,
    AUDIT_SPACING = 50, // so small runs have fewer
    TELLING_MISSES = 3,
};

// An estimate may be too high by this share, and by so many times the worst that the shape's other
// estimates were off.
#define ESTIMATE_SHARE 0.005
#define ERROR_FACTOR 5

// Distances closer than this share of the shape's size are a tie.
#define TIE 1e-6

typedef struct {
    atomic_size_t neighbours, misses;
} Audit;

typedef struct {
    PairTable table;
    size_t wanted;
    PosedShapes posed;
    size_t *sources; // of each posed shape, or mirror image: its place among b
    Poser *posers;
    Audit *audit;
} Approximation;

static bool pose_candidates(Approximation *work, Pool *pool, Error *err) {
    const Comparison *comparison = work->table.comparison;
    int hands = comparison->settings->either_hand ? 2 : 1, threads = comparison->cli->threads;
    const OrbitShape **shapes = POOL_RAW(pool, const OrbitShape *, hands * comparison->b.count);
    work->sources = POOL_RAW(pool, size_t, hands * comparison->b.count);
    work->posers = POOL_NEW(pool, Poser, threads);
    if (!shapes || !work->sources || !work->posers)
        return out_of_memory(err);
    size_t count = 0;
    for (int hand = 0; hand < hands; hand++)
        for (size_t b = 0; b < comparison->b.count; b++)
            if (!comparison->b.items[b].failed) {
                shapes[count] = &(hand ? comparison->images : comparison->b).items[b].shape;
                work->sources[count++] = b;
            }
    if (count == 0)
        return true;
    for (int i = 0; i < threads; i++)
        if (!poser_init(&work->posers[i], comparison->workers[i].search, shapes[0], pool, err))
            return false;
    return posed_shapes_init(&work->posed, shapes, count, work->posers, threads, pool, err);
}

static bool is_audited(const Comparison *comparison, size_t a) {
    size_t spacing = MAX(AUDIT_SPACING, comparison->a.count / MAX_AUDITS);
    return a % spacing == spacing / 2;
}

static bool audit(const Approximation *work, const Ranking *found, size_t a, int thread,
                  Error *err) {
    SCOPED_POOL(scratch);
    Ranking truth;
    const Comparison *comparison = work->table.comparison;
    if (!ranking_init(&truth, comparison, work->wanted, scratch, err) ||
        !nearest_find(&truth, comparison, a, ranking_ceiling(found), thread, err))
        return false;
    double last = ranking_ceiling(&truth) + TIE * comparison->a.items[a].shape.size;
    for (size_t k = 0; k < found->count; k++)
        work->audit->misses += found->items[k].distance > last;
    work->audit->neighbours += found->count;
    return true;
}

typedef struct {
    size_t b;
    PairMatch match;
} Measured;

static const PairMatch *match_of(const Measured *measured, size_t count, size_t b) {
    for (size_t k = 0; k < count; k++)
        if (measured[k].b == b)
            return &measured[k].match;
    return NULL;
}

// Of a shortlist. No more shapes than this are measured.
static size_t list_length(const Approximation *work) {
    return 32 + 4 * work->wanted;
}

static bool add_neighbours(Buffer *out, const Approximation *work, size_t a, Shortlist list,
                           int thread, Error *err) {
    const Comparison *comparison = work->table.comparison;
    SCOPED_POOL(scratch);
    Ranking ranking;
    Measured *measured = POOL_RAW(scratch, Measured, list.count);
    if (!measured)
        return out_of_memory(err);
    if (!ranking_init(&ranking, comparison, work->wanted, scratch, err))
        return false;
    size_t count = 0;
    double worst_error = 0;
    while (list.count > 0 && count < list_length(work)) {
        Neighbour estimate = neighbour_pop(list.heap, &list.count);
        double least = estimate.distance * (1 - ESTIMATE_SHARE) - ERROR_FACTOR * worst_error;
        if (least > ranking_ceiling(&ranking))
            break;
        size_t b = work->sources[estimate.index];
        if (!nearest_may_list(comparison, a, b) || match_of(measured, count, b))
            continue;
        Measured *next = &measured[count++];
        next->b = b;
        if (!comparison_measure(&next->match, comparison, a, b, INFINITY, thread, err))
            return false;
        ranking_add(&ranking, (Neighbour){next->match.orbit.distance, b});
        worst_error = fmax(worst_error, fabs(next->match.orbit.distance - estimate.distance));
    }
    for (size_t k = 0; k < ranking.count; k++) {
        size_t b = ranking.items[k].index;
        Pair pair = {a, b, .match = match_of(measured, count, b)};
        if (!pair_table_row(out, &work->table, pair, thread, err))
            return false;
    }
    return !is_audited(comparison, a) || audit(work, &ranking, a, thread, err);
}

static bool add_group(Buffer *out, size_t group, int thread, const void *context, Error *err) {
    const Approximation *work = context;
    const ShapeList *inputs = &work->table.comparison->a;
    size_t members[GROUP_SIZE];
    const OrbitShape *shapes[GROUP_SIZE] = {0};
    int count = 0;
    for (size_t a = group * GROUP_SIZE; a < MIN((group + 1) * GROUP_SIZE, inputs->count); a++)
        if (!inputs->items[a].failed) {
            shapes[count] = &inputs->items[a].shape;
            members[count++] = a;
        }
    SCOPED_POOL(scratch);
    Shortlist lists[GROUP_SIZE];
    bool ok = shortlists_make(lists, list_length(work), &work->posed, shapes, count,
                              &work->posers[thread], scratch, err);
    for (int k = 0; ok && k < count; k++)
        ok = add_neighbours(out, work, members[k], lists[k], thread, err);
    return ok;
}

void distances_write_approximate(const Comparison *comparison, size_t count) {
    SCOPED_POOL(scratch);
    Cli *cli = comparison->cli;
    Audit totals = {0};
    Approximation work = {.wanted = count, .audit = &totals};
    Error err;
    if (!pair_table_start(&work.table, comparison, NULL, scratch))
        return;
    if (!pose_candidates(&work, scratch, &err)) {
        cli_fail(cli, STATUS_BROKEN, &err);
        return;
    }
    size_t groups = work.posed.count ? (comparison->a.count + GROUP_SIZE - 1) / GROUP_SIZE : 0;
    cli_write_batch(cli, &(Batch){add_group, &work, groups, 1, "groups of shapes"});
    size_t misses = totals.misses, neighbours = totals.neighbours;
    if (misses >= TELLING_MISSES && 10 * misses >= neighbours)
        cli_report(
            cli, STATUS_OK,
            "warning: --approximate missed %zu of the %zu neighbours that were checked; the "
            "shapes share no clear pose, so leave it out, or give each structure its own run",
            misses, neighbours);
}
