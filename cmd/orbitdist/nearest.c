// Candidates are taken in the order of their spectral bounds, until a bound exceeds the last place.
// That distance is also the ceiling of each search, so most end after their first grid.
#include "cmd/common/batch.h"
#include "cmd/orbitdist/pair_table.h"
#include "cmd/orbitdist/tables.h"

#include <float.h>

typedef struct {
    double distance;
    size_t index;
} Neighbour;

typedef struct {
    PairTable table;
    size_t wanted;
} Nearest;

static bool is_before(Neighbour p, Neighbour q) {
    return p.distance < q.distance || (p.distance == q.distance && p.index < q.index);
}

// Restores a heap, with the nearest on top, below the given place.
static void sift_down(Neighbour *heap, size_t count, size_t place) {
    Neighbour sinking = heap[place];
    for (size_t child; (child = 2 * place + 1) < count; place = child) {
        child += child + 1 < count && is_before(heap[child + 1], heap[child]);
        if (!is_before(heap[child], sinking))
            break;
        heap[place] = heap[child];
    }
    heap[place] = sinking;
}

static size_t heap_candidates(Neighbour *heap, const Comparison *comparison, size_t a) {
    size_t count = 0;
    for (size_t b = 0; b < comparison->b.count; b++)
        if (!comparison->b.items[b].failed && (comparison->settings->against || b != a))
            heap[count++] = (Neighbour){comparison_bound(comparison, a, b), b};
    for (size_t place = count / 2; place-- > 0;)
        sift_down(heap, count, place);
    return count;
}

// ranking has room for one more than count.
static void insert(Neighbour *ranking, size_t count, Neighbour neighbour) {
    for (; count > 0 && is_before(neighbour, ranking[count - 1]); count--)
        ranking[count] = ranking[count - 1];
    ranking[count] = neighbour;
}

static bool add_neighbours(Buffer *out, size_t a, int thread, const void *context, Error *err) {
    const Nearest *nearest = context;
    const Comparison *comparison = nearest->table.comparison;
    if (comparison->a.items[a].failed)
        return true;
    SCOPED_POOL(scratch);
    Neighbour *heap = POOL_RAW(scratch, Neighbour, comparison->b.count);
    Neighbour *ranking = POOL_RAW(scratch, Neighbour, nearest->wanted + 1);
    if (!heap || !ranking)
        return out_of_memory(err);

    size_t found = 0;
    double ceiling = DBL_MAX;
    for (size_t left = heap_candidates(heap, comparison, a);
         left > 0 && heap->distance <= ceiling;) {
        PairMatch match;
        if (!comparison_measure(&match, comparison, a, heap->index, ceiling, thread, err))
            return false;
        insert(ranking, found, (Neighbour){match.orbit.distance, heap->index});
        found += found < nearest->wanted;
        if (found == nearest->wanted)
            ceiling = ranking[found - 1].distance;
        heap[0] = heap[--left];
        sift_down(heap, left, 0);
    }
    for (size_t k = 0; k < found; k++)
        if (!pair_table_row(out, &nearest->table, (Pair){a, ranking[k].index, 0}, thread, err))
            return false;
    return true;
}

void distances_write_nearest(const Comparison *comparison, size_t count) {
    SCOPED_POOL(scratch);
    Nearest nearest = {.wanted = count < comparison->b.count ? count : comparison->b.count};
    if (pair_table_start(&nearest.table, comparison, NULL, scratch))
        cli_write_batch(comparison->cli,
                        &(Batch){add_neighbours, &nearest, comparison->a.count, 1, "shapes"});
}
