// Candidates are taken in the order of their spectral bounds, until a bound exceeds the last place.
// That distance is also the ceiling of each search, so most end after their first grid.
#include "cmd/orbitdist/nearest.h"

#include "cmd/common/batch.h"
#include "cmd/orbitdist/pair_table.h"
#include "cmd/orbitdist/tables.h"

#include <float.h>

bool ranking_init(Ranking *ranking, const Comparison *comparison, size_t wanted, Pool *pool,
                  Error *err) {
    wanted = wanted < comparison->b.count ? wanted : comparison->b.count;
    *ranking = (Ranking){POOL_RAW(pool, Neighbour, wanted + 1), 0, wanted};
    return ranking->items || out_of_memory(err);
}

void ranking_add(Ranking *ranking, Neighbour neighbour) {
    size_t place = ranking->count;
    for (; place > 0 && neighbour_is_before(neighbour, ranking->items[place - 1]); place--)
        ranking->items[place] = ranking->items[place - 1];
    ranking->items[place] = neighbour;
    ranking->count += ranking->count < ranking->wanted;
}

double ranking_ceiling(const Ranking *ranking) {
    bool full = ranking->count > 0 && ranking->count == ranking->wanted;
    return full ? ranking->items[ranking->count - 1].distance : DBL_MAX;
}

bool nearest_may_list(const Comparison *comparison, size_t a, size_t b) {
    return !comparison->b.items[b].failed && (comparison->settings->against || b != a);
}

bool nearest_find(Ranking *ranking, const Comparison *comparison, size_t a, double ceiling,
                  int thread, Error *err) {
    SCOPED_POOL(scratch);
    Neighbour *heap = POOL_RAW(scratch, Neighbour, comparison->b.count);
    if (!heap)
        return out_of_memory(err);
    size_t left = 0;
    for (size_t b = 0; b < comparison->b.count; b++)
        if (nearest_may_list(comparison, a, b))
            heap[left++] = (Neighbour){comparison_bound(comparison, a, b), b};
    neighbour_make_heap(heap, left);
    while (left > 0 && heap->distance <= ceiling) {
        size_t b = neighbour_pop(heap, &left).index;
        PairMatch match;
        if (!comparison_measure(&match, comparison, a, b, ceiling, thread, err))
            return false;
        if (match.orbit.distance <= ceiling)
            ranking_add(ranking, (Neighbour){match.orbit.distance, b});
        ceiling = fmin(ceiling, ranking_ceiling(ranking));
    }
    return true;
}

typedef struct {
    PairTable table;
    size_t wanted;
} Nearest;

static bool add_neighbours(Buffer *out, size_t a, int thread, const void *context, Error *err) {
    const Nearest *nearest = context;
    const Comparison *comparison = nearest->table.comparison;
    if (comparison->a.items[a].failed)
        return true;
    SCOPED_POOL(scratch);
    Ranking ranking;
    bool ok = ranking_init(&ranking, comparison, nearest->wanted, scratch, err) &&
              nearest_find(&ranking, comparison, a, DBL_MAX, thread, err);
    for (size_t k = 0; ok && k < ranking.count; k++)
        ok = pair_table_row(out, &nearest->table, (Pair){a, .b = ranking.items[k].index}, thread,
                            err);
    return ok;
}

void distances_write_nearest(const Comparison *comparison, size_t count) {
    SCOPED_POOL(scratch);
    Nearest nearest = {.wanted = count};
    if (pair_table_start(&nearest.table, comparison, NULL, scratch))
        cli_write_batch(comparison->cli,
                        &(Batch){add_neighbours, &nearest, comparison->a.count, 1, "shapes"});
}
