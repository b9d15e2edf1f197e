#include "volume/outlines.h"

#include <stdint.h>

// From `start` towards its neighbour k. Marks, in walked, which outline of each crossing it is.
static void unroll(Outlines *outlines, const Net *net, int start, int k, uint8_t *walked) {
    outlines->first[outlines->outline_count++] = outlines->count;
    outlines->crossing[outlines->count++] = net->crossings[start].next[k + 2];
    for (int at = start; !(walked[at] >> k % 2 & 1);) {
        walked[at] |= 1 << k % 2;
        outlines->places[2 * at + k % 2] = outlines->count;
        outlines->crossing[outlines->count++] = at;
        int from = at;
        at = net->crossings[at].next[k];
        for (k = 0; net->crossings[at].next[(k + 2) % 4] != from;)
            k++;
    }
    outlines->crossing[outlines->count++] = start;
}

bool outlines_init(Outlines *outlines, const Net *net, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    size_t most = 3 * (size_t)net->count; // the shortest outline has four crossings
    uint8_t *walked = POOL_NEW(scratch, uint8_t, net->count);
    *outlines = (Outlines){.crossing_count = net->count,
                           .crossing = POOL_RAW(pool, int, most),
                           .first = POOL_RAW(pool, int, net->count / 2 + 1),
                           .places = POOL_RAW(pool, int, 2 * net->count)};
    if (!walked || !outlines->crossing || !outlines->first || !outlines->places)
        return out_of_memory(err);
    for (int i = 0; i < net->count; i++)
        for (int k = 0; k < 2; k++)
            if (!(walked[i] >> k & 1))
                unroll(outlines, net, i, k, walked);
    outlines->first[outlines->outline_count] = outlines->count;
    float **arrays[] = {&outlines->weight_before, &outlines->weight_own, &outlines->weight_after,
                        &outlines->constant,      &outlines->values,     &outlines->slopes};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        *arrays[i] = POOL_NEW(pool, float, outlines->count);
        if (!*arrays[i])
            return out_of_memory(err);
    }
    return true;
}

KERNEL_INLINE void outlines_add_gradient_body(const Outlines *outlines, const float *offsets,
                                              float *gradient) {
    const float *before = outlines->weight_before, *own = outlines->weight_own;
    const float *after = outlines->weight_after, *constant = outlines->constant;
    const int *crossing = outlines->crossing;
    float *values = outlines->values, *slopes = outlines->slopes;
    float *x = slopes; // the offsets at each place, until the slopes are known
    int last = outlines->count - 1;
#pragma GCC unroll 4
    for (int p = 0; p <= last; p++)
        x[p] = offsets[crossing[p]];
#pragma omp simd
    for (int p = 1; p < last; p++)
        values[p] = before[p] * x[p - 1] + own[p] * x[p] + after[p] * x[p + 1] + constant[p];
#pragma omp simd
    for (int p = 1; p < last; p++)
        slopes[p] =
            before[p + 1] * values[p + 1] + own[p] * values[p] + after[p - 1] * values[p - 1];
    slopes[0] = before[1] * values[1];
    slopes[last] = after[last - 1] * values[last - 1];
    for (int i = 0; i < outlines->outline_count; i++) {
        int lead = outlines->first[i], end = outlines->first[i + 1] - 1;
        slopes[end - 1] += slopes[lead];
        slopes[lead + 1] += slopes[end];
    }
    const int *places = outlines->places;
    int count = outlines->crossing_count;
#pragma GCC unroll 4 // vector code would be slower, as it must gather
    for (int i = 0; i < count; i++)
        gradient[i] += slopes[places[2 * i]] + slopes[places[2 * i + 1]];
}

DEFINE_UNFUSED_KERNEL(outlines_add_gradient,
                      (const Outlines *outlines, const float *offsets, float *gradient),
                      (outlines, offsets, gradient))

void outlines_add_bounds(const Outlines *outlines, float *bounds) {
    for (int p = 1; p < outlines->count - 1; p++) {
        float before = fabsf(outlines->weight_before[p]), own = fabsf(outlines->weight_own[p]);
        float after = fabsf(outlines->weight_after[p]), total = before + own + after;
        bounds[outlines->crossing[p - 1]] += before * total;
        bounds[outlines->crossing[p]] += own * total;
        bounds[outlines->crossing[p + 1]] += after * total;
    }
}
