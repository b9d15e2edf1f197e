#include "sphere/metric.h"

#include <stdint.h>
#include <string.h>

enum { BLOCK = 128 };

// The C library's exp and atan2 are calls, which stop a loop from being vectorized.

KERNEL_INLINE double at_least(double x, double least) {
    return x > least ? x : least;
}

KERNEL_INLINE double inline_exp(double x) {
    const double shifter = 0x1.8p52; // adding it rounds to an integer, left in the low bits
    x = -at_least(-at_least(x, -700), -700);
    double shifted = x * 1.4426950408889634 + shifter, twos = shifted - shifter;
    double rest = (x - twos * 0x1.62e42fee00000p-1) - twos * 0x1.a39ef35793c76p-33; // log 2, split
    double sum = 1;
#pragma GCC unroll 13
    for (int n = 13; n > 0; n--)
        sum = 1 + sum * (rest * (1.0 / n));
    uint64_t bits;
    memcpy(&bits, &shifted, sizeof bits);
    bits = (bits + 1023) << 52;
    memcpy(&twos, &bits, sizeof bits);
    return sum * twos;
}

// For positive arguments: Gregory's series about the nearest multiple of pi / 4.
KERNEL_INLINE double inline_atan2(double y, double x) {
    const double tan_eighth = 0.41421356237309503;
    bool low = y < tan_eighth * x, high = x < tan_eighth * y;
    double t = (low ? y : high ? -x : y - x) / (low ? x : high ? y : y + x);
    double square = t * t, sum = 0;
#pragma GCC unroll 20
    for (int n = 19; n >= 0; n--)
        sum = 1.0 / (2 * n + 1) - square * sum;
    return (low ? 0 : high ? PI / 2 : PI / 4) + t * sum;
}

// With s half the perimeter and r the inradius, tan(A / 2) = r / (s - a).
KERNEL_INLINE void measure_block(int count, const double *restrict length,
                                 const double *restrict stretch_b, const double *restrict stretch_c,
                                 double *restrict angle, double *restrict cotangent) {
    for (int i = 0; i < count; i++) {
        double unit = 1 / length[3 * i];
        double b = length[3 * i + 1] * unit * inline_exp(stretch_b[i]);
        double c = length[3 * i + 2] * unit * inline_exp(stretch_c[i]);
        double s = (1 + b + c) / 2, least = 1e-32 * s;
        double gap_a = at_least((b + c - 1) / 2, least), gap_b = at_least((1 - (b - c)) / 2, least);
        double gap_c = at_least((1 + (b - c)) / 2, least);
        double square = gap_a * gap_b * gap_c / s, r = sqrt(square);
        double opposite_a = 2 * inline_atan2(r, gap_a), opposite_b = 2 * inline_atan2(r, gap_b);
        angle[3 * i] = opposite_a;
        angle[3 * i + 1] = opposite_b;
        angle[3 * i + 2] = PI - opposite_a - opposite_b;
        // The area is r s. A floor under it keeps the Laplacian of a flat face within reach.
        double quarter = 0.25 / at_least(r * s, 1e-10 * (b * c / s));
        cotangent[3 * i] = (b * b + c * c - 1) * quarter;
        cotangent[3 * i + 1] = (1 + (c - b) * (c + b)) * quarter;
        cotangent[3 * i + 2] = (1 + (b - c) * (b + c)) * quarter;
    }
}

KERNEL_INLINE void measure_faces_body(Metric *metric, int first_face, int count) {
    for (int first = first_face, end = first_face + count; first < end; first += BLOCK) {
        int size = end - first < BLOCK ? end - first : BLOCK, at_pole = 0;
        const int *tail = metric->tail + 3 * first;
        double stretch_b[BLOCK], stretch_c[BLOCK]; // of the second and third side over the first
        for (int i = 0; i < size; i++) {
            double apex = metric->u[tail[3 * i + 2]];
            stretch_b[i] = (apex - metric->u[tail[3 * i]]) / 2;
            stretch_c[i] = (apex - metric->u[tail[3 * i + 1]]) / 2;
        }
        measure_block(size, metric->length + 3 * first, stretch_b, stretch_c,
                      metric->angle + 3 * first, metric->cotangent + 3 * first);
        for (int i = 0; i < 3 * size; i++)
            at_pole |= tail[i] == metric->pole;
        for (int h = 3 * first; at_pole && h < 3 * (first + size); h++)
            if (!metric_face_is_finite(metric, h / 3))
                metric->angle[h] = metric->cotangent[h] = 0;
    }
}

DEFINE_KERNEL(measure_faces, (Metric * metric, int first_face, int count),
              (metric, first_face, count))
