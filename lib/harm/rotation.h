// The action of rotations on coefficients (Corollary 2.3).
#pragma once

#include "harm/coef.h"
#include "linalg/quaternion.h"

// Replaces the expansion X(u) by ambient X(sphere^T u): band C_l becomes R C_l D_l(Q)^T, with
// Q = sphere and R = ambient. A scalar ignores ambient. Exact to rounding at any degree.
bool coef_rotate(Coef *coef, Mat3 sphere, Mat3 ambient, Error *err);

// The ambient rotation alone, of a vector function.
void coef_rotate_ambient(Coef *coef, Mat3 ambient);

// For many rotations at one degree. A rotation is Z(alpha) X(beta) Z(gamma) in Euler angles, and
// X(beta) = S Z(beta) S, where the half turn S swaps x and z. Z is trivial, so only S is tabulated.
typedef struct {
    int degree;
    double *swap;   // see wigner_swap
    double *ladder; // at harmonic_index(l, m), m >= 0: the ladder operator from m to m + 1
} Wigner;

bool wigner_init(Wigner *wigner, int degree, Pool *pool, Error *err);

static inline int wigner_swap_start(int l) {
    return l * (l + 1) * (2 * l + 1) / 6;
}

// D_l(S) as a symmetric square of side l + 1. Entry (m, n) joins the cosine terms m and n if
// l + m + n is even, and the sine terms if it is odd; nothing else is joined.
static inline double *wigner_swap(const Wigner *wigner, int l) {
    return wigner->swap + wigner_swap_start(l);
}

// The sphere rotation alone. Both have the degree of wigner, and turned may be coef.
void wigner_rotate(const Wigner *wigner, Quaternion sphere, const Coef *coef, Coef *turned);
// The same, and then the ambient rotation, which a scalar ignores.
void wigner_rotate_both(const Wigner *wigner, Quaternion sphere, Mat3 ambient, const Coef *coef,
                        Coef *turned);

// What turns about an axis. Space counts only for a vector function.
typedef enum { TURN_SPHERE, TURN_SPACE, TURN_BOTH } Turning;

// rates[k] is the derivative of coef in a turn about axis k.
void wigner_rates(const Wigner *wigner, Turning turning, const Coef *coef, Coef rates[3]);
