#include "sphere/metric.h"

#include <stdint.h>
#include <string.h>

enum { BLOCK = 128 };

// The C library's exp and atan2 are calls, which stop a loop from being vectorized.

KERNEL_INLINE double at_least(double x, double least) {
    return x > least ? x : least;
}

// The sum of terms[n] x^n, for an even count. Odd and even powers make two shorter chains.
KERNEL_INLINE double polynomial(const double *terms, int count, double x) {
    double square = x * x, even = terms[count - 2], odd = terms[count - 1];
#pragma GCC unroll 10
    for (int n = count - 4; n >= 0; n -= 2) {
        even = terms[n] + square * even;
        odd = terms[n + 1] + square * odd;
    }
    return even + x * odd;
}

static const double EXP_TERMS[14] = {1,
                                     1,
                                     1. / 2,
                                     1. / 6,
                                     1. / 24,
                                     1. / 120,
                                     1. / 720,
                                     1. / 5040,
                                     1. / 40320,
                                     1. / 362880,
                                     1. / 3628800,
                                     1. / 39916800,
                                     1. / 479001600,
                                     1. / 6227020800};
static const double GREGORY_TERMS[20] = {
    1,       -1. / 3,  1. / 5,  -1. / 7,  1. / 9,  -1. / 11, 1. / 13, -1. / 15, 1. / 17, -1. / 19,
    1. / 21, -1. / 23, 1. / 25, -1. / 27, 1. / 29, -1. / 31, 1. / 33, -1. / 35, 1. / 37, -1. / 39};

KERNEL_INLINE double inline_exp(double x) {
    const double shifter = 0x1.8p52; // adding it rounds to an integer, left in the low bits
    x = -at_least(-at_least(x, -700), -700);
    double shifted = x * 1.4426950408889634 + shifter, twos = shifted - shifter;
    double rest = (x - twos * 0x1.62e42fee00000p-1) - twos * 0x1.a39ef35793c76p-33; // log 2, split
    uint64_t bits;
    memcpy(&bits, &shifted, sizeof bits);
    bits = (bits + 1023) << 52;
    memcpy(&twos, &bits, sizeof bits);
    return polynomial(EXP_TERMS, 14, rest) * twos;
}

// For positive arguments: Gregory's series about the nearest multiple of pi / 4.
KERNEL_INLINE double inline_atan2(double y, double x) {
    const double tan_eighth = 0.41421356237309503;
    bool low = y < tan_eighth * x, high = x < tan_eighth * y;
    double t = (low ? y : high ? -x : y - x) / (low ? x : high ? y : y + x);
    return (low ? 0 : high ? PI / 2 : PI / 4) + t * polynomial(GREGORY_TERMS, 20, t * t);
}

// Each stage is a loop of its own: one long chain for each face would leave the processor waiting.
typedef struct {
    double b[BLOCK], c[BLOCK]; // the second and third side, over the first
    double radius[BLOCK], gap_a[BLOCK], gap_b[BLOCK];
} Faces;

KERNEL_INLINE void scale_sides(Faces *restrict faces, const Metric *metric, int first, int count) {
    const int *tail = metric->tail + 3 * first;
    const double *length = metric->length + 3 * first;
    for (int i = 0; i < count; i++) {
        double apex = metric->u[tail[3 * i + 2]];
        faces->b[i] = (apex - metric->u[tail[3 * i]]) / 2;
        faces->c[i] = (apex - metric->u[tail[3 * i + 1]]) / 2;
    }
    for (int i = 0; i < count; i++)
        faces->b[i] = inline_exp(faces->b[i]);
    for (int i = 0; i < count; i++)
        faces->c[i] = inline_exp(faces->c[i]);
    for (int i = 0; i < count; i++) {
        double unit = 1 / length[3 * i];
        faces->b[i] *= length[3 * i + 1] * unit;
        faces->c[i] *= length[3 * i + 2] * unit;
    }
}

// s is half the perimeter, r the inradius, and each gap is s less a side.
KERNEL_INLINE void find_cotangents(Faces *restrict faces, int count, double *restrict cotangent) {
    for (int i = 0; i < count; i++) {
        double b = faces->b[i], c = faces->c[i], s = (1 + b + c) / 2, least = 1e-32 * s;
        double gap_a = at_least((b + c - 1) / 2, least), gap_b = at_least((1 - (b - c)) / 2, least);
        double gap_c = at_least((1 + (b - c)) / 2, least), per_s = 1 / s;
        double r = sqrt(gap_a * gap_b * gap_c * per_s);
        faces->radius[i] = r;
        faces->gap_a[i] = gap_a;
        faces->gap_b[i] = gap_b;
        // The area is r s. A floor under it keeps the Laplacian of a flat face within reach.
        double quarter = 0.25 / at_least(r * s, 1e-10 * (b * c * per_s));
        cotangent[3 * i] = (b * b + c * c - 1) * quarter;
        cotangent[3 * i + 1] = (1 + (c - b) * (c + b)) * quarter;
        cotangent[3 * i + 2] = (1 + (b - c) * (b + c)) * quarter;
    }
}

// tan(A / 2) = r / (s - a).
KERNEL_INLINE void find_angles(const Faces *restrict faces, int count, double *restrict angle) {
    double opposite_a[BLOCK], opposite_b[BLOCK];
    for (int i = 0; i < count; i++)
        opposite_a[i] = 2 * inline_atan2(faces->radius[i], faces->gap_a[i]);
    for (int i = 0; i < count; i++)
        opposite_b[i] = 2 * inline_atan2(faces->radius[i], faces->gap_b[i]);
    for (int i = 0; i < count; i++) {
        angle[3 * i] = opposite_a[i];
        angle[3 * i + 1] = opposite_b[i];
        angle[3 * i + 2] = PI - opposite_a[i] - opposite_b[i];
    }
}

KERNEL_INLINE void measure_faces_body(Metric *metric, int first_face, int count) {
    for (int first = first_face, end = first_face + count; first < end; first += BLOCK) {
        int size = end - first < BLOCK ? end - first : BLOCK, at_pole = 0;
        const int *tail = metric->tail + 3 * first;
        Faces faces;
        scale_sides(&faces, metric, first, size);
        find_cotangents(&faces, size, metric->cotangent + 3 * first);
        find_angles(&faces, size, metric->angle + 3 * first);
        for (int i = 0; i < 3 * size; i++)
            at_pole |= tail[i] == metric->pole;
        for (int h = 3 * first; at_pole && h < 3 * (first + size); h++)
            if (!metric_face_is_finite(metric, h / 3))
                metric->angle[h] = metric->cotangent[h] = 0;
    }
}

DEFINE_KERNEL(measure_faces, (Metric * metric, int first_face, int count),
              (metric, first_face, count))
