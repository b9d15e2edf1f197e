// The kernels of legendre.h.
#pragma once

#include "base/lanes.h"
#include "base/limits.h"
#include "harm/legendre.h"

#include <string.h>

// Four vectors of points go through the recurrence together, to hide its latency.
enum { CHAINS = 4, VECTORS = BLOCK_POINTS / LANE_COUNT };

#define EACH_CHAIN _Pragma("GCC unroll 4") for (int k = 0; k < CHAINS; k++)

// (x + i y)^m for each point.
typedef struct {
    Lanes cosine[VECTORS], sine[VECTORS];
} Azimuth;

KERNEL_INLINE void advance_azimuth(Azimuth *azimuth, const PointBlock *block, int m) {
    const Lanes *x = (const Lanes *)block->x, *y = (const Lanes *)block->y, zero = {0};
    for (int i = 0; m == 0 && i < VECTORS; i++) {
        azimuth->cosine[i] = zero + 1;
        azimuth->sine[i] = zero;
    }
    for (int i = 0; m > 0 && i < VECTORS; i++) {
        Lanes cosine = azimuth->cosine[i], sine = azimuth->sine[i];
        azimuth->cosine[i] = cosine * x[i] - sine * y[i];
        azimuth->sine[i] = cosine * y[i] + sine * x[i];
    }
}

typedef struct {
    Lanes z[CHAINS], value[CHAINS], older[CHAINS];
} Chains;

KERNEL_INLINE void start_chains(Chains *chains, const PointBlock *block, int first) {
    EACH_CHAIN {
        chains->z[k] = ((const Lanes *)block->z)[first + k];
        chains->older[k] = (Lanes){0};
        chains->value[k] = chains->older[k] + 1;
    }
}

KERNEL_INLINE void advance_chains(Chains *chains, double slope) {
    EACH_CHAIN {
        Lanes next = slope * chains->z[k] * chains->value[k] - chains->older[k];
        chains->older[k] = chains->value[k];
        chains->value[k] = next;
    }
}

KERNEL_INLINE double lane_sum(const Lanes *lanes) {
    double sum = 0;
    for (int lane = 0; lane < LANE_COUNT; lane += 2)
        sum += (*lanes)[lane] + (*lanes)[lane + 1];
    return sum;
}

// totals holds, for each l from m, a cosine and a sine sum for each channel.
KERNEL_INLINE void analyze_order(const Recurrence *recurrence, const PointBlock *block,
                                 const Azimuth *azimuth, int m, int channels, Lanes *totals) {
    const double *slope = recurrence->slope + recurrence_offset(recurrence, m);
    for (int first = 0; first < VECTORS; first += CHAINS) {
        Lanes terms[2 * BLOCK_CHANNELS][CHAINS], *total = totals;
        for (int channel = 0; channel < channels; channel++) {
            const Lanes *values = (const Lanes *)block->values[channel] + first;
            EACH_CHAIN {
                terms[2 * channel][k] = values[k] * azimuth->cosine[first + k];
                terms[2 * channel + 1][k] = values[k] * azimuth->sine[first + k];
            }
        }
        Chains chains;
        start_chains(&chains, block, first);
        for (int l = m; l <= recurrence->degree; l++, advance_chains(&chains, slope[l])) {
            for (int part = 0; part < 2 * channels; part++, total++) {
                Lanes sum = *total;
                EACH_CHAIN sum += chains.value[k] * terms[part][k];
                *total = sum;
            }
        }
    }
}

LANE_TARGET static void analyze_block(const Recurrence *recurrence, const PointBlock *block,
                                      int channels, double *sums) {
    int degree = recurrence->degree;
    Azimuth azimuth;
    Lanes totals[2 * BLOCK_CHANNELS * (MAX_DEGREE + 1)]; // or one channel to twice that degree
    for (int m = 0; m <= degree; m++) {
        advance_azimuth(&azimuth, block, m);
        memset(totals, 0, (size_t)(2 * channels * (degree + 1 - m)) * sizeof *totals);
        if (channels == 1)
            analyze_order(recurrence, block, &azimuth, m, 1, totals);
        else
            analyze_order(recurrence, block, &azimuth, m, BLOCK_CHANNELS, totals);
        const double *scale = recurrence->scale + recurrence_offset(recurrence, m);
        const Lanes *total = totals;
        for (int l = m; l <= degree; l++) {
            for (int channel = 0; channel < channels; channel++, total += 2) {
                double *middle = sums + channel * harmonic_count(degree) + harmonic_index(l, 0);
                middle[m] += scale[l] * lane_sum(total);
                middle[-m] += scale[l] * lane_sum(total + 1); // nothing, if m is 0
            }
        }
    }
}

KERNEL_INLINE void synthesize_order(const Recurrence *recurrence, const double *coefficients,
                                    const PointBlock *block, const Azimuth *azimuth, int m,
                                    Lanes *values) {
    const double *slope = recurrence->slope + recurrence_offset(recurrence, m);
    const double *scale = recurrence->scale + recurrence_offset(recurrence, m);
    for (int first = 0; first < VECTORS; first += CHAINS) {
        Lanes cosine[CHAINS] = {0}, sine[CHAINS] = {0};
        Chains chains;
        start_chains(&chains, block, first);
        for (int l = m; l <= recurrence->degree; l++, advance_chains(&chains, slope[l]))
            EACH_CHAIN {
                cosine[k] += scale[l] * coefficients[harmonic_index(l, m)] * chains.value[k];
                sine[k] += scale[l] * coefficients[harmonic_index(l, -m)] * chains.value[k];
            }
        EACH_CHAIN values[first + k] +=
            cosine[k] * azimuth->cosine[first + k] + sine[k] * azimuth->sine[first + k];
    }
}

LANE_TARGET static void synthesize_block(const Recurrence *recurrence, const Coef *coef,
                                         PointBlock *block) {
    Azimuth azimuth;
    memset(block->values, 0, sizeof block->values);
    for (int m = 0; m <= recurrence->degree; m++) {
        advance_azimuth(&azimuth, block, m);
        for (int channel = 0; channel < coef->model->channels; channel++)
            synthesize_order(recurrence, coef_band(coef, channel, 0), block, &azimuth, m,
                             (Lanes *)block->values[channel]);
    }
}

const LegendreKernel KERNEL_NAME = {analyze_block, synthesize_block};
