#include "volume/region.h"

#include "mesh/sets.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>

size_t region_voxels(const Region *region) {
    size_t voxels = 0;
    for (int i = 0; i < region->count; i++)
        voxels += (size_t)region->runs[i].length;
    return voxels;
}

Bounds region_bounds(const Region *region) {
    Bounds bounds = {{INT_MAX, INT_MAX, INT_MAX}, {INT_MIN, INT_MIN, INT_MIN}};
    for (int i = 0; i < region->count; i++) {
        Run run = region->runs[i];
        int first[3] = {run.x, run.y, run.z}, last[3] = {run.x + run.length - 1, run.y, run.z};
        for (int k = 0; k < 3; k++) {
            bounds.low[k] = first[k] < bounds.low[k] ? first[k] : bounds.low[k];
            bounds.high[k] = last[k] > bounds.high[k] ? last[k] : bounds.high[k];
        }
    }
    return bounds;
}

void region_append(Region *region, Run run) {
    if (region->count > 0) {
        Run *last = &region->runs[region->count - 1];
        if (last->z == run.z && last->y == run.y && last->x + last->length == run.x) {
            last->length += run.length;
            return;
        }
    }
    region->runs[region->count++] = run;
}

// Whether run lies in an earlier row than other, or ends before it could touch it.
static bool comes_before(Run run, Run other) {
    if (run.z != other.z)
        return run.z < other.z;
    return run.y != other.y ? run.y < other.y : run.x + run.length < other.x;
}

static bool is_index(int index) {
    return index >= 0 && index < MAX_AXIS_VOXELS;
}

bool region_is_valid(const Region *region) {
    for (int i = 0; i < region->count; i++) {
        Run run = region->runs[i];
        if (!is_index(run.x) || !is_index(run.y) || !is_index(run.z) || run.length < 1 ||
            run.length > MAX_AXIS_VOXELS || (i > 0 && !comes_before(region->runs[i - 1], run)))
            return false;
    }
    return region->count > 0;
}

// Joins each run to those that it touches in the row dy and dz away.
static void join_rows(int *sets, const Region *region, int dy, int dz) {
    const Run *runs = region->runs;
    for (int i = 0, first = 0; i < region->count; i++) {
        Run moved = {runs[i].x, runs[i].y + dy, runs[i].z + dz, runs[i].length};
        while (comes_before(runs[first], moved))
            first++;
        for (int j = first; !comes_before(moved, runs[j]); j++)
            sets_join(sets, i, j);
    }
}

// The sums are exact modulo 2^64, so what follows from them does not depend on the order of axes.
typedef struct {
    uint64_t voxels, sum[3], square_sum; // of twice each index, and of 12 times its square
    uint64_t spread, remoteness;         // about its own centroid, and from that of the region
    int root, run_count;
} Tally;

static void tally_run(Tally *tally, Run run) {
    uint64_t n = run.length, twice_middle[3] = {2 * run.x + n - 1, 2 * run.y, 2 * run.z};
    tally->voxels += n;
    tally->run_count++;
    tally->square_sum += (n * n - 1) * n;
    for (int k = 0; k < 3; k++) {
        tally->sum[k] += n * twice_middle[k];
        tally->square_sum += 3 * n * twice_middle[k] * twice_middle[k];
    }
}

static void measure_piece(Tally *piece, const Tally *whole) {
    piece->spread = piece->voxels * piece->square_sum;
    for (int k = 0; k < 3; k++) {
        uint64_t offset = whole->voxels * piece->sum[k] - piece->voxels * whole->sum[k];
        piece->spread -= 3 * piece->sum[k] * piece->sum[k];
        piece->remoteness += offset * offset;
    }
}

static int largest_first(const void *first, const void *second) {
    const Tally *a = first, *b = second;
    if (a->voxels != b->voxels)
        return a->voxels < b->voxels ? 1 : -1;
    if (a->spread != b->spread)
        return a->spread > b->spread ? 1 : -1;
    if (a->remoteness != b->remoteness)
        return a->remoteness > b->remoteness ? 1 : -1;
    return a->root - b->root;
}

// Fills tallies, which starts as zeros, largest first. Returns the number of pieces.
static int tally_pieces(Tally *tallies, int *sets, const Region *region) {
    Tally whole = {0};
    for (int i = 0; i < region->count; i++) {
        tally_run(&tallies[sets_find(sets, i)], region->runs[i]);
        tally_run(&whole, region->runs[i]);
    }
    int count = 0;
    for (int i = 0; i < region->count; i++)
        if (sets[i] == i) {
            measure_piece(&tallies[i], &whole);
            tallies[i].root = i;
            tallies[count++] = tallies[i];
        }
    qsort(tallies, (size_t)count, sizeof *tallies, largest_first);
    return count;
}

bool region_split(Region **pieces, int *count, const Region *region, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    int *sets = sets_new(region->count, scratch);
    int *piece_of_root = POOL_RAW(scratch, int, region->count);
    Tally *tallies = POOL_NEW(scratch, Tally, region->count);
    if (!sets || !piece_of_root || !tallies)
        return out_of_memory(err);
    join_rows(sets, region, -1, 0);
    for (int dy = -1; dy <= 1; dy++)
        join_rows(sets, region, dy, -1);
    *count = tally_pieces(tallies, sets, region);

    Run *runs = POOL_RAW(pool, Run, region->count);
    *pieces = POOL_NEW(pool, Region, *count);
    if (!runs || !*pieces)
        return out_of_memory(err);
    for (int piece = 0; piece < *count; piece++) {
        piece_of_root[tallies[piece].root] = piece;
        (*pieces)[piece].runs = runs;
        runs += tallies[piece].run_count;
    }
    for (int i = 0; i < region->count; i++)
        region_append(&(*pieces)[piece_of_root[sets_find(sets, i)]], region->runs[i]);
    return true;
}

bool region_contains(const Region *region, int x, int y, int z) {
    for (int low = 0, high = region->count; low < high;) {
        int middle = low + (high - low) / 2;
        Run run = region->runs[middle];
        if (run.z != z ? run.z < z : run.y != y ? run.y < y : run.x + run.length <= x)
            low = middle + 1;
        else if (run.z != z || run.y != y || run.x > x)
            high = middle;
        else
            return true;
    }
    return false;
}
