#include "linalg/lanczos.h"

#include "base/random.h"
#include "support/check.h"

enum { SIZE = 12 };

// Two diagonal matrices: that of the gain, and that which measures lengths.
typedef struct {
    double a[SIZE], metric[SIZE];
} Pencil;

static void apply(void *context, const double *x, double *result) {
    for (int i = 0; i < SIZE; i++)
        result[i] = ((Pencil *)context)->a[i] * x[i];
}

static void precondition(void *context, const double *x, double *result) {
    for (int i = 0; i < SIZE; i++)
        result[i] = x[i] / ((Pencil *)context)->metric[i];
}

// The best step solves (A + shift metric) x = b with that matrix positive, and a shift of 0 unless
// it ends on the boundary.
TEST(a_step_is_the_best_within_its_radius) {
    Random random = {1};
    for (int trial = 0; trial < 100; trial++) {
        Pencil pencil;
        Lanczos space;
        double b[SIZE], x[SIZE], radius = exp(2 * random_normal(&random));
        for (int i = 0; i < SIZE; i++) {
            pencil.metric[i] = exp(random_normal(&random));
            pencil.a[i] = trial % 2 ? random_normal(&random) : exp(random_normal(&random));
            b[i] = 1 + fabs(random_normal(&random));
        }
        CHECK(lanczos_init(&space, (LinearSystem){SIZE, apply, precondition, &pencil}, pool, err));
        lanczos_build(&space, b, radius, 1e-13);
        TrustStep step = lanczos_step(&space, radius, x);
        double square = 0, gain = 0, pull = 0;
        for (int i = 0; i < SIZE; i++) {
            square += pencil.metric[i] * x[i] * x[i];
            gain += (b[i] - pencil.a[i] * x[i] / 2) * x[i];
            pull += (b[i] - pencil.a[i] * x[i]) * x[i];
        }
        CHECK_NEAR(step.gain, gain, 1e-9 * gain);
        CHECK_NEAR(step.length, sqrt(square), 1e-9 * radius);
        CHECK(step.is_newton ? step.length <= radius && fabs(pull) < 1e-9 * gain
                             : fabs(step.length / radius - 1) < 1e-9 && pull > 0);
        for (int i = 0; i < SIZE; i++)
            CHECK_NEAR((pencil.a[i] + pull / square * pencil.metric[i]) * x[i], b[i], 1e-3);
        for (int i = 0; i < SIZE; i++)
            CHECK(x[i] > 0);
    }
}

TEST(without_a_slope_there_is_no_step) {
    Pencil pencil;
    Lanczos space;
    double b[SIZE] = {0}, x[SIZE];
    for (int i = 0; i < SIZE; i++)
        pencil.a[i] = pencil.metric[i] = 1;
    CHECK(lanczos_init(&space, (LinearSystem){SIZE, apply, precondition, &pencil}, pool, err));
    lanczos_build(&space, b, 1, 0.1);
    TrustStep step = lanczos_step(&space, 1, x);
    CHECK(step.is_newton && step.gain == 0 && array_peak(x, SIZE) == 0);
}
