#include "invariant/chirality/margins.h"
#include "invariant/frame/gap.h"
#include "support/random_shapes.h"

// The sine terms are the part that the mirror y -> -y reverses. To first order, the way back to an
// achiral shape is no longer than they are, and grows with them.
TEST(margins_measure_the_way_back_to_a_mirror_symmetric_shape) {
    Random random = {1};
    for (int trial = 0; trial < 20; trial++) {
        Coef generic = random_coef(MODEL_RADIAL, 3, &random, pool, err);
        double margins[3][2], sines = 0;
        for (int step = 0; step < 3; step++) {
            Coef coef = copy_of(&generic, 3, pool, err);
            for (int l = 1; l <= 3; l++)
                for (int k = 0; k < l; k++) {
                    coef_band(&coef, 0, l)[k] *= 1e-6 * step;
                    sines = step == 1 ? hypot(sines, coef_band(&coef, 0, l)[k]) : sines;
                }
            coef = in_random_pose(&coef, &random, pool, err);
            margins[step][0] = margin_eps(&coef);
            margins[step][1] = margin_R(&coef);
        }
        for (int i = 0; i < 2; i++) {
            CHECK(margins[0][i] == 0 && margins[1][i] > 0 && margins[1][i] <= sines * 1.001);
            CHECK_NEAR(margins[2][i] / margins[1][i], 2, 1e-2);
        }
    }
}

TEST(the_margin_of_eps_is_exact_for_a_dipole_near_an_eigenplane) {
    double values[9] = {1, 1e-6, 0.5, 0.5, 0, 0, 100, 0, 300};
    CHECK_NEAR(margin_eps(&(Coef){MODEL_RADIAL, 2, values}), 1e-6, 1e-10);
}

TEST(gaps_and_eigenvalues_are_those_of_the_diagonal_case) {
    Random random = {2};
    double radial[9] = {[6] = -3 / sqrt(1.25) / 2, [8] = 0.5 / sqrt(3.75)}, values[3];
    Coef coef = in_random_pose(&(Coef){MODEL_RADIAL, 2, radial}, &random, pool, err);
    quadrupole_eigenvalues(&coef, values);
    for (int i = 0; i < 3; i++)
        CHECK_NEAR(values[i], ((double[]){2, 1, -3})[i], 1e-14);
    CHECK_NEAR(frame_gap(&coef), 1.0 / 3, 1e-14);
    double coord[12] = {[3] = 5, [5] = 3, [10] = -2};
    coef = in_random_pose(&(Coef){MODEL_COORD, 1, coord}, &random, pool, err);
    CHECK_NEAR(frame_gap(&coef), 0.2, 1e-14);
    CHECK(frame_gap(&(Coef){MODEL_RADIAL, 2, (double[9]){1}}) == 0);
}
