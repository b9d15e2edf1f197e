#include "orbit/arcs.h"

#include <stdint.h>

enum { VECTOR_BYTES = 64 }; // of the widest kernel, and of a cache line

// Smaller terms are far below a float's rounding, and their products would be slow subnormals.
#define NEGLIGIBLE 1e-9

static void round_to_floats(float *floats, const double *doubles, int count) {
    for (int i = 0; i < count; i++)
        floats[i] = fabs(doubles[i]) > NEGLIGIBLE ? (float)doubles[i] : 0;
}

bool arc_problem_init(ArcProblem *problem, Model model, const Wigner *wigner, Pool *pool,
                      Error *err) {
    int degree = wigner->degree, width = 2 * degree + 1, samples = arc_max_samples(degree);
    int terms = model->channels * harmonic_count(degree), swaps = wigner_swap_start(degree + 1);
    int waves = samples / 2 * width, vectors = 15 * width + 6 * samples;
    char *scratch = pool_raw(pool, vectors + 1, VECTOR_BYTES);
    float *floats = POOL_RAW(pool, float, 2 * terms + swaps + waves);
    *problem = (ArcProblem){model, degree, .doubles.swap = wigner->swap,
                            .doubles.waves = POOL_RAW(pool, double, waves)};
    if (!scratch || !floats || !problem->doubles.waves)
        return out_of_memory(err);
    problem->scratch = scratch + -(uintptr_t)scratch % VECTOR_BYTES;
    problem->floats.a = floats;
    problem->floats.b = floats + terms;
    problem->floats.swap = floats + 2 * terms;
    problem->floats.waves = floats + 2 * terms + swaps;
    round_to_floats(problem->floats.swap, wigner->swap, swaps);
    return true;
}

void arc_problem_set_pair(ArcProblem *problem, const Coef *a, const Coef *b) {
    problem->doubles.a = a->values;
    problem->doubles.b = b->values;
    round_to_floats(problem->floats.a, a->values, coef_size(a));
    round_to_floats(problem->floats.b, b->values, coef_size(b));
}

void arc_problem_set_step(ArcProblem *problem, double step) {
    problem->step = step;
    problem->wave_count = 0;
}

void arc_problem_allow_samples(ArcProblem *problem, int count) {
    for (; 2 * problem->wave_count < count; problem->wave_count++) {
        int middle = problem->wave_count * (2 * problem->degree + 1) + problem->degree;
        double *wave = problem->doubles.waves + middle;
        float *rounded = problem->floats.waves + middle;
        double angle = (problem->wave_count + 0.5) * problem->step;
        double cosine = cos(angle), sine = sin(angle), c = cosine, s = sine;
        for (int m = 1; m <= problem->last_band; m++) {
            rounded[m] = (float)(wave[m] = c);
            rounded[-m] = (float)(wave[-m] = s);
            s = s * cosine + c * sine;
            c = c * cosine - wave[-m] * sine;
        }
    }
}
