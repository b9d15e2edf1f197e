#include "harm/gram.h"

#include "base/limits.h"

#include <stdlib.h>

enum { MAX_RINGS = 2 * MAX_DEGREE + 8 };

// A real function is the sum over m of mode(m) exp(i m phi), with mode(-m) the conjugate.
KERNEL_INLINE void to_modes(const Gram *gram, const double *x) {
    int rings = gram->rings;
    for (int m = 0; m <= gram->degree; m++) {
        double *restrict real = gram->mode_real + m * rings;
        double *restrict imag = gram->mode_imag + m * rings;
        for (int ring = 0; ring < rings; ring++)
            real[ring] = imag[ring] = 0;
        for (int l = m; l <= gram->degree; l++) {
            const double *legendre = gram->legendre + (l * (l + 1) / 2 + m) * rings;
            double cosine = x[harmonic_index(l, m)] * (m > 0 ? 0.5 : 1);
            double sine = m > 0 ? x[harmonic_index(l, -m)] * -0.5 : 0;
            for (int ring = 0; ring < rings; ring++) {
                real[ring] += cosine * legendre[ring];
                imag[ring] += sine * legendre[ring];
            }
        }
    }
}

// Mode m of the product with the weight.
KERNEL_INLINE void convolve(const Gram *gram, int m, double *restrict real, double *restrict imag) {
    int rings = gram->rings;
    for (int ring = 0; ring < rings; ring++)
        real[ring] = imag[ring] = 0;
    for (int n = -gram->degree; n <= gram->degree; n++) {
        const double *a = gram->mode_real + abs(n) * rings, *b = gram->mode_imag + abs(n) * rings;
        const double *c = gram->weight_real + abs(m - n) * rings;
        const double *d = gram->weight_imag + abs(m - n) * rings;
        double b_sign = n < 0 ? -1 : 1, d_sign = m < n ? -1 : 1;
        for (int ring = 0; ring < rings; ring++) {
            real[ring] += a[ring] * c[ring] - (b_sign * b[ring]) * (d_sign * d[ring]);
            imag[ring] += a[ring] * (d_sign * d[ring]) + (b_sign * b[ring]) * c[ring];
        }
    }
}

KERNEL_INLINE void gram_apply_body(const Gram *gram, const double *x, double *product) {
    int rings = gram->rings;
    to_modes(gram, x);
    for (int m = 0; m <= gram->degree; m++) {
        double real[MAX_RINGS], imag[MAX_RINGS];
        convolve(gram, m, real, imag);
        for (int l = m; l <= gram->degree; l++) {
            const double *legendre = gram->legendre + (l * (l + 1) / 2 + m) * rings;
            double cosine = 0, sine = 0;
#pragma omp simd reduction(+ : cosine, sine)
            for (int ring = 0; ring < rings; ring++) {
                cosine += legendre[ring] * real[ring];
                sine -= legendre[ring] * imag[ring];
            }
            product[harmonic_index(l, -m)] = sine;
            product[harmonic_index(l, m)] = cosine;
        }
    }
}

DEFINE_KERNEL(gram_apply, (const Gram *gram, const double *x, double *product), (gram, x, product))
